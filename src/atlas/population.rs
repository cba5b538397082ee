//! Where people live.

use geo::{MultiPolygon, Rect};
use rstar::primitives::GeomWithData;
use rstar::{AABB, RTree};

use super::shape::Shape;
use crate::geodesy::Position;

/// On average, a census block with anyone in it has about 60 people, and a block group 1,400.
const MOST_A_BLOCK: u64 = 400;

/// Centres of population, each with its people.
///
/// ```
/// use fmcontour::{Population, Position};
///
/// // Two invented villages.
/// let people = Population::new([(Position::new(40.8, -76.2)?, 300), (Position::new(41.5, -76.2)?, 50)]);
/// let county = geo::Rect::new((-76.5, 40.5), (-76.0, 41.0)).to_polygon();
/// assert_eq!(people.count_in(&county.into()), 300);
/// # Ok::<(), fmcontour::Error>(())
/// ```
#[derive(Debug)]
pub struct Population {
    tree: RTree<GeomWithData<[f64; 2], u32>>,
    is_coarse: bool,
}

impl Population {
    /// Indexes the centres.
    pub fn new(points: impl IntoIterator<Item = (Position, u32)>) -> Self {
        let points = points.into_iter().map(|(at, people)| GeomWithData::new([at.longitude, at.latitude], people));
        let points: Vec<_> = points.collect();
        let peopled = points.iter().map(|point| u64::from(point.data)).filter(|people| *people > 0);
        let is_coarse = peopled.clone().sum::<u64>() > MOST_A_BLOCK * peopled.count() as u64;
        Self { tree: RTree::bulk_load(points), is_coarse }
    }

    /// Whether its centres are those of block groups, or of something larger still.
    pub(crate) fn is_coarse(&self) -> bool {
        self.is_coarse
    }

    /// The people whose centres lie in polygons of longitude and latitude.
    pub fn count_in(&self, polygons: &MultiPolygon) -> u64 {
        if polygons.0.is_empty() { 0 } else { self.count(&Shape::new(polygons.clone())) }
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
