//! Reading GeoTIFF elevation rasters.
//!
//! The `tiff` crate reads the tags. The tiles and strips are decoded here, because version 0.11.3 refuses some valid
//! LZW tiles at a raster's edge, takes ZSTD only from a C library, and cannot read a sparse file.

mod chunks;
mod compression;
mod header;
mod notes;
mod placement;
mod samples;
mod vertical;

use chunks::Chunks;
use header::Header;
use notes::Notes;
use samples::Values;

use super::block::Cells;
use super::layout::{Extent, Layout};
use super::refusal::Refusal;
use super::source::Source;
use crate::error::Result;
use crate::limits;

#[derive(Debug)]
pub(super) struct GeoTiff {
    chunks: Chunks,
    values: Values,
    /// Whether the file gives its values a unit or a scale.
    is_measured: bool,
}

pub(super) fn open(source: &Source) -> Result<(Layout, GeoTiff), Refusal> {
    let mut header = Header::read(source)?;
    header.require_one_plain_band()?;
    let notes = Notes::read(&mut header)?;
    let chunks = Chunks::read(&mut header)?;
    let (columns, rows) = (chunks.raster_columns, chunks.raster_rows);
    // A packed file must be unpacked whole for any part of it, so it is one block.
    let (block_columns, block_rows) = if source.is_packed() { (columns, rows) } else { (chunks.columns, chunks.rows) };
    if block_columns * block_rows > limits::BLOCK_CELLS {
        let message =
            format!("it has more than {} cells, the limit for a packed raster. Unpack it", limits::BLOCK_CELLS);
        return Err(source.refuse(message).into());
    }
    let scaling = vertical::scaling(&mut header, &notes)?;
    let tiff = GeoTiff {
        values: Values::new(chunks.sample, notes.no_data, scaling.metres_per_value, scaling.offset_m),
        is_measured: scaling.has_unit || notes.scale.is_some(),
        chunks,
    };
    if tiff.is_bare_bytes() && notes.no_data == Some(0.0) {
        let why = "its cells are single bytes with 0 for no-data, so it is a hillshade and not heights";
        return Err(Refusal::NotHeights(format!("{why}. Give the elevation raster that it was made from")));
    }
    let (origin, step) = placement::grid(&mut header)?;
    header.require_no_mask(step)?;
    let projection = placement::projection(&mut header)?;
    let layout = Layout { columns, rows, block_columns, block_rows, origin, step, projection };
    if !scaling.has_unit {
        vertical::require_no_hint_of_feet(source, &layout)?;
    }
    Ok((layout, tiff))
}

impl GeoTiff {
    pub(super) fn is_bare_bytes(&self) -> bool {
        self.chunks.sample.bytes() == 1 && !self.is_measured
    }

    /// The cells of one tile or strip, or of a whole packed file.
    pub(super) fn decode(&self, source: &Source, extent: Extent) -> Result<Cells> {
        let mut file = source.open()?;
        let mut cells = self.values.voids(extent.columns * extent.rows);
        let row_bytes = self.chunks.columns * self.chunks.sample.bytes();
        for (index, part) in self.chunks.within(extent) {
            let bytes = self.chunks.unpack(&mut file, index, part.rows).map_err(|cause| source.unreadable(cause))?;
            // A sparse file leaves out the chunks that hold no data.
            let Some(bytes) = bytes else { continue };
            for (row, stored) in bytes.chunks_exact(row_bytes).take(part.rows).enumerate() {
                let start = (part.top - extent.top + row) * extent.columns + part.left - extent.left;
                self.values.convert(stored, &mut cells, start..start + part.columns);
            }
        }
        Ok(cells)
    }
}
