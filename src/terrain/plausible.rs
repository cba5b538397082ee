//! Heights that no ground has: an unmarked no-data value, a spike, or feet taken for metres.

use std::ops::RangeInclusive;

use super::block::Cells;
use super::layout::{Extent, Layout};
use super::source::Source;
use crate::error::Result;
use crate::geodesy::Position;

/// A box of the Earth, and a height a little above its highest summit.
struct Ceiling {
    name: &'static str,
    latitudes: RangeInclusive<f64>,
    longitudes: RangeInclusive<f64>,
    height_m: f32,
}

/// Smallest first. The summits are Mount Whitney at 4,421 m, Denali at 6,190 m and Everest at 8,849 m.
const CEILINGS: [Ceiling; 2] = [
    Ceiling { name: "in the lower 48 states", latitudes: 23.0..=51.0, longitudes: -130.0..=-60.0, height_m: 4500.0 },
    Ceiling { name: "in North America", latitudes: 10.0..=90.0, longitudes: -180.0..=-50.0, height_m: 6300.0 },
];
const EARTH: Ceiling =
    Ceiling { name: "on Earth", latitudes: -90.0..=90.0, longitudes: -180.0..=180.0, height_m: 9000.0 };

/// Radar leaves a few spikes, on far under this share of a block.
const SPIKE_SHARE: f64 = 0.01;
/// Above Everest in feet. Anything higher, such as 32767 or 3.4e38, stands for no-data.
const HIGHEST_IN_ANY_UNIT: f32 = 30_000.0;

/// Makes a void of each height above the region's summits. Many different ones are an error, since they are ground
/// in another unit. What is too low depends on the water, and is left to [`super::water`].
pub(super) fn screen(cells: &mut Cells, layout: &Layout, extent: Extent, source: &Source) -> Result<()> {
    let ceiling = ceiling(layout, extent);
    if !cells.any_above(ceiling.height_m) {
        return Ok(());
    }
    let (mut count, mut least, mut most) = (0, f32::INFINITY, 0f32);
    for index in 0..cells.len() {
        let height_m = cells.get(index);
        if height_m > ceiling.height_m {
            cells.set(index, f32::NAN);
            if height_m < HIGHEST_IN_ANY_UNIT {
                (count, least, most) = (count + 1, least.min(height_m), most.max(height_m));
            }
        }
    }
    if least < most && f64::from(count) > SPIKE_SHARE * cells.len() as f64 {
        return Err(source.refuse(format!(
            "it has ground as high as {most:.0} m, above any {}. Its heights are probably feet: \
             if so, say that in the file with `gdal_edit.py -units ft {}`",
            ceiling.name,
            source.gdal_name()
        )));
    }
    Ok(())
}

fn ceiling(layout: &Layout, extent: Extent) -> &'static Ceiling {
    let corners = layout.corners(extent);
    let holds = |ceiling: &Ceiling, Position { latitude, longitude }| {
        ceiling.latitudes.contains(&latitude) && ceiling.longitudes.contains(&longitude)
    };
    let holds_block = |ceiling: &&Ceiling| corners.iter().all(|corner| corner.is_some_and(|at| holds(ceiling, at)));
    CEILINGS.iter().find(holds_block).unwrap_or(&EARTH)
}
