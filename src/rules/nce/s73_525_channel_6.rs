//! 47 CFR 73.525: TV channel 6 protection.

use crate::contour::{ContourLevel, Facility};
use crate::error::Result;
use crate::rules::protection::OUTRIGHT;
use crate::rules::separations::distance_km;
use crate::rules::{Application, Checks, Protection, Rule, Verdict};
use crate::station::Service;
use crate::units::{power_text, rounded};

pub(crate) const RULE: Rule = Rule { protections, checks };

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

/// A channel's row in a table of channels 201-220.
pub(crate) fn row<T: Copy>(table: &[T; 20], channel: u16) -> Option<T> {
    table.get(usize::from(channel.checked_sub(201)?)).copied()
}

pub(crate) fn affected_within_km(channel: u16) -> Option<f64> {
    row(&TABLE, channel).map(|row| row.0)
}

pub(crate) fn against_channel_200(rule: &'static str, applicant: &Facility, other: &Facility) -> Option<Protection> {
    (applicant.station.channel == 200 && other.station.service == Service::Tv)
        .then(|| Protection::caused(rule, other, CHANNEL_200_DBU, PROTECTED, OUTRIGHT))
}

pub(crate) fn require_records(rule: &'static str, application: &Application<'_>, out: &mut Checks<'_>) {
    if !application.has_channel_6 {
        let message = "The station files hold no TV channel 6 record, so its protection was not \
            studied. Add a TV Query file, or run `fmcontour fetch stations`.";
        out.add_gap(rule, Verdict::Uncertain, message);
    }
}

/// The channel 6 stations within a distance, each with its own by 73.208.
pub(crate) fn stations_within<'a>(
    application: &Application<'a>,
    limit_km: f64,
) -> impl Iterator<Item = (&'a Facility, f64)> {
    let site = application.applicant.station.position;
    let stations = application.neighbours.iter().filter(|other| other.facility.station.service == Service::Tv);
    stations
        .map(move |other| (other.facility, distance_km(site, other.facility.station.position)))
        .filter(move |(_, km)| km.round() <= limit_km)
}

fn protections(applicant: &Facility, other: &Facility, out: &mut Vec<Protection>) -> Result<()> {
    out.extend(against_channel_200("73.525(f)", applicant, other));
    Ok(())
}

fn checks(application: &Application<'_>, out: &mut Checks<'_>) -> Result<()> {
    let station = &application.applicant.station;
    if station.channel == 200 {
        require_records("73.525(f)", application, out);
    }
    let Some((limit_km, most_kw)) =
        row(&TABLE, station.channel).filter(|_| station.service == Service::Fm && out.wants(Verdict::Advisory))
    else {
        return Ok(());
    };
    if !application.has_channel_6 {
        let message = "The station files hold no TV channel 6 record, so the stations \
            that 73.525 protects are not listed. Add a TV Query file.";
        out.add_gap("73.525(a)", Verdict::Advisory, message);
        return Ok(());
    }
    let mut any = false;
    for (tv, km) in stations_within(application, limit_km) {
        any = true;
        let (name, erp_kw) = (|| tv.station.name(), application.applicant.peak_erp_kw());
        let showing = "Its written agreement is needed, or a 73.525(c) showing of 3,000 \
            people or fewer. That population study is not done here.";
        if km > COLLOCATED_KM {
            out.add_distance("73.525(a)", Verdict::Advisory, tv, (None, km.round()), || {
                format!(
                    "{} on TV channel 6 is {km:.0} km away, within {limit_km} km, so it is affected. {showing}",
                    name()
                )
            });
            continue;
        }
        let within = erp_kw <= most_kw;
        out.add_distance(
            "73.525(d)",
            if within { Verdict::Clear } else { Verdict::Advisory },
            tv,
            (None, rounded(km, 2)),
            || {
                let outcome = if within { "Certify that the antennas are coordinated." } else { showing };
                let (erp, most) = (power_text(erp_kw), power_text(most_kw));
                format!(
                    "Collocated with {} on TV channel 6: {erp} {} the limit of {most}. {outcome}",
                    name(),
                    if within { "is within" } else { "exceeds" }
                )
            },
        );
    }
    if !any {
        out.add("73.525(a)", Verdict::Clear, || format!("No TV channel 6 station is within {limit_km} km."));
    }
    Ok(())
}
