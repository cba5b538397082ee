//! 47 CFR 73.501, note 1: who may use channel 200, and where.

use crate::atlas::Country;
use crate::error::Result;
use crate::rules::border::beyond;
use crate::rules::{Application, Checks, Rule, Verdict};

pub(crate) const RULE: Rule = Rule { checks, ..Rule::NOTHING };

fn checks(application: &Application<'_>, out: &mut Checks<'_>) -> Result<()> {
    let applicant = application.applicant;
    if applicant.station.channel != 200 {
        return Ok(());
    }
    out.add("73.501", Verdict::prohibited_if(!applicant.station.is_class_d()), || {
        "Channel 200 is only for an existing Class D station that must change frequency.".to_owned()
    });
    for (country, limit_km) in [(Country::Canada, 402.0), (Country::Mexico, 320.0)] {
        let km = applicant.site.border_km(country);
        out.add("73.501", beyond(km, limit_km), || {
            let site = if km.is_finite() { format!("{km:.0} km") } else { "over 600 km".to_owned() };
            format!(
                "Channel 200 is not available within {limit_km} km of {}. The \
                 site is {site} from it, by a base map good to 3 km.",
                country.name()
            )
        });
    }
    Ok(())
}
