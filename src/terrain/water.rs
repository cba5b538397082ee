//! Open water is at its surface, whether a raster gives it no data, 0 or its floor. Death Valley stays negative.

use std::ops::Range;

use super::block::Cells;
use super::layout::{Extent, Layout};
use crate::atlas;
use crate::geodesy::Position;

/// No land within [`SEA_FLOOR_REACH_KM`] of open water lies lower than this, so anything lower there
/// is the floor of a bay that the base map counts as land.
const LOWEST_COAST_M: f32 = -10.0;
const SEA_FLOOR_REACH_KM: f64 = 15.0;
/// No such bay is deeper than this, so a lower value, such as -999 or -9999, is an unmarked void.
const DEEPEST_BAY_M: f32 = -900.0;
/// And so is one inland that is lower than this. Death Valley goes down to -86 m.
const LOWEST_LAND_M: f32 = -90.0;
/// Surveys put a Great Lake's surface within this of its usual level. Anything lower is not the surface.
const LAKE_LEVEL_DOUBT_M: f32 = 5.0;
/// Along a row, one answer to whether the sea is in reach serves for this far: about a kilometre.
const SAME_ANSWER_DEG: f64 = 0.01;
/// A run of cells this short is mended one by one.
const SHORTEST_RUN: usize = 8;
/// No one level of water lies on both sides of another within this.
const WIDEST_RUN_DEG: f64 = 10.0;

pub(super) fn level(cells: &mut Cells, layout: &Layout, extent: Extent) {
    level_in_runs(cells, layout, extent, SHORTEST_RUN);
}

fn level_in_runs(cells: &mut Cells, layout: &Layout, extent: Extent, shortest: usize) {
    // A cell this high is right as it stands, on land or water.
    let corners = layout.corners(extent).into_iter().flatten().map(|at| (at.longitude, at.latitude).into());
    let sound_m = lowest_surface_m(atlas::highest_water_m(atlas::bounds_of(corners)) as f32);
    for row in 0..extent.rows {
        let run = row * extent.columns..(row + 1) * extent.columns;
        if cells.any_void_or_below(sound_m, run.clone()) {
            let (start, coast) = (run.start, Coast::along(layout, extent.top + row));
            let at = |cell: usize| layout.position((extent.left + cell - start) as f64, (extent.top + row) as f64);
            Row { at, coast, sound_m, shortest }.mend(cells, run);
        }
    }
}

/// A row that has a cell in doubt.
struct Row<F> {
    /// Where a cell is.
    at: F,
    coast: Coast,
    sound_m: f32,
    shortest: usize,
}

impl<F: Fn(usize) -> Option<Position>> Row<F> {
    /// A run that is all land or all water is settled at once. Any other is halved.
    fn mend(&mut self, cells: &mut Cells, run: Range<usize>) {
        if run.len() <= self.shortest || self.coast.land.is_none() {
            return self.mend_each(cells, run);
        }
        let ends = (self.at)(run.start).zip((self.at)(run.end - 1));
        match ends.and_then(|(first, last)| self.coast.ground_between(first, last)) {
            Some(Ground::Water { level_m }) => cells.raise(run, lowest_surface_m(level_m), level_m),
            Some(Ground::Land) if !cells.any_void_or_below(LOWEST_COAST_M, run.clone()) => {}
            _ => {
                let middle = run.start + run.len() / 2;
                self.mend(cells, run.start..middle);
                self.mend(cells, middle..run.end);
            }
        }
    }

    fn mend_each(&mut self, cells: &mut Cells, run: Range<usize>) {
        for cell in run {
            let height_m = cells.get(cell);
            if (height_m < self.sound_m || height_m.is_nan())
                && let Some(at) = (self.at)(cell)
            {
                cells.set(cell, self.coast.mended_m(height_m, at));
            }
        }
    }
}

enum Ground {
    Land,
    Water { level_m: f32 },
}

