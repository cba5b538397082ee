//! The FM zones of 47 CFR 73.205, and the two sides of the Mississippi.

use geo::Coord;

use super::regions::nearest_region;
use crate::geodesy::{KM_PER_DEGREE, Position, cross, heading, to_segment};

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Zone {
    One,
    /// California south of 40 N.
    OneA,
    /// Puerto Rico and the Virgin Islands: Zone I-A, with their own table of classes.
    Caribbean,
    Two,
}

/// A site off the base map's shore takes the state nearest within this distance.
const OFFSHORE_KM: f64 = 150.0;

// The lines of 73.205(a) and (b). A point is its latitude and longitude.
const CALIFORNIA_PARALLEL: f64 = 40.0;
const NORTHERN_PARALLEL: f64 = 43.5;
const WISCONSIN_MERIDIAN: f64 = -90.0;
const MAINE_PARALLEL: f64 = 45.0;
const MAINE_LINE: [(f64, f64); 2] = [(NORTHERN_PARALLEL, -71.0), (MAINE_PARALLEL, -69.0)];
/// From the coast at the North Carolina line to the West Virginia line.
const VIRGINIA_LINE: [(f64, f64); 2] = [(36.5504, -75.8671), (37.8167, -80.2083)];
/// Just past that line's western end. All of Virginia beyond is in Zone II.
const VIRGINIA_WEST: f64 = -80.3;
/// The standard parallels and the central meridian of the Albers map on which the lines are straight.
const ALBERS_PARALLELS: [f64; 2] = [29.5, 45.5];
const ALBERS_MERIDIAN: f64 = -96.0;

impl Zone {
    pub(crate) fn at(position: Position) -> Self {
        let Position { latitude, longitude } = position;
        let one = match nearest_region(position, OFFSHORE_KM).unwrap_or_default() {
            "PR" | "VI" => return Self::Caribbean,
            "CA" if latitude < CALIFORNIA_PARALLEL => return Self::OneA,
            "CT" | "DC" | "DE" | "IL" | "IN" | "MA" | "MD" | "NJ" | "OH" | "PA" | "RI" | "WV" => true,
            "MI" | "NH" | "NY" | "VT" => latitude <= NORTHERN_PARALLEL,
            "WI" => latitude <= NORTHERN_PARALLEL && longitude >= WISCONSIN_MERIDIAN,
            "VA" => !left_of(position, VIRGINIA_LINE) && longitude > VIRGINIA_WEST,
            "ME" => latitude <= NORTHERN_PARALLEL || (latitude <= MAINE_PARALLEL && !left_of(position, MAINE_LINE)),
            _ => false,
        };
        if one { Self::One } else { Self::Two }
    }

    pub(crate) fn name(self) -> &'static str {
        match self {
            Self::One => "Zone I",
            Self::OneA | Self::Caribbean => "Zone I-A",
            Self::Two => "Zone II",
        }
    }
}

/// Whether a point is left of a line that is straight on the Albers map that 73.205(a) names.
fn left_of(position: Position, [from, to]: [(f64, f64); 2]) -> bool {
    let albers = |(latitude, longitude): (f64, f64)| {
        let [south, north] = ALBERS_PARALLELS.map(f64::to_radians);
        let n = (south.sin() + north.sin()) / 2.0;
        let radius = (south.cos().powi(2) + 2.0 * n * (south.sin() - latitude.to_radians().sin())).sqrt() / n;
        heading(180.0 - n * (longitude - ALBERS_MERIDIAN)) * radius
    };
    cross(albers(to) - albers(from), albers((position.latitude, position.longitude)) - albers(from)) > 0.0
}

/// Which side of the Mississippi a site is on, for 47 CFR 74.1235(b).
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Bank {
    East,
    West,
    /// Too near the river's course through Minnesota or Louisiana to tell.
    Either,
}

