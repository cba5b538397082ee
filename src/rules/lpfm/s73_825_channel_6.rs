//! 47 CFR 73.825: an LPFM station's spacing to TV channel 6.

use crate::error::Result;
use crate::rules::channel_6::{ask_for_records, has_agreed, row, spacing_text, stations_within};
use crate::rules::check::Checks;
use crate::rules::rule::Rule;
use crate::rules::spacing::LISTED_KM;
use crate::rules::{Applicant, Application, Channel6Records, Distance, Neighbour, Paragraph, Reach};
use crate::uncertainty::{Cases, Cause};

const A: &Paragraph = &Paragraph::checked("73.825(a)", "LPFM spacing to full-power TV channel 6").unless_agreed();
const B: &Paragraph = &Paragraph::checked("73.825(b)", "LPFM spacing to low-power TV channel 6").unless_agreed();

/// For channels 201-220: the kilometres of paragraph (a), and of paragraph (b).
#[rustfmt::skip]
const TABLE: [(f64, f64); 20] = [
    (140.0, 98.0), (138.0, 97.0), (137.0, 95.0), (136.0, 94.0), (135.0, 93.0), (133.0, 91.0), (133.0, 91.0),
    (133.0, 91.0), (133.0, 91.0), (133.0, 91.0), (133.0, 91.0), (132.0, 90.0), (132.0, 90.0), (132.0, 90.0),
    (131.0, 90.0), (131.0, 89.0), (131.0, 89.0), (131.0, 89.0), (130.0, 89.0), (130.0, 89.0),
];

/// 74.735(b): no low-power station on channel 6 has more.
const LOW_POWER_TV_KW: f64 = 3.0;

const AGREED: &str = " The TV station's written agreement must go with the application.";
const UNLESS_AGREED: &str = " The TV station's written agreement would allow it: --tv6-agreement.";
const MAY_BE_LOW_POWER: &str = " It would pass if the TV station is a low-power one: give that record low_power_tv.";

pub(crate) struct LowPowerChannel6;

impl Rule for LowPowerChannel6 {
    fn binds(&self) -> &'static [Applicant] {
        &[Applicant::LowPower]
    }

    fn paragraphs(&self) -> &'static [&'static Paragraph] {
        &[A, B]
    }

    fn reach(&self, _: Applicant, channel: u16) -> Vec<Reach> {
        Vec::from_iter(row(&TABLE, channel).map(|(km, _)| Reach::channel_6(Distance::Spacing(km + LISTED_KM))))
    }

    fn check(&self, application: &Application<'_>, out: &mut Checks<'_>) -> Result<()> {
        let Some(limits_km) = row(&TABLE, application.applicant.station.channel) else { return Ok(()) };
        let near = stations_within(application, limits_km.0 + LISTED_KM);
        ask_for_records(A, application, out);
        if application.channel_6 == Channel6Records::Held && near.is_empty() {
            out.add(A, Cases::MET, || format!("No TV channel 6 station is within {} km.", limits_km.0));
        }
        for (tv, km) in near {
            check_spacing(application, tv, km.round(), limits_km, out);
        }
        Ok(())
    }
}

fn check_spacing(
    application: &Application<'_>,
    tv: &Neighbour<'_>,
    actual_km: f64,
    (full_power_km, low_power_km): (f64, f64),
    out: &mut Checks<'_>,
) {
    let station = &tv.facility.station;
    let (paragraph, required_km) = if station.is_low_power_tv { (B, low_power_km) } else { (A, full_power_km) };
    // TV Query says which kind a station is. A table need not.
    let may_be_low_power = !station.is_listed && station.erp_kw <= LOW_POWER_TV_KW;
    let (cases, note) = if actual_km >= required_km {
        (Cases::MET, "")
    } else if has_agreed(tv.facility, application.applicant) {
        (Cases::EXCEPTED, AGREED)
    } else if may_be_low_power && actual_km >= low_power_km {
        (Cases::open(Cause::UnrecordedFact), MAY_BE_LOW_POWER)
    } else {
        (Cases::BROKEN, UNLESS_AGREED)
    };
    out.add_distance(paragraph, cases, tv, (Some(required_km), actual_km), || {
        spacing_text(tv.facility, "LPFM", required_km, actual_km) + note
    });
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::{numbers, rule_tables};

    /// The sums are of the columns as the rule prints them.
    #[test]
    fn each_column_has_the_sum_of_the_rule_text() {
        assert_eq!(TABLE.into_iter().fold((0.0, 0.0), |sum, row| (sum.0 + row.0, sum.1 + row.1)), (2664.0, 1828.0));
    }

    #[test]
    #[ignore = "needs the reference data"]
    fn every_cell_is_that_of_the_rule_text() {
        let tables = rule_tables("73.825");
        let printed = tables[0].iter().zip(&tables[1]).map(|(a, b)| (numbers(&a[1])[0], numbers(&b[1])[0]));
        assert_eq!(Vec::from_iter(printed), TABLE);
    }
}
