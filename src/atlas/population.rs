//! Where people live.

use geo::Rect;
use rstar::primitives::GeomWithData;
use rstar::{AABB, RTree};

use super::Shape;
use crate::geodesy::Position;

/// Centres of population, each with its people.
#[derive(Debug)]
pub(crate) struct Population {
    tree: RTree<GeomWithData<[f64; 2], u32>>,
}

impl Population {
    pub(crate) fn new(points: impl IntoIterator<Item = (Position, u32)>) -> Self {
        let points = points.into_iter().map(|(at, people)| GeomWithData::new([at.longitude, at.latitude], people));
        Self { tree: RTree::bulk_load(points.collect()) }
    }

    /// The centres in a box, whose longitudes may run past the antimeridian.
    fn within(&self, window: Rect) -> impl Iterator<Item = (Position, u32)> {
        let (low, high) = (window.min(), window.max());
        let turns = [(0.0, true), (360.0, low.x < -180.0), (-360.0, high.x > 180.0)];
        turns.into_iter().filter(|turn| turn.1).flat_map(move |(turn, _)| {
            let found =
                self.tree.locate_in_envelope(AABB::from_corners([low.x + turn, low.y], [high.x + turn, high.y]));
            found.map(|point| (Position::wrapped(point.geom()[1], point.geom()[0]), point.data))
        })
    }

    /// The centres in the box around a circle.
    pub(crate) fn around(&self, centre: Position, radius_km: f64) -> impl Iterator<Item = (Position, u32)> {
        self.within(centre.window(radius_km))
    }

    pub(crate) fn inside<'a>(&'a self, shape: &'a Shape) -> impl Iterator<Item = (Position, u32)> + 'a {
        self.within(shape.bounds()).filter(|point| shape.contains(point.0))
    }

    pub(crate) fn count(&self, shape: &Shape) -> u64 {
        self.inside(shape).map(|point| u64::from(point.1)).sum()
    }
}
