//! How far another contour's boundary comes into this one, and where the two cross.

use geo::Coord;

use super::Contour;
use super::projected::{ProjectedContour, ProjectedVertex, Stretch, sectors_between};
use super::radial::CHORD_SAG;
use crate::geodesy::cross;
use crate::vectors;

/// A contour's edge is compared with the radius at one end of another's, which may be this many degrees from it besides
/// that one's own width.
const SLACK_DEG: f64 = 2.0;

pub(super) struct Incursion {
    /// How far in from this contour's edge, radially, the other's vertices reach.
    pub(super) depth_km: f64,
    pub(super) crossings: Vec<Crossing>,
}

impl Incursion {
    /// An edge is tested for a crossing only where its distance is near this contour's radius.
    pub(super) fn new(own: &Contour, other: &ProjectedContour<'_>) -> Self {
        Self::with_crossings::<true>(own, other)
    }

    /// For when the crossings are known from the other side.
    pub(super) fn depth_km(own: &Contour, other: &ProjectedContour<'_>) -> f64 {
        Self::with_crossings::<false>(own, other).depth_km
    }

    #[inline(never)]
    fn with_crossings<const WANTED: bool>(own: &Contour, other: &ProjectedContour<'_>) -> Self {
        let mut found = Self { depth_km: 0.0, crossings: Vec::new() };
        vectors::widest(
            #[inline(always)]
            || {
                let slope = own.steepest_km();
                for first in other.stretches_within(own.max_km) {
                    found.add::<WANTED>(own, slope, &other.stretch(first));
                }
            },
        );
        found
    }

    /// `slope` is the most that the radius changes in a degree.
    #[inline(always)]
    fn add<const CROSSINGS: bool>(&mut self, own: &Contour, slope: f64, stretch: &Stretch) {
        let Stretch { x, y, km, azimuth_deg, .. } = stretch;
        let mut radii_km = [0.0; Stretch::VERTICES];
        for (radius_km, azimuth_deg) in radii_km.iter_mut().zip(azimuth_deg) {
            *radius_km = own.radius_km(*azimuth_deg);
        }
        let (mut near, mut deepest) = (0u32, self.depth_km.to_bits() as i64);
        let (next_x, next_y, next_deg) = (rotated(x), rotated(y), rotated(azimuth_deg));
        for a in 0..Stretch::VERTICES {
            let depth_km = radii_km[a] - km[a];
            // Numbers above 0 are in the order of their bits, which can be compared side by side.
            deepest = deepest.max(depth_km.to_bits() as i64);
            let turn_deg = (next_deg[a] - azimuth_deg[a]).abs();
            let turn_deg = if turn_deg > 180.0 { 360.0 - turn_deg } else { turn_deg };
            let length_km = (next_x[a] - x[a]).abs() + (next_y[a] - y[a]).abs();
            let band_km = slope * (turn_deg + SLACK_DEG) + radii_km[a] * (1.0 - CHORD_SAG) + length_km;
            near |= u32::from(depth_km.abs() <= band_km) << a;
        }
        self.depth_km = f64::from_bits(deepest as u64);
        near &= (1 << stretch.edges()) - 1;
        while CROSSINGS && near != 0 {
            let edge = near.trailing_zeros() as usize;
            self.add_crossings(own, stretch.first + edge, &stretch.vertex(edge), &stretch.vertex(edge + 1));
            near &= near - 1;
        }
    }

    #[inline]
    fn add_crossings(&mut self, own: &Contour, edge: usize, a: &ProjectedVertex, b: &ProjectedVertex) {
        let furthest_km = if a.km > b.km { a.km } else { b.km };
        for sector in sectors_between(a, b).filter(|sector| furthest_km >= own.inner_at_km(*sector)) {
            if let Some(crossing) = Crossing::of((edge, a.point, b.point), sector, own.edge(sector)) {
                self.crossings.push(crossing);
            }
        }
    }
}

/// The value at the other end of each edge. The last is of no edge.
#[inline(always)]
fn rotated(values: &[f64; Stretch::VERTICES]) -> [f64; Stretch::VERTICES] {
    let mut next = *values;
    next[..Stretch::VERTICES - 1].copy_from_slice(&values[1..]);
    next
}

/// Where an edge of the other contour meets one of this contour's.
#[derive(Debug, Clone, Copy)]
pub(super) struct Crossing {
    pub(super) point: Coord,
    /// Each edge's number, plus the share of the way along it.
    pub(super) along_other: f64,
    pub(super) along_own: f64,
    /// Whether the other's boundary comes in here. `None` where the edges only touch.
    pub(super) entering: Option<bool>,
}

impl Crossing {
    #[inline]
    fn of((edge, a, b): (usize, Coord, Coord), sector: usize, (c, d): (Coord, Coord)) -> Option<Self> {
        // Both contours run clockwise, so the inside is where these are negative.
        let (side_a, side_b, side_c, side_d) =
            (cross(d - c, a - c), cross(d - c, b - c), cross(b - a, c - a), cross(b - a, d - a));
        (side_a * side_b <= 0.0 && side_c * side_d <= 0.0).then(|| {
            let share = side_a / (side_a - side_b);
            Self {
                point: a + (b - a) * share,
                along_other: edge as f64 + share,
                along_own: sector as f64 + side_c / (side_c - side_d),
                entering: (side_a * side_b < 0.0 && side_c * side_d < 0.0).then_some(side_b < 0.0),
            }
        })
    }
}
