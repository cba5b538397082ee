//! Land, states, borders, places and people.

mod area;
mod border;
pub(crate) mod layers;
mod population;
mod shape;
mod zones;

use std::sync::LazyLock;

pub(crate) use area::{Area, bounds_of};
pub(crate) use border::{BORDER_DOUBT_KM, Country, HORIZON_KM};
pub use population::Population;
pub(crate) use shape::Shape;
pub(crate) use zones::{Bank, Zone};

use crate::geodesy::Position;
use layers::Feature;

/// Within this distance of its shoreline, the base map cannot tell land from water.
pub(crate) const SHORE_DOUBT_KM: f64 = 3.0;

/// All land, of any country. The Great Lakes are water, and smaller lakes are land.
pub(crate) static LAND: LazyLock<Area> = LazyLock::new(|| indexed(&layers::LAND));
static REGIONS: LazyLock<Area> = LazyLock::new(|| indexed(&layers::REGIONS));

fn indexed(features: &[Feature]) -> Area {
    Area::new(features.iter().map(|feature| feature.paths.iter().map(Vec::as_slice)))
}

/// Builds the indexes that nearly every study needs, so that a spare thread can do it while files are read.
pub(crate) fn prepare() {
    LazyLock::force(&LAND);
    LazyLock::force(&REGIONS);
    // Many runs never ask about a border, so nothing waits for these.
    rayon::spawn(border::prepare);
}

pub(crate) fn is_land(position: Position) -> bool {
    LAND.contains(position)
}

pub(crate) fn near_shore(position: Position) -> bool {
    LAND.nearest_edge(position, SHORE_DOUBT_KM).is_some()
}

/// The state's postal code or the other country's name, or nothing over water.
pub(crate) fn region_at(position: Position) -> Option<&'static str> {
    REGIONS.owner(position).map(|owner| layers::REGIONS[owner].name)
}

pub(crate) fn is_state(region: &str) -> bool {
    region.len() == 2
}

/// Whether this is land of the United States or its territories.
pub(crate) fn is_domestic_land(position: Position) -> bool {
    region_at(position).is_some_and(is_state)
}

/// The region here, or else the nearest within `radius_km`.
pub(crate) fn nearest_region(position: Position, radius_km: f64) -> Option<&'static str> {
    region_at(position).or_else(|| REGIONS.nearest_edge(position, radius_km).map(|edge| layers::REGIONS[edge.1].name))
}

/// The outline of a state or territory, by postal code.
pub(crate) fn state(code: &str) -> Option<&'static Area> {
    regions().find(|region| is_state(region.0) && region.0.eq_ignore_ascii_case(code)).map(|region| region.1)
}

fn regions() -> impl Iterator<Item = (&'static str, &'static Area)> {
    static STATES: LazyLock<Vec<(&str, Area)>> = LazyLock::new(|| {
        layers::REGIONS
            .iter()
            .filter(|region| is_state(region.name))
            .map(|state| (state.name, indexed(std::slice::from_ref(state))))
            .collect()
    });
    STATES.iter().map(|(name, area)| (*name, area))
}

/// The states and territories with land within `radius_km`, among those that `wanted` picks.
pub(crate) fn states_within(position: Position, radius_km: f64, wanted: impl Fn(&str) -> bool) -> Vec<&'static str> {
    let (tall, wide) = position.extent_deg(radius_km);
    let in_reach = |area: &Area| {
        let (low, high) = (area.bounds.min(), area.bounds.max());
        let by_latitude = position.latitude + tall >= low.y && position.latitude - tall <= high.y;
        let by_longitude =
            area.bounds.width() > 180.0 || (position.longitude + wide >= low.x && position.longitude - wide <= high.x);
        by_latitude && by_longitude && (area.contains(position) || area.nearest_edge(position, radius_km).is_some())
    };
    regions().filter(|(name, area)| wanted(name) && in_reach(area)).map(|region| region.0).collect()
}

/// The height of the open water here: a Great Lake's surface, or else sea level.
pub(crate) fn water_level_m(position: Position) -> f64 {
    let Position { latitude, longitude } = position;
    if !((41.0..49.2).contains(&latitude) && (-92.5..-75.5).contains(&longitude)) {
        0.0
    } else if longitude > -80.0 && latitude > 43.1 && latitude < 44.4 || longitude > -78.0 {
        75.0
    } else if latitude > 46.35 {
        183.0
    } else if latitude > 43.0 || longitude < -85.0 {
        176.0
    } else {
        175.0
    }
}

/// `Harrisburg, PA`, or `4 km from Harrisburg, PA`.
pub(crate) fn describe(position: Position) -> Option<String> {
    let (tall, wide) = position.extent_deg(60.0);
    let places = layers::PLACES.iter().map(|place| (place, Position::from_coord(place.paths[0][0])));
    let near = places.filter(|(_, at)| {
        (at.latitude - position.latitude).abs() < tall && (at.longitude - position.longitude).abs() < wide
    });
    // A larger town is the better landmark from a little further off.
    let remoteness =
        |(place, at): &(&Feature, Position)| (at.distance_km(position) + 2.0) / (1.0 + place.rank as f64).sqrt();
    let (place, at) = near.min_by(|a, b| remoteness(a).total_cmp(&remoteness(b)))?;
    let name = format!("{}, {}", place.name, nearest_region(at, 30.0)?);
    let km = at.distance_km(position).round();
    Some(if km < 2.0 { name } else { format!("{km} km from {name}") })
}

