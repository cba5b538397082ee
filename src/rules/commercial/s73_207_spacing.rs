//! 47 CFR 73.207(a) and (b)(1): spacing between domestic stations. 73.507 applies it to the reserved band.

use super::s73_315_community::CITY_GRADE;
use crate::contour::Facility;
use crate::error::Result;
use crate::rules::check::Checks;
use crate::rules::paragraph::Concerns;
use crate::rules::rule::Rule;
use crate::rules::spacing::{LISTED_KM, Spacing, is_assignment};
use crate::rules::tables::s73_207_separations::{DOMESTIC, SPACED, WITH_CONTOUR_PROTECTION};
use crate::rules::tables::s73_208_distance::rounded_km;
use crate::rules::{Applicant, Application, Distance, Neighbour, Paragraph, Reach, class_of};
use crate::station::{Class, Service, Station};
use crate::uncertainty::{AssumptionKind, Cases, Cause};

const ALLOTMENTS: &Paragraph = &Paragraph::not_checked("73.202", "The Table of Allotments").left_to_applicant_if(
    |station| station.modifies.is_none(),
    Concerns::Proposal,
    "73.202: a new station on channels 221-300 needs a vacant allotment, or a rule making to add one",
);
const A: &Paragraph =
    &Paragraph::checked("73.207(a)", "A short spacing that a change keeps, and the proposal's own allotment");
const B_1: &Paragraph = &Paragraph::checked("73.207(b)(1)", "Spacing to domestic stations and allotments");
const GRANDFATHERED: &Paragraph =
    &Paragraph::not_checked("73.213", "Grandfathered short spacings. A change that may rest on one is `uncertain`.");
pub(super) const WITH_CONTOURS: &Paragraph =
    &Paragraph::checked("73.215(e)", "The least spacing with contour protection");

const NO_SHORTER: &str =
    "The licensed facility is at least as short, and 73.207(a) lets a change keep or improve that.";
const GROWS: &str = "The licensed facility is at least as short, but this one may be greater, which is \
    allowed only under 73.213 or with a waiver.";
const WAS_BY_CONTOURS: &str = "The licence may rest on 73.215, and a change must then ask for it again: \
    --contour-protection. If it does not, give that record's contour_protection.";
const BY_CONTOURS: &str = "It meets the shorter distance of 73.215(e), so the contours of 73.215(a) decide.";
const MEETS_73_215: &str = "It meets the shorter distance of 73.215(e), so contour protection under 73.215 might cure \
    it: --contour-protection.";
const OTHER_BY_CONTOURS: &str = "The other station was authorised under 73.215, and must protect this one.";
const MAY_BE_BY_CONTOURS: &str = "It meets the shorter distance of 73.215(e), and either may be a 73.215 station.";
const MAY_BE_OWN: &str = "If the proposal is for this allotment, give its community: --city, or city and state.";

pub(crate) struct DomesticSpacing;

impl Rule for DomesticSpacing {
    fn binds(&self) -> &'static [Applicant] {
        &[Applicant::Commercial]
    }

    fn paragraphs(&self) -> &'static [&'static Paragraph] {
        &[ALLOTMENTS, A, B_1, GRANDFATHERED]
    }

    fn reach(&self, _: Applicant, channel: u16) -> Vec<Reach> {
        Reach::around(channel, &SPACED, &[Service::Fm, Service::Allotment], widest)
    }

    fn assumes(&self) -> &'static [AssumptionKind] {
        &[AssumptionKind::NoAllotments]
    }

    fn check(&self, application: &Application<'_>, out: &mut Checks<'_>) -> Result<()> {
        let (Some(own_class), mut listed) = (application.class()?, false) else { return Ok(()) };
        for other in application.neighbours.iter().filter(|other| is_domestic_assignment(&other.facility.station)) {
            let (ours, theirs) = (&application.applicant.station, &other.facility.station);
            if is_own_allotment(application.applicant, other.facility) {
                out.add_distance(A, Cases::NOTED, other, (None, rounded_km(ours.position, theirs.position)), || {
                    format!("The allotment at {}, {} is taken to be the one applied for.", theirs.city, theirs.state)
                });
            } else {
                listed |= check_spacing(B_1, application, own_class, other, out)?;
            }
        }
        if !listed {
            out.add(B_1, Cases::MET, || {
                format!("Every station and allotment clears its spacing by {LISTED_KM} km or more.")
            });
        }
        Ok(())
    }
}

/// No row asks more than that of two Class C stations.
pub(super) fn widest(apart: u16) -> Option<Distance> {
    DOMESTIC.required_km(Class::C, Class::C, apart).map(|km| Distance::Spacing(km + LISTED_KM))
}

pub(crate) fn is_domestic_assignment(record: &Station) -> bool {
    is_assignment(record) && !record.is_foreign()
}

