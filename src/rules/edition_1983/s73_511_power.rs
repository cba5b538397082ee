//! 47 CFR 73.511 as of 1983: power and antenna height.

use crate::error::Result;
use crate::rules::power::{LEAST_KW, MINIMUM, measure};
use crate::rules::{Application, Checks, Rule, Verdict};
use crate::units::power_text;

pub(crate) const RULE: Rule = Rule { checks, ..Rule::NOTHING };

fn checks(application: &Application<'_>, out: &mut Checks<'_>) -> Result<()> {
    let station = &application.applicant.station;
    if !station.is_full_service() {
        return Ok(());
    }
    let (facilities, limits, _) = measure(application.applicant)?;
    out.add(MINIMUM, Verdict::prohibited_if(facilities.erp_kw < LEAST_KW), || {
        format!("The ERP is {}. The minimum is 100 W.", power_text(facilities.erp_kw))
    });
    // The text breaks off inside (b). It is read as holding channels 218-220 to today's 73.211.
    let (rule, if_over, meaning) = if station.channel >= 218 {
        ("73.511(b)", Verdict::Prohibited, "That maximum binds channels 218-220.")
    } else {
        ("73.511", Verdict::Advisory, "Below channel 218 more may be filed, but is not necessarily granted.")
    };
    out.add(rule, if facilities.exceed(limits) { if_over } else { Verdict::Clear }, || {
        format!("{} {meaning}", facilities.against(limits))
    });
    Ok(())
}
