//! One station's interfering contour against another's protected contour, in figures.

use std::sync::Arc;

use serde::Serialize;

use crate::atlas::Shape;
use crate::contour::{ContourPair, margin_db};
use crate::error::Result;
use crate::geodesy::azimuth_deg;
use crate::rules::{Attempt, Comparison, Examiner, MadeShowing, Protection, Ruling, Showing};
use crate::study::{Coverage, Study};
use crate::uncertainty::{Cases, Cause, LIKELY_NULL_DB, Verdict};
use crate::units::rounded;

/// The slightest overlap is printed as this, so that it still shows as one.
const LEAST_OVERLAP_KM2: f64 = 0.001;
const FULL_CIRCLE_DEG: f64 = 360.0;

/// How one station's signal meets another's protected contour. A pair has one for each direction.
///
/// ```
/// use fmcontour::{Options, Position, Records, Station, Study, Verdict};
///
/// // An invented station in Harrisburg, on the channel of WITF-FM, whose transmitter is 8 km to the north.
/// let mut proposal = Station::new("NEW", 208, Position::new(40.2732, -76.8867)?, 1.0);
/// proposal.haat_m = Some(60.0);
/// let report = Study::new(Records::sample()?, Options::default()).check(&proposal)?;
/// let finding = report.findings.iter().find(|finding| finding.protected_call == "WITF-FM").unwrap();
/// assert_eq!((finding.rule, finding.verdict, finding.exception), ("73.509(a)", Verdict::Prohibited, None));
/// assert_eq!((finding.interfering_dbu, finding.protected_dbu, finding.distance_km.round()), (40.0, 60.0, 8.0));
/// # Ok::<(), fmcontour::Error>(())
/// ```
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
    /// The paragraph that excuses it.
    pub exception: Option<&'static str>,
    /// The interferer's service, such as `FM`.
    pub interferer_service: &'static str,
    /// The interferer's status, such as `LIC`.
    pub interferer_status: String,
    /// Where the interferer's radial heights come from.
    pub interferer_height_basis: &'static str,
    /// Where the interferer's pattern comes from.
    pub interferer_pattern_basis: &'static str,
    /// The protected station's service.
    pub protected_service: &'static str,
    /// The protected station's status.
    pub protected_status: String,
    /// Where the protected station's radial heights come from.
    pub protected_height_basis: &'static str,
    /// Where the protected station's pattern comes from.
    pub protected_pattern_basis: &'static str,
    /// Of a change to a station: the overlap as licensed.
    pub licensed_overlap_km2: Option<f64>,
    /// Of a change: how much nearer the overlap comes to the station that receives it.
    pub moved_closer_km: Option<f64>,
    /// The people in the overlap. This and the next three need population data.
    pub overlap_population: Option<u64>,
    /// The land in the overlap.
    pub overlap_land_km2: Option<f64>,
    /// The people in the whole protected contour.
    pub protected_population: Option<u64>,
    /// The land in the whole protected contour.
    pub protected_land_km2: Option<f64>,
    /// For a showing: the protected station's field at the interferer's site.
    pub showing_desired_dbu: Option<f64>,
    /// For a showing: the contour within which there is interference.
    pub showing_contour_dbu: Option<f64>,
    /// For a showing: that contour's radius.
    pub showing_radius_m: Option<f64>,
    /// For a showing: the people in it.
    pub showing_population: Option<u64>,
    /// Whether it is uncertain only for an unknown pattern, and would overlap even with that 15 dB down all round.
    pub almost_surely_prohibited: bool,
    /// For a showing: the least height of the interference above the ground. It is negative where that meets the ground.
    pub showing_clearance_m: Option<f64>,
    #[serde(skip)]
    pub(crate) showing: Option<Arc<MadeShowing>>,
    /// Why it is uncertain.
    #[serde(skip)]
    pub(crate) cause: Option<Cause>,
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

/// What a finding takes from its contours. The rest of it comes from the two records.
#[derive(Debug, Clone)]
pub(in crate::study) struct Measures {
    pub(super) cases: Cases,
    pub(super) margin_km: f64,
    margin_db: Option<f64>,
    overlap_km2: f64,
    almost_surely_prohibited: bool,
    remarks: Option<Box<Remarks>>,
}

/// What most findings lack.
#[derive(Debug, Clone, Default, PartialEq)]
struct Remarks {
    note: String,
    exception: Option<&'static str>,
    licensed_overlap_km2: Option<f64>,
    moved_closer_km: Option<f64>,
    /// The people and the land, in the overlap and in the whole protected contour.
    inside: (Option<u64>, Option<f64>),
    whole: (Option<u64>, Option<f64>),
}

impl Study {
    pub(in crate::study) fn finding(
        &self,
        examiner: &Examiner<'_>,
        comparison: &Comparison<'_>,
        ruling: Ruling,
        parties: (Party, Party),
    ) -> Result<Finding> {
        self.describe(comparison, &self.measure(examiner, comparison, ruling)?, parties)
    }

