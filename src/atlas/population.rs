//! Where people live.

use std::collections::BTreeSet;

use geo::{Coord, CoordsIter, MultiPolygon, Rect};
use rstar::primitives::GeomWithData;
use rstar::{AABB, RTree};

use super::area::Area;
use super::regions::{region_at, state};
use super::shape::Shape;
use crate::geodesy::Position;

/// On average, a census block with anyone in it has about 60 people, and a block group 1,400.
const MOST_A_BLOCK: u64 = 400;

/// A file is of a whole state if it has a centre in each cell of a grid of this many a side.
const CELLS_A_SIDE: u32 = 3;

/// How much of a state a population file holds.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Spread {
    Nowhere,
    Part,
    Whole,
}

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

    /// How much of the states that a shape touches the centres are spread over: the least, of any of them.
    pub(crate) fn spread_over(&self, shape: &Shape) -> Spread {
        let corners = shape.polygons.coords_iter().chain([shape.bounds().center()]);
        let regions: BTreeSet<&str> = corners.filter_map(|corner| region_at(Position::from_coord(corner))).collect();
        regions.into_iter().filter_map(state).map(|area| self.spread_in(area)).min().unwrap_or(Spread::Whole)
    }

    fn spread_in(&self, state: &Area) -> Spread {
        let has_any = |window: Rect| self.within(window).any(|(centre, _)| state.contains(centre));
        let (corner, size) = (state.bounds.min(), (state.bounds.max() - state.bounds.min()) / f64::from(CELLS_A_SIDE));
        let cells = (0..CELLS_A_SIDE * CELLS_A_SIDE).map(|cell| {
            let low = corner
                + Coord { x: f64::from(cell % CELLS_A_SIDE) * size.x, y: f64::from(cell / CELLS_A_SIDE) * size.y };
            Rect::new(low, low + size)
        });
        match has_any(state.bounds) {
            false => Spread::Nowhere,
            true if cells.filter(|cell| state.contains(Position::from_coord(cell.center()))).all(has_any) => {
                Spread::Whole
            }
            true => Spread::Part,
        }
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
