//! Where people live.

use std::collections::BTreeSet;

use geo::{Coord, CoordsIter, Intersects, Line, MultiPolygon, Rect};

use super::area::Area;
use super::land::SHORE_DOUBT_KM;
use super::regions::{region_at, state, states_within};
use super::shape::Shape;
use super::strips::{Centre, Strips};
use crate::error::Result;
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

/// One state's census blocks.
#[derive(Debug)]
pub(crate) struct StateBlocks {
    pub(crate) state: &'static str,
    /// Whether they add up to the state's own total.
    pub(crate) is_whole: bool,
    pub(crate) people: u64,
    pub(crate) strips: Strips,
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
    states: Vec<StateBlocks>,
    /// The centres outside those states.
    others: Strips,
    /// Of the others.
    is_coarse: bool,
}

impl Population {
    /// Indexes the centres.
    pub fn new(points: impl IntoIterator<Item = (Position, u32)>) -> Self {
        Self::of_states(Vec::new(), &Vec::from_iter(points))
    }

    /// None of `others` may be in a state that has blocks.
    pub(crate) fn of_states(states: Vec<StateBlocks>, others: &[Centre]) -> Self {
        let peopled = others.iter().map(|centre| u64::from(centre.1)).filter(|people| *people > 0);
        let is_coarse = peopled.clone().sum::<u64>() > MOST_A_BLOCK * peopled.count() as u64;
        Self { states, others: Strips::of(others), is_coarse }
    }

    /// Whether any of its centres are those of block groups, or of something larger still.
    pub(crate) fn is_coarse(&self) -> bool {
        self.is_coarse
    }

    /// Whether a count in this shape could rest on such centres.
    pub(crate) fn is_coarse_over(&self, shape: &Shape) -> bool {
        let has_coarse = || self.others.within(shape.bounds()).any(|centre| shape.contains(centre.0));
        self.is_coarse && (self.states.is_empty() || !self.blockless_states(shape).is_empty() || has_coarse())
    }

    /// An error if some blocks that were asked about could not be read, so that a count was too low.
    pub(crate) fn soundness(&self) -> Result<()> {
        self.states.iter().find_map(|blocks| blocks.strips.failure()).cloned().map_or(Ok(()), Err)
    }

    fn blocks_of(&self, state: &str) -> Option<&StateBlocks> {
        self.states.iter().find(|blocks| blocks.state == state)
    }

    /// The states without blocks that a shape touches, or is too near for the base map to tell.
    fn blockless_states(&self, shape: &Shape) -> Vec<&'static str> {
        let (bounds, corners) = (shape.bounds(), || shape.polygons.coords_iter().map(Position::from_coord));
        let centre = Position::from_coord(bounds.center());
        let radius_km = corners().map(|corner| centre.distance_km(corner)).fold(0.0, f64::max);
        let touches = |area: &Area| {
            corners().any(|corner| area.contains(corner) || area.nearest_edge(corner, SHORE_DOUBT_KM).is_some())
                || area.edges_in(bounds).any(|(a, b)| shape.polygons.intersects(&Line::new(a, b)))
        };
        let mut near = states_within(centre, radius_km + SHORE_DOUBT_KM, |code| self.blocks_of(code).is_none());
        near.retain(|code| state(code).is_some_and(touches));
        near
    }

    /// How much of the states that a shape touches the centres are spread over: the least, of any of them.
    pub(crate) fn spread_over(&self, shape: &Shape) -> Spread {
        let corners = shape.polygons.coords_iter().chain([shape.bounds().center()]);
        let mut regions = BTreeSet::from_iter(corners.filter_map(|corner| region_at(Position::from_coord(corner))));
        if !self.states.is_empty() {
            regions.extend(self.blockless_states(shape));
        }
        let spread = |region: &str| match self.blocks_of(region) {
            Some(blocks) => Some(if blocks.is_whole { Spread::Whole } else { Spread::Part }),
            None => state(region).map(|area| self.spread_in(area)),
        };
        regions.into_iter().filter_map(spread).min().unwrap_or(Spread::Whole)
    }

    fn spread_in(&self, state: &Area) -> Spread {
        let has_any = |window: Rect| self.others.within(window).any(|(centre, _)| state.contains(centre));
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
        let layers = self.states.iter().map(|blocks| &blocks.strips).chain([&self.others]);
        layers.flat_map(move |strips| strips.within(window))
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
