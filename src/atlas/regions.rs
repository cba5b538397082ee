//! States, territories and other countries, by the base map.

use std::sync::LazyLock;

use geo::{Coord, Intersects, MultiPolygon, Rect};

use super::area::Area;
use super::layers::{self, indexed};
use crate::geodesy::Position;

pub(super) static REGIONS: LazyLock<Area> = LazyLock::new(|| indexed(&layers::REGIONS));

/// The state's postal code or the other country's name, or nothing over water.
pub(crate) fn region_at(position: Position) -> Option<&'static str> {
    REGIONS.owner(position).map(|owner| layers::REGIONS[owner].name)
}

pub(crate) fn is_state(region: &str) -> bool {
    region.len() == "PA".len()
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

/// The rings of the states that `wanted` picks, as far as they enter a box and with longitudes as it has them. A hole
/// is a ring of its own, so they are to be filled by the even-odd rule.
pub(crate) fn states_in(window: Rect, wanted: impl Fn(&str) -> bool) -> MultiPolygon {
    let states = layers::REGIONS.iter().filter(|region| is_state(region.name) && wanted(region.name));
    states.flat_map(|state| state.rings_in(window)).collect()
}

/// The states and territories with land within `radius_km`, among those that `wanted` picks.
pub(crate) fn states_within(position: Position, radius_km: f64, wanted: impl Fn(&str) -> bool) -> Vec<&'static str> {
    let (tall, wide) = position.extent_deg(radius_km);
    let may_reach = |area: &Area| {
        let (low, high) = (area.bounds.min(), area.bounds.max());
        let by_latitude = position.latitude + tall >= low.y && position.latitude - tall <= high.y;
        // Alaska lies on both sides of the antimeridian, so its box says nothing of longitude.
        let by_longitude =
            area.bounds.width() > 180.0 || (position.longitude + wide >= low.x && position.longitude - wide <= high.x);
        by_latitude && by_longitude
    };
    let reaches = |area: &Area| area.contains(position) || area.has_edge_within(position, radius_km);
    regions().filter(|(name, area)| may_reach(area) && wanted(name) && reaches(area)).map(|region| region.0).collect()
}

/// Tells which of some states a point is in, or is nearest to if it is in water. It is quick for a point far from all.
pub(crate) fn state_among(codes: &[&'static str]) -> impl Fn(Position) -> Option<&'static str> {
    /// Any inhabited island that the base map lacks is within this of its state, and within a degree.
    const ISLAND_KM: f64 = 50.0;
    let margin = Coord { x: 1.0, y: 1.0 };
    let boxes = codes.iter().filter_map(|code| state(code)).map(|area| area.bounds);
    let boxes = Vec::from_iter(boxes.map(|bounds| Rect::new(bounds.min() - margin, bounds.max() + margin)));
    move |position| {
        let point = Coord { x: position.longitude, y: position.latitude };
        boxes.iter().find(|bounds| bounds.intersects(&point))?;
        nearest_region(position, ISLAND_KM).filter(|region| codes.contains(region))
    }
}
