//! 47 CFR 73.525: TV channel 6 protection.

use crate::contour::{ContourLevel, Facility};
use crate::error::Result;
use crate::rules::check::Checks;
use crate::rules::paragraph::Concerns;
use crate::rules::protection::OUTRIGHT;
use crate::rules::rule::Rule;
use crate::rules::tables::s73_208_distance::distance_km;
use crate::rules::{Applicant, Application, Distance, Neighbour, Paragraph, Protection, Reach};
use crate::station::{CHANNEL_200, RESERVED_CHANNELS, Service};
use crate::uncertainty::{Cases, Cause};
use crate::units::{power_text, rounded};

const A: &Paragraph =
    &Paragraph::advisory("73.525(a)", "Affected TV channel 6 stations. Translators have 74.1205 instead.");
const STUDY: &Paragraph =
    &Paragraph::not_checked("73.525(b), (c), (e)", "The population study, which needs the curves of 73.599")
        .left_to_applicant_if(
            |station| station.service == Service::Fm && station.in_reserved_band(),
            Concerns::Band,
            "73.525(c) and (e), the channel 6 population study",
        );
const D: &Paragraph = &Paragraph::advisory("73.525(d)", "Power when collocated with channel 6");
const F: &Paragraph = &Paragraph::checked("73.525(f)", "Channel 200 against channel 6");

/// Paragraph (f).
pub(crate) const CHANNEL_200_DBU: f64 = 15.0;
pub(crate) const PROTECTED: ContourLevel = ContourLevel::protected(40.0);
/// Paragraph (d), and 74.1205(b).
pub(crate) const COLLOCATED_KM: f64 = 0.4;

/// For channels 201-220: the distance of (a)(1) in km, and the collocated ERP of (d)(1) in kW.
#[rustfmt::skip]
const TABLE: [(f64, f64); 20] = [
    (265.0, 1.1), (257.0, 1.9), (246.0, 3.1), (235.0, 5.0), (225.0, 8.3), (211.0, 10.0), (196.0, 12.0), (196.0, 14.8), (196.0, 17.8), (196.0, 21.4),
    (196.0, 26.3), (195.0, 31.6), (193.0, 38.0), (187.0, 46.8), (180.0, 56.2), (177.0, 67.6), (174.0, 83.2), (166.0, 100.0), (159.0, 100.0), (154.0, 100.0),
];

const SHOWING: &str = "Its written agreement is needed, or a 73.525(c) showing of 3,000 \
    people or fewer. That population study is not done here.";

pub(crate) struct Channel6;

impl Rule for Channel6 {
    fn binds(&self) -> &'static [Applicant] {
        &[Applicant::Noncommercial, Applicant::ClassD, Applicant::Translator]
    }

    fn paragraphs(&self) -> &'static [&'static Paragraph] {
        &[A, STUDY, D, F]
    }

    fn reach(&self, applicant: Applicant, channel: u16) -> Vec<Reach> {
        let affected = row(&TABLE, channel).filter(|_| applicant != Applicant::Translator);
        let affected = affected.map(|(limit_km, _)| Reach::channel_6(Distance::Spacing(limit_km)));
        affected.into_iter().chain(reach_of_channel_200(channel)).collect()
    }

    fn protections(&self, applicant: &Facility, other: &Facility, out: &mut Vec<Protection>) -> Result<()> {
        out.extend(against_channel_200(F, applicant, other));
        Ok(())
    }

    fn check(&self, application: &Application<'_>, out: &mut Checks<'_>) -> Result<()> {
        let station = &application.applicant.station;
        if station.channel == CHANNEL_200 {
            require_records(F, application, out);
        }
        if let Some((limit_km, most_kw)) = row(&TABLE, station.channel)
            && station.service == Service::Fm
            && out.wants(Cases::NOTED)
        {
            list_affected(application, limit_km, most_kw, out);
        }
        Ok(())
    }
}

/// Paragraph (a).
fn list_affected(application: &Application<'_>, limit_km: f64, most_kw: f64, out: &mut Checks<'_>) {
    if !application.has_channel_6 {
        let message = "The station files hold no TV channel 6 record, so the stations \
            that 73.525 protects are not listed. Add a TV Query file.";
        return out.add_gap(A, Cases::NOTED, message);
    }
    let affected = stations_within(application, limit_km);
    if affected.is_empty() {
        out.add(A, Cases::MET, || format!("No TV channel 6 station is within {limit_km} km."));
    }
    for (tv, km) in affected {
        if km <= COLLOCATED_KM {
            check_collocated(application.applicant, (tv, km), most_kw, out);
            continue;
        }
        out.add_distance(A, Cases::NOTED, tv, (None, km.round()), || {
            let name = tv.facility.station.name();
            format!("{name} on TV channel 6 is {km:.0} km away, within {limit_km} km, so it is affected. {SHOWING}")
        });
    }
}

/// Paragraph (d).
fn check_collocated(applicant: &Facility, (tv, km): (&Neighbour<'_>, f64), most_kw: f64, out: &mut Checks<'_>) {
    let erp_kw = applicant.peak_erp_kw();
    let over = erp_kw > most_kw;
    out.add_distance(D, Cases::noted_if(over), tv, (None, rounded(km, 2)), || {
        let (relation, outcome) =
            if over { ("exceeds", SHOWING) } else { ("is within", "Certify that the antennas are coordinated.") };
        let (name, erp, most) = (tv.facility.station.name(), power_text(erp_kw), power_text(most_kw));
        format!("Collocated with {name} on TV channel 6: {erp} {relation} the limit of {most}. {outcome}")
    });
}

/// A channel's row in a table of channels 201-220.
pub(crate) fn row<T: Copy>(table: &[T; 20], channel: u16) -> Option<T> {
    table.get(usize::from(channel.checked_sub(*RESERVED_CHANNELS.start())?)).copied()
}

pub(crate) fn reach_of_channel_200(channel: u16) -> Option<Reach> {
    (channel == CHANNEL_200).then(|| Reach::channel_6(Distance::caused(CHANNEL_200_DBU, PROTECTED)))
}

pub(crate) fn against_channel_200(
    paragraph: &'static Paragraph,
    applicant: &Facility,
    other: &Facility,
) -> Option<Protection> {
    (applicant.station.channel == CHANNEL_200 && other.station.service == Service::Tv)
        .then(|| Protection::caused(paragraph, other, CHANNEL_200_DBU, PROTECTED, OUTRIGHT))
}

pub(crate) fn require_records(paragraph: &'static Paragraph, application: &Application<'_>, out: &mut Checks<'_>) {
    if !application.has_channel_6 {
        let message = "The station files hold no TV channel 6 record, so its protection was not \
            studied. Add a TV Query file, or run `fmcontour fetch stations`.";
        out.add_gap(paragraph, Cases::open(Cause::MissingRecord), message);
    }
}

/// The channel 6 stations within a distance, each with its own by 73.208.
pub(crate) fn stations_within<'a>(application: &Application<'a>, limit_km: f64) -> Vec<(&'a Neighbour<'a>, f64)> {
    let site = application.applicant.station.position;
    let stations = application.neighbours.iter().filter(|other| other.facility.station.service == Service::Tv);
    let measured = stations.map(|other| (other, distance_km(site, other.facility.station.position)));
    measured.filter(|(_, km)| km.round() <= limit_km).collect()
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
