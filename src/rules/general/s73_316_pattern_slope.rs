//! 47 CFR 73.316(b)(2): how fast a directional pattern may change.

use crate::error::Result;
use crate::rules::check::Checks;
use crate::rules::nce::s73_510_antenna::EPSILON_DB;
use crate::rules::rule::Rule;
use crate::rules::{Applicant, Application, Paragraph};
use crate::uncertainty::Cases;

const B: &Paragraph = &Paragraph::checked(
    "73.316(b)",
    "2 dB in 10 degrees. It binds only with contour protection, and else is advisory.",
);

/// In any 10 degrees.
pub(crate) const STEEPEST_DB: f64 = 2.0;
/// The lowest channel that can be short-spaced to a commercial one.
const FIRST_CHANNEL_OF_73_215: u16 = 218;

pub(crate) struct PatternSlope;

impl Rule for PatternSlope {
    fn binds(&self) -> &'static [Applicant] {
        &[Applicant::Noncommercial, Applicant::ClassD, Applicant::Commercial]
    }

    fn paragraphs(&self) -> &'static [&'static Paragraph] {
        &[B]
    }

    fn check(&self, application: &Application<'_>, out: &mut Checks<'_>) -> Result<()> {
        let station = &application.applicant.station;
        let protects_short_spacing = application.is_proposal
            && station.contour_protection == Some(true)
            && station.channel >= FIRST_CHANNEL_OF_73_215;
        let if_steeper = if protects_short_spacing { Cases::BROKEN } else { Cases::NOTED };
        let Some(pattern) = station.antenna.exact_pattern().filter(|_| out.wants(if_steeper)) else { return Ok(()) };
        let (db, from_deg) = pattern.steepest_db();
        out.add(B, if db > STEEPEST_DB + EPSILON_DB { if_steeper } else { Cases::MET }, || {
            let change = if db.is_finite() { format!("changes by {db:.2} dB") } else { "reaches zero".to_owned() };
            format!(
                "At its steepest the pattern {change} in the 10° from {from_deg:.0}°. Over \
                 {STEEPEST_DB} dB is not allowed where it protects a short-spaced station."
            )
        });
        Ok(())
    }
}
