//! One-degree `.hgt` tiles: big-endian 16-bit posts, north row first, named by the south-west corner.

use std::io::Read;

use geo::Coord;

use super::block::Cells;
use super::layout::{Extent, Layout};
use super::source::Source;
use super::tile::Tile;
use crate::error::Result;

/// Rows decoded at a time from a tile that is not compressed.
const BLOCK_ROWS: usize = 64;
/// The posts along a side at 1 arc-second, the finest that is published.
const MOST_POSTS: usize = 3601;
const POST_BYTES: usize = size_of::<i16>();
/// Small enough to stay in the processor's cache.
const BUFFER_BYTES: usize = 1 << 16;

pub(super) fn open(source: &Source) -> Result<Layout> {
    let tile: Tile = source.file_name().get(.."N37W122".len()).and_then(|name| name.parse().ok()).ok_or_else(|| {
        source.refuse(
            "an .hgt tile is placed by its name, which must start with \
             its south-west corner. Rename it like N37W122.hgt",
        )
    })?;
    let bytes = source.size()?;
    let side = (bytes / POST_BYTES as u64).isqrt() as usize;
    if !(2..=MOST_POSTS).contains(&side) || (POST_BYTES * side * side) as u64 != bytes {
        return Err(source.refuse(format!(
            "it holds {bytes} bytes, which is not a square of at most {MOST_POSTS} \
             by {MOST_POSTS} heights. It may be cut short: download it again"
        )));
    }
    let step = 1.0 / (side - 1) as f64;
    Ok(Layout {
        columns: side,
        rows: side,
        block_columns: side,
        block_rows: if source.is_packed() { side } else { BLOCK_ROWS },
        origin: Coord { x: f64::from(tile.west), y: f64::from(tile.south + 1) },
        step: Coord { x: step, y: -step },
        projection: None,
    })
}

/// Some whole rows.
pub(super) fn decode(source: &Source, extent: Extent) -> Result<Cells> {
    let count = extent.columns * extent.rows;
    source.stream((POST_BYTES * extent.top * extent.columns) as u64, |reader| {
        let mut cells = Vec::with_capacity(count);
        let mut buffer = vec![0; BUFFER_BYTES];
        while cells.len() < count {
            let part = &mut buffer[..(POST_BYTES * (count - cells.len())).min(BUFFER_BYTES)];
            reader.read_exact(part)?;
            cells.extend(part.as_chunks().0.iter().map(|pair| i16::from_be_bytes(*pair)));
        }
        // Reading on to the end makes gzip and zip test their checksums.
        reader.take(1).read_to_end(&mut buffer)?;
        Ok(Cells::Whole(cells))
    })
}
