//! No-data at sea and the sea floor become 0, while Death Valley stays negative.

use super::block::Cells;
use super::layout::{Extent, Layout};
use crate::atlas;
use crate::geodesy::Position;

/// No land within [`SEA_FLOOR_REACH_KM`] of the sea lies lower than this, so anything lower there
/// is the floor of a bay that the base map counts as land.
const LOWEST_COAST_M: f32 = -10.0;
const SEA_FLOOR_REACH_KM: f64 = 15.0;

/// Along a row, one answer to whether the sea is in reach serves for this far: about a kilometre.
const SAME_ANSWER_DEG: f64 = 0.01;

pub(super) fn level(cells: &mut Cells, layout: &Layout, extent: Extent) {
    for row in 0..extent.rows {
        let start = row * extent.columns;
        if !cells.any_low(start..start + extent.columns) {
            continue;
        }
        let mut coast = Coast::along(layout, extent.top + row);
        for column in 0..extent.columns {
            let height_m = cells.get(start + column);
            if height_m >= 0.0 {
                continue;
            }
            let Some(at) = layout.position((extent.left + column) as f64, (extent.top + row) as f64) else { continue };
            if !coast.is_land(at) || (height_m < LOWEST_COAST_M && coast.is_near(at)) {
                cells.set_to_sea_level(start + column);
            }
        }
    }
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
