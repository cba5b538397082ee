//! How far a station's power may rise before its contour touches another.

use super::projected::{ProjectedContour, ProjectedVertex, sectors_between};
use super::{ContourLevel, Facility, SitedContour};
use crate::error::Result;
use crate::geodesy::{COMPASS, Frame, azimuth_deg, cross, length};

/// The points of another contour where a contour growing from a site could first touch it.
///
/// Two polygons first touch at a vertex of one of them. So these are the other's vertices, and
/// the places where the site's radials cross its edges.
pub(crate) struct ContactPoints<'a>(ProjectedContour<'a>);

/// `None` where the site is inside the other contour.
pub(crate) fn contact_points<'a>(site: &Frame, other: SitedContour<'a>) -> Option<ContactPoints<'a>> {
    (!other.contour.contains(other.frame.project_vector(site.up)))
        .then(|| ContactPoints(ProjectedContour::new(site, other)))
}

/// Calls `visit` with the azimuth and distance of an edge's first vertex, and of each place where a radial crosses it.
#[inline(always)]
pub(super) fn visit_edge(a: &ProjectedVertex, b: &ProjectedVertex, mut visit: impl FnMut(f64, f64)) {
    let (along, mut radials) = (b.point - a.point, sectors_between(a, b));
    radials.next();
    let (mut azimuth_deg, mut km) = (a.azimuth_deg, a.km);
    loop {
        if km > 0.0 {
            visit(azimuth_deg, km);
        }
        let Some(radial) = radials.next() else { return };
        (azimuth_deg, km) = (radial as f64, cross(a.point, along) / cross(COMPASS[radial], along));
    }
}

impl ContactPoints<'_> {
    /// Calls `visit` with the azimuth and distance of each point that may lie within `radius_km`.
    #[inline]
    pub(crate) fn within(&self, radius_km: f64, mut visit: impl FnMut(f64, f64)) {
        self.0.edges_within(radius_km, |a, b| visit_edge(a, b, &mut visit));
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
        let nearest = self.0.nearest();
        let (azimuth, km) = (azimuth_deg(nearest), length(nearest));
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

/// How far under `level` the interferer stays, at its strongest point on the protected contour.
/// An interferer that stands within the contour has no such margin.
pub(crate) fn margin_db(
    interferer: &Facility,
    level: ContourLevel,
    protected: SitedContour<'_>,
) -> Result<Option<f64>> {
    let Some(points) = contact_points(&interferer.site.frame, protected) else { return Ok(None) };
    let highest_m = interferer.heights()?.max_m + level.raised_m;
    let reach_km = |field_dbu: f64| level.curve.bound_km(field_dbu - level.boost_db - interferer.erp_dbk, highest_m);
    Ok(Some(level.dbu - points.strongest(interferer.field_at(level)?, reach_km).0))
}
