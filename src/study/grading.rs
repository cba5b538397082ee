//! Which assumptions count. Each is doubted in turn, to see whether any result would change.

use std::collections::BTreeSet;

use rayon::prelude::*;

use super::Study;
use super::assumption_texts::{message, some_of};
use super::gaps::{NO_PERMITS, PARTIAL_LIST};
use super::proposal::Proposal;
use crate::contour::Facility;
use crate::error::Result;
use crate::rules::{Channel6Records, Wanted};
use crate::uncertainty::{Assumption, AssumptionKind, Cause, Caution, Verdict};

const SAMPLE: &str =
    "The sample holds only some Pennsylvania stations of 2023. Run `fmcontour fetch stations` for them all.";

/// An applicant that an answer speaks for: a record under scan, or a proposal at some power.
#[derive(Clone, Copy)]
pub(super) struct Subject<'a> {
    pub(super) applicant: &'a Facility,
    pub(super) proposal: Option<&'a Proposal<'a>>,
}

/// One thing that keeps a subject from being clear.
#[derive(Debug, PartialEq, Eq, PartialOrd, Ord)]
struct Obstacle {
    rule: &'static str,
    /// The other record's place, and whether it is the interferer.
    other: Option<(usize, bool)>,
    verdict: Verdict,
    /// Whether it is uncertain for want of terrain.
    wants_terrain: bool,
}

/// All that keeps a subject from being clear.
#[derive(Debug, PartialEq)]
struct Standing {
    obstacles: BTreeSet<Obstacle>,
    /// What the files lack, as words to follow "no record".
    uncovered: Option<String>,
    hidden_records: BTreeSet<String>,
}

/// What doubting an assumption would change.
enum Effect {
    /// The results about these stations or rules, if they are known.
    On(String),
    /// Anything, as the lists hold no permit at all.
    NoPermits,
}

impl Effect {
    fn message(&self, kind: AssumptionKind) -> String {
        match self {
            Self::On(detail) => message(kind, detail),
            Self::NoPermits => NO_PERMITS.to_owned(),
        }
    }
}

