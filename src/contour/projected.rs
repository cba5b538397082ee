//! One contour's boundary as another site sees it.

use geo::Coord;

use super::SitedContour;
use super::radial::next;
use crate::geodesy::{COMPASS, Frame, RADIALS, Transfer, azimuth_deg, length};

/// Within this distance of its centre, a plane stretches distances by less than [`STRETCH`].
const FLAT_WITHIN_KM: f64 = 2000.0;
const STRETCH: f32 = 1.02;
/// Covers the error of single precision.
const ROUNDING_KM: f32 = 0.001;
/// The angle between two radials, rounded up.
const DEGREE_RAD: f32 = 0.0175;

/// A vertex on the seeing site's plane.
#[derive(Debug, Clone, Copy, Default)]
pub(super) struct ProjectedVertex {
    pub(super) point: Coord,
    pub(super) km: f64,
    pub(super) azimuth_deg: f64,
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
    /// Each vertex's rough distance from the seeing site.
    rough_km: [f32; RADIALS],
}

impl<'a> ProjectedContour<'a> {
    pub(super) fn new(site: &Frame, other: SitedContour<'a>) -> Self {
        let centre = other.frame.project_vector(site.up);
        let mut rough_km = [0.0; RADIALS];
        for ((km, way), radius) in rough_km.iter_mut().zip(&*COMPASS).zip(&other.contour.radii_km) {
            let (x, y) = (way.x as f32 * radius - centre.x as f32, way.y as f32 * radius - centre.y as f32);
            *km = (x * x + y * y).sqrt();
        }
        Self { other, transfer: other.frame.to(site), extent_km: length(centre) + other.contour.max_km, rough_km }
    }

    pub(super) fn point(&self, vertex: usize) -> Coord {
        self.transfer.apply(COMPASS[vertex] * f64::from(self.other.contour.radii_km[vertex]))
    }

    pub(super) fn points(&self) -> [Coord; RADIALS] {
        let mut vertices = self.other.contour.vertices();
        self.transfer.apply_all(&mut vertices, self.extent_km);
        vertices
    }

    pub(super) fn nearest(&self) -> Coord {
        let least = self.rough_km.iter().fold(f32::MAX, |least, km| if *km < least { *km } else { least });
        self.point(self.rough_km.iter().position(|km| *km == least).unwrap_or(0))
    }

    /// Calls `visit` with the number and both ends of each edge that may come within `radius_km`.
    #[inline]
    pub(super) fn edges_within(
        &self,
        radius_km: f64,
        mut visit: impl FnMut(usize, &ProjectedVertex, &ProjectedVertex),
    ) {
        /// Vertices are carried this many at a time, in loops with no branch in them.
        const BATCH: usize = 24;
        let (radii, compass) = (&self.other.contour.radii_km, &*COMPASS);
        let limit_km =
            if self.extent_km < FLAT_WITHIN_KM { radius_km as f32 * STRETCH + ROUNDING_KM } else { f32::MAX };
        // An edge comes no nearer than its nearer end, less half its length.
        let near = |k: usize| {
            let (a, b) = (self.rough_km[k], self.rough_km[next(k)]);
            (if a < b { a } else { b }) - ((radii[k] - radii[next(k)]).abs() + radii[k] * DEGREE_RAD) / 2.0 <= limit_km
        };
        let (mut points, mut seen) = ([Coord::zero(); BATCH + 1], [ProjectedVertex::default(); BATCH + 1]);
        let mut first = 0;
        while first < RADIALS {
            let count = (first..RADIALS.min(first + BATCH)).take_while(|k| near(*k)).count();
            if count == 0 {
                first += 1;
                continue;
            }
            let points = &mut points[..=count];
            for (point, k) in points.iter_mut().zip(first..) {
                let k = if k == RADIALS { 0 } else { k };
                *point = compass[k] * f64::from(radii[k]);
            }
            self.transfer.apply_all(points, self.extent_km);
            for (seen, point) in seen.iter_mut().zip(&*points) {
                *seen = ProjectedVertex { point: *point, km: length(*point), azimuth_deg: azimuth_deg(*point) };
            }
            (0..count).for_each(|edge| visit(first + edge, &seen[edge], &seen[edge + 1]));
            first += count;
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
