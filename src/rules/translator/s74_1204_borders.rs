//! 47 CFR 74.1204(h): a translator in a border zone.

use crate::atlas::Country;
use crate::error::Result;
use crate::rules::check::Checks;
use crate::rules::general::s73_207_borders::{TREATIES, note_border_zone};
use crate::rules::rule::Rule;
use crate::rules::{Applicant, Application, Paragraph};

const H: &Paragraph = &Paragraph::advisory("74.1204(h)", "Border agreements, within 320 km");

pub(crate) struct TranslatorBorders;

impl Rule for TranslatorBorders {
    fn binds(&self) -> &'static [Applicant] {
        &[Applicant::Translator]
    }

    fn paragraphs(&self) -> &'static [&'static Paragraph] {
        &[H, TREATIES]
    }

    fn check(&self, application: &Application<'_>, out: &mut Checks<'_>) -> Result<()> {
        for country in Country::BOTH {
            note_border_zone(H, country, application, out);
        }
        Ok(())
    }
}
