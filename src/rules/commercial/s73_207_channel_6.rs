//! 47 CFR 73.207(c): channel 253's spacing to TV channel 6, whose sound carrier is 10.75 MHz below it.

use crate::atlas::Zone;
use crate::error::Result;
use crate::rules::channel_6::{ask_for_records, spacing_text, stations_within};
use crate::rules::check::Checks;
use crate::rules::rule::Rule;
use crate::rules::spacing::LISTED_KM;
use crate::rules::{Applicant, Application, Distance, Neighbour, Paragraph, Reach};
use crate::station::Class;
use crate::uncertainty::{Cases, Cause};

const C: &Paragraph = &Paragraph::checked("73.207(c)", "Channel 253's spacing to TV channel 6");

const CHANNEL: u16 = 253;

/// Kilometres in TV Zone I, and in Zones II and III.
#[rustfmt::skip]
const TABLE: [(Class, [f64; 2]); 7] = [
    (Class::A, [17.0, 22.0]), (Class::B1, [19.0, 23.0]), (Class::B, [22.0, 26.0]), (Class::C3, [19.0, 23.0]),
    (Class::C2, [22.0, 26.0]), (Class::C1, [29.0, 33.0]), (Class::C, [36.0, 41.0]),
];
const LISTED_WITHIN_KM: f64 = TABLE[TABLE.len() - 1].1[1] + LISTED_KM;

const UNSETTLED: &str =
    " The table has no row for Class C0, and does not say whose zone counts. A kinder reading passes.";

pub(crate) struct Channel253;

impl Rule for Channel253 {
    fn binds(&self) -> &'static [Applicant] {
        &[Applicant::Commercial]
    }

    fn paragraphs(&self) -> &'static [&'static Paragraph] {
        &[C]
    }

    fn reach(&self, _: Applicant, channel: u16) -> Vec<Reach> {
        Vec::from_iter((channel == CHANNEL).then(|| Reach::channel_6(Distance::Spacing(LISTED_WITHIN_KM))))
    }

    fn check(&self, application: &Application<'_>, out: &mut Checks<'_>) -> Result<()> {
        if application.applicant.station.channel != CHANNEL {
            return Ok(());
        }
        ask_for_records(C, application, out);
        // A low-power TV station has no allotment or assignment.
        for (tv, km) in stations_within(application, LISTED_WITHIN_KM) {
            if !tv.facility.station.is_low_power_tv {
                check_spacing(application, tv, km.round(), out)?;
            }
        }
        Ok(())
    }
}

fn check_spacing(
    application: &Application<'_>,
    tv: &Neighbour<'_>,
    actual_km: f64,
    out: &mut Checks<'_>,
) -> Result<()> {
    let class = application.class()?.unwrap_or(Class::C);
    let (least, most) = if class == Class::C0 { (Class::C1, Class::C) } else { (class, class) };
    // TV's Zone I has the same lines as FM's.
    let in_zone_one = [application.applicant, tv.facility].map(|facility| facility.site.zone() == Zone::One);
    let (least_km, required_km) = (km_for(least, in_zone_one.contains(&true)), km_for(most, in_zone_one == [true; 2]));
    let (cases, note) = if (least_km..required_km).contains(&actual_km) {
        (Cases::open(Cause::Discretion), UNSETTLED)
    } else {
        (Cases::broken_if(actual_km < required_km), "")
    };
    out.add_distance(C, cases, tv, (Some(required_km), actual_km), || {
        spacing_text(tv.facility, &format!("Class {class}"), required_km, actual_km) + note
    });
    Ok(())
}

fn km_for(class: Class, in_zone_one: bool) -> f64 {
    let [zone_one_km, elsewhere_km] = TABLE.iter().find(|row| row.0 == class).unwrap_or(&TABLE[TABLE.len() - 1]).1;
    if in_zone_one { zone_one_km } else { elsewhere_km }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::{numbers, rule_tables};

    /// The sums are of the columns as the rule prints them.
    #[test]
    fn each_column_has_the_sum_of_the_rule_text() {
        assert_eq!([0, 1].map(|column| TABLE.iter().map(|row| row.1[column] as u16).sum::<u16>()), [164, 194]);
    }

    #[test]
    #[ignore = "needs the reference data"]
    fn every_cell_is_that_of_the_rule_text() {
        let row = |cells: &Vec<String>| (cells[0].parse().unwrap(), [1, 2].map(|column| numbers(&cells[column])[0]));
        assert_eq!(Vec::from_iter(rule_tables("73.207")[3].iter().map(row)), TABLE);
    }
}
