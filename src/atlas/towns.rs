//! The Census places that the base map has a point for.

use super::layers::{self, Feature};
use super::regions::{is_state, nearest_region};
use crate::geodesy::Position;

/// A town further off than this is no landmark.
const LANDMARK_KM: f64 = 60.0;
/// Within this distance of its point, a site is in the town.
const IN_TOWN_KM: f64 = 2.0;
/// A town's worth as a landmark goes as this power of its people, and none counts as less than a hamlet.
const FAME: f64 = 0.25;
const HAMLET_PEOPLE: f64 = 200.0;
/// A town on an island that the base map lacks is within this distance of its state.
pub(super) const OFFSHORE_KM: f64 = 30.0;

/// `Harrisburg, PA`, or `4 km from Harrisburg, PA`.
pub(crate) fn describe(position: Position) -> Option<String> {
    let (tall, wide) = position.extent_deg(LANDMARK_KM);
    let places = layers::PLACES.iter().map(|place| (place, Position::from_coord(place.paths[0][0])));
    let near = places.filter(|(_, at)| {
        (at.latitude - position.latitude).abs() < tall && (at.longitude - position.longitude).abs() < wide
    });
    // A larger town is the better landmark from a little further off.
    let remoteness = |(place, at): &(&Feature, Position)| {
        (at.distance_km(position) + IN_TOWN_KM) / (HAMLET_PEOPLE + place.population as f64).powf(FAME)
    };
    let (place, at) = near.min_by(|a, b| remoteness(a).total_cmp(&remoteness(b)))?;
    let name = format!("{}, {}", place.name, nearest_region(at, OFFSHORE_KM)?);
    let km = at.distance_km(position).round();
    Some(if km < IN_TOWN_KM { name } else { format!("{km} km from {name}") })
}

/// The largest Census place of that name in that state.
pub(crate) fn find_place(name: &str, state: &str) -> Option<Position> {
    let named = layers::PLACES.iter().filter(|place| place.name.eq_ignore_ascii_case(name));
    named
        .map(|place| Position::from_coord(place.paths[0][0]))
        .find(|at| nearest_region(*at, OFFSHORE_KM).is_some_and(|code| code.eq_ignore_ascii_case(state)))
}

/// The places whose names start with some text, which may end in a comma and a state. Those of just that name come
/// first, and then the most populous.
pub(crate) fn towns_starting(text: &str) -> impl Iterator<Item = (String, Position)> {
    let lower = text.to_lowercase();
    let (start, state) =
        match lower.split_once(',').or_else(|| lower.rsplit_once(' ').filter(|end| is_state(&end.1.to_uppercase()))) {
            Some((start, state)) => (start.trim(), state.trim().to_uppercase()),
            None => (lower.trim(), String::new()),
        };
    let mut named: Vec<_> =
        layers::PLACES.iter().filter(|place| place.name.to_lowercase().starts_with(start)).collect();
    named.sort_by_key(|place| place.name.len() != start.len() || place.population == 0);
    named.into_iter().filter_map(move |place| {
        let at = Position::from_coord(place.paths[0][0]);
        let code = nearest_region(at, OFFSHORE_KM).filter(|code| code.starts_with(&state))?;
        Some((format!("{}, {code}", place.name), at))
    })
}
