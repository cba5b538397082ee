//! Polygons as RFC 7946 wants them: rounded, still valid, anticlockwise, and split at the antimeridian.

use geo::{Coord, LineString, MultiPolygon, Polygon};
use i_overlay::core::fill_rule::FillRule;
use i_overlay::core::overlay::{IntOverlayOptions, Overlay};
use i_overlay::core::overlay_rule::OverlayRule;
use i_overlay::i_float::int::point::IntPoint;

use crate::atlas::bounds_of;
use crate::geodesy::cross;
use crate::vectors;

/// Six decimals of a degree, or 11 cm.
pub(super) const DECIMALS: i32 = 6;
pub(super) const PER_DEGREE: f64 = 10u32.pow(DECIMALS as u32) as f64;

pub(super) fn snapped(polygons: &MultiPolygon) -> MultiPolygon {
    let bounds = bounds_of(polygons.iter().flat_map(|polygon| polygon.exterior().coords().copied()));
    if let [polygon] = &polygons.0[..]
        && polygon.interiors().is_empty()
        && bounds.min().x >= -180.0
        && bounds.max().x <= 180.0
    {
        let mut ring = polygon.exterior().clone();
        let is_simple = vectors::widest(
            #[inline(always)]
            || {
                for point in &mut ring.0 {
                    *point = Coord { x: (point.x * PER_DEGREE).round(), y: (point.y * PER_DEGREE).round() };
                }
                is_star(&ring)
            },
        );
        if is_simple {
            ring.0.iter_mut().for_each(|point| *point = *point / PER_DEGREE);
            return Polygon::new(ring, Vec::new()).into();
        }
    }
    // Working in whole units, the overlay resolves any crossing that rounding makes.
    let mut pieces = Vec::new();
    for turn in
        [-360.0, 0.0, 360.0].into_iter().filter(|turn| bounds.min().x + turn < 180.0 && bounds.max().x + turn > -180.0)
    {
        let unit = |x: f64, y: f64| IntPoint::new((x * PER_DEGREE).round() as i32, (y * PER_DEGREE).round() as i32);
        let rings = polygons.iter().flat_map(|polygon| std::iter::once(polygon.exterior()).chain(polygon.interiors()));
        let subject: Vec<Vec<_>> =
            rings.map(|ring| ring.coords().skip(1).map(|point| unit(point.x + turn, point.y)).collect()).collect();
        let world = vec![vec![unit(-180.0, -90.0), unit(180.0, -90.0), unit(180.0, 90.0), unit(-180.0, 90.0)]];
        let mut overlay =
            Overlay::from_subj_and_clip_custom(&subject, &world, IntOverlayOptions::ogc(), Default::default());
        for shape in overlay.overlay(OverlayRule::Intersect, FillRule::EvenOdd) {
            let mut rings = shape.iter().map(|ring| {
                ring.iter().map(|point| Coord { x: f64::from(point.x), y: f64::from(point.y) } / PER_DEGREE).collect()
            });
            pieces.extend(rings.next().map(|exterior| Polygon::new(exterior, rings.collect())));
        }
    }
    MultiPolygon(pieces)
}

/// Whether a ring goes once round its mean point, always anticlockwise. Such a ring cannot cross
/// itself, and nearly every contour is one, so it keeps its 360 vertices as they are.
fn is_star(ring: &LineString) -> bool {
    let centre = ring.coords().fold(Coord::zero(), |sum, point| sum + *point) / ring.0.len() as f64;
    let edges = || ring.lines().map(|line| (line.start - centre, line.end - centre));
    edges().all(|(a, b)| cross(a, b) > 1.0) && edges().filter(|(a, b)| a.y < 0.0 && b.y >= 0.0).count() == 1
}

#[cfg(test)]
mod tests {
    use geo::{Area, CoordsIter, Validation, Winding};
    use proptest::prelude::*;

    use super::*;
    use crate::atlas::Shape;
    use crate::contour::Contour;
    use crate::geodesy::{Frame, Position};

    proptest! {
        #![proptest_config(crate::testing::seeded(24))]

        #[test]
        fn rounded_contours_stay_valid(
            radii in prop::collection::vec(prop::sample::select(vec![0.03, 0.031, 20.0, 22.0f32]), 1..40), longitude in 179.5..180.5,
        ) {
            let contour = Contour::from_radii(std::array::from_fn(|k| radii[k * radii.len() / 360]));
            let shape = Shape::from_plane(&Frame::at(Position::wrapped(52.0, longitude)), &contour.polygon());
            let rounded = snapped(&shape.polygons);
            prop_assert!(rounded.is_valid());
            prop_assert!(rounded.iter().all(|polygon| polygon.exterior().is_ccw()));
            prop_assert!(rounded.coords_iter().all(|point| point.x.abs() <= 180.0));
            prop_assert!((rounded.unsigned_area() / shape.polygons.unsigned_area() - 1.0).abs() < 0.005);
        }
    }
}
