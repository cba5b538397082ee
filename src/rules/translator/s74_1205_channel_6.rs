//! 47 CFR 74.1205: a translator on channels 201-220, and TV channel 6.

use crate::contour::Facility;
use crate::error::Result;
use crate::rules::channel_6::{
    GRADE_B, INTERFERING_DBU, is_collocated, require_records, row, stations_within, unless_agreed,
};
use crate::rules::check::Checks;
use crate::rules::protection::Exceptions;
use crate::rules::rule::Rule;
use crate::rules::{Applicant, Application, Channel6Records, Distance, IfOverlapping, Paragraph, Protection, Reach};
use crate::station::Service;
use crate::uncertainty::Cases;

const SECTION: &Paragraph = &Paragraph::checked(
    "74.1205",
    "A TV station's agreement. Without channel 6 records, channels 201-220 are `uncertain`.",
);
const A: &Paragraph = &Paragraph::advisory("74.1205(a)", "Affected TV channel 6 stations");
const B: &Paragraph = &Paragraph::checked("74.1205(b)", "Collocation with channel 6");
const C: &Paragraph = &Paragraph::checked("74.1205(c)", "Overlap with channel 6").unless_agreed();
const D: &Paragraph =
    &Paragraph::checked("74.1205(d)", "Existing overlap: `uncertain`, as it turns on a date that the files lack");

/// Paragraph (a), for channels 201-220.
#[rustfmt::skip]
const AFFECTED_KM: [f64; 20] = [
    148.0, 146.0, 143.0, 141.0, 140.0, 137.0, 135.0, 135.0, 135.0, 135.0, 135.0, 135.0, 135.0, 134.0, 134.0, 133.0, 133.0, 132.0, 132.0, 131.0,
];

const EXCEPTIONS: Exceptions = Exceptions {
    existing: Some(D),
    existing_if: Some("the translator was authorised before June 1991, or has the TV station's written agreement"),
    ..Exceptions::NONE
};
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
        let Some((limit_km, dbu)) = limits(channel) else { return Vec::new() };
        [Distance::Spacing(limit_km), Distance::caused(dbu, GRADE_B)].map(Reach::channel_6).to_vec()
    }

    fn protections(&self, applicant: &Facility, other: &Facility, out: &mut Vec<Protection>) -> Result<()> {
        if other.station.service == Service::Tv
            && let Some((_, dbu)) = limits(applicant.station.channel)
        {
            let if_overlapping = if is_collocated(applicant, other) {
                COLLOCATED
            } else {
                unless_agreed(SECTION, &EXCEPTIONS, applicant, other)
            };
            out.push(Protection::caused(C, dbu, GRADE_B, if_overlapping));
        }
        Ok(())
    }

    fn check(&self, application: &Application<'_>, out: &mut Checks<'_>) -> Result<()> {
        let Some((limit_km, dbu)) = limits(application.applicant.station.channel) else { return Ok(()) };
        require_records(SECTION, application, out);
        let affected = stations_within(application, limit_km);
        if application.channel_6 == Channel6Records::Held && affected.is_empty() {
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

/// The distance of paragraph (a), and the interfering contour of (c)(3).
fn limits(channel: u16) -> Option<(f64, f64)> {
    row(&AFFECTED_KM, channel).zip(row(&INTERFERING_DBU, channel))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::{numbers, rule_tables};

    /// The sums are of the columns as the rule prints them.
    #[test]
    fn each_column_has_the_sum_of_the_rule_text() {
        assert_eq!([AFFECTED_KM, INTERFERING_DBU].map(|column| column.iter().sum::<f64>()), [2729.0, 1457.0]);
    }

    #[test]
    #[ignore = "needs the reference data"]
    fn every_cell_is_that_of_the_rule_text() {
        let tables = rule_tables("74.1205");
        let cell = |row: &Vec<String>| numbers(&row[1])[0];
        assert_eq!(tables[0].iter().map(cell).collect::<Vec<_>>(), AFFECTED_KM);
        assert_eq!(tables[1].iter().map(cell).collect::<Vec<_>>(), INTERFERING_DBU);
    }
}
