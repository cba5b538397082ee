//! One contour's boundary as another site sees it.

use std::sync::LazyLock;

use geo::Coord;

use super::SitedContour;
use crate::geodesy::{COMPASS, Frame, RADIALS, Transfer, azimuth_deg, length};
use crate::vectors;

/// Within this distance of its centre, a plane stretches distances by less than [`STRETCH`].
const FLAT_WITHIN_KM: f64 = 2000.0;
const STRETCH: f32 = 1.02;
/// Covers the error of single precision.
const ROUNDING_KM: f32 = 0.001;
/// The angle between two radials, rounded up.
const DEGREE_RAD: f32 = 0.0175;

/// [`COMPASS`] in single precision: east, and then north.
static ROUGH_COMPASS: LazyLock<[[f32; RADIALS]; 2]> =
    LazyLock::new(|| [COMPASS.map(|way| way.x as f32), COMPASS.map(|way| way.y as f32)]);

/// A vertex on the seeing site's plane.
#[derive(Debug, Clone, Copy, Default)]
pub(super) struct ProjectedVertex {
    pub(super) point: Coord,
    pub(super) km: f64,
    pub(super) azimuth_deg: f64,
}

/// A few edges in a row on the seeing site's plane, laid out for vector instructions.
pub(super) struct Stretch {
    /// The number of the first vertex.
    pub(super) first: usize,
    pub(super) x: [f64; Self::VERTICES],
    pub(super) y: [f64; Self::VERTICES],
    pub(super) km: [f64; Self::VERTICES],
    pub(super) azimuth_deg: [f64; Self::VERTICES],
}

impl Stretch {
    /// The last is the next stretch's first.
    pub(super) const VERTICES: usize = 16;
    const EDGES: usize = Self::VERTICES - 1;

    #[inline(always)]
    pub(super) fn edges(&self) -> usize {
        Self::EDGES.min(RADIALS - self.first)
    }

    #[inline(always)]
    pub(super) fn vertex(&self, k: usize) -> ProjectedVertex {
        ProjectedVertex {
            point: Coord { x: self.x[k], y: self.y[k] },
            km: self.km[k],
            azimuth_deg: self.azimuth_deg[k],
        }
    }
}

impl ProjectedVertex {
    /// Each figure is worked out for all the points at once, in vector instructions.
    #[inline(always)]
    pub(super) fn all<const N: usize>(points: &[Coord; N]) -> [Self; N] {
        let (mut km, mut azimuths_deg, mut all) = ([0.0; N], [0.0; N], [Self::default(); N]);
        for k in 0..N {
            (km[k], azimuths_deg[k]) = (length(points[k]), azimuth_deg(points[k]));
        }
        for k in 0..N {
            all[k] = Self { point: points[k], km: km[k], azimuth_deg: azimuths_deg[k] };
        }
        all
    }
}

/// Carrying a vertex between planes is the dear step, so a rough distance on the contour's own
/// plane first rules out the edges that are too far to matter.
pub(crate) struct ProjectedContour<'a> {
    other: SitedContour<'a>,
    transfer: Transfer,
    extent_km: f64,
    /// The seeing site, on the contour's own plane.
    centre: Coord,
}

impl<'a> ProjectedContour<'a> {
    pub(super) fn new(site: &Frame, other: SitedContour<'a>) -> Self {
        let centre = other.frame.project_vector(site.up);
        Self { other, transfer: other.frame.to(site), extent_km: length(centre) + other.contour.max_km, centre }
    }

    /// Each vertex's rough distance from the seeing site, and the first's again.
    #[inline(always)]
    fn rough_km(&self) -> [f32; RADIALS + 1] {
        let ([east, north], radii, mut rough_km) = (&*ROUGH_COMPASS, &self.other.contour.radii_km, [0.0; RADIALS + 1]);
        for k in 0..RADIALS {
            let (x, y) = (east[k] * radii[k] - self.centre.x as f32, north[k] * radii[k] - self.centre.y as f32);
            rough_km[k] = (x * x + y * y).sqrt();
        }
        rough_km[RADIALS] = rough_km[0];
        rough_km
    }

    pub(super) fn point(&self, vertex: usize) -> Coord {
        self.transfer.apply(COMPASS[vertex] * f64::from(self.other.contour.radii_km[vertex]))
    }

    pub(super) fn points(&self) -> [Coord; RADIALS] {
        let mut vertices = self.other.contour.vertices();
        self.carry(&mut vertices);
        vertices
    }

    pub(super) fn extend_with(&self, ring: &mut Vec<Coord>, vertices: impl Iterator<Item = usize>) {
        let (start, compass, radii) = (ring.len(), &*COMPASS, &self.other.contour.radii_km);
        ring.extend(vertices.map(|k| compass[k] * f64::from(radii[k])));
        self.carry(&mut ring[start..]);
    }

    fn carry(&self, points: &mut [Coord]) {
        vectors::widest(
            #[inline(always)]
            || self.transfer.apply_all(points, self.extent_km),
        );
    }

    pub(super) fn nearest(&self) -> Coord {
        self.point(vectors::widest(
            #[inline(always)]
            || {
                // Numbers that are not negative are in the order of their bits, which can be compared side by side.
                let rough_km = self.rough_km();
                let least = rough_km.iter().fold(u32::MAX, |least, km| least.min(km.to_bits()));
                let places = (0..RADIALS).map(|k| if rough_km[k].to_bits() == least { k as u32 } else { u32::MAX });
                places.fold(RADIALS as u32 - 1, u32::min) as usize
            },
        ))
    }

