//! 47 CFR 73.525: TV channel 6 protection.
//!
//! Its study needs the curves of 73.599, which were not to hand. So the interference is bounded instead: it can fall
//! only where the FM contour of 74.1205(c)(3), less 6 dB, overlaps the TV station's Grade B contour.

use crate::atlas::{Shape, Spread};
use crate::contour::{ContourLevel, Facility};
use crate::error::Result;
use crate::rules::channel_6::{
    COLLOCATED_KM, GRADE_B, INTERFERING_DBU, ask_for_records, has_agreed, is_collocated, require_records, row,
    stations_within, unless_agreed,
};
use crate::rules::check::Checks;
use crate::rules::exceptions::Exception;
use crate::rules::paragraph::Concerns;
use crate::rules::protection::Exceptions;
use crate::rules::rule::Rule;
use crate::rules::tables::s73_208_distance::rounded_km;
use crate::rules::{
    Applicant, Application, Channel6Records, Comparison, Distance, Examiner, Neighbour, Paragraph, Protection, Reach,
};
use crate::station::{CHANNEL_200, Service};
use crate::uncertainty::{AssumptionKind, Cases, Cause, Extreme};
use crate::units::{counted, grouped, power_text, rounded};

const SECTION: &Paragraph = &Paragraph::checked("73.525", "A TV station's agreement, with `--tv6-agreement`");
const A: &Paragraph =
    &Paragraph::advisory("73.525(a)", "Affected TV channel 6 stations. Translators have 74.1205 instead.");
const B: &Paragraph = &Paragraph::checked("73.525(b)", "A change that adds no area of interference");
const C: &Paragraph =
    &Paragraph::checked("73.525(c)", "3,000 people or fewer, by a bound on the interference").unless_agreed();
const E: &Paragraph = &Paragraph::not_checked("73.525(e)", "The exact study, which needs the curves of 73.599").left_to_applicant_if(
    |station| station.service == Service::Fm && station.in_reserved_band(),
    Concerns::Band,
    "73.525(e), the exact channel 6 study: it is only bounded here, and the FCC takes digital TV stations case by case",
);
const D: &Paragraph = &Paragraph::checked("73.525(d)", "Power when collocated with channel 6").unless_agreed();
const F: &Paragraph = &Paragraph::checked("73.525(f)", "Channel 200 against channel 6").unless_agreed();

/// Paragraph (c).
const MOST_PEOPLE: u64 = 3000;
/// Paragraph (e)(1)(iii): what a receiving antenna's directivity is worth, which the bound does without.
const DIRECTIVITY_DB: f64 = 6.0;
/// Paragraph (f).
pub(crate) const CHANNEL_200_DBU: f64 = 15.0;
pub(crate) const PROTECTED: ContourLevel = ContourLevel::protected(40.0);

/// For channels 201-220: the distance of (a)(1) in km, and the collocated ERP of (d)(1) in kW.
#[rustfmt::skip]
const TABLE: [(f64, f64); 20] = [
    (265.0, 1.1), (257.0, 1.9), (246.0, 3.1), (235.0, 5.0), (225.0, 8.3), (211.0, 10.0), (196.0, 12.0), (196.0, 14.8), (196.0, 17.8), (196.0, 21.4),
    (196.0, 26.3), (195.0, 31.6), (193.0, 38.0), (187.0, 46.8), (180.0, 56.2), (177.0, 67.6), (174.0, 83.2), (166.0, 100.0), (159.0, 100.0), (154.0, 100.0),
];

const BOUNDED: Exceptions = Exceptions {
    own: Some((C, few_people)),
    existing: Some(B),
    existing_area_only: true,
    at_worst: Some((
        Cause::Discretion,
        "Interference to TV channel 6 could fall here. The application needs the TV station's written agreement \
         (--tv6-agreement), or the full study of 73.525(e). The FCC takes digital stations case by case.",
    )),
    ..Exceptions::NONE
};
const ON_CHANNEL_200: Exceptions =
    Exceptions { existing: Some(F), existing_if: Some("the licence was granted with it"), ..Exceptions::NONE };

pub(crate) struct Channel6;

