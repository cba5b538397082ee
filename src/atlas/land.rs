//! Land and water, by the base map.

use std::sync::{LazyLock, OnceLock};

use super::area::Area;
use super::layers::{self, indexed};
use crate::geodesy::Position;

/// Within this distance of its shoreline, the base map cannot tell land from water.
pub(crate) const SHORE_DOUBT_KM: f64 = 3.0;

/// All land, of any country. The Great Lakes are water, and smaller lakes are land.
pub(crate) static LAND: LazyLock<Area> = LazyLock::new(|| indexed(&layers::LAND));

pub(crate) fn is_land(position: Position) -> bool {
    is_deep_inland(position) || LAND.contains(position)
}

/// Whether a position's whole square degree is land, and none of it near the shore. Each square is looked at once.
fn is_deep_inland(Position { latitude, longitude }: Position) -> bool {
    const COLUMNS: usize = 361;
    const ROWS: usize = 181;
    /// From the middle of a square to its corner is 79 km at the most.
    const CLEAR_KM: f64 = 90.0;
    static SQUARES: LazyLock<Vec<OnceLock<bool>>> = LazyLock::new(|| vec![OnceLock::new(); ROWS * COLUMNS]);
    let (row, column) = ((latitude + 90.0) as usize, (longitude + 180.0) as usize);
    let middle = Position::wrapped(row as f64 - 89.5, column as f64 - 179.5);
    let is_clear = || LAND.contains(middle) && !LAND.has_edge_within(middle, CLEAR_KM);
    SQUARES.get(row * COLUMNS + column).is_some_and(|square| *square.get_or_init(is_clear))
}

pub(crate) fn near_shore(position: Position) -> bool {
    !is_deep_inland(position) && LAND.has_edge_within(position, SHORE_DOUBT_KM)
}

/// A distance within which all is land. It looks only as far as the widest contours go.
pub(crate) fn inland_km(position: Position) -> f64 {
    const FURTHEST_KM: f64 = 350.0;
    /// Covers the error of the flat view that measures it.
    const SURE_SHARE: f64 = 0.9;
    let shore_km = || LAND.nearest_edge(position, FURTHEST_KM).map_or(FURTHEST_KM, |edge| edge.0);
    if is_land(position) { shore_km() * SURE_SHARE } else { 0.0 }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;

    proptest! {
        #![proptest_config(crate::testing::seeded(400))]

        /// Around the Great Lakes and down the east coast.
        #[test]
        fn a_square_degree_says_what_the_edges_do(latitude in 36.0..48.0, longitude in -90.0..-70.0) {
            let at = Position::wrapped(latitude, longitude);
            prop_assert_eq!((is_land(at), near_shore(at)), (LAND.contains(at), LAND.nearest_edge(at, SHORE_DOUBT_KM).is_some()));
        }
    }
}
