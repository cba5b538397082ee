//! A neighbour's class is believed, since some are grandfathered far beyond theirs. In a user's table it may be a slip.

use std::collections::BTreeSet;

use super::Study;
use super::proposal::Proposal;
use crate::contour::Facility;
use crate::error::Result;
use crate::rules::{Neighbour, Wanted, likelier_class};

impl Study {
    /// The neighbours that would block a proposal, but only at the class that their facilities give them.
    pub(super) fn blocking_if_reclassed(
        &self,
        proposal: &Proposal<'_>,
        applicant: &Facility,
    ) -> Result<BTreeSet<String>> {
        let mut names = BTreeSet::new();
        for other in self.neighbours_of(Some(proposal), applicant, 0.0)? {
            let Some(class) = likelier_class(other.facility) else { continue };
            let reclassed = other.facility.varied(|station| station.class = Some(class));
            let blocks = |facility| self.blocks(proposal, applicant, Neighbour { facility, ..other });
            if blocks(&reclassed)? && !blocks(other.facility)? {
                names.insert(format!("{} as Class {class}", other.facility.station.name()));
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
