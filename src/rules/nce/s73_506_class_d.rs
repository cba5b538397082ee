//! 47 CFR 73.506 and 73.512: Class D stations.

use crate::error::Result;
use crate::rules::check::Checks;
use crate::rules::paragraph::Concerns;
use crate::rules::rule::Rule;
use crate::rules::{Applicant, Application, Paragraph};
use crate::uncertainty::{Cases, Cause};
use crate::units::power_text;

const TRANSMITTER: &Paragraph = &Paragraph::not_checked("73.506, 73.512", "Transmitter power and choice of channel")
    .left_to_applicant(
        Concerns::Applicant,
        "73.506 and 73.512, Class D's 10 W transmitter limit and its choice of channel",
    );

const POWER: &Paragraph = &Paragraph::checked("73.506", "Class D above 100 W ERP is `uncertain`");

/// The rule limits the transmitter to 10 W, and no usual antenna makes more than this of it.
const LIKELY_MOST_KW: f64 = 0.1;

pub(crate) struct ClassD;

impl Rule for ClassD {
    fn binds(&self) -> &'static [Applicant] {
        &[Applicant::ClassD]
    }

    fn paragraphs(&self) -> &'static [&'static Paragraph] {
        &[POWER, TRANSMITTER]
    }

    fn check(&self, application: &Application<'_>, out: &mut Checks<'_>) -> Result<()> {
        let erp_kw = application.applicant.peak_erp_kw();
        if application.is_proposal && erp_kw > LIKELY_MOST_KW {
            out.add(POWER, Cases::open(Cause::UnrecordedFact), || {
                format!(
                    "A Class D transmitter is limited to 10 W, which can hardly give an ERP of {}. \
                     If this is a full-service station, leave the class out.",
                    power_text(erp_kw)
                )
            });
        }
        Ok(())
    }
}
