//! One station's interfering contour and another's protected contour.

use super::{ContourLevel, Facility, Method, Overlap, intersect};
use crate::error::Result;

#[derive(Debug, Clone, Copy)]
pub(crate) struct ContourPair<'a> {
    pub(crate) interferer: &'a Facility,
    pub(crate) interfering: ContourLevel,
    pub(crate) protected: &'a Facility,
    pub(crate) protected_level: ContourLevel,
    /// Between the two sites.
    pub(crate) distance_km: f64,
}

impl<'a> ContourPair<'a> {
    pub(crate) fn facilities(&self) -> [&'a Facility; 2] {
        [self.interferer, self.protected]
    }

    /// Whether another pair of the same stations has the same two contours.
    pub(crate) fn is_drawn_as(&self, other: &Self) -> bool {
        (self.interfering, self.protected_level) == (other.interfering, other.protected_level)
    }

    /// A gap that the contours are no nearer than, with each antenna higher by so much, found without reading terrain.
    pub(crate) fn least_gap_km(&self, raised_m: f64) -> f64 {
        self.distance_km
            - self.interferer.rough_reach_km(self.interfering.raised(raised_m))
            - self.protected.rough_reach_km(self.protected_level.raised(raised_m))
    }

    /// Whether they overlap. Most that do so meet on the line between the sites, and then neither is drawn.
    pub(crate) fn overlaps(&self) -> Result<bool> {
        let Self { interferer, interfering, protected, protected_level, distance_km } = *self;
        let meet_in_line = protected.site.method == Method::Fast
            && interferer.sure_reach_km(interfering, protected)?
                + protected.sure_reach_km(protected_level, interferer)?
                > distance_km;
        Ok(meet_in_line || self.overlap(0.0)?.is_some())
    }

    /// How the contours lie, if they overlap or come within `within_km`.
    pub(crate) fn overlap(&self, within_km: f64) -> Result<Option<Overlap>> {
        let Self { interferer, interfering, protected, protected_level, distance_km } = *self;
        let method = protected.site.method;
        if method == Method::Fast
            && distance_km - interferer.reach_km(interfering)? - protected.reach_km(protected_level)? > within_km
        {
            return Ok(None);
        }
        Ok(intersect(
            interferer.sited_contour(interfering)?,
            protected.sited_contour(protected_level)?,
            within_km,
            method,
        ))
    }
}
