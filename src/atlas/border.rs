//! How far Canada and Mexico are.

use std::sync::LazyLock;

use rstar::primitives::Line;
use rstar::{PointDistance, RTree};

use super::layers::OUTLINES;
use crate::geodesy::{EARTH_RADIUS_KM, Position, arc_of_chord_km};

/// The base map's borders may be this far out.
pub(crate) const BORDER_DOUBT_KM: f64 = 3.0;
/// No rule looks further than this.
pub(crate) const HORIZON_KM: f64 = 600.0;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Country {
    Canada,
    Mexico,
}

/// Each country's outline as chords of the unit sphere.
static TREES: [LazyLock<RTree<Line<[f64; 3]>>>; 2] =
    [LazyLock::new(|| Country::Canada.index()), LazyLock::new(|| Country::Mexico.index())];

pub(super) fn prepare() {
    TREES.iter().for_each(|tree| _ = LazyLock::force(tree));
}

impl Country {
    pub(crate) const BOTH: [Self; 2] = [Self::Canada, Self::Mexico];

    pub(crate) fn name(self) -> &'static str {
        match self {
            Self::Canada => "Canada",
            Self::Mexico => "Mexico",
        }
    }

    pub(crate) fn of_code(code: &str) -> Option<Self> {
        match code {
            "CA" => Some(Self::Canada),
            "MX" => Some(Self::Mexico),
            _ => None,
        }
    }

    fn index(self) -> RTree<Line<[f64; 3]>> {
        let paths = OUTLINES.iter().filter(|outline| outline.name == self.name()).flat_map(|outline| &outline.paths);
        let mut chords = Vec::new();
        for pair in paths.flat_map(|path| path.windows(2)) {
            // A long stretch follows its parallel, not a chord.
            let step = pair[1] - pair[0];
            let pieces = (step.x.hypot(step.y) / 0.1).ceil().max(1.0);
            let point = |i: usize| Position::from_coord(pair[0] + step * (i as f64 / pieces)).unit_vector();
            chords.extend((0..pieces as usize).map(|i| Line::new(point(i), point(i + 1))));
        }
        RTree::bulk_load(chords)
    }

    /// The distance to the border or the coast, whichever is nearer. Infinite beyond 600 km.
    pub(crate) fn distance_km(self, position: Position) -> f64 {
        let out_of_range = match self {
            Self::Canada => position.latitude < 36.0,
            Self::Mexico => position.latitude > 38.5 || !(-126.0..-80.0).contains(&position.longitude),
        };
        if out_of_range || self.outline_within(position, HORIZON_KM).next().is_none() {
            return f64::INFINITY;
        }
        let point = position.unit_vector();
        let nearest =
            TREES[self as usize].nearest_neighbor(point).map(|chord| arc_of_chord_km(chord.distance_2(&point).sqrt()));
        nearest.filter(|km| *km < HORIZON_KM).unwrap_or(f64::INFINITY)
    }

    /// The stretches of its outline within `radius_km`, each as two unit vectors.
    pub(crate) fn outline_within(self, position: Position, radius_km: f64) -> impl Iterator<Item = [[f64; 3]; 2]> {
        let chords =
            TREES[self as usize].locate_within_distance(position.unit_vector(), (radius_km / EARTH_RADIUS_KM).powi(2));
        chords.map(|chord| [chord.from, chord.to])
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn distances_match_the_treaty_parallels() {
        // One degree is 111.2 km. The borders follow 49 N in Montana and 31°47′ N in New Mexico.
        assert!((Country::Canada.distance_km(Position::wrapped(47.0, -110.0)) - 222.4).abs() < 1.5);
        assert!((Country::Mexico.distance_km(Position::wrapped(32.7833, -107.4)) - 111.2).abs() < 1.5);
        // From Erie the border is in mid-lake, well short of Long Point, 46 km off.
        assert!((18.0..32.0).contains(&Country::Canada.distance_km(Position::wrapped(42.13, -80.09))));
        assert!(Country::Mexico.distance_km(Position::wrapped(40.0, -77.0)).is_infinite());
    }
}
