//! 47 CFR 73.316(b)(2): how fast a directional pattern may change.

use crate::error::Result;
use crate::rules::check::Checks;
use crate::rules::nce::s73_510_antenna::EPSILON_DB;
use crate::rules::rule::Rule;
use crate::rules::{Applicant, Application, Paragraph};
use crate::uncertainty::Cases;

/// It binds only antennas that protect short-spaced stations, so it is advisory.
const B: &Paragraph = &Paragraph::advisory("73.316(b)", "2 dB in 10 degrees");

/// In any 10 degrees.
pub(crate) const STEEPEST_DB: f64 = 2.0;

pub(crate) struct PatternSlope;

impl Rule for PatternSlope {
    fn binds(&self) -> &'static [Applicant] {
        &[Applicant::Noncommercial, Applicant::ClassD]
    }

    fn paragraphs(&self) -> &'static [&'static Paragraph] {
        &[B]
    }

    fn check(&self, application: &Application<'_>, out: &mut Checks<'_>) -> Result<()> {
        let pattern = application.applicant.station.antenna.exact_pattern();
        let Some(pattern) = pattern.filter(|_| out.wants(Cases::NOTED)) else { return Ok(()) };
        let (db, from_deg) = pattern.steepest_db();
        out.add(B, Cases::noted_if(db > STEEPEST_DB + EPSILON_DB), || {
            let change = if db.is_finite() { format!("changes by {db:.2} dB") } else { "reaches zero".to_owned() };
            format!(
                "At its steepest the pattern {change} in the 10° from {from_deg:.0}°. Over \
                 {STEEPEST_DB} dB is not allowed where it protects a short-spaced station."
            )
        });
        Ok(())
    }
}
