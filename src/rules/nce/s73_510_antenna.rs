//! 47 CFR 73.510: antenna systems.

use crate::error::Result;
use crate::rules::check::Checks;
use crate::rules::rule::Rule;
use crate::rules::{Applicant, Application, Paragraph};
use crate::station::Antenna;
use crate::uncertainty::{Cases, Cause};

const A: &Paragraph = &Paragraph::not_checked("73.510(a)", "Polarisation and antenna exhibits, by 73.316(a) and (c)");
const B: &Paragraph = &Paragraph::checked("73.510(b)", "15 dB from maximum to minimum");

/// From maximum to minimum.
pub(crate) const DEEPEST_DB: f64 = 15.0;
/// Leaves a pattern that is exactly at a limit inside it, despite floating point.
pub(crate) const EPSILON_DB: f64 = 1e-9;

pub(crate) struct AntennaSystems;

impl Rule for AntennaSystems {
    fn binds(&self) -> &'static [Applicant] {
        &[Applicant::Noncommercial, Applicant::ClassD]
    }

    fn paragraphs(&self) -> &'static [&'static Paragraph] {
        &[A, B]
    }

    fn check(&self, application: &Application<'_>, out: &mut Checks<'_>) -> Result<()> {
        check_depth(B, application, out);
        Ok(())
    }
}

/// 73.316(b)(1) sets the same limit on channels 221-300.
pub(crate) fn check_depth(paragraph: &'static Paragraph, application: &Application<'_>, out: &mut Checks<'_>) {
    let antenna = &application.applicant.station.antenna;
    if let Some(pattern) = antenna.exact_pattern() {
        let db = pattern.depth_db();
        let check = out.add(paragraph, Cases::broken_if(db > DEEPEST_DB + EPSILON_DB), || {
            let depth = if db.is_finite() { format!("spans {db:.2} dB") } else { "falls to zero".to_owned() };
            format!("The pattern {depth} from maximum to minimum. The limit is {DEEPEST_DB} dB.")
        });
        if let Some(check) = check {
            check.exceeding_by(db - DEEPEST_DB);
        }
    } else if *antenna == Antenna::NonDirectional {
        out.add(paragraph, Cases::MET, || "The antenna is non-directional.".to_owned());
    } else if application.is_proposal {
        out.add(paragraph, Cases::open(Cause::UnknownPattern), || {
            format!(
                "The {DEEPEST_DB} dB limit cannot be tested on an unknown or recovered pattern. Give the antenna's own."
            )
        });
    }
}
