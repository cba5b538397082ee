//! 47 CFR 73.509(a) and (b): prohibited overlap.

use crate::contour::{ContourLevel, Facility};
use crate::error::Result;
use crate::rules::protection::adjacency;
use crate::rules::{Exceptions, IfOverlapping, Protection, Rule};

pub(crate) const RULE: Rule = Rule { protections, ..Rule::NOTHING };

/// Tables 1 and 2: by how many channels apart the stations are, from 0 to 3.
pub(crate) const INTERFERING_DBU: [f64; 4] = [40.0, 54.0, 100.0, 100.0];

const PROHIBITED: IfOverlapping = IfOverlapping::Prohibited(&Exceptions {
    water: Some("73.509(e)"),
    existing: Some("73.509(d)"),
    ..Exceptions::NONE
});

fn protections(applicant: &Facility, other: &Facility, out: &mut Vec<Protection>) -> Result<()> {
    let Some(dbu) = adjacency(applicant, other).map(|apart| INTERFERING_DBU[apart]) else { return Ok(()) };
    if applicant.station.is_class_d() {
        out.push(Protection::caused("73.509(b)", other, dbu, ContourLevel::SERVICE, PROHIBITED));
        return Ok(());
    }
    // Full-service stations on channels 221-223 are protected by distance instead: 73.507.
    let if_overlapping = match (other.station.is_full_service(), other.station.in_reserved_band()) {
        (true, true) => PROHIBITED,
        (true, false) if !other.station.is_foreign() => return Ok(()),
        _ => IfOverlapping::Secondary,
    };
    out.push(Protection::caused("73.509(a)", other, dbu, ContourLevel::SERVICE, if_overlapping));
    out.push(Protection::received("73.509(a)", other, dbu, if_overlapping));
    Ok(())
}
