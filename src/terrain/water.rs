//! Open water is at its surface, whether a raster gives it no data, 0 or its floor. Death Valley stays negative.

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

pub(super) fn level(cells: &mut Cells, layout: &Layout, extent: Extent) {
    // A cell this high is right as it stands, on land or water.
    let corners = layout.corners(extent).into_iter().flatten().map(|at| (at.longitude, at.latitude).into());
    let sound_m = lowest_surface_m(atlas::highest_water_m(atlas::bounds_of(corners)) as f32);
    for row in 0..extent.rows {
        let start = row * extent.columns;
        if !cells.any_void_or_below(sound_m, start..start + extent.columns) {
            continue;
        }
        let mut coast = Coast::along(layout, extent.top + row);
        for column in 0..extent.columns {
            let height_m = cells.get(start + column);
            if height_m >= sound_m {
                continue;
            }
            if let Some(at) = layout.position((extent.left + column) as f64, (extent.top + row) as f64) {
                cells.set(start + column, coast.mended_m(height_m, at));
            }
        }
    }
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
