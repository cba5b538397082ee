//! 47 CFR 74.1205: a translator on channels 201-220, and TV channel 6.

use crate::contour::{ContourLevel, Facility};
use crate::error::Result;
use crate::rules::check::Checks;
use crate::rules::nce::s73_525_channel_6::{COLLOCATED_KM, require_records, row, stations_within};
use crate::rules::protection::Exceptions;
use crate::rules::rule::Rule;
use crate::rules::tables::s73_208_distance::distance_km;
use crate::rules::{Applicant, Application, Distance, IfOverlapping, Paragraph, Protection, Reach};
use crate::station::Service;
use crate::uncertainty::Cases;

const SECTION: &Paragraph =
    &Paragraph::checked("74.1205", "Without TV channel 6 records, channels 201-220 are `uncertain`");
const A: &Paragraph = &Paragraph::advisory("74.1205(a)", "Affected TV channel 6 stations");
const B: &Paragraph = &Paragraph::checked("74.1205(b)", "Collocation with channel 6");
const C: &Paragraph = &Paragraph::checked("74.1205(c)", "Overlap with channel 6");
const D: &Paragraph =
    &Paragraph::checked("74.1205(d)", "Existing overlap: `uncertain`, as it turns on a date that the files lack");

/// For channels 201-220: the distance of (a) in km, and the interfering contour of (c)(3) in dBu.
#[rustfmt::skip]
const TABLE: [(f64, f64); 20] = [
    (148.0, 54.0), (146.0, 56.0), (143.0, 59.0), (141.0, 62.0), (140.0, 64.0), (137.0, 69.0), (135.0, 73.0), (135.0, 73.0), (135.0, 73.0), (135.0, 73.0),
    (135.0, 73.0), (135.0, 74.0), (135.0, 75.0), (134.0, 77.0), (134.0, 78.0), (133.0, 80.0), (133.0, 81.0), (132.0, 85.0), (132.0, 88.0), (131.0, 90.0),
];
const GRADE_B: ContourLevel = ContourLevel::protected(47.0);

const PROHIBITED: IfOverlapping = IfOverlapping::Prohibited(&Exceptions {
    existing: Some(D),
    existing_if: Some("the translator was authorised before June 1991, or has the TV station's written agreement"),
    ..Exceptions::NONE
});
const COLLOCATED: IfOverlapping = IfOverlapping::Excused(
    B,
    "A translator within 0.4 km of the TV station is accepted if it certifies that the antennas are coordinated",
);

pub(crate) struct TranslatorChannel6;

impl Rule for TranslatorChannel6 {
    fn binds(&self) -> &'static [Applicant] {
        &[Applicant::Translator]
    }

    fn paragraphs(&self) -> &'static [&'static Paragraph] {
        &[SECTION, A, B, C, D]
    }

    fn reach(&self, _: Applicant, channel: u16) -> Vec<Reach> {
        let Some((limit_km, dbu)) = row(&TABLE, channel) else { return Vec::new() };
        [Distance::Spacing(limit_km), Distance::caused(dbu, GRADE_B)].map(Reach::channel_6).to_vec()
    }

    fn protections(&self, applicant: &Facility, other: &Facility, out: &mut Vec<Protection>) -> Result<()> {
        if other.station.service == Service::Tv
            && let Some((_, dbu)) = row(&TABLE, applicant.station.channel)
        {
            let collocated = distance_km(applicant.station.position, other.station.position) <= COLLOCATED_KM;
            out.push(Protection::caused(C, other, dbu, GRADE_B, if collocated { COLLOCATED } else { PROHIBITED }));
        }
        Ok(())
    }

    fn check(&self, application: &Application<'_>, out: &mut Checks<'_>) -> Result<()> {
        let Some((limit_km, dbu)) = row(&TABLE, application.applicant.station.channel) else { return Ok(()) };
        require_records(SECTION, application, out);
        let affected = stations_within(application, limit_km);
        if application.has_channel_6 && affected.is_empty() {
            out.add(A, Cases::MET, || format!("No TV channel 6 station is within {limit_km} km."));
        }
        for (tv, km) in affected {
            out.add_distance(A, Cases::NOTED, tv, (None, km.round()), || {
                let name = tv.facility.station.name();
                format!(
                    "{name} on TV channel 6 is {km:.0} km away, within {limit_km} km. The \
                     application must show the {dbu} dBu contour against its 47 dBu contour."
                )
            });
        }
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::{numbers, rule_tables};

    /// The sums are of the columns as the rule prints them.
    #[test]
    fn each_column_has_the_sum_of_the_rule_text() {
        assert_eq!(TABLE.iter().fold((0.0, 0.0), |sums, row| (sums.0 + row.0, sums.1 + row.1)), (2729.0, 1457.0));
    }

    #[test]
    #[ignore = "needs the reference data"]
    fn every_cell_is_that_of_the_rule_text() {
        let tables = rule_tables("74.1205");
        let cell = |row: &Vec<String>| numbers(&row[1])[0];
        assert_eq!(tables[0].iter().map(cell).zip(tables[1].iter().map(cell)).collect::<Vec<_>>(), TABLE);
    }
}
