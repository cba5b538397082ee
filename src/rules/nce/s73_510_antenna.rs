//! 47 CFR 73.510(b) and 73.316(b): directional antennas.

use crate::error::Result;
use crate::rules::{Application, Checks, Rule, Verdict};
use crate::station::{Antenna, Pattern, PatternBasis};

pub(crate) const RULE: Rule =
    Rule { checks: |application, out| depth(application, out).map(|()| slope(application, out)), ..Rule::NOTHING };
pub(crate) const RULE_1983: Rule = Rule { checks: depth, ..Rule::NOTHING };

/// From maximum to minimum.
pub(crate) const DEEPEST_DB: f64 = 15.0;
/// In any 10 degrees.
pub(crate) const STEEPEST_DB: f64 = 2.0;
/// Leaves a pattern that is exactly at a limit inside it, despite floating point.
const EPSILON_DB: f64 = 1e-9;

/// A recovered pattern carries the terrain's noise, so its shape proves nothing.
fn exact_pattern<'a>(application: &Application<'a>) -> Option<&'a Pattern> {
    match &application.applicant.station.antenna {
        Antenna::Known(pattern, basis) if *basis != PatternBasis::Recovered => Some(pattern),
        _ => None,
    }
}

fn depth(application: &Application<'_>, out: &mut Checks<'_>) -> Result<()> {
    if let Some(db) = exact_pattern(application).map(Pattern::depth_db) {
        out.add("73.510(b)", Verdict::prohibited_if(db > DEEPEST_DB + EPSILON_DB), || {
            let depth = if db.is_finite() { format!("spans {db:.2} dB") } else { "falls to zero".to_owned() };
            format!("The pattern {depth} from maximum to minimum. The limit is {DEEPEST_DB} dB.")
        });
    } else if application.applicant.station.antenna == Antenna::NonDirectional {
        out.add("73.510(b)", Verdict::Clear, || "The antenna is non-directional.".to_owned());
    } else if application.is_proposal {
        out.add("73.510(b)", Verdict::Uncertain, || {
            format!(
                "The {DEEPEST_DB} dB limit cannot be tested on an unknown or recovered pattern. Give the antenna's own."
            )
        });
    }
    Ok(())
}

/// Paragraph (b)(2) binds only antennas that protect short-spaced stations, so it is advisory.
fn slope(application: &Application<'_>, out: &mut Checks<'_>) {
    if let Some((db, from_deg)) =
        exact_pattern(application).filter(|_| out.wants(Verdict::Advisory)).map(Pattern::steepest_db)
    {
        out.add("73.316(b)", if db > STEEPEST_DB + EPSILON_DB { Verdict::Advisory } else { Verdict::Clear }, || {
            let change = if db.is_finite() { format!("changes by {db:.2} dB") } else { "reaches zero".to_owned() };
            format!(
                "At its steepest the pattern {change} in the 10° from {from_deg:.0}°. Over \
                 {STEEPEST_DB} dB is not allowed where it protects a short-spaced station."
            )
        });
    }
}