impl Rule for Channel6 {
    fn binds(&self) -> &'static [Applicant] {
        &[Applicant::Noncommercial, Applicant::ClassD, Applicant::Translator]
    }

    fn paragraphs(&self) -> &'static [&'static Paragraph] {
        &[SECTION, A, B, C, D, E, F]
    }

    fn reach(&self, applicant: Applicant, channel: u16) -> Vec<Reach> {
        let studied = row(&TABLE, channel).zip(bounding_dbu(channel)).filter(|_| applicant != Applicant::Translator);
        let distances = studied
            .into_iter()
            .flat_map(|((limit_km, _), dbu)| [Distance::Spacing(limit_km), Distance::caused(dbu, GRADE_B)]);
        distances.map(Reach::channel_6).chain(reach_of_channel_200(channel)).collect()
    }

    fn protections(&self, applicant: &Facility, other: &Facility, out: &mut Vec<Protection>) -> Result<()> {
        let (station, tv) = (&applicant.station, &other.station);
        if tv.service != Service::Tv {
            return Ok(());
        }
        if station.channel == CHANNEL_200 {
            out.push(Protection::caused(
                F,
                CHANNEL_200_DBU,
                PROTECTED,
                unless_agreed(SECTION, &ON_CHANNEL_200, applicant, other),
            ));
        } else if let Some(((limit_km, _), dbu)) = row(&TABLE, station.channel).zip(bounding_dbu(station.channel))
            && station.service == Service::Fm
            && !tv.is_low_power_tv
            && rounded_km(station.position, tv.position) <= limit_km
            && !is_collocated(applicant, other)
        {
            out.push(Protection::caused(C, dbu, GRADE_B, unless_agreed(SECTION, &BOUNDED, applicant, other)));
        }
        Ok(())
    }

    fn check(&self, application: &Application<'_>, out: &mut Checks<'_>) -> Result<()> {
        let station = &application.applicant.station;
        if station.channel == CHANNEL_200 {
            require_records(F, application, out);
        }
        let Some((limit_km, most_kw)) = row(&TABLE, station.channel).filter(|_| station.service == Service::Fm) else {
            return Ok(());
        };
        match application.channel_6 {
            Channel6Records::Held => list_affected(application, limit_km, most_kw, out),
            _ if application.is_within_licence() => {
                out.add(B, Cases::MET, || {
                    "The change adds no interference to TV channel 6, as nothing grows.".to_owned()
                });
            }
            _ => ask_for_records(A, application, out),
        }
        Ok(())
    }
}

fn bounding_dbu(channel: u16) -> Option<f64> {
    row(&INTERFERING_DBU, channel).map(|dbu| dbu - DIRECTIVITY_DB)
}

/// Paragraph (c), on the most that the overlap could be.
fn few_people(examiner: &Examiner<'_>, comparison: &Comparison<'_>) -> Result<Option<Exception>> {
    let Some(population) = examiner.land.population else {
        let note = format!("If it holds {} people or fewer it is clear: give --population.", grouped(MOST_PEOPLE));
        return Ok(Some(Exception::new(Cases::open(Cause::NoPopulation), note)));
    };
    let worst = comparison.contours().at(Extreme::Greatest, comparison.caution)?.overlap(0.0)?;
    let Some(worst) = worst.filter(|_| comparison.guard_km() == 0.0) else { return Ok(None) };
    let shape = Shape::from_plane(&comparison.other.site.frame, &worst.shape);
    let spread = population.spread_over(&shape);
    if spread == Spread::Nowhere {
        let note = "The population file has nobody in a state that this reaches.".to_owned();
        return Ok(Some(Exception::new(Cases::open(Cause::NoPopulation), note)));
    }
    let partial = AssumptionKind::PartialPopulation;
    let partial = (spread == Spread::Part && comparison.caution.doubts(partial)).then_some(Cause::Assumed(partial));
    let people = population.count(&shape);
    population.soundness()?;
    let note = format!(
        "The bound on the interference holds {} people, and {C} allows {}.",
        grouped(people),
        grouped(MOST_PEOPLE)
    );
    let exception =
        Exception::new(if people <= MOST_PEOPLE { Cases::MET } else { Cases::open(Cause::Discretion) }, note)
            .unless(partial, "But the population file holds only part of the state.");
    Ok(Some(exception.unless(
        comparison.caution.about_count(Some(population), &shape),
        "But block groups are too coarse to rely on.",
    )))
}

