//! The results of the rules that are not about overlap, and their collection.

use std::sync::Arc;

use serde::Serialize;

use super::{Condition, MadeShowing, Neighbour, Paragraph};
use crate::contour::Facility;
use crate::geodesy::Position;
use crate::uncertainty::{AssumptionKind, Cases, Cause, Verdict};

/// The result of a rule that is not about overlap: power, antenna, spacing and the like.
///
/// ```
/// use fmcontour::{Options, Position, Records, Station, Study, Verdict};
///
/// // An invented station with more power than Pennsylvania's zone allows.
/// let mut proposal = Station::new("NEW", 203, Position::new(40.8351, -76.2126)?, 60.0);
/// proposal.haat_m = Some(90.0);
/// let report = Study::new(Records::sample()?, Options::default()).check(&proposal)?;
/// assert!(report.checks.iter().any(|check| (check.rule, check.verdict) == ("73.511(b)", Verdict::Prohibited)));
/// # Ok::<(), fmcontour::Error>(())
/// ```
#[derive(Debug, Clone, Default, Serialize)]
#[non_exhaustive]
pub struct Check {
    /// The paragraph of 47 CFR.
    pub rule: &'static str,
    /// What the rule makes of it.
    pub verdict: Verdict,
    /// The figures, and what they mean.
    pub message: String,
    /// The applicant. `None` where the check is of the data and not of one station.
    pub call_sign: Option<String>,
    /// The applicant's facility id.
    pub facility_id: Option<u64>,
    /// The other station, where the rule is about two.
    pub other_call: Option<String>,
    /// The other station's facility id.
    pub other_facility_id: Option<u64>,
    /// The least distance that the rule allows between them.
    pub required_km: Option<f64>,
    /// The distance between them, by 47 CFR 73.208.
    pub actual_km: Option<f64>,
    /// The actual distance less the required.
    pub margin_km: Option<f64>,
    /// The distance from which an LPFM station would receive no interference from the other.
    pub no_interference_km: Option<f64>,
    /// For a showing: the least height of the interference above the ground.
    pub showing_clearance_m: Option<f64>,
    #[serde(skip)]
    pub(crate) showing: Option<Arc<MadeShowing>>,
    /// The applicant's site and the other's, for maps.
    #[serde(skip)]
    pub(crate) sites: Vec<Position>,
    #[serde(skip)]
    pub(crate) paragraph: Option<&'static Paragraph>,
    /// The other station's place among the study's records.
    #[serde(skip)]
    pub(crate) other: Option<usize>,
    /// The other station's name for people.
    #[serde(skip)]
    pub(crate) other_name: String,
    /// Why it is uncertain.
    #[serde(skip)]
    pub(crate) cause: Option<Cause>,
    /// The showing or agreement that could allow it.
    #[serde(skip)]
    pub(crate) condition: Option<Condition>,
    /// Which of a paragraph's tests it is, where that has several.
    #[serde(skip)]
    test: usize,
    /// How far it is over its limit, in the rule's own unit, to compare a change with its licence.
    #[serde(skip)]
    pub(super) excess: Option<f64>,
    /// Whether it is of a gap in the station files, which no change to the proposal would mend.
    #[serde(skip)]
    is_gap: bool,
}

pub(super) const HIDDEN: &str = "That record was left out by --status. Study every status to settle it.";

/// Which results a caller wants.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Wanted {
    All,
    AllButClear,
    /// Only what blocks, and without its message: a search asks millions of times.
    Blocking,
}

/// Collects the checks of one applicant.
pub(crate) struct Checks<'a> {
    applicant: &'a Facility,
    wanted: Wanted,
    pub(crate) list: Vec<Check>,
}

impl<'a> Checks<'a> {
    pub(super) fn new(applicant: &'a Facility, wanted: Wanted) -> Self {
        Self { applicant, wanted, list: Vec::new() }
    }

