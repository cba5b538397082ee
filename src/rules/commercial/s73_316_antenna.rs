//! 47 CFR 73.316(b)(1): how deep a directional pattern may be.

use crate::error::Result;
use crate::rules::check::Checks;
use crate::rules::nce::s73_510_antenna::check_depth;
use crate::rules::rule::Rule;
use crate::rules::{Applicant, Application, Paragraph};

const B_1: &Paragraph = &Paragraph::checked("73.316(b)(1)", "15 dB from maximum to minimum, on channels 221-300");

pub(crate) struct PatternDepth;

impl Rule for PatternDepth {
    fn binds(&self) -> &'static [Applicant] {
        &[Applicant::Commercial]
    }

    fn paragraphs(&self) -> &'static [&'static Paragraph] {
        &[B_1]
    }

    fn check(&self, application: &Application<'_>, out: &mut Checks<'_>) -> Result<()> {
        check_depth(B_1, application, out);
        Ok(())
    }
}
