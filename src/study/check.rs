//! Does this proposal fit?

use rayon::prelude::*;

use super::grading::Subject;
use super::{Outcome, Report, Study};
use crate::error::{Result, in_order};
use crate::rules::{Change, Wanted};
use crate::station::Station;

pub(super) const DEFAULT_WITHIN_KM: f64 = 25.0;

impl Study {
    /// Applies every rule to one proposal.
    ///
    /// A proposal with a likely mistake in it, or of a kind whose rules this crate lacks, is an error.
    pub fn check(&self, proposal: &Station) -> Result<Report> {
        let mut report = self.judge(proposal)?;
        if report.verdict == Outcome::Prohibited {
            report.remedies = Some(self.remedies(&self.propose(proposal)?, &report));
        }
        Ok(report)
    }

    /// All of a check but its search for remedies.
    pub(crate) fn judge(&self, proposal: &Station) -> Result<Report> {
        let within_km = self.options.within_km.unwrap_or(DEFAULT_WITHIN_KM);
        let (station, proposal) = (proposal, self.propose(proposal)?);
        let facility = &proposal.facility;
        let rules = self.rules_for(&facility.station)?;
        let neighbours = self.neighbours_of(Some(&proposal), facility, within_km)?;
        let comparisons = self.comparisons(facility, &neighbours, within_km)?;
        let examiner = self.examiner(Some(&proposal));
        let findings = in_order(comparisons.par_iter().map(|(comparison, other)| {
            let ruling = examiner.examine(comparison, within_km)?;
            ruling.map(|ruling| self.finding(&examiner, comparison, ruling, (None, Some(*other)))).transpose()
        }))?;
        let gaps = self.gaps(Some(&proposal), facility)?;

        let mut report = Report::empty(self, within_km);
        (report.proposal, report.station) = (Some(self.summary(facility)?), Some(station.clone()));
        report.set_fair_distribution(self.fair_distribution(&proposal)?);
        report.findings = findings.into_iter().flatten().collect();
        report.checks = rules.checks(&self.application(Some(&proposal), facility, &neighbours)?, Wanted::All)?;
        report.not_studied = self.not_studied(&gaps);
        report.missing = gaps.messages();
        report.not_checked = rules.not_checked(&facility.station, true);
        report.change =
            proposal.licensed().map(|licensed| Change::of(rules.applicant, licensed, facility)).transpose()?;
        report.assumptions = self.assumptions(&[Subject { applicant: facility, proposal: Some(&proposal) }]);
        let drawn = comparisons.chunk_by(|a, b| a.1 == b.1).map(|same| same[0].0.other);
        report.warnings = self.change_hint(&proposal).into_iter().chain(self.hints(&proposal)?).collect();
        report.warnings.append(&mut self.class_hints(&facility.station, &neighbours)?);
        report.warnings.append(&mut self.buried_hints(drawn.clone())?);
        report.warnings.append(&mut self.warnings(drawn.chain([facility]))?);
        Ok(report.conclude())
    }
}
