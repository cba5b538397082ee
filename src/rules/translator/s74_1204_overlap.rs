//! 47 CFR 74.1204: what a translator must protect.

use crate::contour::{ContourLevel, Facility};
use crate::error::Result;
use crate::propagation::Curve;
use crate::rules::classes::class_of;
use crate::rules::protection::adjacency;
use crate::rules::separations::DOMESTIC;
use crate::rules::spacing::Spacing;
use crate::rules::{Application, Checks, Exceptions, IfOverlapping, Protection, Rule, Verdict};
use crate::station::{Class, Service, Station};
use crate::units::to_db;

pub(crate) const RULE: Rule = Rule { protections, checks };

/// The tables of (a): the interfering contour against the protected one, by channels apart.
const RATIOS_DB: [f64; 4] = [-20.0, -6.0, 40.0, 40.0];

const NEAR: Exceptions = Exceptions { water: Some("74.1204(d)"), existing: Some("74.1204(c)"), ..Exceptions::NONE };
const FAR: Exceptions = Exceptions { showing: Some("74.1204(d)"), ..NEAR };
const FILL_IN: IfOverlapping = IfOverlapping::Excused(
    "74.1204(e)",
    "A fill-in translator may overlap its primary station, provided \
     that it does not interfere in the principal community",
);

fn protections(applicant: &Facility, other: &Facility, out: &mut Vec<Protection>) -> Result<()> {
    let Some(apart) = adjacency(applicant, other) else { return Ok(()) };
    let theirs = &other.station;
    let protected = match theirs.service {
        Service::LowPower if apart > 1 => return Ok(()),
        Service::LowPower if !theirs.is_licensed() => at_maximum_facilities(other)?,
        Service::Fm if theirs.channel > 220 => ContourLevel::protected(other.service_dbu(class_of(other)?)),
        _ => ContourLevel::SERVICE,
    };
    let is_primary = applicant.station.fill_in_for.as_ref().is_some_and(|name| theirs.answers_to(name));
    let if_overlapping = match apart {
        1.. if is_primary => FILL_IN,
        0 | 1 => IfOverlapping::Prohibited(&NEAR),
        _ => IfOverlapping::Prohibited(&FAR),
    };
    out.push(Protection::caused("74.1204(a)", other, protected.dbu + RATIOS_DB[apart], protected, if_overlapping));
    Ok(())
}

/// The note to (a)(4), with 73.811(a): 100 W at 30 m, or the power that reaches 5.6 km from higher up.
fn at_maximum_facilities(lpfm: &Facility) -> Result<ContourLevel> {
    let haat_m = lpfm.haat_m()?;
    let most_dbk =
        if haat_m <= 30.0 { to_db(0.1) } else { (60.0 - Curve::F50_50.reaching_dbu(haat_m, 5.6)).max(to_db(0.001)) };
    Ok(ContourLevel::SERVICE.boosted((most_dbk - lpfm.erp_dbk).max(0.0)).at_full_power())
}

/// Paragraph (g) exempts translators under 100 W.
pub(crate) fn needs_if_spacing(station: &Station) -> bool {
    station.service == Service::Translator && station.erp_kw >= 0.1
}

fn checks(application: &Application<'_>, out: &mut Checks<'_>) -> Result<()> {
    let station = &application.applicant.station;
    if !needs_if_spacing(station) {
        out.add("74.1204(g)", Verdict::Clear, || {
            "Under 100 W, a translator needs no spacing to stations 53 or 54 channels away.".to_owned()
        });
        return Ok(());
    }
    let mut listed = false;
    for other in application.neighbours.iter().map(|neighbour| neighbour.facility) {
        let apart = other.station.channel.abs_diff(station.channel);
        if !(53..=54).contains(&apart) || !other.station.is_full_service() {
            continue;
        }
        let class = class_of(other)?
            .map_or(Class::C, |class| if matches!(class, Class::A1 | Class::AA) { Class::A } else { class });
        let Some(required_km) = DOMESTIC.required_km(Class::A, class, apart) else { continue };
        listed |=
            Spacing { other, classes: (Class::A, class), required_km }.report("74.1204(g)", application, out, |_| {
                let verdict = if other.station.is_foreign() && other.station.country != "MX" {
                    Verdict::Uncertain
                } else {
                    Verdict::Prohibited
                };
                (verdict, "Under 100 W a translator is exempt.")
            });
    }
    if !listed {
        out.add("74.1204(g)", Verdict::Clear, || {
            "No station 53 or 54 channels away is near its minimum spacing.".to_owned()
        });
    }
    Ok(())
}
