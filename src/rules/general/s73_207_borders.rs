//! 47 CFR 73.207(b)(2) and (b)(3), with 73.507(c)(2): spacing to Canadian and Mexican stations.

use crate::atlas::{BORDER_DOUBT_KM, Country};
use crate::contour::Facility;
use crate::error::Result;
use crate::rules::check::Checks;
use crate::rules::paragraph::Concerns;
use crate::rules::reach::INTERMEDIATE_FREQUENCY;
use crate::rules::rule::Rule;
use crate::rules::spacing::{Spacing, is_assignment};
use crate::rules::tables::s73_207_separations::{CANADIAN, MEXICAN, SPACED, widest};
use crate::rules::tables::s73_211_classes::PowerAndHeight;
use crate::rules::{Applicant, Application, Neighbour, Paragraph, Reach, class_of};
use crate::station::Class;
use crate::uncertainty::{Cases, Cause};

const CANADA: &Paragraph = &Paragraph::checked("73.207(b)(2)", "Spacing to Canada: a shortfall is `uncertain`");
const MEXICO: &Paragraph = &Paragraph::checked("73.207(b)(3)", "Spacing to Mexico: a shortfall is `uncertain`");
const MEXICAN_IF: &Paragraph = &Paragraph::checked("73.507(c)(2)", "Spacing to Mexican stations 53 and 54 channels up");
pub(crate) const TREATIES: &Paragraph = &Paragraph::not_checked("Treaties", "Contours towards Canada and Mexico")
    .left_to_applicant(Concerns::BorderZone, "Treaty contours towards Canada and Mexico");

/// The width of each border zone.
pub(crate) const ZONE_KM: f64 = 320.0;
/// Paragraph (b)(3)(i): the most that Mexico's Class A allows, and its reference distance at 100 m.
const MEXICAN_CLASS_A_KW: f64 = 3.0;
const MEXICAN_CLASS_A_KM: f64 = 24.0;

const IRREDUCIBLE: &str = "The agreement with Mexico lets nothing reduce this distance.";
const BY_CONTOURS: &str =
    "The treaty's contour test may allow it. Treaty contours are not computed: a study of them would settle it.";

pub(crate) struct BorderSpacing;

impl Rule for BorderSpacing {
    fn binds(&self) -> &'static [Applicant] {
        &[Applicant::Noncommercial, Applicant::ClassD]
    }

    fn paragraphs(&self) -> &'static [&'static Paragraph] {
        &[CANADA, MEXICO, MEXICAN_IF, TREATIES]
    }

    fn reach(&self, applicant: Applicant, channel: u16) -> Vec<Reach> {
        let countries: &[Country] = if applicant == Applicant::ClassD { &[] } else { &Country::BOTH };
        Reach::around(channel, &SPACED, &[], widest).into_iter().map(|reach| Reach { countries, ..reach }).collect()
    }

    fn check(&self, application: &Application<'_>, out: &mut Checks<'_>) -> Result<()> {
        for (country, paragraph) in [(Country::Canada, CANADA), (Country::Mexico, MEXICO)] {
            note_border_zone(paragraph, country, application, out);
            // Class D is subject only to the Mexican table: 73.207(a).
            if country == Country::Canada && application.applicant.station.is_class_d() {
                continue;
            }
            for other in application.neighbours {
                let theirs = &other.facility.station;
                if Country::of_code(&theirs.country) == Some(country) && is_assignment(theirs) {
                    check_spacing(paragraph, country, application, other, out)?;
                }
            }
        }
        Ok(())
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
                 and its treaty apply. Treaty contours are not computed.",
                country.name()
            )
        });
    }
}

fn check_spacing(
    paragraph: &'static Paragraph,
    country: Country,
    application: &Application<'_>,
    other: &Neighbour<'_>,
    out: &mut Checks<'_>,
) -> Result<()> {
    let applicant = application.applicant;
    let apart = other.facility.station.channel.abs_diff(applicant.station.channel);
    let classes = (treaty_class(applicant, country)?, treaty_class(other.facility, country)?);
    let table = match country {
        Country::Canada => &CANADIAN,
        Country::Mexico => &MEXICAN,
    };
    let Some(required_km) = table.required_km(classes.0, classes.1, apart) else { return Ok(()) };
    let irreducible =
        country == Country::Mexico && INTERMEDIATE_FREQUENCY.contains(&apart) && applicant.station.is_full_service();
    let (paragraph, if_short) = if irreducible {
        (MEXICAN_IF, (Cases::BROKEN, IRREDUCIBLE))
    } else {
        (paragraph, (Cases::open(Cause::Discretion), BY_CONTOURS))
    };
    Spacing { paragraph, other, classes, required_km }.report(application, out, |_| if_short);
    Ok(())
}

/// The class that a country's table counts a station as.
fn treaty_class(facility: &Facility, country: Country) -> Result<Class> {
    Ok(match (class_of(facility)?.unwrap_or(Class::C), country) {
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
