//! A contour in short arcs, each close to its chord.

use std::array::from_fn;

use geo::Coord;

use crate::geodesy::{COMPASS, RADIALS, length, to_segment};

/// The vertices of an arc fill one vector. The last is the next arc's first.
const VERTICES: usize = 8;
pub(super) const EDGES: usize = VERTICES - 1;
pub(super) const ARCS: usize = RADIALS.div_ceil(EDGES);
/// The arcs and some repeats, in whole vectors.
const LANES: usize = ARCS.next_multiple_of(16);
/// Covers single precision, and the bend that a straight edge takes on another site's plane.
const ROUNDING_KM: f32 = 0.02;

/// Each arc's chord on the contour's own plane.
#[derive(Debug, Clone)]
pub(super) struct Arcs {
    start: [[f32; LANES]; 2],
    along: [[f32; LANES]; 2],
    per_square: [f32; LANES],
    /// No point of the arc is further from its chord.
    bulge_km: [f32; LANES],
}

#[inline(always)]
pub(super) fn vertices(radii_km: &[f32; RADIALS], arc: usize) -> [Coord; VERTICES] {
    let (compass, mut vertices) = (&*COMPASS, [Coord::zero(); VERTICES]);
    for (vertex, k) in vertices.iter_mut().zip(arc * EDGES..) {
        let k = if k < RADIALS { k } else { k - RADIALS };
        *vertex = compass[k] * f64::from(radii_km[k]);
    }
    vertices
}

impl Arcs {
    pub(super) fn of(radii_km: &[f32; RADIALS]) -> Self {
        let chords: [(Coord, Coord, f64); LANES] = from_fn(|lane| {
            let arc = vertices(radii_km, lane % ARCS);
            let bulge_km = arc.iter().map(|vertex| to_segment(*vertex, arc[0], arc[EDGES])).fold(0.0, f64::max);
            (arc[0], arc[EDGES] - arc[0], bulge_km)
        });
        Self {
            start: [chords.map(|chord| chord.0.x as f32), chords.map(|chord| chord.0.y as f32)],
            along: [chords.map(|chord| chord.1.x as f32), chords.map(|chord| chord.1.y as f32)],
            per_square: chords.map(|chord| length(chord.1).powi(-2) as f32),
            bulge_km: chords.map(|chord| chord.2 as f32 + ROUNDING_KM),
        }
    }

    /// A distance from a point that each arc comes no nearer than, and the least of them.
    #[inline(always)]
    pub(super) fn gaps_km(&self, from: Coord, stretch: f64) -> ([f32; LANES], f32) {
        let (mut gaps_km, shrink) = ([0.0; LANES], (1.0 - stretch).max(0.0) as f32);
        for (lane, gap_km) in gaps_km.iter_mut().enumerate() {
            let (x, y) = (from.x as f32 - self.start[0][lane], from.y as f32 - self.start[1][lane]);
            let (east, north) = (self.along[0][lane], self.along[1][lane]);
            let share = ((x * east + y * north) * self.per_square[lane]).clamp(0.0, 1.0);
            let (x, y) = (x - east * share, y - north * share);
            let km = ((x * x + y * y).sqrt() - self.bulge_km[lane]) * shrink;
            *gap_km = if km > 0.0 { km } else { 0.0 };
        }
        // Numbers that are not negative are in the order of their bits, which can be compared side by side.
        (gaps_km, f32::from_bits(gaps_km.iter().fold(u32::MAX, |least, km| least.min(km.to_bits()))))
    }

    /// The middle of an arc's chord, and how far from there the arc goes.
    #[inline(always)]
    pub(super) fn circle(&self, arc: usize) -> (Coord, f64) {
        let point = |[x, y]: &[[f32; LANES]; 2]| Coord { x: x[arc].into(), y: y[arc].into() };
        let (start, along) = (point(&self.start), point(&self.along));
        (start + along / 2.0, length(along) / 2.0 + f64::from(self.bulge_km[arc]))
    }
}
