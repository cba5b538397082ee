//! 47 CFR 73.1030: radio astronomy, research and receiving installations.

use crate::rules::paragraph::Concerns;
use crate::rules::rule::Rule;
use crate::rules::{Applicant, Paragraph};

const SECTION: &Paragraph = &Paragraph::not_checked("73.1030", "Quiet zones")
    .left_to_applicant(Concerns::Everyone, "Quiet zones, tower registration, RF exposure and all non-technical rules");

pub(crate) struct QuietZones;

impl Rule for QuietZones {
    fn binds(&self) -> &'static [Applicant] {
        Applicant::ALL
    }

    fn paragraphs(&self) -> &'static [&'static Paragraph] {
        &[SECTION]
    }
}
