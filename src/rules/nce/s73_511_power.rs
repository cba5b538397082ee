//! 47 CFR 73.511, with 73.211: the least and the greatest facilities.

use crate::error::Result;
use crate::rules::check::Checks;
use crate::rules::commercial::s73_211_power::check_limits;
use crate::rules::rule::Rule;
use crate::rules::{Applicant, Application, Bound, Paragraph};

pub(crate) const A: &Paragraph = &Paragraph::checked("73.511(a)", "Least power").bounding(Bound::FromBelow);
const B: &Paragraph =
    &Paragraph::checked("73.511(b)", "Greatest facilities, by 73.211").bounding(Bound::Maximum("class maximum"));
const C: &Paragraph = &Paragraph::checked("73.511(c)", "With 73.211(c): a station over its maximum that does not grow");

pub(crate) struct PowerAndHeightLimits;

impl Rule for PowerAndHeightLimits {
    fn binds(&self) -> &'static [Applicant] {
        &[Applicant::Noncommercial]
    }

    fn paragraphs(&self) -> &'static [&'static Paragraph] {
        &[A, B, C]
    }

    fn check(&self, application: &Application<'_>, out: &mut Checks<'_>) -> Result<()> {
        check_limits([A, B], application, out)
    }
}
