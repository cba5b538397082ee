//! First and second noncommercial service: how many people would get each, and what the count rests on.

mod areas;
mod doubts;
mod footprint;
mod others;
mod preference;

pub(crate) use areas::ServiceArea;
use footprint::{Case, Footprint, Footprints};
pub(super) use others::ReservedBand;
pub use preference::FairDistribution;

use super::Study;
use super::proposal::Proposal;
use crate::atlas::Population;
use crate::contour::{ContourLevel, Facility};
use crate::error::Result;
use crate::rules::{PREFERENCE, Served};
use crate::station::Station;

impl Study {
    /// Whether 73.7002 binds a station.
    pub(super) fn may_earn_preference(&self, station: &Station) -> Result<bool> {
        Ok(self.rules_for(station)?.include(PREFERENCE))
    }

    /// The other stations' contours as drawn, where they may meet an applicant's.
    pub(super) fn other_service(&self, proposal: &Proposal<'_>, applicant: &Facility) -> Result<Footprints> {
        let radius_km = applicant.contour(ContourLevel::SERVICE)?.max_km;
        self.footprints(&self.others(proposal, applicant, radius_km), Case::Drawn)
    }

    /// The people whom a proposal would serve with these facilities, as drawn.
    pub(super) fn served(&self, proposal: &Proposal<'_>, applicant: &Facility, people: &Population) -> Result<Served> {
        let own = Footprint::of(applicant, None, self.caution)?;
        Ok(own.served(people, &self.other_service(proposal, applicant)?, None))
    }
}
