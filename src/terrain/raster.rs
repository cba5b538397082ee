//! One elevation file, in whichever format.

use super::block::Block;
use super::geotiff::{self, GeoTiff};
use super::layout::Layout;
use super::refusal::Refusal;
use super::source::Source;
use super::{hgt, plausible, recognise, water};
use crate::advice::GIVE_RASTER;
use crate::error::Result;

#[derive(Debug)]
pub(super) struct Raster {
    pub(super) source: Source,
    pub(super) layout: Layout,
    format: Format,
}

#[derive(Debug)]
enum Format {
    GeoTiff(GeoTiff),
    Hgt,
}

impl Raster {
    /// Reads the header alone.
    pub(super) fn open(source: Source) -> Result<Self, Refusal> {
        if source.extension() == "hgt" {
            return Ok(Self { layout: hgt::open(&source)?, source, format: Format::Hgt });
        }
        let start = source.start()?;
        if !recognise::is_tiff(&start) {
            let why = recognise::unread(&source, &start);
            let why = why.unwrap_or_else(|| format!("it is not a GeoTIFF or an .hgt tile. {GIVE_RASTER}"));
            return Err(source.refuse(why).into());
        }
        if let Some(why) = recognise::companion(&source) {
            return Err(Refusal::NotHeights(why));
        }
        let (layout, tiff) = geotiff::open(&source)?;
        Ok(Self { source, layout, format: Format::GeoTiff(tiff) })
    }

    /// Whether its format holds nothing but heights.
    pub(super) fn is_surely_heights(&self) -> bool {
        matches!(self.format, Format::Hgt)
    }

    pub(super) fn is_packed_tile(&self) -> bool {
        matches!(self.format, Format::Hgt) && self.source.is_packed()
    }

    /// Whether its cells are single bytes, with no unit or scale to say that they are heights.
    pub(super) fn is_bare_bytes(&self) -> bool {
        matches!(&self.format, Format::GeoTiff(tiff) if tiff.is_bare_bytes())
    }

    pub(super) fn decode(&self, block: usize) -> Result<Block> {
        let extent = self.layout.extent(block);
        let mut cells = match &self.format {
            Format::GeoTiff(tiff) => tiff.decode(&self.source, extent)?,
            Format::Hgt => hgt::decode(&self.source, extent)?,
        };
        plausible::screen(&mut cells, &self.layout, extent, &self.source)?;
        water::level(&mut cells, &self.layout, extent);
        Ok(Block { columns: extent.columns, cells })
    }
}
