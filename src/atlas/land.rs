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
