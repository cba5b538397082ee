//! 47 CFR 73.807(g): an LPFM station near Canada or Mexico.

use crate::atlas::Country;
use crate::contour::Facility;
use crate::error::Result;
use crate::rules::border_power::{INTERFERING, NEAR_CANADA_INTERFERING_KM, check_near_mexico, may_be_within};
use crate::rules::check::Checks;
use crate::rules::general::s73_207_borders::{ZONE_KM, note_border_zone};
use crate::rules::general::treaties::{self, IF_THEY_AGREE, TREATIES};
use crate::rules::rule::Rule;
use crate::rules::spacing::{LISTED_KM, Spacing};
use crate::rules::tables::s73_207_separations::{SPACED, column};
use crate::rules::{Applicant, Application, Distance, Neighbour, Paragraph, Protection, Reach, class_of};
use crate::station::{Class, Service};
use crate::uncertainty::Cases;

const G_1: &Paragraph = &Paragraph::checked("73.807(g)(1)", "LPFM spacing to Canadian stations");
const G_2: &Paragraph = &Paragraph::checked("73.807(g)(2)", "LPFM spacing to Mexican stations");
const G_5_I: &Paragraph = &Paragraph::checked("73.807(g)(5)(i)", "LPFM power and contours within 125 km of Mexico");
const G_5_II: &Paragraph =
    &Paragraph::checked("73.807(g)(5)(ii)", "An LPFM 60 dBu contour, from 125 to 320 km of Mexico");
const G_5_III: &Paragraph = &Paragraph::checked("73.807(g)(5)(iii)", "An LPFM 34 dBu contour, within 320 km of Canada");

/// Kilometres from each class: co-channel; on the first, second and third adjacent; and 53 or 54 channels away.
type Table = [(Class, [u16; 5])];

/// Class A1 stands for low power too.
#[rustfmt::skip]
const CANADIAN: &Table = &[
    (Class::A1, [45, 30, 21, 20, 4]), (Class::A, [66, 50, 41, 40, 7]), (Class::B1, [78, 62, 53, 52, 9]),
    (Class::B, [92, 76, 68, 66, 12]), (Class::C1, [113, 98, 89, 88, 19]), (Class::C, [124, 108, 99, 98, 28]),
];

/// Class LP1 stands for low power.
#[rustfmt::skip]
const MEXICAN: &Table = &[
    (Class::LP1, [27, 17, 9, 9, 3]), (Class::A, [43, 32, 25, 25, 5]), (Class::AA, [47, 36, 29, 29, 6]),
    (Class::B1, [67, 54, 45, 45, 8]), (Class::B, [91, 76, 66, 66, 11]), (Class::C1, [91, 80, 73, 73, 19]),
    (Class::C, [110, 100, 92, 92, 27]),
];

pub(crate) struct LowPowerBorders;

impl Rule for LowPowerBorders {
    fn binds(&self) -> &'static [Applicant] {
        &[Applicant::LowPower]
    }

    fn paragraphs(&self) -> &'static [&'static Paragraph] {
        &[G_1, G_2, G_5_I, G_5_II, G_5_III, TREATIES]
    }

    /// No row asks more than Canada's Class C.
    fn reach(&self, _: Applicant, channel: u16) -> Vec<Reach> {
        let widest = |apart| Some(Distance::Spacing(required_km(CANADIAN, Class::C, apart)? + LISTED_KM));
        let spaced = Reach::around(channel, &SPACED, &[], widest).into_iter();
        let spaced = spaced.map(|reach| Reach { countries: &Country::BOTH, abroad_only: true, ..reach });
        spaced.chain(treaties::reach(channel, false, &[])).collect()
    }

    /// A country that has no table is protected by contour.
    fn protections(&self, applicant: &Facility, other: &Facility, out: &mut Vec<Protection>) -> Result<()> {
        if other.station.is_foreign() && Country::of_code(&other.station.country).is_none() {
            out.extend(treaties::protections(TREATIES, &IF_THEY_AGREE, applicant, other)?);
        }
        Ok(())
    }

    fn check(&self, application: &Application<'_>, out: &mut Checks<'_>) -> Result<()> {
        note_border_zone(G_1, Country::Canada, application, out);
        note_border_zone(G_2, Country::Mexico, application, out);
        for other in application.neighbours.iter().filter(|other| other.facility.station.is_foreign()) {
            check_spacing(application, other, out)?;
        }
        check_near_canada(application.applicant, out)?;
        check_near_mexico([G_5_I, G_5_II], application.applicant, out)
    }
}