impl Study {
    /// The assumptions that count for any of these subjects.
    pub(super) fn assumptions(&self, subjects: &[Subject<'_>]) -> Vec<Assumption> {
        let sample = self.records.has_sample.then(|| (AssumptionKind::Sample, SAMPLE.to_owned()));
        let stale = self.records.staleness.clone().map(|message| (AssumptionKind::StaleStations, message));
        let partial = self.has_partial_list.then(|| (AssumptionKind::PartialList, PARTIAL_LIST.to_owned()));
        let standing = [sample, stale, partial].into_iter().flatten();
        let mut assumptions = Vec::from_iter(standing.map(|(kind, message)| Assumption { kind, message }));
        for kind in AssumptionKind::TESTABLE.into_iter().filter(|kind| self.may_rest_on(*kind, subjects)) {
            let counted = subjects.par_iter().find_map_first(|subject| {
                // What cannot be tried, for want of a neighbour's terrain, cannot be ruled out.
                self.effect(kind, subject).unwrap_or_else(|_| Some(Effect::On(String::new())))
            });
            assumptions.extend(counted.map(|effect| Assumption { kind, message: effect.message(kind) }));
        }
        assumptions
    }

    /// The same, for what a search found at one site. Where it found nothing, the site stands for its answer.
    pub(super) fn assumptions_of_answers(&self, proposal: &Proposal<'_>, fitted: &[Facility]) -> Vec<Assumption> {
        let applicants = fitted.iter().chain(fitted.is_empty().then_some(&proposal.facility));
        self.assumptions(&Vec::from_iter(applicants.map(|applicant| Subject { applicant, proposal: Some(proposal) })))
    }

    /// Whether stations are known to be missing, which a table of those that are studied would no longer show.
    #[cfg(feature = "cli")]
    pub(crate) fn lacks_stations(&self) -> bool {
        let (records, is_cut) = (&self.records, self.records.coverage.may_be_cut());
        records.has_sample || is_cut || self.may_rest_on(AssumptionKind::Status, &[]) || self.has_partial_list
    }

    /// Whether the data hold anything that an assumption is about.
    fn may_rest_on(&self, kind: AssumptionKind, subjects: &[Subject<'_>]) -> bool {
        let (records, options) = (&self.records, &self.options);
        match kind {
            AssumptionKind::UniformHeights | AssumptionKind::ReadingServices => true,
            AssumptionKind::CoarseTerrain => {
                let mut stations = self.facilities.iter().chain(subjects.iter().map(|subject| subject.applicant));
                options.terrain.as_ref().is_some_and(|terrain| terrain.has_coarse_part())
                    || stations.any(Facility::has_coarse_radials)
            }
            AssumptionKind::Status => {
                self.shown < self.facilities.len()
                    || !records.hidden_unusable.is_empty()
                    || records.coverage.lacks_permits()
            }
            AssumptionKind::AssumeComplete => options.assume_complete && records.coverage.may_be_cut(),
            AssumptionKind::NoChannel6 => self.with_caution(Caution::NONE).channel_6() == Channel6Records::TakenAsNone,
            AssumptionKind::BlockGroups => options.population.as_ref().is_some_and(|people| people.is_coarse()),
            AssumptionKind::NoAllotments => self.lacks_allotments(),
            AssumptionKind::StatedClasses => self.has_table_records,
            AssumptionKind::PartialPopulation => options.population.is_some(),
            AssumptionKind::Sample | AssumptionKind::StaleStations | AssumptionKind::PartialList => false,
        }
    }

    /// What doubting an assumption would change for one subject, in words, if it would change anything.
    fn effect(&self, kind: AssumptionKind, subject: &Subject<'_>) -> Result<Option<Effect>> {
        let is_of_some_rules = matches!(kind, AssumptionKind::ReadingServices | AssumptionKind::NoAllotments);
        if is_of_some_rules && !self.rules_for(&subject.applicant.station)?.assumes(kind) {
            return Ok(None);
        }
        if kind == AssumptionKind::StatedClasses {
            let names = subject.proposal.map(|proposal| self.blocking_if_reclassed(proposal, subject.applicant));
            return Ok(names.transpose()?.filter(|names| !names.is_empty()).map(|names| Effect::On(some_of(&names))));
        }
        let is_about_heights = kind == AssumptionKind::UniformHeights;
        if is_about_heights && subject.applicant.is_uniform() {
            return Ok(Some(Effect::On(subject.applicant.station.name())));
        }
        if is_about_heights && !self.has_uniform_neighbour(subject)? {
            return Ok(None);
        }
        let (trusting, doubting) = (
            self.with_caution(Caution::NONE).standing(subject)?,
            self.with_caution(Caution::only(kind)).standing(subject)?,
        );
        let changed = doubting
            .obstacles
            .iter()
            .filter(|obstacle| !trusting.obstacles.contains(obstacle) || (is_about_heights && obstacle.wants_terrain));
        let mut names: BTreeSet<String> = changed.map(|obstacle| self.name_of(obstacle, kind)).collect();
        names.extend(doubting.hidden_records);
        let is_prohibited = trusting.obstacles.iter().any(|obstacle| obstacle.verdict == Verdict::Prohibited);
        Ok(match kind {
            AssumptionKind::NoAllotments => Some(Effect::On(String::new())),
            AssumptionKind::AssumeComplete => doubting.uncovered.map(Effect::On),
            // No other record would change that verdict.
            AssumptionKind::Status if is_prohibited && subject.proposal.is_some() => None,
            AssumptionKind::Status if names.is_empty() && self.records.coverage.lacks_permits() => {
                Some(Effect::NoPermits)
            }
            _ => (!names.is_empty()).then(|| Effect::On(some_of(&names))),
        })
    }

    fn has_uniform_neighbour(&self, subject: &Subject<'_>) -> Result<bool> {
        let doubting = self.with_caution(Caution::only(AssumptionKind::UniformHeights));
        let may_be = self.options.terrain.is_none() || self.has_foreign;
        Ok(may_be && doubting.neighbours(subject.applicant, 0.0)?.iter().any(|other| other.facility.is_uniform()))
    }

    fn name_of(&self, obstacle: &Obstacle, kind: AssumptionKind) -> String {
        let Some(station) = obstacle.other.map(|(index, _)| &self.facilities[index].station) else {
            return obstacle.rule.to_owned();
        };
        match kind {
            AssumptionKind::Status => format!("{} ({}, channel {})", station.name(), station.status, station.channel),
            _ => station.name(),
        }
    }

    fn standing(&self, subject: &Subject<'_>) -> Result<Standing> {
        let Subject { applicant, proposal } = *subject;
        let neighbours = self.neighbours_of(proposal, applicant, 0.0)?;
        let (examiner, mut obstacles) = (self.examiner(proposal), BTreeSet::new());
        for (comparison, other) in self.comparisons(applicant, &neighbours, 0.0)? {
            let protection = comparison.protection;
            let ruling = if protection.forbids() { examiner.examine(&comparison, 0.0)? } else { None };
            obstacles.extend(ruling.filter(|ruling| !ruling.cases.passes()).map(|ruling| Obstacle {
                rule: protection.paragraph.citation,
                other: Some((other, protection.incoming)),
                verdict: ruling.cases.verdict(),
                wants_terrain: ruling.cases.cause() == Some(Cause::NoTerrain),
            }));
        }
        let application = self.application(proposal, applicant, &neighbours)?;
        let checks = self.rules_for(&applicant.station)?.checks(&application, Wanted::Blocking)?;
        obstacles.extend(checks.into_iter().map(|check| Obstacle {
            rule: check.rule,
            other: check.other.map(|index| (index, false)),
            verdict: check.verdict,
            wants_terrain: false,
        }));
        let gaps = self.gaps(proposal, applicant)?;
        Ok(Standing { obstacles, uncovered: gaps.uncovered.text(), hidden_records: gaps.hidden_records })
    }
}
