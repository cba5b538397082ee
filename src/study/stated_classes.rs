//! A record's class is believed, since some are grandfathered far beyond theirs. In a user's table it may be a slip.

use std::collections::BTreeSet;

use super::Study;
use super::proposal::Proposal;
use crate::atlas::{Country, is_domestic_land};
use crate::contour::Facility;
use crate::error::Result;
use crate::rules::{Neighbour, Wanted, likelier_class};
use crate::station::{Class, Service};

/// No error in a site or in the base map puts a foreign station this far over the border.
const WELL_INSIDE_KM: f64 = 50.0;

/// A neighbour as it more likely is, with a name for that, if its row contradicts itself.
fn likelier(record: &Facility) -> Option<(String, Facility)> {
    let station = &record.station;
    let is_far = |country| record.site.border_km(country) > WELL_INSIDE_KM;
    if !station.is_listed
        && Country::of_code(&station.country).is_some_and(is_far)
        && is_domestic_land(station.position)
    {
        let at_home = record.varied(|station| station.country.clear());
        return likelier(&at_home).or_else(|| Some((format!("{} as domestic", station.name()), at_home)));
    }
    likelier_class(record).map(|class| (named(record, class), reclassed(record, Some(class))))
}

fn reclassed(facility: &Facility, class: Option<Class>) -> Facility {
    facility.varied(|station| {
        station.class = class;
        if station.is_fm_station() {
            station.service = Service::Fm;
        }
    })
}

fn named(record: &Facility, class: Class) -> String {
    format!("{} as Class {class}", record.station.name())
}

impl Study {
    /// The records that would block a proposal, but only at the class that their facilities give them. Its own licence
    /// is among them, if the proposal passes by keeping that one's class.
    pub(super) fn blocking_if_reclassed(
        &self,
        proposal: &Proposal<'_>,
        applicant: &Facility,
    ) -> Result<BTreeSet<String>> {
        let keeps_class =
            |was: &&Facility| was.station.is_full_service() && was.station.class == applicant.station.class;
        let own = proposal.licensed().filter(keeps_class).and_then(|was| Some(named(was, likelier_class(was)?)));
        let own = own.map(|name| (name, reclassed(applicant, None)));
        let mut names = BTreeSet::new();
        for other in self.neighbours_of(Some(proposal), applicant, 0.0)? {
            let newly_blocks = |ours, facility| -> Result<bool> {
                Ok(self.blocks(proposal, ours, Neighbour { facility, ..other })?
                    && !self.blocks(proposal, applicant, other)?)
            };
            let theirs = likelier(other.facility);
            if let Some((name, theirs)) = &theirs
                && newly_blocks(applicant, theirs)?
            {
                names.insert(name.clone());
            }
            if let Some((name, ours)) = &own
                && newly_blocks(ours, theirs.as_ref().map_or(other.facility, |theirs| &theirs.1))?
            {
                names.insert(name.clone());
            }
        }
        Ok(names)
    }

    fn blocks(&self, proposal: &Proposal<'_>, applicant: &Facility, other: Neighbour<'_>) -> Result<bool> {
        let (neighbours, examiner) = ([other], self.examiner(Some(proposal)));
        for (comparison, _) in self.comparisons(applicant, &neighbours, 0.0)? {
            let ruling = if comparison.protection.forbids() { examiner.examine(&comparison, 0.0)? } else { None };
            if ruling.is_some_and(|ruling| !ruling.cases.passes()) {
                return Ok(true);
            }
        }
        let application = self.application(Some(proposal), applicant, &neighbours)?;
        let checks = self.rules_for(&applicant.station)?.checks(&application, Wanted::Blocking)?;
        Ok(checks.iter().any(|check| check.other.is_some()))
    }
}
