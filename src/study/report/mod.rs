//! What a check or a scan found.

pub(super) mod drawing;
pub(super) mod finding;
pub(super) mod geometry;
mod outcome;
pub(super) mod packed;
mod radials;
pub(super) mod summary;
pub(super) mod tabulation;
mod warnings;
pub(super) mod zones;

use std::collections::BTreeMap;

pub use outcome::Outcome;
use serde::Serialize;

use crate::rules::{Change, Check, Edition};
use crate::station::{Source, Station};
use crate::study::{Competition, FairDistribution, Finding, Remedies, StationSummary, Study};
use crate::uncertainty::{Assumption, Grade};
use crate::units::METRES_PER_KM;

/// The version of the JSON layout. Within one, fields are added but never renamed or removed.
pub(in crate::study) const SCHEMA: u32 = 1;

/// Findings of one verdict are in the order of this.
fn margin_m(margin_km: f64) -> i64 {
    (margin_km * METRES_PER_KM).round() as i64
}

/// A record that lacks a usable power, height, channel or position.
#[derive(Debug, Clone, Serialize)]
#[non_exhaustive]
pub struct NotStudied {
    /// Its call sign.
    pub call_sign: String,
    /// Its facility id.
    pub facility_id: Option<u64>,
    /// What it lacks.
    pub reason: String,
    /// Whether it could change the answer, and so leaves the study unresolved.
    pub could_matter: bool,
    pub(crate) service: &'static str,
    pub(crate) channel: Option<u16>,
    pub(crate) city: String,
    pub(crate) state: String,
}

/// The result of [`Study::check`](crate::Study::check) or [`Study::scan`](super::Study::scan).
/// It serialises as the program's JSON, and keeps its study alive so that it can be drawn.
///
/// ```
/// use fmcontour::{Options, Outcome, Position, Records, Station, Study};
///
/// // An invented station, with no boundary for its community.
/// let mut proposal = Station::new("NEW", 203, Position::new(40.8351, -76.2126)?, 0.2);
/// proposal.haat_m = Some(90.0);
/// let report = Study::new(Records::sample()?, Options::default()).check(&proposal)?;
/// assert_eq!((report.verdict, report.missing.len(), report.not_studied.len()), (Outcome::Clear, 0, 0));
/// assert!(report.not_checked[0].starts_with("73.515"));
/// # Ok::<(), fmcontour::Error>(())
/// ```
#[derive(Debug, Clone, Serialize)]
#[non_exhaustive]
pub struct Report {
    pub(crate) schema: u32,
    /// The rule edition.
    pub rules: Edition,
    /// The answer.
    pub verdict: Outcome,
    /// Whether the answer is fit to file on.
    pub grade: Grade,
    /// The assumptions that could change a result. Any of them makes the grade [`Grade::Screening`].
    pub assumptions: Vec<Assumption>,
    /// Whether a change to a station is minor or major.
    pub change: Option<Change>,
    /// The proposal of a check.
    pub proposal: Option<StationSummary>,
    /// Whether a full-service proposal in the reserved band earns a preference. It needs population data.
    pub fair_distribution: Option<FairDistribution>,
    /// Of [`Study::check_mutual`]: the number, from 1, that it shares with the proposals that chains of conflicts join
    /// it to. One that conflicts with none has a number to itself.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub group: Option<usize>,
    /// Of the same: how it stands against them.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub mutual: Option<Competition>,
    /// Worst first.
    pub findings: Vec<Finding>,
    /// Worst first. A scan leaves out those that are clear.
    pub checks: Vec<Check>,
    /// The records that could not be used.
    pub not_studied: Vec<NotStudied>,
    /// What a reader should know about the data.
    pub warnings: Vec<String>,
    /// What the station files lack. Each leaves the study unresolved, and is among the warnings too.
    pub missing: Vec<String>,
    /// What the applicant must still settle elsewhere.
    pub not_checked: Vec<&'static str>,
    /// What would be accepted in place of a prohibited proposal.
    pub remedies: Option<Remedies>,
    pub(crate) records_read: usize,
    pub(crate) records_studied: usize,
    pub(crate) left_out: BTreeMap<&'static str, usize>,
    /// How many stations were asked what `check` would say.
    pub applicants: usize,
    pub(crate) within_km: f64,
    pub(crate) inputs: Vec<Source>,
    pub(crate) version: &'static str,
    /// The records that a scan took as applicants.
    #[serde(skip)]
    pub(crate) scanned: Vec<usize>,
    /// The proposal of a check, as it was given.
    #[serde(skip)]
    pub(crate) station: Option<Station>,
    /// What made it, and can draw it.
    #[serde(skip)]
    pub(crate) study: Study,
}

impl Report {
    /// With nothing found yet.
    pub(in crate::study) fn empty(study: &Study, within_km: f64) -> Self {
        let records = &study.records;
        Self {
            schema: SCHEMA,
            rules: study.options.rules,
            verdict: Outcome::Unresolved,
            grade: Grade::Screening,
            assumptions: Vec::new(),
            change: None,
            proposal: None,
            fair_distribution: None,
            group: None,
            mutual: None,
            findings: Vec::new(),
            checks: Vec::new(),
            not_studied: Vec::new(),
            warnings: Vec::new(),
            missing: Vec::new(),
            not_checked: Vec::new(),
            remedies: None,
            records_read: records.count() + study.studied().len(),
            records_studied: study.studied().len(),
            left_out: records.left_out.clone(),
            applicants: 1,
            within_km,
            inputs: records.sources.clone(),
            version: env!("CARGO_PKG_VERSION"),
            scanned: Vec::new(),
            station: None,
            study: study.clone(),
        }
    }

    pub(in crate::study) fn set_fair_distribution(&mut self, found: Option<FairDistribution>) {
        if let Some((proposal, served)) = self.proposal.as_mut().zip(found.as_ref().map(|found| found.counts.drawn)) {
            proposal.first_service_population = Some(served.first);
            proposal.second_service_population = Some(served.second);
        }
        self.fair_distribution = found;
    }

    /// Puts the worst first, and gives the verdict.
    pub(in crate::study) fn conclude(mut self) -> Self {
        // Findings are large, so their keys are sorted and not they themselves.
        self.findings.sort_by_cached_key(|finding| (std::cmp::Reverse(finding.verdict), margin_m(finding.margin_km)));
        self.checks.sort_by_cached_key(|check| (std::cmp::Reverse(check.verdict), check.margin_km.map(|km| km as i64)));
        self.not_studied.sort_by_key(|record| !record.could_matter);
        self.warnings.splice(0..0, self.missing.iter().cloned());
        self.grade = Grade::of(&self.assumptions);
        let worst = self
            .findings
            .iter()
            .map(|finding| finding.verdict)
            .chain(self.checks.iter().map(|check| check.verdict))
            .max();
        let lacks_something = !self.missing.is_empty() || self.not_studied.iter().any(|record| record.could_matter);
        self.verdict = Outcome::of(worst).max(if lacks_something { Outcome::Unresolved } else { Outcome::Clear });
        self
    }
}