    pub(super) fn wants(&self, cases: Cases) -> bool {
        match self.wanted {
            Wanted::All => true,
            Wanted::AllButClear => cases.verdict() != Verdict::Clear,
            Wanted::Blocking => !cases.passes(),
        }
    }

    pub(super) fn wants_messages(&self) -> bool {
        self.wanted != Wanted::Blocking
    }

    /// The message is written only if it will be read.
    pub(super) fn add(
        &mut self,
        paragraph: &'static Paragraph,
        cases: Cases,
        message: impl FnOnce() -> String,
    ) -> Option<&mut Check> {
        if !self.wants(cases) {
            return None;
        }
        let mut check = Check::new(paragraph, cases);
        if self.wanted != Wanted::Blocking {
            let station = &self.applicant.station;
            check.message = message();
            (check.call_sign, check.facility_id) = (Some(station.call_sign.clone()), station.facility_id);
            check.sites.push(station.position);
        }
        self.list.push(check);
        self.list.last_mut()
    }

    /// A check of the distance to another station.
    pub(super) fn add_distance(
        &mut self,
        paragraph: &'static Paragraph,
        cases: Cases,
        other: &Neighbour<'_>,
        (required_km, actual_km): (Option<f64>, f64),
        message: impl FnOnce() -> String,
    ) -> Option<&mut Check> {
        let (station, wanted) = (&other.facility.station, self.wanted);
        let check = self.add(paragraph, cases, message)?;
        if station.is_foreign() && cases.cause() == Some(Cause::Discretion) {
            check.condition = Some(Condition::Concurrence);
        }
        if station.is_hidden && !cases.passes() {
            check.reopen(Cases::open(Cause::Assumed(AssumptionKind::Status)), HIDDEN);
        }
        check.excess = required_km.map(|km| km - actual_km);
        if wanted != Wanted::Blocking {
            check.other_name = station.name();
        }
        (check.other_call, check.other_facility_id) = (Some(station.call_sign.clone()), station.facility_id);
        (check.required_km, check.actual_km) = (required_km, Some(actual_km));
        check.margin_km = required_km.map(|km| actual_km - km);
        check.other = Some(other.index);
        check.sites.push(station.position);
        Some(check)
    }

    /// A gap in the station files.
    pub(super) fn add_gap(&mut self, paragraph: &'static Paragraph, cases: Cases, message: &str) {
        if self.wants(cases) {
            self.list.push(Check { message: message.to_owned(), is_gap: true, ..Check::new(paragraph, cases) });
        }
    }
}

impl Check {
    fn new(paragraph: &'static Paragraph, cases: Cases) -> Self {
        Self {
            rule: paragraph.citation,
            verdict: cases.verdict(),
            cause: cases.cause(),
            paragraph: Some(paragraph),
            condition: paragraph.lifted_by,
            ..Self::default()
        }
    }

    pub(super) fn exceeding_by(&mut self, excess: f64) {
        self.excess = Some(excess);
    }

    pub(super) fn numbered(&mut self, test: usize) -> &mut Self {
        self.test = test;
        self
    }

    /// Whether another check asks the same question, perhaps of other facilities.
    pub(crate) fn is_of_same_test(&self, other: &Self) -> bool {
        (self.rule, self.test, self.other, self.is_gap) == (other.rule, other.test, other.other, other.is_gap)
    }

    pub(super) fn reopen(&mut self, cases: Cases, note: &str) {
        (self.verdict, self.cause) = (cases.verdict(), cases.cause());
        if !self.message.is_empty() {
            self.message = format!("{} {note}", self.message);
        }
    }

    /// How far it is inside the distance that its rule requires, if it is.
    pub(crate) fn short_km(&self) -> Option<f64> {
        self.margin_km.filter(|km| *km < 0.0).map(|km| -km)
    }

    pub(crate) fn is_gap(&self) -> bool {
        self.is_gap
    }
}
