//! 47 CFR 73.207(b)(2) and (b)(3), with 73.507(c)(2): spacing to Canadian and Mexican stations.

use super::treaties::{self, IF_THEY_AGREE, TREATIES};
use crate::atlas::{BORDER_DOUBT_KM, Country};
use crate::contour::Facility;
use crate::error::Result;
use crate::rules::check::Checks;
use crate::rules::reach::INTERMEDIATE_FREQUENCY;
use crate::rules::rule::Rule;
use crate::rules::spacing::{Spacing, is_assignment};
use crate::rules::tables::s73_207_separations::{CANADIAN, MEXICAN, SPACED, widest};
use crate::rules::tables::s73_208_distance::rounded_km;
use crate::rules::tables::s73_211_classes::{Classification, PowerAndHeight};
use crate::rules::{Applicant, Application, Comparison, Neighbour, Paragraph, Protection, Reach, class_of};
use crate::station::Class;
use crate::uncertainty::{Cases, Cause, Extreme};

const CANADA: &Paragraph =
    &Paragraph::checked("73.207(b)(2)", "Spacing to Canada. Where it is short, the treaty's contours decide.");
const MEXICO: &Paragraph =
    &Paragraph::checked("73.207(b)(3)", "Spacing to Mexico. Where it is short, the treaty's contours decide.");
const MEXICAN_IF: &Paragraph = &Paragraph::checked("73.507(c)(2)", "Spacing to Mexican stations 53 and 54 channels up");

/// The width of each border zone.
pub(crate) const ZONE_KM: f64 = 320.0;
/// Paragraph (b)(3)(i): the most that Mexico's Class A allows, and its reference distance at 100 m.
const MEXICAN_CLASS_A_KW: f64 = 3.0;
const MEXICAN_CLASS_A_KM: f64 = 24.0;

const IRREDUCIBLE: &str = "The agreement with Mexico lets nothing reduce this distance.";
const NEEDS_AGREEMENT: &str = "That country must agree to it.";
const CONTOURS_APART: &str =
    "The treaty's contours do not overlap, which allows it, subject to that country's concurrence.";
const NO_WORSE: &str = "The licensed facility is as short, and nothing grows.";

pub(crate) struct BorderSpacing;

impl Rule for BorderSpacing {
    fn binds(&self) -> &'static [Applicant] {
        &[Applicant::Noncommercial, Applicant::ClassD, Applicant::Commercial]
    }

    fn paragraphs(&self) -> &'static [&'static Paragraph] {
        &[CANADA, MEXICO, MEXICAN_IF, TREATIES]
    }

    fn reach(&self, applicant: Applicant, channel: u16) -> Vec<Reach> {
        let spaced = Reach::around(channel, &SPACED, &[], widest).into_iter();
        let spaced = spaced.map(|reach| Reach { countries: &Country::BOTH, abroad_only: true, ..reach });
        spaced.chain(treaties::reach(channel, applicant != Applicant::ClassD, &Country::BOTH)).collect()
    }

    /// An applicant that meets a country's table needs no more.
    fn protections(&self, applicant: &Facility, other: &Facility, out: &mut Vec<Protection>) -> Result<()> {
        if !other.station.is_foreign() {
            return Ok(());
        }
        let actual_km = rounded_km(applicant.station.position, other.station.position);
        // A stated class may be too small, and the table then too kind.
        let own = Classification::of(applicant)?;
        let class =
            class_of(applicant)?.filter(|class| *class == Class::D || own.allows(*class)).unwrap_or(own.derived());
        if required(applicant, class, other)?.is_none_or(|(_, km)| actual_km < km) {
            out.extend(treaties::protections(paragraph_for(other), &IF_THEY_AGREE, applicant, other)?);
        }
        Ok(())
    }

    fn check(&self, application: &Application<'_>, out: &mut Checks<'_>) -> Result<()> {
        for (country, paragraph) in [(Country::Canada, CANADA), (Country::Mexico, MEXICO)] {
            note_border_zone(paragraph, country, application, out);
        }
        for other in application.neighbours.iter().filter(|other| other.facility.station.is_foreign()) {
            check_spacing(application, other, out)?;
        }
        Ok(())
    }
}

fn paragraph_for(foreign: &Facility) -> &'static Paragraph {
    match Country::of_code(&foreign.station.country) {
        Some(Country::Canada) => CANADA,
        Some(Country::Mexico) => MEXICO,
        None => TREATIES,
    }
}