/// The lowest height that may be the surface of water at this level.
fn lowest_surface_m(level_m: f32) -> f32 {
    (level_m - LAKE_LEVEL_DOUBT_M).max(0.0)
}

/// What the base map says along one row of a raster.
struct Coast {
    /// A row of a geographic raster is a parallel, whose land is looked up once.
    land: Option<Vec<(f64, f64)>>,
    /// The longitude last asked about, and whether the sea is in reach of it.
    last: Option<(f64, bool)>,
}

impl Coast {
    fn along(layout: &Layout, row: usize) -> Self {
        let latitude = layout.origin.y + row as f64 * layout.step.y;
        Self { land: layout.projection.is_none().then(|| atlas::LAND.spans(latitude)), last: None }
    }

    /// A void is NaN, both in and out.
    fn mended_m(&mut self, height_m: f32, at: Position) -> f32 {
        let level_m = || atlas::water_level_m(at) as f32;
        if !self.is_land(at) {
            if height_m >= lowest_surface_m(level_m()) { height_m } else { level_m() }
        } else if (DEEPEST_BAY_M..LOWEST_COAST_M).contains(&height_m) && self.is_near(at) {
            level_m()
        } else if height_m < LOWEST_LAND_M {
            f32::NAN
        } else {
            height_m
        }
    }

    /// What lies between two points of the row, if it is all alike.
    fn ground_between(&self, first: Position, last: Position) -> Option<Ground> {
        let spans = self.land.as_ref().filter(|_| (last.longitude - first.longitude).abs() < WIDEST_RUN_DEG)?;
        let [from, to] = [first, last].map(|at| {
            (spans.partition_point(|span| span.1 < at.longitude), self.is_land(at), atlas::water_level_m(at) as f32)
        });
        let (_, is_land, level_m) = from;
        (from == to).then_some(if is_land { Ground::Land } else { Ground::Water { level_m } })
    }

    fn is_land(&self, at: Position) -> bool {
        let Some(spans) = &self.land else { return atlas::is_land(at) };
        spans.get(spans.partition_point(|span| span.1 < at.longitude)).is_some_and(|span| span.0 <= at.longitude)
    }

    fn is_near(&mut self, at: Position) -> bool {
        match self.last {
            Some((longitude, near)) if (at.longitude - longitude).abs() <= SAME_ANSWER_DEG => near,
            _ => self.last.insert((at.longitude, atlas::LAND.nearest_edge(at, SEA_FLOOR_REACH_KM).is_some())).1,
        }
    }
}

#[cfg(test)]
mod tests {
    use geo::Coord;
    use proptest::prelude::*;

    use super::*;

    proptest! {
        #![proptest_config(crate::testing::seeded(30))]

        /// Rows that cross the Great Lakes and run out to sea.
        #[test]
        fn runs_are_mended_as_their_cells_would_be(
            latitude in 41.0..48.0, stretches in prop::collection::vec((-120i16..260, 1..400usize), 12), is_real in any::<bool>(),
        ) {
            let heights = stretches.iter().flat_map(|&(m, count)| vec![if m < -100 { super::super::block::VOID } else { m }; count]);
            let heights: Vec<i16> = heights.collect();
            let (columns, rows) = (heights.len(), 1);
            let (origin, step) = (Coord { x: -93.0, y: latitude }, Coord { x: 30.0 / columns as f64, y: -0.01 });
            let layout = Layout { columns, rows, block_columns: columns, block_rows: rows, origin, step, projection: None };
            let [fast, plain] = [SHORTEST_RUN, usize::MAX].map(|shortest| {
                let mut cells = Cells::Whole(heights.clone());
                if is_real {
                    cells = Cells::Real((0..columns).map(|cell| cells.get(cell)).collect());
                }
                level_in_runs(&mut cells, &layout, layout.extent(0), shortest);
                format!("{cells:?}")
            });
            prop_assert_eq!(fast, plain);
        }
    }
}
