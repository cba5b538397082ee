//! 47 CFR 73.208(c): the distance between two sites.

use geo::{Coord, Polygon};

use crate::geodesy::{Position, RADIALS, heading, longitude_near};

/// A distance this much short of a whole kilometre still rounds up to it.
const ROUNDING_KM: f64 = 0.5;
/// A ring has a corner at every second degree, and so strays 20 m from a circle of 130 km.
const RING_STEP_DEG: usize = 2;
/// Each round of scaling a corner's offset cuts its error a hundredfold.
const RING_ROUNDS: usize = 4;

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

/// A ring in degrees around every site whose rounded distance from `centre` is under `required_km`.
pub(crate) fn spacing_ring(centre: Coord, required_km: f64) -> Polygon {
    // Its sides touch the circle, and its corners lie outside.
    let corner_km = (required_km - ROUNDING_KM) / (RING_STEP_DEG as f64 / 2.0).to_radians().cos();
    let km_to = |offset: Coord| distance_km(Position::from_coord(centre), Position::from_coord(centre + offset));
    let corner = |azimuth_deg: usize| {
        let toward = heading(azimuth_deg as f64);
        let offset = Coord { x: toward.x / centre.y.to_radians().cos(), y: toward.y };
        centre + (0..RING_ROUNDS).fold(offset, |offset, _| offset * (corner_km / km_to(offset)))
    };
    Polygon::new((0..RADIALS).step_by(RING_STEP_DEG).rev().map(corner).collect(), Vec::new())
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

    /// Worked separately from the rule's steps, to the millimetre, so that its smallest terms count.
    #[test]
    fn every_term_is_that_of_the_rule_text() {
        for (to, expected_km) in [((42.0, -98.0), 444.130_675), ((38.0, -93.0), 439.173_297)] {
            let km = distance_km(Position::wrapped(38.0, -98.0), Position::wrapped(to.0, to.1));
            assert!((km - expected_km).abs() < 1e-6, "{km}");
        }
    }
}
