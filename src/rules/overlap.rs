//! 47 CFR 73.509(a) and (b): prohibited overlap.

use super::encounter::adjacency;
use super::{Encounter, Exceptions, Force, Rule};
use crate::contour::{Level, Signal};
use crate::error::Result;

pub(super) const RULE: Rule = Rule { encounters, ..Rule::NOTHING };

/// Tables 1 and 2: by how many channels apart the stations are, from 0 to 3.
pub(super) const INTERFERING_DBU: [f64; 4] = [40.0, 54.0, 100.0, 100.0];

const PROHIBITED: Force =
    Force::Prohibited(&Exceptions { water: Some("73.509(e)"), existing: Some("73.509(d)"), ..Exceptions::NONE });

fn encounters(applicant: &Signal, other: &Signal, out: &mut Vec<Encounter>) -> Result<()> {
    let Some(dbu) = adjacency(applicant, other).map(|apart| INTERFERING_DBU[apart]) else { return Ok(()) };
    if applicant.station.is_class_d() {
        out.push(Encounter::caused("73.509(b)", other, dbu, Level::SERVICE, PROHIBITED));
        return Ok(());
    }
    // Full-service stations on channels 221-223 are protected by distance instead: 73.507.
    let force = match (other.station.is_full_service(), other.station.in_reserved_band()) {
        (true, true) => PROHIBITED,
        (true, false) if !other.station.is_foreign() => return Ok(()),
        _ => Force::Secondary,
    };
    out.push(Encounter::caused("73.509(a)", other, dbu, Level::SERVICE, force));
    out.push(Encounter::received("73.509(a)", other, dbu, force));
    Ok(())
}
