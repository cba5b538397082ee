//! The level of the Great Lakes, which are the only open water above the sea on the base map.

use std::ops::Range;

use geo::{Intersects, Rect};

use crate::geodesy::Position;

/// A box around all five, with no sea in it.
const LATITUDES: Range<f64> = 41.0..49.2;
const LONGITUDES: Range<f64> = -92.5..-75.5;

const SUPERIOR_M: f64 = 183.0;
const MICHIGAN_AND_HURON_M: f64 = 176.0;
/// Lake St. Clair's, which is a metre above Lake Erie's.
const ERIE_M: f64 = 175.0;
const ONTARIO_M: f64 = 75.0;

// Lines over land that part the lakes.
/// From Niagara Falls to the south of Georgian Bay.
const ONTARIO_LATITUDES: Range<f64> = 43.1..44.4;
const WEST_OF_ONTARIO: f64 = -80.0;
const EAST_OF_ERIE: f64 = -78.0;
const SOUTH_OF_SUPERIOR: f64 = 46.35;
const SOUTH_OF_HURON: f64 = 43.0;
const EAST_OF_MICHIGAN: f64 = -85.0;

/// The height of the open water here: a Great Lake's surface, or else sea level.
pub(crate) fn water_level_m(position: Position) -> f64 {
    let Position { latitude, longitude } = position;
    if !LATITUDES.contains(&latitude) || !LONGITUDES.contains(&longitude) {
        0.0
    } else if longitude > EAST_OF_ERIE || (longitude > WEST_OF_ONTARIO && ONTARIO_LATITUDES.contains(&latitude)) {
        ONTARIO_M
    } else if latitude > SOUTH_OF_SUPERIOR {
        SUPERIOR_M
    } else if latitude > SOUTH_OF_HURON || longitude < EAST_OF_MICHIGAN {
        MICHIGAN_AND_HURON_M
    } else {
        ERIE_M
    }
}

/// A level that no open water in a box of degrees exceeds.
pub(crate) fn highest_water_m(bounds: Rect) -> f64 {
    let lakes = Rect::new((LONGITUDES.start, LATITUDES.start), (LONGITUDES.end, LATITUDES.end));
    if bounds.intersects(&lakes) { SUPERIOR_M } else { 0.0 }
}
