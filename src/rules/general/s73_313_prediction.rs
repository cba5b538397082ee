//! 47 CFR 73.313: prediction of coverage.

use crate::error::Result;
use crate::rules::check::Checks;
use crate::rules::rule::Rule;
use crate::rules::tables::s73_313_haat::cut_radials;
use crate::rules::{Applicant, Application, Paragraph, computed_haat_m};
use crate::uncertainty::Cases;

const CURVES: &Paragraph = &Paragraph::applied("73.313(c), (d)", "Curves and HAAT");
const D_2: &Paragraph = &Paragraph::advisory("73.313(d)(2)", "Radials that end over water or abroad");
const OTHER_METHODS: &Paragraph = &Paragraph::not_checked("73.313(e)-(j)", "Other methods, and terrain roughness");

pub(crate) struct Prediction;

impl Rule for Prediction {
    fn binds(&self) -> &'static [Applicant] {
        Applicant::ALL
    }

    fn paragraphs(&self) -> &'static [&'static Paragraph] {
        &[CURVES, D_2, OTHER_METHODS]
    }

    fn check(&self, application: &Application<'_>, out: &mut Checks<'_>) -> Result<()> {
        if !(application.is_proposal && out.wants(Cases::NOTED)) {
            return Ok(());
        }
        let cut: Vec<String> =
            cut_radials(application.applicant)?.iter().map(|azimuth| format!("{azimuth}°")).collect();
        if !cut.is_empty() {
            let haat_m = computed_haat_m(application.applicant)?;
            out.add(D_2, Cases::NOTED, || {
                format!(
                    "Radials that end over water or abroad were cut short or left out: {}. The HAAT is \
                     then {haat_m:.0} m. Contours use every radial whole.",
                    cut.join(", ")
                )
            });
        }
        Ok(())
    }
}
