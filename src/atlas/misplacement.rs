//! Slips in the signs and the order of coordinates.

use super::regions::{is_domestic_land, states_within};
use crate::geodesy::Position;

/// A Canadian or Mexican station that matters lies within this distance of the United States.
const NEIGHBOURHOOD_KM: f64 = 400.0;
/// A corrected point this near the base map's land is believable.
const OFFSHORE_KM: f64 = 30.0;
/// East of this lie the Aleutians, where a positive longitude is no slip.
const ALEUTIANS_WEST: f64 = 170.0;

/// What is probably wrong with coordinates that are meant to be in the United States or its territories.
/// Unless `strict`, they are wrong only if a swap or a sign would bring them home.
pub(crate) fn misplacement(position: Position, strict: bool) -> Option<String> {
    let Position { latitude, longitude } = position;
    let near_home = |position: Position, km: f64| !states_within(position, km, |_| true).is_empty();
    if is_domestic_land(position) || near_home(position, NEIGHBOURHOOD_KM) {
        return None;
    }
    let (sign, swap) = ("A sign looks wrong, as west and south are negative", "They look swapped");
    let likeliest_first = [
        (sign, latitude, -longitude),
        (swap, longitude, latitude),
        (sign, -latitude, longitude),
        (swap, longitude, -latitude),
        (sign, -latitude, -longitude),
    ];
    let guess = likeliest_first
        .into_iter()
        .find(|(_, lat, lon)| Position::new(*lat, *lon).is_ok_and(|guess| near_home(guess, OFFSHORE_KM)));
    let fix = match guess {
        Some((slip, lat, lon)) => format!("{slip}: try latitude {lat}, longitude {lon}"),
        None if strict && longitude > 0.0 && longitude < ALEUTIANS_WEST => "West longitude is negative".to_owned(),
        None => return None,
    };
    Some(format!("latitude {latitude}, longitude {longitude} is outside the United States and its territories. {fix}"))
}
