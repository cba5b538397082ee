//! 47 CFR 73.207(b)(2) and (b)(3), with 73.507(c)(2): the Canadian and Mexican border zones.

use crate::atlas::{BORDER_DOUBT_KM, Country};
use crate::contour::Facility;
use crate::error::Result;
use crate::rules::classes::{PowerAndHeight, class_of};
use crate::rules::separations::{CANADIAN, MEXICAN};
use crate::rules::spacing::{Spacing, is_assignment};
use crate::rules::{Application, Checks, Rule, Verdict};
use crate::station::{Class, Service};

pub(crate) const RULE: Rule = Rule { checks, ..Rule::NOTHING };

pub(crate) const ZONE_KM: f64 = 320.0;
/// The reference distance of 3 kW at 100 m, the most that Mexico's Class A allows.
const MEXICAN_CLASS_A_KM: f64 = 24.0;

/// The verdict on a distance to a border that must exceed `limit_km`.
pub(crate) fn beyond(km: f64, limit_km: f64) -> Verdict {
    if (km - limit_km).abs() < BORDER_DOUBT_KM { Verdict::Uncertain } else { Verdict::prohibited_if(km < limit_km) }
}

/// The class that a country's table counts a station as.
fn treaty_class(facility: &Facility, country: Country) -> Result<Class> {
    let over_3_kw = || {
        PowerAndHeight::of(facility)
            .map(|facilities| facilities.erp_kw > 3.0 || facilities.distance_km > MEXICAN_CLASS_A_KM)
    };
    Ok(match (class_of(facility)?.unwrap_or(Class::C), country) {
        (Class::C0, _) => Class::C,
        (Class::C2, _) => Class::B,
        (Class::C3, _) => Class::B1,
        (Class::A, Country::Mexico) if !facility.station.is_foreign() && over_3_kw()? => Class::AA,
        (Class::D | Class::LP1, Country::Canada) => Class::A1,
        (Class::D | Class::LP1 | Class::A1, Country::Mexico) | (Class::AA, Country::Canada) => Class::A,
        (class, _) => class,
    })
}

fn checks(application: &Application<'_>, out: &mut Checks<'_>) -> Result<()> {
    let (applicant, station) = (application.applicant, &application.applicant.station);
    for country in Country::BOTH {
        let rule = if country == Country::Canada { "73.207(b)(2)" } else { "73.207(b)(3)" };
        if application.is_proposal
            && out.wants(Verdict::Advisory)
            && applicant.site.border_km(country) < ZONE_KM + BORDER_DOUBT_KM
        {
            out.add(if station.service == Service::Fm { rule } else { "74.1204(h)" }, Verdict::Advisory, || {
                let km = applicant.site.border_km(country);
                format!(
                    "The site is {km:.0} km from {}, so its {ZONE_KM} km border zone \
                     and its treaty apply. Treaty contours are not computed.",
                    country.name()
                )
            });
        }
        // Class D is subject only to the Mexican table: 73.207(a).
        if !(station.is_full_service() || (station.is_class_d() && country == Country::Mexico)) {
            continue;
        }
        let table = if country == Country::Canada { &CANADIAN } else { &MEXICAN };
        for other in application.neighbours.iter().map(|neighbour| neighbour.facility) {
            if Country::of_code(&other.station.country) != Some(country) || !is_assignment(&other.station) {
                continue;
            }
            let (apart, classes) = (
                other.station.channel.abs_diff(station.channel),
                (treaty_class(applicant, country)?, treaty_class(other, country)?),
            );
            let Some(required_km) = table.required_km(classes.0, classes.1, apart) else { continue };
            let mexican_if = country == Country::Mexico && apart > 3 && station.is_full_service();
            Spacing { other, classes, required_km }.report(
                if mexican_if { "73.507(c)(2)" } else { rule },
                application,
                out,
                |_| {
                    if mexican_if {
                        (Verdict::Prohibited, "The agreement with Mexico lets nothing reduce this distance.")
                    } else {
                        (
                            Verdict::Uncertain,
                            "The treaty's contour test may allow it. Treaty contours \
                             are not computed: a study of them would settle it.",
                        )
                    }
                },
            );
        }
    }
    Ok(())
}
