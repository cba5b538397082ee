//! Land and water, by the base map.

use std::sync::LazyLock;

use super::area::Area;
use super::layers::{self, indexed};
use crate::geodesy::Position;

/// Within this distance of its shoreline, the base map cannot tell land from water.
pub(crate) const SHORE_DOUBT_KM: f64 = 3.0;

/// All land, of any country. The Great Lakes are water, and smaller lakes are land.
pub(crate) static LAND: LazyLock<Area> = LazyLock::new(|| indexed(&layers::LAND));

pub(crate) fn is_land(position: Position) -> bool {
    LAND.contains(position)
}

pub(crate) fn near_shore(position: Position) -> bool {
    LAND.nearest_edge(position, SHORE_DOUBT_KM).is_some()
}

/// A distance within which all is land. It looks only as far as the widest contours go.
pub(crate) fn inland_km(position: Position) -> f64 {
    const FURTHEST_KM: f64 = 350.0;
    /// Covers the error of the flat view that measures it.
    const SURE_SHARE: f64 = 0.9;
    let shore_km = || LAND.nearest_edge(position, FURTHEST_KM).map_or(FURTHEST_KM, |edge| edge.0);
    if is_land(position) { shore_km() * SURE_SHARE } else { 0.0 }
}