pub(crate) fn note_border_zone(
    paragraph: &'static Paragraph,
    country: Country,
    application: &Application<'_>,
    out: &mut Checks<'_>,
) {
    if !(application.is_proposal && out.wants(Cases::NOTED)) {
        return;
    }
    let km = application.applicant.site.border_km(country);
    if km < ZONE_KM + BORDER_DOUBT_KM {
        out.add(paragraph, Cases::NOTED, || {
            format!(
                "The site is {km:.0} km from {}, so its {ZONE_KM} km border zone \
                 and its treaty apply.",
                country.name()
            )
        });
    }
}

/// The two classes as a country's table counts them, and its distance; if it has one for these stations.
fn required(applicant: &Facility, class: Class, other: &Facility) -> Result<Option<((Class, Class), f64)>> {
    let (table, country) = match Country::of_code(&other.station.country).filter(|_| is_assignment(&other.station)) {
        // Class D is subject only to the Mexican table: 73.207(a).
        Some(country @ Country::Canada) if class != Class::D => (&CANADIAN, country),
        Some(country @ Country::Mexico) => (&MEXICAN, country),
        _ => return Ok(None),
    };
    let theirs = class_of(other)?.unwrap_or(Class::C);
    let classes = (treaty_class(applicant, class, country)?, treaty_class(other, theirs, country)?);
    let apart = other.station.channel.abs_diff(applicant.station.channel);
    Ok(table.required_km(classes.0, classes.1, apart).map(|km| (classes, km)))
}

fn check_spacing(application: &Application<'_>, other: &Neighbour<'_>, out: &mut Checks<'_>) -> Result<()> {
    let (applicant, theirs) = (application.applicant, &other.facility.station);
    let Some((classes, required_km)) = required(applicant, application.class()?.unwrap_or(Class::C), other.facility)?
    else {
        return Ok(());
    };
    let is_irreducible = Country::of_code(&theirs.country) == Some(Country::Mexico)
        && INTERMEDIATE_FREQUENCY.contains(&theirs.channel.abs_diff(applicant.station.channel))
        && applicant.station.is_full_service();
    let if_short = if rounded_km(applicant.station.position, theirs.position) >= required_km {
        (Cases::MET, "")
    } else if application.is_within_licence() {
        (Cases::EXCEPTED, NO_WORSE)
    } else if is_irreducible {
        (Cases::BROKEN, IRREDUCIBLE)
    } else if treaty_contours_are_apart(application, other)? {
        (Cases::EXCEPTED, CONTOURS_APART)
    } else {
        (Cases::open(Cause::Discretion), NEEDS_AGREEMENT)
    };
    let paragraph =
        if is_irreducible && applicant.station.in_reserved_band() { MEXICAN_IF } else { paragraph_for(other.facility) };
    Spacing { paragraph, other, classes, required_km }.report(application, out, |_| if_short);
    Ok(())
}

/// An allotment has no contours, and none are compared at the intermediate frequency.
fn treaty_contours_are_apart(application: &Application<'_>, other: &Neighbour<'_>) -> Result<bool> {
    let (Application { applicant, caution, .. }, Neighbour { facility: other, distance_km, .. }) =
        (*application, *other);
    let protections = treaties::protections(TREATIES, &IF_THEY_AGREE, applicant, other)?;
    for protection in protections.iter().copied() {
        let contours = Comparison { applicant, other, protection, distance_km, caution }.contours();
        if contours.at(Extreme::Greatest, caution)?.overlap(contours.guard_km(caution))?.is_some() {
            return Ok(false);
        }
    }
    Ok(!protections.is_empty())
}

/// The class that a country's table counts a station as.
fn treaty_class(facility: &Facility, class: Class, country: Country) -> Result<Class> {
    Ok(match (class, country) {
        (Class::C0, _) => Class::C,
        (Class::C2, _) => Class::B,
        (Class::C3, _) => Class::B1,
        (Class::A, Country::Mexico) if !facility.station.is_foreign() && exceeds_mexican_class_a(facility)? => {
            Class::AA
        }
        (Class::D | Class::LP1, Country::Canada) => Class::A1,
        (Class::D | Class::LP1 | Class::A1, Country::Mexico) | (Class::AA, Country::Canada) => Class::A,
        (class, _) => class,
    })
}

fn exceeds_mexican_class_a(facility: &Facility) -> Result<bool> {
    let facilities = PowerAndHeight::of(facility)?;
    Ok(facilities.erp_kw > MEXICAN_CLASS_A_KW || facilities.distance_km > MEXICAN_CLASS_A_KM)
}
