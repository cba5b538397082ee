//! One-degree `.hgt` tiles: big-endian 16-bit posts, north row first, named by the south-west corner.

use std::fs::File;
use std::io::{BufReader, Read, Seek, SeekFrom};
use std::path::Path;

use flate2::bufread::GzDecoder;
use geo::Coord;

use super::block::Cells;
use super::layout::Layout;
use super::tile::Tile;
use crate::error::{Error, Result};

/// Rows decoded at a time from a tile that is not compressed.
const BLOCK_ROWS: usize = 64;
/// The posts along a side at 1 arc-second, the finest that is published.
const MOST_POSTS: usize = 3601;
const POST_BYTES: usize = size_of::<i16>();
/// Small enough to stay in the processor's cache.
const BUFFER_BYTES: usize = 1 << 16;

pub(super) fn open(path: &Path, gzipped: bool) -> Result<Layout> {
    let name = path.file_name().unwrap_or_default().to_string_lossy();
    let tile: Tile = name.get(.."N37W122".len()).and_then(|name| name.parse().ok()).ok_or_else(|| {
        Error::file(
            path,
            "an .hgt tile is placed by its name, which must start with \
             its south-west corner. Rename it like N37W122.hgt",
        )
    })?;
    let bytes = unpacked_size(path, gzipped).map_err(|cause| Error::read(path, cause))?;
    let side = (bytes / POST_BYTES as u64).isqrt() as usize;
    if !(2..=MOST_POSTS).contains(&side) || (POST_BYTES * side * side) as u64 != bytes {
        let message = format!(
            "it holds {bytes} bytes, which is not a square of at most {MOST_POSTS} \
             by {MOST_POSTS} heights. It may be cut short: download it again"
        );
        return Err(Error::file(path, message));
    }
    let step = 1.0 / (side - 1) as f64;
    Ok(Layout {
        columns: side,
        rows: side,
        block_columns: side,
        block_rows: if gzipped { side } else { BLOCK_ROWS },
        origin: Coord { x: f64::from(tile.west), y: f64::from(tile.south + 1) },
        step: Coord { x: step, y: -step },
        projection: None,
    })
}

/// A gzip file ends with its unpacked size.
fn unpacked_size(path: &Path, gzipped: bool) -> std::io::Result<u64> {
    let mut file = File::open(path)?;
    if !gzipped {
        return Ok(file.metadata()?.len());
    }
    let mut size = [0; 4];
    file.seek(SeekFrom::End(-4))?;
    file.read_exact(&mut size)?;
    Ok(u32::from_le_bytes(size).into())
}

pub(super) fn decode(path: &Path, gzipped: bool, first: usize, count: usize) -> Result<Cells> {
    let read = || -> std::io::Result<Vec<i16>> {
        let mut file = BufReader::new(File::open(path)?);
        file.seek(SeekFrom::Start((POST_BYTES * first) as u64))?;
        let mut source: Box<dyn Read> = if gzipped { Box::new(GzDecoder::new(file)) } else { Box::new(file) };
        let mut cells = Vec::with_capacity(count);
        let mut buffer = vec![0; BUFFER_BYTES];
        while cells.len() < count {
            let part = &mut buffer[..(POST_BYTES * (count - cells.len())).min(BUFFER_BYTES)];
            source.read_exact(part)?;
            cells.extend(part.chunks_exact(POST_BYTES).map(|pair| i16::from_be_bytes([pair[0], pair[1]])));
        }
        // Reading on to the end makes gzip test its checksum.
        source.take(1).read_to_end(&mut buffer)?;
        Ok(cells)
    };
    read().map(Cells::Whole).map_err(|cause| Error::read(path, cause))
}