/// Paragraph (a), which is read as meaning full-power stations.
fn list_affected(application: &Application<'_>, limit_km: f64, most_kw: f64, out: &mut Checks<'_>) {
    let (low_power, full_power): (Vec<_>, Vec<_>) =
        stations_within(application, limit_km).into_iter().partition(|(tv, _)| tv.facility.station.is_low_power_tv);
    if full_power.is_empty() {
        out.add(A, Cases::MET, || format!("No full-power TV channel 6 station is within {limit_km} km."));
    }
    for (tv, km) in full_power {
        if km <= COLLOCATED_KM {
            check_collocated(application, (tv, km), most_kw, out);
            continue;
        }
        out.add_distance(A, Cases::NOTED, tv, (None, km.round()), || {
            let name = tv.facility.station.name();
            format!(
                "{name} on TV channel 6 is {km:.0} km away, within {limit_km} km, so it is affected, and the \
                 application must address it. Any interference that could reach it is a finding under {C}."
            )
        });
    }
    if !low_power.is_empty() && application.is_proposal {
        out.add(A, Cases::NOTED, || {
            let names: Vec<String> = low_power.iter().map(|(tv, _)| tv.facility.station.name()).collect();
            let stations = counted(names.len(), "low-power TV channel 6 record");
            format!("{stations} within {limit_km} km, which 73.525 is read as not protecting: {}.", names.join(", "))
        });
    }
}

/// Paragraph (d).
fn check_collocated(
    application: &Application<'_>,
    (tv, km): (&Neighbour<'_>, f64),
    most_kw: f64,
    out: &mut Checks<'_>,
) {
    let erp_kw = application.applicant.peak_erp_kw();
    let (cases, relation, outcome) = if erp_kw <= most_kw {
        (Cases::MET, "is within", "Certify that the antennas are coordinated.")
    } else if has_agreed(tv.facility, application.applicant) {
        (Cases::EXCEPTED, "exceeds", "The TV station's written agreement must go with the application.")
    } else if application.is_within_licence() {
        (Cases::EXCEPTED, "exceeds", "The change adds no interference, as nothing grows: 73.525(b).")
    } else {
        let needs = "It needs the TV station's written agreement (--tv6-agreement), or the full study of 73.525(e).";
        (Cases::open(Cause::Discretion), "exceeds", needs)
    };
    out.add_distance(D, cases, tv, (None, rounded(km, 2)), || {
        let (name, erp, most) = (tv.facility.station.name(), power_text(erp_kw), power_text(most_kw));
        format!("Collocated with {name} on TV channel 6: {erp} {relation} the limit of {most}. {outcome}")
    });
}

pub(crate) fn reach_of_channel_200(channel: u16) -> Option<Reach> {
    (channel == CHANNEL_200).then(|| Reach::channel_6(Distance::caused(CHANNEL_200_DBU, PROTECTED)))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::{numbers, rule_tables};

    /// The sums are of the columns as the rule prints them.
    #[test]
    fn each_column_has_the_sum_of_the_rule_text() {
        let (km, kw) = TABLE.iter().fold((0.0, 0.0), |sums, row| (sums.0 + row.0, sums.1 + row.1));
        assert_eq!((km, rounded(kw, 1)), (4004.0, 745.1));
    }

    #[test]
    #[ignore = "needs the reference data"]
    fn every_cell_is_that_of_the_rule_text() {
        let tables = rule_tables("73.525");
        let by_channel = |rows: &[Vec<String>]| -> Vec<f64> {
            [1, 3].iter().flat_map(|column| rows.iter().map(|row| numbers(&row[*column])[0])).collect()
        };
        assert_eq!(by_channel(&tables[0]), TABLE.map(|row| row.0));
        assert_eq!(by_channel(&tables[1]), TABLE.map(|row| row.1));
    }
}