/// A new station takes the place of the allotment on its channel in its community, unless that is reserved for another.
/// Both sites must be able to cover the community, so their 70 dBu contours must be able to meet.
pub(super) fn is_own_allotment(ours: &Facility, theirs: &Facility) -> bool {
    let (applicant, record) = (&ours.station, &theirs.station);
    let same = |a: &str, b: &str| !a.is_empty() && a.eq_ignore_ascii_case(b);
    (record.service, record.channel) == (Service::Allotment, applicant.channel)
        && applicant.modifies.is_none()
        && !record.is_reserved_allotment()
        && same(&record.city, &applicant.city)
        && same(&record.state, &applicant.state)
        && ours.distance_km(theirs) <= ours.rough_reach_km(CITY_GRADE) + presumed_reach_km(theirs)
}

/// How far an allotment's 70 dBu contour goes, at the reference height of its class.
fn presumed_reach_km(allotment: &Facility) -> f64 {
    let haat_m = allotment.station.haat_m.unwrap_or(allotment.highest_possible_m);
    CITY_GRADE.curve.bound_km(allotment.needed_from_1kw_dbu(CITY_GRADE), haat_m)
}

/// Says whether the spacing was near enough to list.
pub(crate) fn check_spacing(
    paragraph: &'static Paragraph,
    application: &Application<'_>,
    own: Class,
    other: &Neighbour<'_>,
    out: &mut Checks<'_>,
) -> Result<bool> {
    let (ours, theirs) = (&application.applicant.station, &other.facility.station);
    let apart = theirs.channel.abs_diff(ours.channel);
    let Some(class) = class_of(other.facility)? else { return Ok(false) };
    let Some(required_km) = DOMESTIC.required_km(own, class, apart) else { return Ok(false) };
    let (actual_km, mut spacing) =
        (rounded_km(ours.position, theirs.position), Spacing { paragraph, other, classes: (own, class), required_km });
    let with_contours_km = WITH_CONTOUR_PROTECTION.required_km(own, class, apart);
    let shortfall = Shortfall {
        application,
        other: theirs,
        is_as_licensed: required_km - actual_km <= licensed_shortfall_km(application, theirs, class)?,
        meets_73_215_e: with_contours_km.is_some_and(|km| actual_km >= km),
    };
    if let Some(km) = with_contours_km.filter(|km| ours.contour_protection == Some(true) && actual_km < *km) {
        (spacing.paragraph, spacing.required_km) = (WITH_CONTOURS, km);
    }
    Ok(spacing.report(application, out, |_| shortfall.weigh()))
}

struct Shortfall<'a> {
    application: &'a Application<'a>,
    other: &'a Station,
    /// The station that is changed is at least as short.
    is_as_licensed: bool,
    meets_73_215_e: bool,
}

impl Shortfall<'_> {
    fn weigh(&self) -> (Cases, &'static str) {
        let (application, ours) = (self.application, &self.application.applicant.station);
        let may_be_by_contours = self.meets_73_215_e && !ours.in_reserved_band();
        let was_by_contours =
            application.licensed.is_some_and(|was| was.station.contour_protection.unwrap_or(may_be_by_contours));
        let is_commercial_record = !application.is_proposal && !ours.in_reserved_band();
        if self.meets_73_215_e && ours.contour_protection == Some(true) {
            (Cases::EXCEPTED, BY_CONTOURS)
        } else if self.is_as_licensed && was_by_contours && !application.is_within_licence() {
            (Cases::open(Cause::Discretion), WAS_BY_CONTOURS)
        } else if self.is_as_licensed && application.growth.facilities_no_greater {
            (Cases::EXCEPTED, NO_SHORTER)
        } else if self.is_as_licensed {
            (Cases::open(Cause::Discretion), GROWS)
        } else if self.meets_73_215_e && is_commercial_record {
            self.between_records()
        } else if application.is_proposal
            && (self.other.service, self.other.channel) == (Service::Allotment, ours.channel)
        {
            (Cases::BROKEN, MAY_BE_OWN)
        } else {
            (Cases::BROKEN, if self.meets_73_215_e { MEETS_73_215 } else { "" })
        }
    }

    /// A record under scan does not say what it asked for, unless the files give its 73.215 flag.
    fn between_records(&self) -> (Cases, &'static str) {
        match (self.application.applicant.station.contour_protection, self.other.contour_protection) {
            (_, Some(true)) => (Cases::EXCEPTED, OTHER_BY_CONTOURS),
            (Some(false), Some(false)) => (Cases::BROKEN, MEETS_73_215),
            _ => (Cases::open(Cause::UnrecordedFact), MAY_BE_BY_CONTOURS),
        }
    }
}

/// How short the facility being changed already is, on the same channel; or 0.
fn licensed_shortfall_km(application: &Application<'_>, other: &Station, class: Class) -> Result<f64> {
    let channel = application.applicant.station.channel;
    let Some(licensed) = application.licensed.filter(|licensed| licensed.station.channel == channel) else {
        return Ok(0.0);
    };
    let required_km =
        class_of(licensed)?.and_then(|own| DOMESTIC.required_km(own, class, other.channel.abs_diff(channel)));
    Ok(required_km.map_or(0.0, |km| km - rounded_km(licensed.station.position, other.position)))
}
