//! 47 CFR 73.509 as of 1983: protection from interference.

use crate::contour::{ContourLevel, Facility};
use crate::error::Result;
use crate::rules::protection::{OUTRIGHT, adjacency};
use crate::rules::{Application, Checks, IfOverlapping, Protection, Rule, channel_6};
use crate::station::Service;

pub(crate) const RULE: Rule = Rule { protections, checks };

/// The ratios of (d)(3), 1:10, 1:2, 10:1 and 100:1, against 1 mV/m.
pub(crate) const INTERFERING_DBU: [f64; 4] = [40.0, 54.0, 80.0, 100.0];

fn protections(applicant: &Facility, other: &Facility, out: &mut Vec<Protection>) -> Result<()> {
    out.extend(channel_6::against_channel_200("73.509(e)", applicant, other));
    let Some(dbu) = adjacency(applicant, other).map(|apart| INTERFERING_DBU[apart]) else { return Ok(()) };
    let (own, theirs) = (&applicant.station, &other.station);
    let (rule, if_overlapping) = match own.channel {
        221.. => ("73.509(b)", OUTRIGHT),
        200 if theirs.channel > 200 || theirs.is_class_d() => ("73.509(c)", OUTRIGHT),
        _ if theirs.is_full_service() => ("73.509(a)", OUTRIGHT),
        _ => ("73.509(a)", IfOverlapping::Secondary),
    };
    out.push(Protection::caused(rule, other, dbu, ContourLevel::SERVICE, if_overlapping));
    if own.is_full_service() {
        out.push(Protection::received(
            "73.509(a)",
            other,
            dbu,
            if theirs.service == Service::Fm { OUTRIGHT } else { IfOverlapping::Secondary },
        ));
    }
    Ok(())
}

fn checks(application: &Application<'_>, out: &mut Checks<'_>) -> Result<()> {
    if application.applicant.station.channel == 200 {
        channel_6::require_records("73.509(e)", application, out);
    }
    Ok(())
}
