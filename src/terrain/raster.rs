//! One elevation file, in whichever format.

use std::io::Read;
use std::path::{Path, PathBuf};

use super::block::Block;
use super::layout::Layout;
use super::{geotiff, hgt, sea};
use crate::advice::GIVE_RASTER;
use crate::error::{Error, Result};

#[derive(Debug)]
pub(super) struct Raster {
    pub(super) path: PathBuf,
    pub(super) layout: Layout,
    format: Format,
}

#[derive(Debug)]
enum Format {
    GeoTiff(geotiff::Values),
    Hgt { gzipped: bool },
}

impl Raster {
    pub(super) fn open(path: &Path) -> Result<Self> {
        let mut start = Vec::new();
        std::fs::File::open(path)
            .and_then(|file| file.take(4).read_to_end(&mut start))
            .map_err(|cause| Error::read(path, cause))?;
        let name = path.to_string_lossy().to_lowercase();
        let hgt = |gzipped| Ok((hgt::open(path, gzipped)?, Format::Hgt { gzipped }));
        let (layout, format) = match start[..] {
            _ if name.ends_with(".hgt") => hgt(false),
            [0x1f, 0x8b, ..] if name.ends_with(".hgt.gz") => hgt(true),
            [b'I', b'I', 42 | 43, 0] | [b'M', b'M', 0, 42 | 43] => {
                geotiff::open(path).map(|(layout, values)| (layout, Format::GeoTiff(values)))
            }
            _ => Err(Error::file(path, format!("it is not a GeoTIFF, .hgt or .hgt.gz file. {GIVE_RASTER}"))),
        }?;
        Ok(Self { path: path.to_owned(), layout, format })
    }

    pub(super) fn decode(&self, block: usize) -> Result<Block> {
        let extent = self.layout.extent(block);
        let count = extent.columns * extent.rows;
        let mut cells = match &self.format {
            Format::GeoTiff(values) => geotiff::decode(&self.path, values, block, count)?,
            Format::Hgt { gzipped } => hgt::decode(&self.path, *gzipped, extent.top * extent.columns, count)?,
        };
        sea::level(&mut cells, &self.layout, extent);
        Ok(Block { columns: extent.columns, cells })
    }
}
