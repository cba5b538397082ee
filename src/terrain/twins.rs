//! Rasters in one folder that share a grid. A slope or a shading made from terrain does, whatever its name.

use super::layout::Layout;
use super::raster::Raster;
use crate::error::Result;

/// Two surveys of the same ground agree within this at most posts.
const AGREEMENT_M: f32 = 10.0;
/// Twins are compared at this many posts along each side.
const PROBES: usize = 5;

/// Nothing says which of two twins is the ground, so they must give the same heights.
pub(super) fn require_agreement(rasters: &[Raster]) -> Result<()> {
    for (place, later) in rasters.iter().enumerate() {
        let in_doubt = |other: &&Raster| !(other.is_surely_heights() && later.is_surely_heights());
        let twin = rasters[..place].iter().filter(in_doubt).find(|other| other.layout.has_grid_of(&later.layout));
        if let Some(earlier) = twin
            && let Some((theirs, ours)) = disagreement(&probe(earlier)?, &probe(later)?)
        {
            return Err(later.source.refuse(format!(
                "it covers the same cells as {}, but has {ours:.0} where that has {theirs:.0}, so both \
                 cannot be the ground. Give the one that is by itself, or move the other away",
                earlier.source.name().display()
            )));
        }
    }
    Ok(())
}

/// An example, if most posts differ. Voids, and water that both have at 0, tell nothing.
fn disagreement(first: &[f32], second: &[f32]) -> Option<(f32, f32)> {
    let pairs = first.iter().copied().zip(second.iter().copied());
    let telling = pairs.filter(|(a, b)| !a.is_nan() && !b.is_nan() && (*a, *b) != (0.0, 0.0));
    let (differing, alike): (Vec<_>, Vec<_>) = telling.partition(|(a, b)| (a - b).abs() > AGREEMENT_M);
    (differing.len() > alike.len()).then(|| differing[0])
}

/// The heights at evenly spread posts.
fn probe(raster: &Raster) -> Result<Vec<f32>> {
    let layout @ &Layout { columns, rows, block_columns, block_rows, .. } = &raster.layout;
    let spread = |count: usize| (0..PROBES).map(move |probe| count * (2 * probe + 1) / (2 * PROBES));
    let (mut heights_m, mut held) = (Vec::new(), None);
    for (column, row) in spread(rows).flat_map(|row| spread(columns).map(move |column| (column, row))) {
        let index = layout.block_at(column, row);
        let block = match held {
            Some((last, block)) if last == index => block,
            _ => raster.decode(index)?,
        };
        heights_m.push(block.cells.get(row % block_rows * block.columns + column % block_columns));
        held = Some((index, block));
    }
    Ok(heights_m)
}
