//! 47 CFR 73.511 with 73.211: minimum and maximum facilities.

use crate::atlas::Zone;
use crate::contour::Facility;
use crate::error::Result;
use crate::rules::classes::{Limits, PowerAndHeight, ladder, limits_of};
use crate::rules::{Application, Checks, Rule, Verdict};
use crate::units::power_text;

pub(crate) const RULE: Rule = Rule { checks, ..Rule::NOTHING };

/// The one rule that more power can cure.
pub(crate) const MINIMUM: &str = "73.511(a)";
/// 73.211(a)(1)(i).
pub(crate) const LEAST_KW: f64 = 0.1;
/// 73.211(a)(3).
const LEAST_KM: f64 = 6.0;
/// A zone line that passes through a city moves to take it in, so a stated class decides this near one.
const ZONE_DOUBT_KM: f64 = 10.0;

/// The site's zone, or one beside it that allows the stated class.
fn zone(applicant: &Facility) -> Zone {
    let allows = |zone: &Zone| {
        applicant.station.class.is_none_or(|class| ladder(*zone).iter().any(|limits| limits.class == class))
    };
    let beside = (0..8).map(|turn| Zone::at(applicant.site.frame.destination(f64::from(turn) * 45.0, ZONE_DOUBT_KM)));
    std::iter::once(applicant.site.zone()).chain(beside).find(allows).unwrap_or(applicant.site.zone())
}

/// The applicant's facilities, the class that they are held to, and its zone.
pub(crate) fn measure(applicant: &Facility) -> Result<(PowerAndHeight, Limits, Zone)> {
    let (facilities, zone) = (PowerAndHeight::of(applicant)?, zone(applicant));
    let largest = ladder(zone)[ladder(zone).len() - 1];
    let stated =
        applicant.station.class.and_then(|class| limits_of(class, zone)).filter(|_| !facilities.exceed(largest));
    Ok((facilities, stated.unwrap_or_else(|| facilities.class(zone)), zone))
}

fn checks(application: &Application<'_>, out: &mut Checks<'_>) -> Result<()> {
    let station = &application.applicant.station;
    if !station.is_full_service() {
        return Ok(());
    }
    let (facilities, limits, zone) = measure(application.applicant)?;
    out.add(MINIMUM, Verdict::prohibited_if(facilities.erp_kw < LEAST_KW && facilities.distance_km < LEAST_KM), || {
        let (erp, km) = (power_text(facilities.erp_kw), facilities.distance_km);
        format!(
            "{erp} has a reference distance of {km} km. The minimum of 73.211(a) \
             is 100 W, or less if that distance is at least {LEAST_KM} km."
        )
    });
    out.add("73.511(b)", Verdict::prohibited_if(facilities.exceed(limits)), || {
        format!("{} The site is in {} (73.211(b)).", facilities.against(limits), zone.name())
    });
    let derived = facilities.class(zone).class;
    if let Some(stated) = station.class.filter(|stated| *stated != derived && application.is_proposal) {
        out.add("73.210", Verdict::Advisory, || {
            format!("The class is given as {stated}, but these facilities in {} are Class {derived}.", zone.name())
        });
    }
    Ok(())
}