    /// Whether each edge may come within `radius_km`.
    #[inline(always)]
    fn near(&self, radius_km: f64) -> [bool; RADIALS] {
        let (rough_km, mut radii, mut near) = (self.rough_km(), [0.0; RADIALS + 1], [false; RADIALS]);
        radii[..RADIALS].copy_from_slice(&self.other.contour.radii_km);
        radii[RADIALS] = radii[0];
        let limit_km =
            if self.extent_km < FLAT_WITHIN_KM { radius_km as f32 * STRETCH + ROUNDING_KM } else { f32::MAX };
        for k in 0..RADIALS {
            // An edge comes no nearer than its nearer end, less half its length.
            let nearer_km = if rough_km[k] < rough_km[k + 1] { rough_km[k] } else { rough_km[k + 1] };
            near[k] = nearer_km - ((radii[k] - radii[k + 1]).abs() + radii[k] * DEGREE_RAD) / 2.0 <= limit_km;
        }
        near
    }

    /// The first vertices of stretches that hold, once each, all the edges that may come within `radius_km`.
    #[inline(always)]
    pub(super) fn stretches_within(&self, radius_km: f64) -> Firsts {
        Firsts::of(&self.near(radius_km))
    }

    #[inline(always)]
    pub(super) fn stretch(&self, first: usize) -> Stretch {
        let (radii, compass) = (&self.other.contour.radii_km, &*COMPASS);
        let mut points = [Coord::zero(); Stretch::VERTICES];
        if first + Stretch::VERTICES <= RADIALS {
            let (compass, radii) = (&compass[first..][..Stretch::VERTICES], &radii[first..][..Stretch::VERTICES]);
            (0..Stretch::VERTICES).for_each(|k| points[k] = compass[k] * f64::from(radii[k]));
        } else {
            (0..Stretch::VERTICES).for_each(|k| points[k] = self.other.contour.edge((first + k) % RADIALS).0);
        }
        self.transfer.apply_all(&mut points, self.extent_km);
        let blank = [0.0; Stretch::VERTICES];
        let mut stretch = Stretch { first, x: blank, y: blank, km: blank, azimuth_deg: blank };
        for (k, point) in points.into_iter().enumerate() {
            (stretch.x[k], stretch.y[k]) = (point.x, point.y);
        }
        for k in 0..Stretch::VERTICES {
            let point = Coord { x: stretch.x[k], y: stretch.y[k] };
            (stretch.km[k], stretch.azimuth_deg[k]) = (length(point), azimuth_deg(point));
        }
        stretch
    }

    /// Calls `visit` with both ends of each edge that may come within `radius_km`.
    #[inline]
    pub(super) fn edges_within(&self, radius_km: f64, mut visit: impl FnMut(&ProjectedVertex, &ProjectedVertex)) {
        let near = self.near_edges(radius_km);
        for first in Firsts::of(&near) {
            let stretch = self.one_stretch(first);
            for edge in (0..stretch.edges()).filter(|edge| near[first + edge]) {
                visit(&stretch.vertex(edge), &stretch.vertex(edge + 1));
            }
        }
    }

    // These two keep the copies for each width of vector out of every caller.

    #[inline(never)]
    fn near_edges(&self, radius_km: f64) -> [bool; RADIALS] {
        vectors::widest(
            #[inline(always)]
            || self.near(radius_km),
        )
    }

    #[inline(never)]
    fn one_stretch(&self, first: usize) -> Stretch {
        vectors::widest(
            #[inline(always)]
            || self.stretch(first),
        )
    }
}

/// Where each stretch starts that is needed to cover some edges.
pub(super) struct Firsts {
    /// Eight edges to a word, so that those that are not wanted are passed eight at a time.
    wanted: [u64; RADIALS / Self::WORD],
    next: usize,
}

impl Firsts {
    const WORD: usize = size_of::<u64>();

    #[inline(always)]
    fn of(wanted: &[bool; RADIALS]) -> Self {
        let mut firsts = Self { wanted: [0; RADIALS / Self::WORD], next: 0 };
        for (word, &[a, b, c, d, e, f, g, h]) in firsts.wanted.iter_mut().zip(wanted.as_chunks().0) {
            *word =
                u64::from_le_bytes([a.into(), b.into(), c.into(), d.into(), e.into(), f.into(), g.into(), h.into()]);
        }
        firsts
    }
}

impl Iterator for Firsts {
    type Item = usize;

    #[inline(always)]
    fn next(&mut self) -> Option<usize> {
        loop {
            let rest = self.wanted.get(self.next / Self::WORD)? >> (self.next % Self::WORD * u8::BITS as usize);
            if rest != 0 {
                let first = self.next + (rest.trailing_zeros() / u8::BITS) as usize;
                self.next = first + Stretch::EDGES;
                return Some(first);
            }
            self.next = (self.next + 1).next_multiple_of(Self::WORD);
        }
    }
}

/// The triangles that a segment passes, the short way round from one azimuth to another.
#[inline]
pub(super) fn sectors_between(from: &ProjectedVertex, to: &ProjectedVertex) -> impl Iterator<Item = usize> {
    let (low, high) = if from.azimuth_deg < to.azimuth_deg {
        (from.azimuth_deg, to.azimuth_deg)
    } else {
        (to.azimuth_deg, from.azimuth_deg)
    };
    let (first, last) = if high - low <= 180.0 { (low, high) } else { (high, low + 360.0) };
    (first as u32 as usize..last as u32 as usize + 1)
        .map(|sector| if sector < RADIALS { sector } else { sector - RADIALS })
}