    pub(in crate::study) fn measure(
        &self,
        examiner: &Examiner<'_>,
        comparison: &Comparison<'_>,
        mut ruling: Ruling,
    ) -> Result<Measures> {
        let almost_surely_prohibited = examiner.is_almost_surely_prohibited(comparison, &ruling)?;
        if almost_surely_prohibited {
            ruling.add_note(&format!("It is almost surely prohibited: the overlap remains with the pattern {LIKELY_NULL_DB} dB down all round."));
        }
        let (contours, overlap) = (comparison.contours(), &ruling.overlap);
        let ContourPair { interferer, interfering, protected, protected_level, .. } = contours;
        let with_people = self.options.population.is_some();
        let shape = with_people.then(|| Shape::from_plane(&protected.site.frame, &overlap.shape));
        let inside = self.cover_of(overlap.area_km2, shape);
        let whole = if with_people { self.cover(protected, protected_level)? } else { Coverage::default() };
        let remarks = Remarks {
            note: ruling.note,
            exception: ruling.exception.map(|paragraph| paragraph.citation),
            licensed_overlap_km2: ruling.change.as_ref().map(|change| rounded(change.before_km2, 3)),
            moved_closer_km: ruling.change.as_ref().map(|change| rounded(change.closer_km, 3)),
            inside: (inside.population, inside.land_km2),
            whole: (whole.population, whole.land_km2),
        };
        Ok(Measures {
            cases: ruling.cases,
            margin_km: rounded(overlap.margin_km, 3),
            margin_db: margin_db(interferer, interfering, protected.sited_contour(protected_level)?)?
                .map(|db| rounded(db, 2)),
            overlap_km2: if overlap.exists() { inside.area_km2.max(LEAST_OVERLAP_KM2) } else { 0.0 },
            almost_surely_prohibited,
            remarks: (remarks != Remarks::default()).then(|| Box::new(remarks)),
        })
    }

    pub(super) fn describe(
        &self,
        comparison: &Comparison<'_>,
        measures: &Measures,
        (applicant, other): (Party, Party),
    ) -> Result<Finding> {
        let (contours, protection) = (comparison.contours(), comparison.protection);
        let remarks = measures.remarks.as_deref().cloned().unwrap_or_default();
        let (from, to) = protection.parties(applicant, other);
        let mut finding = Finding {
            rule: protection.paragraph.citation,
            verdict: measures.cases.verdict(),
            margin_km: measures.margin_km,
            margin_db: measures.margin_db,
            overlap_km2: measures.overlap_km2,
            note: remarks.note,
            almost_surely_prohibited: measures.almost_surely_prohibited,
            cause: measures.cases.cause(),
            exception: remarks.exception,
            licensed_overlap_km2: remarks.licensed_overlap_km2,
            moved_closer_km: remarks.moved_closer_km,
            overlap_population: remarks.inside.0,
            overlap_land_km2: remarks.inside.1,
            protected_population: remarks.whole.0,
            protected_land_km2: remarks.whole.1,
            link: Some(Link { interferer: from, protected: to, protection }),
            ..Finding::default()
        };
        finding.describe_parties(&contours)?;
        // A showing that nobody makes has figures only where it is needed, or the site is inside the contour.
        let is_wanted = |attempt: &Attempt<'_>| {
            finding.margin_db.is_none()
                || if attempt.is_made() {
                    finding.verdict != Verdict::Clear
                } else {
                    finding.verdict == Verdict::Prohibited
                }
        };
        if let Some(attempt) = Attempt::of(comparison).filter(is_wanted) {
            finding.add_showing(attempt.showing(self.options.population.as_deref())?);
        }
        Ok(finding)
    }
}

impl Finding {
    fn describe_parties(&mut self, contours: &ContourPair<'_>) -> Result<()> {
        let [interferer, protected] = contours.facilities();
        let (from, to) = (&interferer.station, &protected.station);
        (self.interferer_call, self.protected_call) = (from.call_sign.clone(), to.call_sign.clone());
        (self.interferer_facility_id, self.protected_facility_id) = (from.facility_id, to.facility_id);
        (self.interferer_channel, self.protected_channel) = (from.channel, to.channel);
        (self.interfering_dbu, self.protected_dbu) = (contours.interfering.dbu, contours.protected_level.dbu);
        (self.interferer_service, self.protected_service) = (from.service.code(), to.service.code());
        (self.interferer_status, self.protected_status) = (from.status.clone(), to.status.clone());
        self.interferer_height_basis = interferer.height_basis()?.name();
        self.protected_height_basis = protected.height_basis()?.name();
        self.interferer_pattern_basis = interferer.antenna()?.basis.name();
        self.protected_pattern_basis = protected.antenna()?.basis.name();
        self.distance_km = rounded(contours.distance_km, 3);
        self.azimuth_deg = rounded(azimuth_deg(interferer.site_of(protected)), 1) % FULL_CIRCLE_DEG;
        Ok(())
    }

    fn add_showing(&mut self, showing: Showing) {
        self.note = if self.note.is_empty() { showing.note } else { format!("{} {}", self.note, showing.note) };
        self.showing_desired_dbu = Some(rounded(showing.desired_dbu, 2));
        self.showing_contour_dbu = Some(rounded(showing.contour_dbu, 2));
        (self.showing_radius_m, self.showing_population) = (Some(rounded(showing.radius_m, 1)), showing.population);
        (self.showing_clearance_m, self.showing) = (showing.made.as_ref().map(|made| made.clearance_m()), showing.made);
    }
}
