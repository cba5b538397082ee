//! Whether a site is near the town and the state that are given for it.

use std::sync::LazyLock;

use super::layers;
use super::regions::{REGIONS, nearest_region, region_at};
use super::states::{postal_code, state_name};
use super::towns::OFFSHORE_KM;
use crate::geodesy::Position;

/// The 70 dBu contour, which must cover a commercial station's community, reaches 68 km at the most. A slip of
/// one degree moves a site further than this almost anywhere in the states.
const FAR_KM: f64 = 70.0;
/// Most sites outside their state are this near it, and a small search is quick.
const JUST_ACROSS_KM: f64 = 10.0;

/// The distance to the nearest Census place of that name in that state.
fn town_km(site: Position, town: &str, state: &str) -> Option<f64> {
    /// Each place's number after the hash of its name, in order. It is much quicker to make than a map of names.
    static BY_HASH: LazyLock<Vec<(u32, usize)>> = LazyLock::new(|| {
        let mut by_hash: Vec<_> = layers::PLACES.iter().map(|place| hash(place.name)).zip(0..).collect();
        by_hash.sort_unstable_by_key(|(hash, _)| *hash);
        by_hash
    });
    let wanted = hash(town);
    let alike =
        BY_HASH[BY_HASH.partition_point(|(hash, _)| *hash < wanted)..].iter().take_while(|(hash, _)| *hash == wanted);
    let named = alike.map(|(_, number)| &layers::PLACES[*number]).filter(|place| place.name.eq_ignore_ascii_case(town));
    let points = named.map(|place| Position::from_coord(place.paths[0][0]));
    points.filter(|at| nearest_region(*at, OFFSHORE_KM) == Some(state)).map(|at| at.distance_km(site)).reduce(f64::min)
}

fn hash(name: &str) -> u32 {
    const MULTIPLIER: u32 = 31;
    name.bytes().fold(0, |hash, byte| hash.wrapping_mul(MULTIPLIER).wrapping_add(byte.to_ascii_uppercase().into()))
}

fn is_near_state(site: Position, code: &str) -> bool {
    let state = layers::REGIONS.iter().position(|region| region.name == code);
    [JUST_ACROSS_KM, FAR_KM]
        .into_iter()
        .any(|km| REGIONS.nearest_edge_of(site, km, |owner| Some(owner) == state).is_some())
}

/// `in Illinois (IL), 108 km from Milwaukee, WI`, if a site is far from its town, or from its state where the town is
/// not known. The state is a postal code or a name, and one that is neither is not tested.
pub(crate) fn far_from_home(site: Position, town: &str, state: &str) -> Option<String> {
    let code = postal_code(state)?;
    let region = region_at(site);
    let how_far = match Some(town).filter(|town| !town.is_empty()).and_then(|town| town_km(site, town, code)) {
        Some(km) => (km > FAR_KM).then(|| format!("{km:.0} km from {town}, {code}"))?,
        None if region == Some(code) || is_near_state(site, code) => return None,
        None => format!("over {FAR_KM} km from {}", state_name(code)?),
    };
    Some(match region {
        Some(region) => state_name(region)
            .map_or(format!("in {region}, {how_far}"), |name| format!("in {name} ({region}), {how_far}")),
        None => how_far,
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_site_is_held_to_its_town_or_else_its_state() {
        // Milwaukee is at 43.063 N, 87.97 W, and Wisconsin ends at 42.49 N.
        let at = |latitude| Position::wrapped(latitude, -87.97);
        assert_eq!(far_from_home(at(42.06), "MILWAUKEE", "WI").unwrap(), "in Illinois (IL), 112 km from MILWAUKEE, WI");
        assert_eq!(far_from_home(at(42.46), "Milwaukee", "WI"), None);
        assert_eq!(far_from_home(at(42.06), "Madeup Falls", "WI"), None);
        assert_eq!(far_from_home(at(41.06), "", "Wisconsin").unwrap(), "in Illinois (IL), over 70 km from Wisconsin");
        assert_eq!(far_from_home(at(41.06), "Toronto", "ON"), None);
    }
}
