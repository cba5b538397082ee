//! A tile in the form that the cache keeps: whole metres, in a tiled GeoTIFF.

use super::block::VOID;
use super::layout::Layout;
use super::raster::Raster;
use super::write::{self, Grid};
use crate::error::{Error, Result};
use crate::limits;

pub(super) fn compact(raster: &Raster) -> Result<(Grid, Vec<u8>)> {
    let Layout { columns, rows, origin, step, .. } = raster.layout;
    if raster.layout.projection.is_some() || columns * rows > limits::BLOCK_CELLS {
        return Err(Error::file(raster.source.name(), "it is not a one-degree tile in longitude and latitude"));
    }
    if raster.is_bare_bytes() {
        return Err(raster
            .source
            .refuse("its cells are single bytes, like those of a mask or a hillshade. Give a tile of heights"));
    }
    let mut cells = vec![VOID; columns * rows];
    for index in 0..raster.layout.blocks() {
        let (block, extent) = (raster.decode(index)?, raster.layout.extent(index));
        for row in 0..extent.rows {
            for column in 0..extent.columns {
                let height_m = block.cells.get(row * extent.columns + column);
                cells[(extent.top + row) * columns + extent.left + column] =
                    if height_m.is_nan() { VOID } else { height_m.round() as i16 };
            }
        }
    }
    let grid = Grid { columns, rows, origin, step };
    let bytes = write::geotiff(&grid, &[("Height in metres".to_owned(), cells)])
        .map_err(|cause| Error::write(raster.source.name(), cause))?;
    Ok((grid, bytes))
}
