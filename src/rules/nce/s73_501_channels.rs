//! 47 CFR 73.501: who may use channel 200, and where.

use crate::atlas::{BORDER_DOUBT_KM, Country, HORIZON_KM};
use crate::error::Result;
use crate::rules::check::Checks;
use crate::rules::paragraph::Concerns;
use crate::rules::reach::ADJACENT;
use crate::rules::rule::Rule;
use crate::rules::{Applicant, Application, Paragraph};
use crate::station::CHANNEL_200;
use crate::uncertainty::Cases;

const NOTE_1: &Paragraph = &Paragraph::checked("73.501", "Note 1: channel 200 is for Class D, away from the borders");
const NOTE_2: &Paragraph = &Paragraph::not_checked("73.501", "Note 2: channel 206 in New York City")
    .left_to_applicant_if(
        |station| ADJACENT.contains(&station.channel.abs_diff(UNITED_NATIONS_CHANNEL)),
        Concerns::Channel,
        "73.501 note 2, the United Nations' use of channel 206 in New York",
    );

const UNITED_NATIONS_CHANNEL: u16 = 206;
/// Channel 200 is not available within these distances.
const BORDER_LIMITS_KM: [(Country, f64); 2] = [(Country::Canada, 402.0), (Country::Mexico, 320.0)];

pub(crate) struct AvailableChannels;

impl Rule for AvailableChannels {
    fn binds(&self) -> &'static [Applicant] {
        &[Applicant::Noncommercial, Applicant::ClassD, Applicant::Translator, Applicant::LowPower]
    }

    fn paragraphs(&self) -> &'static [&'static Paragraph] {
        &[NOTE_1, NOTE_2]
    }

    fn check(&self, application: &Application<'_>, out: &mut Checks<'_>) -> Result<()> {
        let applicant = application.applicant;
        if applicant.station.channel != CHANNEL_200 {
            return Ok(());
        }
        out.add(NOTE_1, Cases::broken_if(!applicant.station.is_class_d()), || {
            "Channel 200 is only for an existing Class D station that must change frequency.".to_owned()
        });
        for (test, (country, limit_km)) in (1..).zip(BORDER_LIMITS_KM) {
            let km = applicant.site.border_km(country);
            let check = out.add(NOTE_1, Cases::beyond_border(km, limit_km), || {
                let site = if km.is_finite() { format!("{km:.0} km") } else { format!("over {HORIZON_KM} km") };
                format!(
                    "Channel 200 is not available within {limit_km} km of {}. The \
                     site is {site} from it, by a base map good to {BORDER_DOUBT_KM} km.",
                    country.name()
                )
            });
            if let Some(check) = check {
                check.numbered(test).exceeding_by(limit_km - km);
            }
        }
        Ok(())
    }
}