/// The river from south to north where it is not a state line, to about 10 km. North of its
/// source the line runs on to Canada.
const LOUISIANA: &[(f64, f64)] = &[
    (28.5, -89.0),
    (29.15, -89.25),
    (29.35, -89.5),
    (29.65, -89.97),
    (29.94, -90.06),
    (29.95, -90.35),
    (30.04, -90.6),
    (30.11, -90.99),
    (30.3, -91.19),
    (30.5, -91.2),
    (30.73, -91.4),
    (31.0, -91.63),
];
const MINNESOTA: &[(f64, f64)] = &[
    (44.75, -92.8),
    (44.95, -93.1),
    (44.98, -93.26),
    (45.19, -93.39),
    (45.31, -93.79),
    (45.56, -94.15),
    (45.98, -94.37),
    (46.36, -94.2),
    (46.54, -93.71),
    (46.9, -93.3),
    (47.23, -93.52),
    (47.4, -94.1),
    (47.47, -94.88),
    (49.5, -95.2),
];
/// North of here the river is Louisiana's state line, and south of here Minnesota's.
const LEAVES_STATE_LINE: f64 = 31.0;
const JOINS_STATE_LINE: f64 = 44.75;
/// Half as much again as the courses above may be out.
const RIVER_DOUBT_KM: f64 = 15.0;

impl Bank {
    pub(crate) fn at(position: Position) -> Self {
        let river = match nearest_region(position, OFFSHORE_KM).unwrap_or_default() {
            "LA" if position.latitude < LEAVES_STATE_LINE => LOUISIANA,
            "MN" if position.latitude > JOINS_STATE_LINE => MINNESOTA,
            "AL" | "CT" | "DC" | "DE" | "FL" | "GA" | "IL" | "IN" | "KY" | "MA" | "MD" | "ME" | "MI" | "MS" | "NC"
            | "NH" | "NJ" | "NY" | "OH" | "PA" | "PR" | "RI" | "SC" | "TN" | "VA" | "VI" | "VT" | "WI" | "WV" => {
                return Self::East;
            }
            _ => return Self::West,
        };
        let flat = |(latitude, longitude): (f64, f64)| {
            Coord {
                x: (longitude - position.longitude) * position.latitude.to_radians().cos(),
                y: latitude - position.latitude,
            } * KM_PER_DEGREE
        };
        let reaches = || river.windows(2).map(|pair| (flat(pair[0]), flat(pair[1])));
        let passes_due_west =
            |(a, b): (Coord, Coord)| (a.y > 0.0) != (b.y > 0.0) && a.x - (b.x - a.x) * a.y / (b.y - a.y) < 0.0;
        if reaches().any(|(a, b)| to_segment(Coord::zero(), a, b) < RIVER_DOUBT_KM) {
            Self::Either
        } else if reaches().any(passes_due_west) {
            Self::East
        } else {
            Self::West
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn cities_fall_in_their_zones() {
        for (city, latitude, longitude, zone, bank) in [
            ("Richmond", 37.54, -77.44, Zone::One, Bank::East),
            ("Roanoke", 37.27, -79.94, Zone::Two, Bank::East),
            ("Syracuse", 43.05, -76.15, Zone::One, Bank::East),
            ("Watertown", 43.97, -75.91, Zone::Two, Bank::East),
            ("Portland, Maine", 43.66, -70.26, Zone::One, Bank::East),
            ("Presque Isle", 46.68, -68.02, Zone::Two, Bank::East),
            ("Rumford", 44.55, -70.55, Zone::Two, Bank::East),
            ("Madison", 43.07, -89.4, Zone::One, Bank::East),
            ("Duluth", 46.8, -92.15, Zone::Two, Bank::East),
            ("Mankato", 44.16, -94.0, Zone::Two, Bank::West),
            ("Hammond", 30.5, -90.46, Zone::Two, Bank::East),
            ("Lafayette", 30.22, -92.02, Zone::Two, Bank::West),
            ("New Orleans", 29.95, -90.07, Zone::Two, Bank::Either),
            ("Fresno", 36.74, -119.79, Zone::OneA, Bank::West),
            ("Redding", 40.59, -122.39, Zone::Two, Bank::West),
            ("San Juan", 18.41, -66.06, Zone::Caribbean, Bank::East),
        ] {
            let position = Position::wrapped(latitude, longitude);
            assert_eq!((Zone::at(position), Bank::at(position)), (zone, bank), "{city}");
        }
    }
}
