//! 47 CFR 73.506 and 73.512: Class D stations.

use crate::rules::paragraph::Concerns;
use crate::rules::rule::Rule;
use crate::rules::{Applicant, Paragraph};

const TRANSMITTER: &Paragraph = &Paragraph::not_checked("73.506, 73.512", "Transmitter power and choice of channel")
    .left_to_applicant(
        Concerns::Applicant,
        "73.506 and 73.512, Class D's 10 W transmitter limit and its choice of channel",
    );

pub(crate) struct ClassD;

impl Rule for ClassD {
    fn binds(&self) -> &'static [Applicant] {
        &[Applicant::ClassD]
    }

    fn paragraphs(&self) -> &'static [&'static Paragraph] {
        &[TRANSMITTER]
    }
}
