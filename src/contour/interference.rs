//! Where, within an overlap, the undesired-to-desired ratio is really exceeded.

use ::contour::ContourBuilder;
use geo::{BooleanOps, Coord, CoordsIter, MapCoords, MultiPolygon, Rect};

use super::ContourPair;
use crate::atlas::bounds_of;
use crate::error::Result;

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
    let ratio_db = pair.interfering.dbu - pair.protected_level.dbu;
    let undesired = interferer.field(pair.interfering)?;
    let desired = protected.field(pair.protected_level.at_own_facilities())?;
    let transfer = protected.site.frame.to(&interferer.site.frame);
    let excess_db = |point: Coord| undesired(transfer.apply(point)) - desired(point) - ratio_db;

    // Around a translator the area may be a few metres in an overlap of kilometres, so close in on it.
    let mut window = bounds_of(overlap.coords_iter());
    let site = Some(protected.site_of(interferer)).filter(|site| geo::Intersects::intersects(&window, site));
    let mut edge: Vec<Coord> =
        overlap.coords_iter().step_by(EDGE_STRIDE).filter(|point| excess_db(*point) > -AT_RATIO_DB).collect();
    edge.extend(site);
    for _ in 0..if site.is_some() { ROUNDS_AT_SITE } else { 1 } {
        let (step, points) = grid(window, COARSE);
        let found: Vec<Coord> = points.filter(|point| excess_db(*point) > 0.0).chain(edge.iter().copied()).collect();
        if found.is_empty() {
            return Ok(MultiPolygon::empty());
        }
        let inner = bounds_of(found);
        window = Rect::new(inner.min() - step * BORDER_STEPS, inner.max() + step * BORDER_STEPS);
    }
    let (step, points) = grid(window, FINE);
    let values: Vec<f64> = points.map(excess_db).collect();
    let traced =
        ContourBuilder::new(FINE, FINE, true).contours(&values, &[0.0]).ok().and_then(|mut levels| levels.pop());
    // The tracer puts each value at the centre of a unit cell.
    let place = |cell: Coord| window.min() + Coord { x: (cell.x - 0.5) * step.x, y: (cell.y - 0.5) * step.y };
    Ok(traced.map_or_else(MultiPolygon::empty, |level| level.geometry().map_coords(place).intersection(overlap)))
}

fn grid(window: Rect, side: usize) -> (Coord, impl Iterator<Item = Coord>) {
    let step = (window.max() - window.min()) / (side - 1) as f64;
    (
        step,
        (0..side * side)
            .map(move |i| window.min() + Coord { x: (i % side) as f64 * step.x, y: (i / side) as f64 * step.y }),
    )
}
