//! 47 CFR 73.313: prediction of coverage.

use crate::rules::rule::Rule;
use crate::rules::{Applicant, Paragraph};

const CURVES: &Paragraph = &Paragraph::applied("73.313(c), (d)", "Curves and HAAT");
const OTHER_METHODS: &Paragraph = &Paragraph::not_checked("73.313(e)-(j)", "Other methods, and terrain roughness");

pub(crate) struct Prediction;

impl Rule for Prediction {
    fn binds(&self) -> &'static [Applicant] {
        Applicant::ALL
    }

    fn paragraphs(&self) -> &'static [&'static Paragraph] {
        &[CURVES, OTHER_METHODS]
    }
}
