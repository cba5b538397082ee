//! A drawn area on the Earth: a contour, an overlap or a community.

use std::sync::OnceLock;

use geo::{CoordsIter, MultiPolygon, Rect};

use super::area::{Area, bounds_of};
use crate::geodesy::{Frame, KM_PER_DEGREE, Position};

/// Parallels across a shape when its area is summed.
const SLICES: usize = 200;

/// Polygons in degrees. Their longitudes run on past the antimeridian, so no ring jumps.
#[derive(Debug, Clone)]
pub(crate) struct Shape {
    pub(crate) polygons: MultiPolygon,
    index: OnceLock<Area>,
}

impl Shape {
    pub(crate) fn new(polygons: MultiPolygon) -> Self {
        Self { polygons, index: OnceLock::new() }
    }

    /// From polygons on a site's plane.
    pub(crate) fn from_plane(frame: &Frame, polygons: &MultiPolygon) -> Self {
        let mut polygons = polygons.clone();
        for polygon in &mut polygons {
            polygon.exterior_mut(|ring| frame.unproject_all(&mut ring.0));
            polygon.interiors_mut(|rings| rings.iter_mut().for_each(|ring| frame.unproject_all(&mut ring.0)));
        }
        Self::new(polygons)
    }

    pub(crate) fn bounds(&self) -> Rect {
        bounds_of(self.polygons.coords_iter())
    }

    pub(crate) fn index(&self) -> &Area {
        self.index.get_or_init(|| Area::of_polygons(&self.polygons))
    }

    pub(crate) fn contains(&self, position: Position) -> bool {
        self.index().contains(position)
    }

    pub(crate) fn holds_corners_of(&self, other: &Self) -> bool {
        other.polygons.coords_iter().all(|corner| self.contains(Position::from_coord(corner)))
    }

    /// Evenly spaced parallels, each with its stretches inside the shape.
    pub(crate) fn slices(&self, count: usize) -> impl Iterator<Item = (f64, Vec<(f64, f64)>)> {
        let index = self.index();
        (0..count).map(move |i| {
            let latitude = index.bounds.min().y + index.bounds.height() * (i as f64 + 0.5) / count as f64;
            (latitude, index.spans(latitude))
        })
    }

    /// The share of this shape's area that lies inside `other`, from 0 to 1.
    pub(crate) fn share_in(&self, other: &Area) -> f64 {
        let (mut whole, mut inside) = (0.0, 0.0);
        for (latitude, spans) in self.slices(SLICES) {
            let others = other.spans(latitude);
            let km_per_degree = KM_PER_DEGREE * latitude.to_radians().cos();
            for (west, east) in spans {
                whole += (east - west) * km_per_degree;
                // The two may be written on different sides of the antimeridian.
                for turn in [-360.0, 0.0, 360.0] {
                    inside += km_per_degree
                        * others
                            .iter()
                            .map(|span| (east.min(span.1 + turn) - west.max(span.0 + turn)).max(0.0))
                            .sum::<f64>();
                }
            }
        }
        if whole > 0.0 { (inside / whole).min(1.0) } else { 0.0 }
    }
}
