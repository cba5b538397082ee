//! Does this proposal fit?

use rayon::prelude::*;

use super::judge::Pair;
use super::{Outcome, Report, Study};
use crate::contour::Signal;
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
        let signal = &proposal.signal;
        let neighbours = self.neighbours_of(&proposal, signal, within_km);
        let pairs = self.pairs(signal, &neighbours, within_km)?;
        let findings = in_order(pairs.par_iter().map(|(pair, other)| {
            let judged = self.judge(pair, within_km, proposal.licensed)?;
            judged.map(|judged| self.finding(pair, judged, (None, Some(*other)))).transpose()
        }))?;
        let gaps = self.gaps(signal, true)?;

        let mut report = self.empty_report(within_km);
        report.proposal = Some(self.facts(signal)?);
        report.findings = findings.into_iter().flatten().collect();
        report.checks = self.options.rules.checks(&self.case_of(&proposal, signal, &neighbours), Wanted::All)?;
        report.not_studied = self.not_studied(&gaps);
        report.missing = gaps.messages();
        report.not_checked = self.options.rules.not_checked(&signal.station, self.options.community.is_some());
        let drawn = pairs.chunk_by(|a, b| a.1 == b.1).map(|same| &self.signals[same[0].1]);
        report.warnings = self.hints(&proposal)?;
        report.warnings.append(&mut self.warnings(drawn.chain([signal]))?);
        let mut report = report.conclude();
        if report.verdict == Outcome::Prohibited {
            report.remedies = Some(self.remedies(&proposal));
        }
        Ok(report)
    }

    /// The encounters that bounds alone cannot clear, each with the other station's place.
    pub(super) fn pairs<'a>(
        &self,
        applicant: &'a Signal,
        neighbours: &[Neighbour<'a>],
        within_km: f64,
    ) -> Result<Vec<(Pair<'a>, usize)>> {
        let (mut pairs, mut encounters) = (Vec::new(), Vec::new());
        for other in neighbours {
            self.options.rules.encounters(applicant, other.signal, &mut encounters)?;
            let all =
                encounters.iter().map(|encounter| Pair::new(applicant, other.signal, *encounter, other.distance_km));
            pairs.extend(all.filter(|pair| pair.could_meet(within_km)).map(|pair| (pair, other.index)));
        }
        Ok(pairs)
    }
}
