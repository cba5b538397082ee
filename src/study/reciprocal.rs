//! A spacing that binds both stations of a pair is one fact, and a scan says it once.

use std::collections::HashSet;

use crate::geodesy::Position;
use crate::rules::Check;

/// Drops each check that an earlier one repeats from the other station's side.
pub(super) fn without_reciprocals(mut checks: Vec<Check>) -> Vec<Check> {
    let mut said = HashSet::new();
    checks.retain(|check| {
        let ([own, other], Some(required_km)) = (&check.sites[..], check.required_km) else { return true };
        let party = |id: Option<u64>, site: &Position| (id, site.latitude.to_bits(), site.longitude.to_bits());
        let (own, other) = (party(check.facility_id, own), party(check.other_facility_id, other));
        let result = (check.rule, check.verdict as u8, required_km.to_bits());
        let is_new = own == other || !said.contains(&(result, other, own));
        said.insert((result, own, other));
        is_new
    });
    checks
}