fn required_km(table: &Table, class: Class, apart: u16) -> Option<f64> {
    Some(table.iter().find(|row| row.0 == class)?.1[column(apart)?].into())
}

fn check_spacing(application: &Application<'_>, other: &Neighbour<'_>, out: &mut Checks<'_>) -> Result<()> {
    let theirs = &other.facility.station;
    let Some(country) = Country::of_code(&theirs.country).filter(|_| theirs.service != Service::Tv) else {
        return Ok(());
    };
    let (paragraph, table) = if country == Country::Canada { (G_1, CANADIAN) } else { (G_2, MEXICAN) };
    let class = table_class(other.facility, country)?;
    if let Some(required_km) = required_km(table, class, theirs.channel.abs_diff(application.applicant.station.channel))
    {
        let spacing = Spacing { paragraph, other, classes: (Class::LP1, class), required_km };
        spacing.report(application, out, |_| (Cases::BROKEN, ""));
    }
    Ok(())
}

/// The row of its country's table that a foreign record takes.
fn table_class(other: &Facility, country: Country) -> Result<Class> {
    let is_low_power = matches!(other.station.service, Service::Translator | Service::LowPower);
    let class = class_of(other)?.unwrap_or(if is_low_power { Class::LP1 } else { Class::C });
    Ok(match (class, country) {
        (Class::D | Class::LP1, Country::Canada) => Class::A1,
        (Class::D, Country::Mexico) => Class::LP1,
        (Class::AA, Country::Canada) | (Class::A1, Country::Mexico) => Class::A,
        (Class::C3, _) => Class::B1,
        (Class::C2, _) => Class::B,
        (Class::C0, _) => Class::C,
        (class, _) => class,
    })
}

/// Paragraph (g)(5)(iii).
fn check_near_canada(applicant: &Facility, out: &mut Checks<'_>) -> Result<()> {
    let km = applicant.site.border_km(Country::Canada);
    if !may_be_within(km, ZONE_KM)
        || (applicant.reach_km(INTERFERING)? <= NEAR_CANADA_INTERFERING_KM && !out.wants(Cases::MET))
    {
        return Ok(());
    }
    let reach_km = applicant.contour(INTERFERING)?.max_km;
    let cases = if reach_km > NEAR_CANADA_INTERFERING_KM { Cases::beyond_border(km, ZONE_KM) } else { Cases::MET };
    let check = out.add(G_5_III, cases, || {
        format!(
            "The site is {km:.0} km from Canada. The 34 dBu contour reaches {reach_km:.1} km, and may not exceed \
             {NEAR_CANADA_INTERFERING_KM} km."
        )
    });
    if let Some(check) = check {
        check.exceeding_by(reach_km - NEAR_CANADA_INTERFERING_KM);
    }
    Ok(())
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::{numbers, rule_tables};

    /// The sums are of the columns as the rule prints them.
    #[test]
    fn every_column_has_the_sum_of_the_rule_text() {
        let sums = |table: &Table| [0, 1, 2, 3, 4].map(|column| table.iter().map(|row| row.1[column]).sum::<u16>());
        assert_eq!([sums(CANADIAN), sums(MEXICAN)], [[518, 424, 371, 364, 79], [476, 395, 339, 339, 79]]);
    }

    #[test]
    #[ignore = "needs the reference data"]
    fn every_cell_is_that_of_the_rule_text() {
        let tables = rule_tables("73.807");
        for (table, rows, columns) in [(CANADIAN, &tables[3], [1, 2, 3, 4, 5]), (MEXICAN, &tables[4], [1, 2, 3, 3, 4])]
        {
            assert_eq!(table.len(), rows.len());
            for ((class, km), row) in table.iter().zip(rows) {
                assert_eq!(*class, row[0].replace(" & Low Power", "").replace("Low Power", "LP1").parse().unwrap());
                assert_eq!(km.map(f64::from), columns.map(|column| numbers(&row[column])[0]));
            }
        }
    }
}
