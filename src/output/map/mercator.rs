//! The plane of the interactive maps: Web Mercator, which is that of the USGS's tiles. `script/plane.js` is its twin.

use std::fmt::Write;

use geo::{Coord, Rect};

use crate::geodesy::{Position, longitude_near};

const EQUATOR_RADIUS_KM: f64 = 6378.137;
/// The plane is cut on the far side of the Earth from this meridian, so that Guam and Puerto Rico are on one sheet.
const MIDDLE_MERIDIAN: f64 = -110.0;
/// Where Web Mercator ends.
const HIGHEST_LATITUDE: f64 = 85.0;
/// A script's coordinates are whole metres, and run south.
const PER_KM: f64 = 1000.0;

pub(crate) fn project(position: Position) -> Coord {
    let north = position.latitude.clamp(-HIGHEST_LATITUDE, HIGHEST_LATITUDE).to_radians().tan().asinh();
    Coord { x: longitude_near(position.longitude, MIDDLE_MERIDIAN).to_radians(), y: north } * EQUATOR_RADIUS_KM
}

pub(crate) fn unproject(point: Coord) -> Position {
    let Coord { x, y } = point / EQUATOR_RADIUS_KM;
    Position::wrapped(y.sinh().atan().to_degrees(), x.to_degrees())
}

/// A point as a script takes it.
pub(crate) fn spot(point: Coord) -> [i64; 2] {
    [(point.x * PER_KM).round() as i64, (-point.y * PER_KM).round() as i64]
}

/// A box as a script takes it: left, top, right and bottom.
pub(crate) fn corners(bounds: Rect) -> [i64; 4] {
    let ([left, bottom], [right, top]) = (spot(bounds.min()), spot(bounds.max()));
    [left, top, right, bottom]
}

/// The reverse of [`corners`].
pub(crate) fn window([left, top, right, bottom]: [f64; 4]) -> Rect {
    Rect::new(Coord { x: left, y: -top } / PER_KM, Coord { x: right, y: -bottom } / PER_KM)
}

/// Each path as its first point and then the steps from each point to the next, with spaces between.
pub(crate) fn packed(paths: &[Vec<Coord>]) -> Vec<String> {
    let pack = |path: &Vec<Coord>| {
        let (mut text, mut last) = (String::new(), [0; 2]);
        for point in path.iter().map(|point| spot(*point)) {
            let _ = write!(text, "{} {} ", point[0] - last[0], point[1] - last[1]);
            last = point;
        }
        text.trim_end().to_owned()
    };
    paths.iter().map(pack).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The worked example of EPSG Guidance Note 7-2 for Popular Visualisation Pseudo-Mercator.
    #[test]
    fn the_plane_is_epsg_3857() {
        let position = Position::wrapped(24.0 + 22.0 / 60.0 + 54.433 / 3600.0, -(100.0 + 20.0 / 60.0));
        assert_eq!(spot(project(position)), [-11_169_056, -2_800_000]);
        assert!(unproject(Coord { x: -11_169.055_58, y: 2800.0 }).distance_km(position) < 1e-4);
    }
}
