//! What a rule concludes.

use std::fmt;

use serde::Serialize;

use crate::contour::Facility;
use crate::geodesy::Position;

/// What a rule makes of one finding or check, from best to worst.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord, Serialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Verdict {
    /// There is no overlap, or the rule is met.
    Clear,
    /// Allowed as far as these rules go, yet worth knowing.
    Advisory,
    /// Allowed only by one of the rule's exceptions.
    Excused,
    /// The data cannot settle it.
    #[default]
    Uncertain,
    /// The rule forbids it.
    Prohibited,
}

impl Verdict {
    pub(crate) const WORST_FIRST: [Self; 5] =
        [Self::Prohibited, Self::Uncertain, Self::Excused, Self::Advisory, Self::Clear];

    /// Whether it keeps a study from being clear.
    pub(crate) fn blocks(self) -> bool {
        self >= Self::Uncertain
    }

    pub(crate) fn prohibited_if(broken: bool) -> Self {
        if broken { Self::Prohibited } else { Self::Clear }
    }
}

impl fmt::Display for Verdict {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(["clear", "advisory", "excused", "uncertain", "prohibited"][*self as usize])
    }
}

/// The result of a rule that is not about overlap: power, antenna, spacing and the like.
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
    /// The applicant's site and the other's, for maps.
    #[serde(skip)]
    pub(crate) sites: Vec<Position>,
}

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

    pub(super) fn wants(&self, verdict: Verdict) -> bool {
        match self.wanted {
            Wanted::All => true,
            Wanted::AllButClear => verdict != Verdict::Clear,
            Wanted::Blocking => verdict.blocks(),
        }
    }

    /// The message is written only if it will be read.
    pub(super) fn add(
        &mut self,
        rule: &'static str,
        verdict: Verdict,
        message: impl FnOnce() -> String,
    ) -> Option<&mut Check> {
        if !self.wants(verdict) {
            return None;
        }
        let mut check = Check { rule, verdict, ..Check::default() };
        if self.wanted != Wanted::Blocking {
            let station = &self.applicant.station;
            (check.message, check.call_sign, check.facility_id) =
                (message(), Some(station.call_sign.clone()), station.facility_id);
            check.sites.push(station.position);
        }
        self.list.push(check);
        self.list.last_mut()
    }

    /// A check of the distance to another station.
    pub(super) fn add_distance(
        &mut self,
        rule: &'static str,
        verdict: Verdict,
        other: &Facility,
        (required_km, actual_km): (Option<f64>, f64),
        message: impl FnOnce() -> String,
    ) {
        if let Some(check) = self.add(rule, verdict, message) {
            (check.other_call, check.other_facility_id) =
                (Some(other.station.call_sign.clone()), other.station.facility_id);
            (check.required_km, check.actual_km, check.margin_km) =
                (required_km, Some(actual_km), required_km.map(|km| actual_km - km));
            check.sites.push(other.station.position);
        }
    }

    /// A gap in the station files, which no change to the proposal would mend.
    pub(super) fn add_gap(&mut self, rule: &'static str, verdict: Verdict, message: &str) {
        if self.wants(verdict) {
            self.list.push(Check { rule, verdict, message: message.to_owned(), ..Check::default() });
        }
    }
}

impl Check {
    /// Whether it is of a gap in the station files.
    pub(crate) fn is_gap(&self) -> bool {
        self.call_sign.is_none() && !self.message.is_empty()
    }
}
