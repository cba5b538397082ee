//! Where, within an overlap, the undesired-to-desired ratio is really exceeded.

use ::contour::ContourBuilder;
use geo::orient::Direction;
use geo::{BooleanOps, Coord, CoordsIter, Intersects, Line, LinesIter, MapCoords, MultiPolygon, Orient, Rect};

use super::ContourPair;
use crate::atlas::bounds_of;
use crate::error::Result;
use crate::geodesy::{azimuth_deg, length};
use crate::vectors;

/// Points along each side of the grids that find the area and then trace it.
const COARSE: usize = 16;
const FINE: usize = 40;
/// One vertex of the overlap in this many is tried, in case the area is a sliver along its edge.
const EDGE_STRIDE: usize = 3;
/// A vertex where both contours meet is at the ratio exactly, give or take this.
const AT_RATIO_DB: f64 = 0.01;
/// Rounds of closing in on an interferer that stands in the overlap.
const ROUNDS_AT_SITE: usize = 3;
/// Each window keeps this many of the last grid's steps around what was found.
const BORDER_STEPS: f64 = 1.5;

/// The part of `overlap` where the interferer's field exceeds the protected station's by more than
/// the ratio of their two contours. Both are on the protected station's plane.
pub(crate) fn interference_area(pair: &ContourPair<'_>, overlap: &MultiPolygon) -> Result<MultiPolygon> {
    let [interferer, protected] = pair.facilities();
    // Around a translator the area may be a few metres in an overlap of kilometres, so close in on it.
    let mut window = bounds_of(overlap.coords_iter());
    let site = Some(protected.site_of(interferer)).filter(|site| window.intersects(site));
    let mut edge = exceeding(pair, overlap.coords_iter().step_by(EDGE_STRIDE).collect(), -AT_RATIO_DB)?;
    edge.extend(site);
    for _ in 0..if site.is_some() { ROUNDS_AT_SITE } else { 1 } {
        let (step, points) = grid(window, COARSE);
        let mut found = exceeding(pair, points, 0.0)?;
        found.extend(&edge);
        if found.is_empty() {
            return Ok(MultiPolygon::empty());
        }
        let inner = bounds_of(found);
        window = Rect::new(inner.min() - step * BORDER_STEPS, inner.max() + step * BORDER_STEPS);
    }
    let (step, points) = grid(window, FINE);
    let values = excess_db(pair, &points)?;
    let traced =
        ContourBuilder::new(FINE, FINE, true).contours(&values, &[0.0]).ok().and_then(|mut levels| levels.pop());
    // The tracer puts each value at the centre of a unit cell.
    let place = |cell: Coord| window.min() + Coord { x: (cell.x - 0.5) * step.x, y: (cell.y - 0.5) * step.y };
    Ok(traced.map_or_else(MultiPolygon::empty, |level| clipped(level.geometry().map_coords(place), overlap)))
}

/// The part of an area that is inside an overlap. That is all of it, where no edge of the overlap comes near.
fn clipped(area: MultiPolygon, overlap: &MultiPolygon) -> MultiPolygon {
    let bounds = bounds_of(area.coords_iter());
    let is_far = |edge: Line| !Rect::new(edge.start, edge.end).intersects(&bounds);
    if overlap.lines_iter().all(is_far) && overlap.intersects(&bounds.center()) {
        return area.orient(Direction::Default);
    }
    area.intersection(overlap)
}

/// How far the ratio is exceeded at each of some points on the protected station's plane.
fn excess_db(pair: &ContourPair<'_>, points: &[Coord]) -> Result<Vec<f64>> {
    let [interferer, protected] = pair.facilities();
    let ratio_db = pair.interfering.dbu - pair.protected_level.dbu;
    let furthest =
        |km: f64, point: &Coord| if point.x.abs() + point.y.abs() > km { point.x.abs() + point.y.abs() } else { km };
    let extent_km = pair.distance_km + points.iter().fold(0.0, furthest);
    let mut carried = points.to_vec();
    let transfer = protected.site.frame.to(&interferer.site.frame);
    vectors::widest(
        #[inline(always)]
        || transfer.apply_all(&mut carried, extent_km),
    );
    let undesired = fields_dbu(interferer.field_at(pair.interfering)?, &carried);
    let desired = fields_dbu(protected.field_at(pair.protected_level.at_own_facilities())?, points);
    Ok(undesired.iter().zip(desired).map(|(undesired, desired)| undesired - desired - ratio_db).collect())
}

/// Each step is a loop of its own, so that the processor works on many points at once.
fn fields_dbu(field_at: impl Fn(f64, f64) -> f64, points: &[Coord]) -> Vec<f64> {
    let [mut azimuths_deg, mut distances_km] = [(); 2].map(|()| vec![0.0; points.len()]);
    vectors::widest(
        #[inline(always)]
        || {
            for ((point, azimuth), km) in points.iter().zip(&mut azimuths_deg).zip(&mut distances_km) {
                (*azimuth, *km) = (azimuth_deg(*point), length(*point));
            }
        },
    );
    let mut fields_dbu = azimuths_deg;
    vectors::widest(
        #[inline(always)]
        || {
            for (value, km) in fields_dbu.iter_mut().zip(&distances_km) {
                *value = field_at(*value, *km);
            }
        },
    );
    fields_dbu
}

/// Those of the points where the excess is over `least_db`.
fn exceeding(pair: &ContourPair<'_>, points: Vec<Coord>, least_db: f64) -> Result<Vec<Coord>> {
    let excess_db = excess_db(pair, &points)?;
    Ok(points.into_iter().zip(excess_db).filter(|(_, db)| *db > least_db).map(|(point, _)| point).collect())
}

fn grid(window: Rect, side: usize) -> (Coord, Vec<Coord>) {
    let step = (window.max() - window.min()) / (side - 1) as f64;
    let mut points = Vec::with_capacity(side * side);
    for y in (0..side).map(|row| row as f64 * step.y) {
        points.extend((0..side).map(|column| window.min() + Coord { x: column as f64 * step.x, y }));
    }
    (step, points)
}

#[cfg(test)]
mod tests {
    use geo::Area;
    use proptest::prelude::*;

    use super::*;
    use crate::contour::Contour;

    proptest! {
        #![proptest_config(crate::testing::seeded(60))]

        #[test]
        fn clipping_leaves_what_an_intersection_does(east_km in 0.0..30.0, side_km in 0.1..9.0, notch_km in 1.0..20.0f32) {
            let overlap = Contour::from_radii(std::array::from_fn(|k| if k == 90 { notch_km } else { 20.0 })).polygon();
            let area = MultiPolygon::from(Rect::new((east_km, -1.0), (east_km + side_km, side_km)).to_polygon());
            let plain_km2 = area.intersection(&overlap).signed_area();
            prop_assert!((clipped(area, &overlap).signed_area() - plain_km2).abs() < 1e-5);
        }
    }
}
