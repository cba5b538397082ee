//! Writing tiled, compressed GeoTIFF in longitude and latitude.

use std::io::{self, Cursor, Write};

use flate2::Compression;
use flate2::write::ZlibEncoder;
use geo::Coord;
use rayon::prelude::*;
use tiff::encoder::TiffEncoder;
use tiff::tags::Tag;

const TILE: usize = 256;

/// A north-up grid of posts.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Grid {
    pub(crate) columns: usize,
    pub(crate) rows: usize,
    /// The north-west post.
    pub(crate) origin: Coord,
    /// Degrees east to the next column, and north to the next row: so `y` is negative.
    pub(crate) step: Coord,
}

/// A type of cell that a GeoTIFF can hold.
pub(crate) trait Cell: Copy + Sync + ToString {
    const NO_DATA: Self;
    /// TIFF's codes for the sample format and the predictor.
    const CODES: (u16, u16);
    fn push(self, before: Option<Self>, bytes: &mut Vec<u8>);
}

impl Cell for i16 {
    const NO_DATA: Self = Self::MIN;
    const CODES: (u16, u16) = (2, 2);
    fn push(self, before: Option<Self>, bytes: &mut Vec<u8>) {
        bytes.extend(self.wrapping_sub(before.unwrap_or(0)).to_ne_bytes());
    }
}

impl Cell for f32 {
    const NO_DATA: Self = -9999.0;
    const CODES: (u16, u16) = (3, 1);
    fn push(self, _: Option<Self>, bytes: &mut Vec<u8>) {
        bytes.extend(self.to_ne_bytes());
    }
}

/// The bytes of a GeoTIFF of named bands, each row by row. The names must need no XML escaping.
pub(crate) fn geotiff<T: Cell>(grid: &Grid, bands: &[(String, Vec<T>)]) -> io::Result<Vec<u8>> {
    let across = grid.columns.div_ceil(TILE);
    let per_band = across * grid.rows.div_ceil(TILE);
    let compress = |index: usize| {
        let (cells, left, top) =
            (&bands[index / per_band].1, index % per_band % across * TILE, index % per_band / across * TILE);
        let mut bytes = Vec::with_capacity(TILE * TILE * size_of::<T>());
        for row in top..top + TILE {
            let mut before = None;
            for column in left..left + TILE {
                let cell = if row < grid.rows && column < grid.columns {
                    cells[row * grid.columns + column]
                } else {
                    T::NO_DATA
                };
                cell.push(before.replace(cell), &mut bytes);
            }
        }
        let mut encoder = ZlibEncoder::new(Vec::new(), Compression::default());
        encoder.write_all(&bytes)?;
        encoder.finish()
    };
    let tiles = (0..per_band * bands.len()).into_par_iter().map(compress).collect::<io::Result<Vec<_>>>()?;
    let names: String = bands
        .iter()
        .enumerate()
        .map(|(i, band)| format!("<Item name=\"DESCRIPTION\" sample=\"{i}\" role=\"description\">{}</Item>", band.0))
        .collect();
    let mut file = Cursor::new(Vec::new());
    let mut write = || -> tiff::TiffResult<()> {
        let mut encoder = TiffEncoder::new(&mut file)?;
        let mut image = encoder.image_directory()?;
        let offsets =
            tiles.iter().map(|tile| Ok(image.write_data(&tile[..])? as u32)).collect::<tiff::TiffResult<Vec<_>>>()?;
        let sizes: Vec<u32> = tiles.iter().map(|tile| tile.len() as u32).collect();
        let corner = grid.origin - grid.step / 2.0;
        image.write_tag(Tag::ImageWidth, grid.columns as u32)?;
        image.write_tag(Tag::ImageLength, grid.rows as u32)?;
        image.write_tag(Tag::BitsPerSample, &vec![8 * size_of::<T>() as u16; bands.len()][..])?;
        image.write_tag(Tag::SampleFormat, &vec![T::CODES.0; bands.len()][..])?;
        // Deflate; black is zero; one band after another.
        for (tag, value) in [
            (Tag::Compression, 8),
            (Tag::PhotometricInterpretation, 1),
            (Tag::PlanarConfiguration, if bands.len() > 1 { 2 } else { 1 }),
        ] {
            image.write_tag(tag, value as u16)?;
        }
        image.write_tag(Tag::SamplesPerPixel, bands.len() as u16)?;
        if bands.len() > 1 {
            image.write_tag(Tag::ExtraSamples, &vec![0u16; bands.len() - 1][..])?;
        }
        image.write_tag(Tag::Predictor, T::CODES.1)?;
        image.write_tag(Tag::TileWidth, TILE as u32)?;
        image.write_tag(Tag::TileLength, TILE as u32)?;
        image.write_tag(Tag::TileOffsets, &offsets[..])?;
        image.write_tag(Tag::TileByteCounts, &sizes[..])?;
        image.write_tag(Tag::ModelPixelScaleTag, &[grid.step.x, -grid.step.y, 0.0][..])?;
        image.write_tag(Tag::ModelTiepointTag, &[0.0, 0.0, 0.0, corner.x, corner.y, 0.0][..])?;
        // Geographic, pixel-is-area, EPSG:4326.
        image
            .write_tag(Tag::GeoKeyDirectoryTag, &[1u16, 1, 0, 3, 1024, 0, 1, 2, 1025, 0, 1, 1, 2048, 0, 1, 4326][..])?;
        image.write_tag(Tag::Unknown(42112), format!("<GDALMetadata>{names}</GDALMetadata>").as_str())?;
        image.write_tag(Tag::GdalNodata, T::NO_DATA.to_string().as_str())?;
        image.finish()
    };
    write().map_err(io::Error::other)?;
    Ok(file.into_inner())
}
