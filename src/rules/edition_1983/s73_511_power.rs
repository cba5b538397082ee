//! 47 CFR 73.511 as of 1983: power and antenna height.

use crate::error::Result;
use crate::rules::check::Checks;
use crate::rules::nce::s73_511_power::A;
use crate::rules::rule::Rule;
use crate::rules::tables::s73_211_classes::{Classification, LEAST_KW};
use crate::rules::{Applicant, Application, Bound, Paragraph};
use crate::uncertainty::Cases;
use crate::units::power_text;

const MAXIMUM: Bound = Bound::Maximum("class maximum");
/// The text breaks off inside (b). It is read as holding channels 218-220 to today's 73.211.
const B: &Paragraph = &Paragraph::checked("73.511(b)", "Greatest facilities on channels 218-220").bounding(MAXIMUM);
const SECTION: &Paragraph = &Paragraph::advisory("73.511", "Greatest facilities below channel 218").bounding(MAXIMUM);

const FIRST_LIMITED_CHANNEL: u16 = 218;

pub(crate) struct PowerAndHeightLimits;

impl Rule for PowerAndHeightLimits {
    fn binds(&self) -> &'static [Applicant] {
        &[Applicant::Noncommercial]
    }

    fn paragraphs(&self) -> &'static [&'static Paragraph] {
        &[A, B, SECTION]
    }

    fn check(&self, application: &Application<'_>, out: &mut Checks<'_>) -> Result<()> {
        let Classification { facilities, limits, .. } = Classification::of(application.applicant)?;
        out.add(A, Cases::broken_if(facilities.erp_kw < LEAST_KW), || {
            format!("The ERP is {}. The minimum is 100 W.", power_text(facilities.erp_kw))
        });
        let over = facilities.exceed(limits);
        let (paragraph, cases, meaning) = if application.applicant.station.channel >= FIRST_LIMITED_CHANNEL {
            (B, Cases::broken_if(over), "That maximum binds channels 218-220.")
        } else {
            (SECTION, Cases::noted_if(over), "Below channel 218 more may be filed, but is not necessarily granted.")
        };
        out.add(paragraph, cases, || format!("{} {meaning}", facilities.against(limits)));
        Ok(())
    }
}
