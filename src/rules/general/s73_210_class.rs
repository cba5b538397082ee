//! 47 CFR 73.210: the class that a station's facilities give it.

use crate::atlas::{BORDER_DOUBT_KM, Zone};
use crate::contour::Facility;
use crate::error::Result;
use crate::rules::check::Checks;
use crate::rules::rule::Rule;
use crate::rules::tables::s73_211_classes::{Classification, zone_has, zones_around};
use crate::rules::{Applicant, Application, Paragraph};
use crate::uncertainty::{Cases, Cause};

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
        if !zone_has(classification.zone, stated) {
            out.add(SECTION, Cases::BROKEN, || {
                format!("The class is given as {stated}, which {zone} does not have. These facilities there are Class {derived}.")
            });
        } else if let Some(cases) = outside_zone_ii(application, classification.zone) {
            let own = application.applicant.site.zone().name();
            out.add(SECTION, cases, || {
                let doubt = if cases.fails() { "" } else { " The line is too near for the base map to be sure." };
                format!("The class is given as {stated}, which is of Zone II, but the site is in {own}.{doubt}")
            });
        } else if stated != derived {
            out.add(SECTION, Cases::NOTED, || {
                format!("The class is given as {stated}, but these facilities in {zone} are Class {derived}.")
            });
        }
        Ok(())
    }
}

/// How it stands, where a class has put a site across the line into Zone II. 73.205(a) moves a line only to take a city
/// into Zone I, so nothing but a licence at that site, or the base map's error, can allow it.
fn outside_zone_ii(application: &Application<'_>, by_class: Zone) -> Option<Cases> {
    let Application { applicant, licensed, .. } = *application;
    let is_settled = |was: &Facility| {
        (was.station.position, was.station.class) == (applicant.station.position, applicant.station.class)
    };
    let has_crossed = by_class == Zone::Two && applicant.site.zone() != Zone::Two && !licensed.is_some_and(is_settled);
    let is_near = || zones_around(applicant, BORDER_DOUBT_KM).any(|zone| zone == Zone::Two);
    has_crossed.then(|| if is_near() { Cases::open(Cause::UnrecordedFact) } else { Cases::BROKEN })
}
