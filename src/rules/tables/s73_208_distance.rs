//! 47 CFR 73.208(c): the distance between two sites.

use crate::geodesy::{Position, longitude_near};

/// Steps 3 to 7, with the rule's own coefficients. It holds up to 475 km.
pub(crate) fn distance_km(a: Position, b: Position) -> f64 {
    let middle = ((a.latitude + b.latitude) / 2.0).to_radians();
    let per_latitude = 111.132_09 - 0.566_05 * (2.0 * middle).cos() + 0.001_20 * (4.0 * middle).cos();
    let per_longitude = 111.415_13 * middle.cos() - 0.094_55 * (3.0 * middle).cos() + 0.000_12 * (5.0 * middle).cos();
    (per_latitude * (a.latitude - b.latitude)).hypot(per_longitude * longitude_near(a.longitude - b.longitude, 0.0))
}

/// Step 8: to the nearest kilometre.
pub(crate) fn rounded_km(a: Position, b: Position) -> f64 {
    distance_km(a, b).round()
}

#[cfg(test)]
mod tests {
    use geo::{Distance, Geodesic, Point};

    use super::*;

    #[test]
    fn the_formula_tracks_the_ellipsoid() {
        let geodesic_km = Geodesic.distance(Point::new(-76.8867, 40.2732), Point::new(-75.6624, 41.409)) / 1000.0;
        let km = distance_km(Position::wrapped(40.2732, -76.8867), Position::wrapped(41.409, -75.6624));
        assert!((km - geodesic_km).abs() < 0.02);
    }
}
