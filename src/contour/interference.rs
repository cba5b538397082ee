//! Where, within an overlap, the undesired-to-desired ratio is really exceeded.

use ::contour::ContourBuilder;
use geo::{BooleanOps, Coord, CoordsIter, MapCoords, MultiPolygon, Rect};

use super::Facility;
use crate::atlas::bounds_of;
use crate::error::Result;
use crate::propagation::Curve;

/// Points along each side of the grids that find the area and then trace it.
const COARSE: usize = 16;
const FINE: usize = 40;

/// The part of `overlap` where the interferer's F(50,10) field exceeds the protected station's
/// F(50,50) field by more than `ratio_db`. Both are on the protected station's plane.
pub(crate) fn interference_area(
    interferer: &Facility,
    protected: &Facility,
    ratio_db: f64,
    overlap: &MultiPolygon,
) -> Result<MultiPolygon> {
    let (undesired, desired) = (interferer.field(Curve::F50_10)?, protected.field(Curve::F50_50)?);
    let transfer = protected.site.frame.to(&interferer.site.frame);
    let excess_db = |point: Coord| undesired(transfer.apply(point)) - desired(point) - ratio_db;

    // Around a translator the area may be a few metres in an overlap of kilometres, so close in on it.
    let mut window = bounds_of(overlap.coords_iter());
    let site = Some(protected.site_of(interferer)).filter(|site| geo::Intersects::intersects(&window, site));
    let mut edge: Vec<Coord> = overlap.coords_iter().step_by(3).filter(|point| excess_db(*point) > -0.01).collect();
    edge.extend(site);
    for _ in 0..if site.is_some() { 3 } else { 1 } {
        let (step, points) = grid(window, COARSE);
        let found: Vec<Coord> = points.filter(|point| excess_db(*point) > 0.0).chain(edge.iter().copied()).collect();
        if found.is_empty() {
            return Ok(MultiPolygon::empty());
        }
        let inner = bounds_of(found);
        window = Rect::new(inner.min() - step * 1.5, inner.max() + step * 1.5);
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
