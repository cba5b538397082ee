//! 47 CFR 74.1204(h): a translator in a border zone, and the foreign stations that it must protect.

use crate::atlas::Country;
use crate::contour::Facility;
use crate::error::Result;
use crate::rules::border_power::INTERFERING;
use crate::rules::check::Checks;
use crate::rules::exceptions::Exception;
use crate::rules::general::s73_207_borders::note_border_zone;
use crate::rules::general::treaties::{self, IF_THEY_AGREE, TREATIES};
use crate::rules::protection::Exceptions;
use crate::rules::rule::Rule;
use crate::rules::{Applicant, Application, Comparison, Examiner, Paragraph, Protection, Reach};
use crate::uncertainty::{Cases, Cause, Caution, Extreme};

const H: &Paragraph = &Paragraph::checked("74.1204(h)", "Border agreements, within 320 km");

const TOWARDS_CANADA: Exceptions = Exceptions { own: Some((H, staying_home)), ..IF_THEY_AGREE };

pub(crate) struct TranslatorBorders;

impl Rule for TranslatorBorders {
    fn binds(&self) -> &'static [Applicant] {
        &[Applicant::Translator]
    }

    fn paragraphs(&self) -> &'static [&'static Paragraph] {
        &[H, TREATIES]
    }

    fn reach(&self, _: Applicant, channel: u16) -> Vec<Reach> {
        let in_canada = treaties::reach(channel, false, &[Country::Canada]).into_iter();
        let in_canada = in_canada.map(|reach| Reach { only_if_crossed_by: Some(INTERFERING), ..reach });
        in_canada.chain(treaties::reach(channel, false, &[Country::Mexico])).collect()
    }

    fn protections(&self, applicant: &Facility, other: &Facility, out: &mut Vec<Protection>) -> Result<()> {
        if other.station.is_foreign() {
            let is_canadian = Country::of_code(&other.station.country) == Some(Country::Canada);
            out.extend(treaties::protections(
                H,
                if is_canadian { &TOWARDS_CANADA } else { &IF_THEY_AGREE },
                applicant,
                other,
            )?);
        }
        Ok(())
    }

    fn check(&self, application: &Application<'_>, out: &mut Checks<'_>) -> Result<()> {
        for country in Country::BOTH {
            note_border_zone(H, country, application, out);
        }
        Ok(())
    }
}

/// A translator whose 34 dBu contour stays in the United States owes Canadian stations nothing.
pub(super) fn stays_out_of_canada(translator: &Facility, caution: Caution) -> Result<bool> {
    let at_most = Cause::shift(&Cause::ESTIMATES, translator, caution, Extreme::Greatest)?;
    let short_km = translator.short_of_border_km(INTERFERING.shifted(at_most), Country::Canada)?;
    Ok(Cases::beyond_border(short_km, at_most.widened_km).passes())
}

fn staying_home(_: &Examiner<'_>, comparison: &Comparison<'_>) -> Result<Option<Exception>> {
    let note = "The translator's 34 dBu contour stays in the United States, so it owes Canadian stations nothing.";
    Ok(stays_out_of_canada(comparison.applicant, comparison.caution)?
        .then(|| Exception::new(Cases::NOTED, note.to_owned())))
}
