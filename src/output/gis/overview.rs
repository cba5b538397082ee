//! A large study's overlaps as a wide view needs them: every one, in a few vertices.

use geo::{Geometry, LineString, MultiPolygon, Polygon};

use super::layers::Feature;

/// The layer that has an overview, and the overview's own name.
pub(crate) const OF_LAYER: &str = "overlaps";
pub(crate) const NAME: &str = "overview";

/// Enough to look round where the widest overlap is a finger's breadth.
const MOST_VERTICES: usize = 16;
/// Enough to style an overlap and to find it in the full layer.
const PROPERTIES: [&str; 4] = ["rule", "verdict", "interferer_call", "protected_call"];

pub(super) fn of((geometry, properties): &Feature) -> Feature {
    let geometry = match geometry {
        Geometry::MultiPolygon(polygons) => MultiPolygon::from_iter(polygons.iter().map(outline)).into(),
        other => other.clone(),
    };
    let kept = PROPERTIES.iter().filter_map(|name| properties.get_key_value(*name));
    (geometry, kept.map(|(name, value)| (name.clone(), value.clone())).collect())
}

fn outline(polygon: &Polygon) -> Polygon {
    let ring = &polygon.exterior().0;
    Polygon::new(LineString::from_iter(ring.iter().copied().step_by(ring.len().div_ceil(MOST_VERTICES))), Vec::new())
}