/// The largest Census place of that name in that state.
pub(crate) fn find_place(name: &str, state: &str) -> Option<Position> {
    let named = layers::PLACES.iter().filter(|place| place.name.eq_ignore_ascii_case(name));
    named
        .map(|place| Position::from_coord(place.paths[0][0]))
        .find(|at| nearest_region(*at, 30.0).is_some_and(|code| code.eq_ignore_ascii_case(state)))
}

/// What is probably wrong with coordinates that are meant to be in the United States or its territories.
/// Unless `strict`, they are wrong only if a swap or a sign would bring them home.
pub(crate) fn misplacement(position: Position, strict: bool) -> Option<String> {
    let Position { latitude, longitude } = position;
    let near_home = |position: Position, km: f64| !states_within(position, km, |_| true).is_empty();
    if is_domestic_land(position) || near_home(position, 400.0) {
        return None;
    }
    let guesses = [
        (latitude, -longitude),
        (longitude, latitude),
        (-latitude, longitude),
        (longitude, -latitude),
        (-latitude, -longitude),
    ];
    let guess = guesses
        .into_iter()
        .enumerate()
        .find(|(_, (lat, lon))| Position::new(*lat, *lon).is_ok_and(|guess| near_home(guess, 30.0)));
    let fix = match guess {
        Some((1 | 3, (lat, lon))) => format!("They look swapped: try latitude {lat}, longitude {lon}"),
        Some((_, (lat, lon))) => {
            format!("A sign looks wrong, as west and south are negative: try latitude {lat}, longitude {lon}")
        }
        None if strict && longitude > 0.0 && longitude < 170.0 => "West longitude is negative".to_owned(),
        None => return None,
    };
    Some(format!("latitude {latitude}, longitude {longitude} is outside the United States and its territories. {fix}"))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn land_and_country_are_known() {
        for (latitude, longitude, region) in [
            (40.27, -76.89, Some("PA")),
            (13.45, 144.78, Some("GU")),
            (-14.31, -170.75, Some("AS")),
            (18.2, -66.5, Some("PR")),
            (52.9, 173.0, Some("AK")),
            (19.6, -155.5, Some("HI")),
            (36.25, -116.82, Some("CA")),
            (43.7, -79.4, Some("Canada")),
            (31.6, -106.45, Some("Mexico")),
            (42.2, -81.0, None),
            (43.0, -87.0, None),
            (47.5, -87.5, None),
            (38.0, -73.0, None),
        ] {
            let position = Position::wrapped(latitude, longitude);
            assert_eq!(region_at(position), region, "{position:?}");
            assert_eq!(is_land(position), region.is_some(), "{position:?}");
        }
    }

    /// `docs/accuracy.md` gives what this prints.
    #[test]
    #[ignore = "needs the reference data"]
    fn people_live_on_the_base_map_s_land() {
        let folder = std::env::var("FMCONTOUR_REFERENCE_DATA")
            .expect("FMCONTOUR_REFERENCE_DATA must name the reference data's folder");
        let mut centres =
            crate::input::population::points(&std::path::Path::new(&folder).join("census/CenPop2020_Mean_BG.txt.gz"))
                .unwrap();
        centres.retain(|centre| centre.1 > 0);
        let afloat: Vec<Position> = centres.iter().map(|centre| centre.0).filter(|at| !is_land(*at)).collect();
        let beyond = |km: f64| afloat.iter().filter(|at| LAND.nearest_edge(**at, km).is_none()).count();
        let abroad =
            centres.iter().filter(|centre| region_at(centre.0).is_some_and(|region| !is_state(region))).count();
        println!(
            "{} centres: {} in water, {} by over 1 km, {} by over 3 km; {abroad} abroad",
            centres.len(),
            afloat.len(),
            beyond(1.0),
            beyond(SHORE_DOUBT_KM)
        );
        assert!(afloat.len() * 100 < centres.len() && beyond(SHORE_DOUBT_KM) * 5000 < centres.len());
    }

    #[test]
    fn neighbouring_states_and_towns_are_found() {
        let harrisburg = find_place("harrisburg", "pa").unwrap();
        assert!(harrisburg.distance_km(Position::wrapped(40.2732, -76.8867)) < 2.0);
        // The Mason-Dixon line, at 39.72 N, is 62 km south.
        assert_eq!(states_within(harrisburg, 60.0, |_| true), ["PA"]);
        assert_eq!(states_within(harrisburg, 64.0, |state| state != "PA"), ["MD"]);
        assert_eq!(describe(harrisburg).unwrap(), "Harrisburg, PA");
    }
}
