//! What a check or a scan found.

pub(super) mod drawing;
pub(super) mod measure;
pub(super) mod tabulation;

use std::collections::BTreeMap;
use std::fmt;

use serde::Serialize;

use crate::rules::{Check, Edition, Protection, Verdict};
use crate::station::Source;
use crate::study::{Remedies, StationSummary};

/// The version of the JSON layout. Within one, fields are added but never renamed or removed.
pub(in crate::study) const SCHEMA: u32 = 1;

/// The answer of a whole study, from best to worst.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Serialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Outcome {
    /// Nothing that was checked stands in the way.
    Clear,
    /// The data leave it open: a result is uncertain, or something that could change it is missing.
    Unresolved,
    /// A finding or a check is prohibited.
    Prohibited,
}

impl fmt::Display for Outcome {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(["clear", "unresolved", "prohibited"][*self as usize])
    }
}

/// How one station's signal meets another's protected contour. A pair has one for each direction.
#[derive(Debug, Clone, Default, Serialize)]
#[non_exhaustive]
pub struct Finding {
    /// The paragraph of 47 CFR.
    pub rule: &'static str,
    /// What the rule makes of it.
    pub verdict: Verdict,
    /// The interferer's call sign.
    pub interferer_call: String,
    /// The interferer's facility id.
    pub interferer_facility_id: Option<u64>,
    /// The interferer's channel.
    pub interferer_channel: u16,
    /// The value of the F(50,10) contour.
    #[serde(serialize_with = "whole")]
    pub interfering_dbu: f64,
    /// The protected station's call sign.
    pub protected_call: String,
    /// The protected station's facility id.
    pub protected_facility_id: Option<u64>,
    /// The protected station's channel.
    pub protected_channel: u16,
    /// The value of the F(50,50) contour.
    #[serde(serialize_with = "whole")]
    pub protected_dbu: f64,
    /// Between the two sites.
    pub distance_km: f64,
    /// From the interferer to the protected station.
    pub azimuth_deg: f64,
    /// The shortest distance between the contours; or, where they overlap, minus the depth.
    pub margin_km: f64,
    /// How far the interferer's power may rise. `None` where its site is inside the protected contour.
    pub margin_db: Option<f64>,
    /// The area of the intersection.
    pub overlap_km2: f64,
    /// Why it has this verdict, and what would settle it.
    pub note: String,
    pub(crate) exception: Option<&'static str>,
    pub(crate) interferer_service: &'static str,
    pub(crate) interferer_status: String,
    pub(crate) interferer_height_basis: &'static str,
    pub(crate) interferer_pattern_basis: &'static str,
    pub(crate) protected_service: &'static str,
    pub(crate) protected_status: String,
    pub(crate) protected_height_basis: &'static str,
    pub(crate) protected_pattern_basis: &'static str,
    pub(crate) licensed_overlap_km2: Option<f64>,
    pub(crate) moved_closer_km: Option<f64>,
    pub(crate) overlap_population: Option<u64>,
    pub(crate) overlap_land_km2: Option<f64>,
    pub(crate) protected_population: Option<u64>,
    pub(crate) protected_land_km2: Option<f64>,
    pub(crate) showing_desired_dbu: Option<f64>,
    pub(crate) showing_contour_dbu: Option<f64>,
    pub(crate) showing_radius_m: Option<f64>,
    pub(crate) showing_population: Option<u64>,
    #[serde(skip)]
    pub(crate) link: Option<Link>,
}

/// Every rule's contour values are whole numbers, and print as such.
fn whole<S: serde::Serializer>(dbu: &f64, serializer: S) -> Result<S::Ok, S::Error> {
    serializer.serialize_i64(dbu.round() as i64)
}

/// A station of a study: a record by its place among them, or `None` for the proposal.
pub(crate) type Party = Option<usize>;

/// Enough to draw a finding again.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Link {
    pub(crate) interferer: Party,
    pub(crate) protected: Party,
    pub(crate) protection: Protection,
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
/// It serialises as the program's JSON.
#[derive(Debug, Clone, Serialize)]
#[non_exhaustive]
pub struct Report {
    pub(crate) schema: u32,
    /// The rule edition.
    pub rules: Edition,
    /// The answer.
    pub verdict: Outcome,
    pub(crate) proposal: Option<StationSummary>,
    /// Worst first.
    pub findings: Vec<Finding>,
    /// Worst first. A scan leaves out those that are clear.
    pub checks: Vec<Check>,
    /// The records that could not be used.
    pub not_studied: Vec<NotStudied>,
    /// What a reader should know about the data.
    pub warnings: Vec<String>,
    /// What the station files lack. Each leaves the study unresolved, and is among the warnings too.
    pub(crate) missing: Vec<String>,
    pub(crate) not_checked: Vec<&'static str>,
    pub(crate) remedies: Option<Remedies>,
    pub(crate) records_read: usize,
    pub(crate) records_studied: usize,
    pub(crate) left_out: BTreeMap<&'static str, usize>,
    /// How many stations were asked what `check` would say.
    pub(crate) applicants: usize,
    pub(crate) within_km: f64,
    pub(crate) inputs: Vec<Source>,
    pub(crate) version: &'static str,
    /// The records that a scan took as applicants.
    #[serde(skip)]
    pub(crate) scanned: Vec<usize>,
}

impl Report {
    /// Puts the worst first, and gives the verdict.
    pub(in crate::study) fn conclude(mut self) -> Self {
        // Findings are large, so their keys are sorted and not they themselves.
        self.findings.sort_by_cached_key(|finding| {
            (std::cmp::Reverse(finding.verdict), (finding.margin_km * 1000.0).round() as i64)
        });
        self.checks.sort_by_cached_key(|check| (std::cmp::Reverse(check.verdict), check.margin_km.map(|km| km as i64)));
        self.not_studied.sort_by_key(|record| !record.could_matter);
        self.warnings.splice(0..0, self.missing.iter().cloned());
        let worst = self
            .findings
            .iter()
            .map(|finding| finding.verdict)
            .chain(self.checks.iter().map(|check| check.verdict))
            .max();
        self.verdict = match worst {
            Some(Verdict::Prohibited) => Outcome::Prohibited,
            Some(Verdict::Uncertain) => Outcome::Unresolved,
            _ if !self.missing.is_empty() || self.not_studied.iter().any(|record| record.could_matter) => {
                Outcome::Unresolved
            }
            _ => Outcome::Clear,
        };
        self
    }
}
