//! Does this proposal fit?

use rayon::prelude::*;

use super::judge::ContourPair;
use super::{Outcome, Report, Study};
use crate::contour::Facility;
use crate::error::{Result, in_order};
use crate::rules::{Neighbour, Wanted};
use crate::station::Station;

pub(super) const DEFAULT_WITHIN_KM: f64 = 25.0;

impl Study {
    /// Applies every rule to one proposal.
    ///
    /// A proposal with a likely mistake in it, or of a kind whose rules this crate lacks, is an error.
    pub fn check(&self, proposal: &Station) -> Result<Report> {
        let within_km = self.options.within_km.unwrap_or(DEFAULT_WITHIN_KM);
        let proposal = self.propose(proposal)?;
        let facility = &proposal.facility;
        let neighbours = self.neighbours_of(&proposal, facility, within_km);
        let pairs = self.pairs(facility, &neighbours, within_km)?;
        let findings = in_order(pairs.par_iter().map(|(pair, other)| {
            let judged = self.judge(pair, within_km, proposal.licensed)?;
            judged.map(|judged| self.finding(pair, judged, (None, Some(*other)))).transpose()
        }))?;
        let gaps = self.gaps(facility, true)?;

        let mut report = self.empty_report(within_km);
        report.proposal = Some(self.summary(facility)?);
        report.findings = findings.into_iter().flatten().collect();
        report.checks =
            self.options.rules.checks(&self.application_of(&proposal, facility, &neighbours), Wanted::All)?;
        report.not_studied = self.not_studied(&gaps);
        report.missing = gaps.messages();
        report.not_checked = self.options.rules.not_checked(&facility.station, self.options.community.is_some());
        let drawn = pairs.chunk_by(|a, b| a.1 == b.1).map(|same| &self.facilities[same[0].1]);
        report.warnings = self.hints(&proposal)?;
        report.warnings.append(&mut self.warnings(drawn.chain([facility]))?);
        let mut report = report.conclude();
        if report.verdict == Outcome::Prohibited {
            report.remedies = Some(self.remedies(&proposal));
        }
        Ok(report)
    }

    /// The encounters that bounds alone cannot clear, each with the other station's place.
    pub(super) fn pairs<'a>(
        &self,
        applicant: &'a Facility,
        neighbours: &[Neighbour<'a>],
        within_km: f64,
    ) -> Result<Vec<(ContourPair<'a>, usize)>> {
        let (mut pairs, mut protections) = (Vec::new(), Vec::new());
        for other in neighbours {
            self.options.rules.protections(applicant, other.facility, &mut protections)?;
            let all = protections
                .iter()
                .map(|protection| ContourPair::new(applicant, other.facility, *protection, other.distance_km));
            pairs.extend(all.filter(|pair| pair.could_meet(within_km)).map(|pair| (pair, other.index)));
        }
        Ok(pairs)
    }
}
