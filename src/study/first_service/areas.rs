//! Where a proposal would give first and second service.

use geo::{Area, BooleanOps, MapCoords, MultiPolygon};

use super::footprint::Footprint;
use crate::atlas::Shape;
use crate::error::Result;
use crate::rules::{Preference, Served};
use crate::study::Study;
use crate::study::proposal::Proposal;
use crate::units::rounded;

/// The part of a proposal's 60 dBu contour that gets one level of service, as drawn.
#[derive(Debug)]
pub(crate) struct ServiceArea {
    pub(crate) level: Preference,
    pub(crate) shape: Shape,
    pub(crate) area_km2: f64,
    pub(crate) population: u64,
}

impl Study {
    /// First service and then second, leaving out one that has no area.
    pub(in crate::study) fn service_areas(&self, proposal: &Proposal<'_>, served: Served) -> Result<Vec<ServiceArea>> {
        let own = Footprint::of(&proposal.facility, None, self.caution)?;
        let on_own_plane = |other: &Footprint| {
            let transfer = other.frame.to(&own.frame);
            other.contour.polygon().map_coords(|point| transfer.apply(point))
        };
        let (mut first, mut second) = (own.contour.polygon(), MultiPolygon::empty());
        for records in self.other_service(proposal, &proposal.facility)?.0 {
            let contours = records.iter().filter(|other| own.may_meet(other)).map(on_own_plane);
            let Some(station) = contours.reduce(|a, b| a.union(&b)) else { continue };
            second = second.difference(&station).union(&first.intersection(&station));
            first = first.difference(&station);
        }
        let levels = [(Preference::First, first, served.first), (Preference::Second, second, served.second)];
        let area = |(level, polygons, population): (Preference, MultiPolygon, u64)| ServiceArea {
            level,
            shape: Shape::from_plane(&own.frame, &polygons),
            area_km2: rounded(polygons.unsigned_area(), 3),
            population,
        };
        Ok(levels.into_iter().map(area).filter(|area| area.area_km2 > 0.0).collect())
    }
}
