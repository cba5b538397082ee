//! A record's class is believed, since some are grandfathered far beyond theirs. In a user's table it may be a slip.

use std::collections::BTreeSet;

use super::Study;
use super::proposal::Proposal;
use crate::contour::Facility;
use crate::error::Result;
use crate::rules::{Neighbour, Wanted, likelier_class};
use crate::station::{Class, Service};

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
            let theirs = likelier_class(other.facility).map(|class| (class, reclassed(other.facility, Some(class))));
            if let Some((class, theirs)) = &theirs
                && newly_blocks(applicant, theirs)?
            {
                names.insert(named(other.facility, *class));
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
