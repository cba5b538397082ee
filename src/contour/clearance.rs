//! How far a station's power may rise before its contour touches another.

use geo::Coord;

use super::overlap::sectors_between;
use super::radial::next;
use super::{Level, Placed, Signal};
use crate::error::Result;
use crate::geodesy::{COMPASS, Frame, RADIALS, azimuth_deg, cross, length};

/// The points of another contour where a contour growing from a site could first touch it.
///
/// Two polygons first touch at a vertex of one of them. So these are the other's vertices, and
/// the places where the site's radials cross its edges.
pub(crate) struct Approaches {
    vertices: [Coord; RADIALS],
    distances_km: [f64; RADIALS],
}

/// `None` where the site is inside the other contour.
pub(crate) fn approaches(site: &Frame, other: Placed<'_>) -> Option<Approaches> {
    if other.contour.contains(other.frame.project_vector(site.up)) {
        return None;
    }
    let vertices = other.seen_from(site);
    Some(Approaches { distances_km: vertices.map(length), vertices })
}

impl Approaches {
    /// Calls `visit` with the azimuth and distance of each point that may lie within `radius_km`.
    #[inline]
    pub(crate) fn within(&self, radius_km: f64, mut visit: impl FnMut(f64, f64)) {
        let mut previous: Option<(usize, f64)> = None;
        for k in 0..RADIALS {
            let (a, b) = (self.vertices[k], self.vertices[next(k)]);
            if self.distances_km[k].min(self.distances_km[next(k)]) - ((a.x - b.x).abs() + (a.y - b.y).abs()) / 2.0
                > radius_km
            {
                continue;
            }
            let from = previous.filter(|known| known.0 == k).map_or_else(|| azimuth_deg(a), |known| known.1);
            let to = azimuth_deg(b);
            previous = Some((k + 1, to));
            visit(from, self.distances_km[k]);
            for radial in sectors_between(from, to).skip(1) {
                let km = cross(a, b - a) / cross(COMPASS[radial], b - a);
                if km > 0.0 {
                    visit(radial as f64, km);
                }
            }
        }
    }

    /// The greatest field at any of the points, and its azimuth and distance.
    ///
    /// `reach_km` bounds where a field can be reached, which rules most points out unseen.
    #[inline]
    pub(crate) fn strongest(
        &self,
        field_dbu: impl Fn(f64, f64) -> f64,
        reach_km: impl Fn(f64) -> f64,
    ) -> (f64, f64, f64) {
        let nearest =
            (0..RADIALS).fold(0, |best, k| if self.distances_km[k] < self.distances_km[best] { k } else { best });
        let (azimuth, km) = (azimuth_deg(self.vertices[nearest]), self.distances_km[nearest]);
        let mut best = (field_dbu(azimuth, km), azimuth, km);
        self.within(reach_km(best.0), |azimuth, km| {
            let field = field_dbu(azimuth, km);
            if field > best.0 {
                best = (field, azimuth, km);
            }
        });
        best
    }
}

/// The interfering value less the interferer's greatest field on the protected contour.
/// `None` where its site is inside that contour.
pub(crate) fn margin_db(interferer: &Signal, level: Level, protected: Placed<'_>) -> Result<Option<f64>> {
    let Some(points) = approaches(&interferer.site.frame, protected) else { return Ok(None) };
    let highest_m = interferer.heights()?.max_m;
    let reach_km = |field_dbu: f64| level.curve.bound_km(field_dbu - interferer.erp_dbk, highest_m);
    Ok(Some(level.dbu - points.strongest(interferer.field_at(level.curve)?, reach_km).0))
}
