//! The tags of a TIFF's first image.

use geo::Coord;
use tiff::decoder::Decoder;
use tiff::tags::{ByteOrder, PhotometricInterpretation, Tag};

use crate::error::Result;
use crate::terrain::geokeys::Directory;
use crate::terrain::recognise::convert;
use crate::terrain::refusal::Refusal;
use crate::terrain::source::{Seekable, Source};

/// The bit of `NewSubfileType` that marks an image as the mask of another.
const MASK_BIT: u32 = 4;
/// A mask follows its image, or at most that image's overviews, each half the size of the last.
const MOST_IMAGES: usize = 32;

pub(super) struct Header<'a> {
    pub(super) source: &'a Source,
    pub(super) keys: Directory,
    decoder: Decoder<Box<dyn Seekable>>,
}

impl<'a> Header<'a> {
    pub(super) fn read(source: &'a Source) -> Result<Self> {
        let mut decoder = Decoder::new(source.open()?).map_err(|cause| source.unreadable(cause))?;
        let keys = Directory(decoder.get_tag_u16_vec(Tag::GeoKeyDirectoryTag).unwrap_or_default());
        Ok(Self { source, keys, decoder })
    }

    pub(super) fn is_big_endian(&self) -> bool {
        self.decoder.byte_order() == ByteOrder::BigEndian
    }

    /// A tag's whole numbers. There are none if it is absent.
    pub(super) fn numbers(&mut self, tag: Tag) -> Result<Vec<u64>> {
        let found = self.decoder.find_tag_unsigned_vec(tag).map_err(|cause| self.source.unreadable(cause))?;
        Ok(found.unwrap_or_default())
    }

    pub(super) fn number(&mut self, tag: Tag) -> Result<Option<u32>> {
        Ok(self.numbers(tag)?.first().map(|number| u32::try_from(*number).unwrap_or(u32::MAX)))
    }

    pub(super) fn reals(&mut self, tag: Tag) -> Vec<f64> {
        self.decoder.get_tag_f64_vec(tag).unwrap_or_default()
    }

    pub(super) fn text(&mut self, tag: Tag) -> Result<String> {
        let text = self.decoder.find_tag(tag).and_then(|value| value.map(|value| value.into_string()).transpose());
        Ok(text.map_err(|cause| self.source.unreadable(cause))?.unwrap_or_default())
    }

    /// The text of a GeoTIFF key.
    pub(super) fn key_text(&mut self, key: u16) -> String {
        let all = self.text(Tag::GeoAsciiParamsTag).unwrap_or_default();
        self.keys.text(key, &all).unwrap_or_default().to_owned()
    }

    pub(super) fn require_one_plain_band(&mut self) -> Result<(), Refusal> {
        if self.number(Tag::SamplesPerPixel)?.is_some_and(|bands| bands != 1) {
            return Err(Refusal::NotHeights(format!(
                "it has several bands, like a picture. Heights have one: is that the first? {}",
                convert(self.source, "-b 1 ")
            )));
        }
        if self.number(Tag::PhotometricInterpretation)? == Some(PhotometricInterpretation::RGBPalette.to_u16().into()) {
            let why = "it has a palette, so it is a picture and not heights. Give an elevation raster";
            return Err(Refusal::NotHeights(why.to_owned()));
        }
        Ok(())
    }

    /// The cells under a mask hold 0 or anything else, which would pass for ground. The fix keeps the raster's `step`.
    pub(super) fn require_no_mask(&mut self, step: Coord) -> Result<()> {
        let inside = self.has_mask_image().map_err(|cause| self.source.unreadable(cause))?;
        if inside || self.source.sidecar(".msk")?.is_some() {
            return Err(self.source.refuse(format!(
                "it marks its voids with a mask, which is not read. Give them a value \
                 with `gdalwarp -tr {} {} -ot Float32 -dstnodata -9999 {} terrain.tif`",
                step.x.abs(),
                step.y.abs(),
                self.source.gdal_name()
            )));
        }
        Ok(())
    }

    fn has_mask_image(&mut self) -> tiff::TiffResult<bool> {
        let mut next = self.decoder.image_ifd().directory().next();
        for _ in 0..MOST_IMAGES {
            let Some(pointer) = next else { break };
            let image = self.decoder.read_directory(pointer)?;
            let kind = self.decoder.read_directory_tags(&image).find_tag_unsigned::<u32>(Tag::NewSubfileType)?;
            if kind.is_some_and(|kind| kind & MASK_BIT != 0) {
                return Ok(true);
            }
            next = image.next();
        }
        Ok(false)
    }
}
