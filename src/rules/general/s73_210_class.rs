//! 47 CFR 73.210: the class that a station's facilities give it.

use crate::error::Result;
use crate::rules::check::Checks;
use crate::rules::rule::Rule;
use crate::rules::tables::s73_211_classes::Classification;
use crate::rules::{Applicant, Application, Paragraph};
use crate::uncertainty::Cases;

const ZONES: &Paragraph = &Paragraph::applied("73.205", "Zones");
const SECTION: &Paragraph =
    &Paragraph::checked("73.210", "A stated class that the zone lacks, or that is not the derived one");

pub(crate) struct StationClass;

impl Rule for StationClass {
    fn binds(&self) -> &'static [Applicant] {
        &[Applicant::Noncommercial, Applicant::Commercial]
    }

    fn paragraphs(&self) -> &'static [&'static Paragraph] {
        &[ZONES, SECTION]
    }

    fn check(&self, application: &Application<'_>, out: &mut Checks<'_>) -> Result<()> {
        let Some(stated) = application.applicant.station.class.filter(|_| application.is_proposal) else {
            return Ok(());
        };
        let classification = Classification::of(application.applicant)?;
        let (derived, zone) = (classification.derived(), classification.zone.name());
        if !classification.zone_has(stated) {
            out.add(SECTION, Cases::BROKEN, || {
                format!("The class is given as {stated}, which {zone} does not have. These facilities there are Class {derived}.")
            });
        } else if stated != derived {
            out.add(SECTION, Cases::NOTED, || {
                format!("The class is given as {stated}, but these facilities in {zone} are Class {derived}.")
            });
        }
        Ok(())
    }
}
