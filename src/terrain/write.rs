//! Writing tiled, compressed GeoTIFF in longitude and latitude.

use std::io::{self, Cursor, Write};

use flate2::Compression;
use flate2::write::ZlibEncoder;
use geo::Coord;
use rayon::prelude::*;
use tiff::encoder::TiffEncoder;
use tiff::tags::{CompressionMethod, PhotometricInterpretation, PlanarConfiguration, Predictor, SampleFormat, Tag};

use super::geokeys::{self, Directory, GDAL_METADATA};

/// The side of a tile: GDAL's default.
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
    const FORMAT: SampleFormat;
    const PREDICTOR: Predictor;
    /// Appends a cell as its predictor has it, given the one before it in its row.
    fn push(self, before: Option<Self>, bytes: &mut Vec<u8>);
}

impl Cell for i16 {
    const NO_DATA: Self = Self::MIN;
    const FORMAT: SampleFormat = SampleFormat::Int;
    const PREDICTOR: Predictor = Predictor::Horizontal;
    fn push(self, before: Option<Self>, bytes: &mut Vec<u8>) {
        bytes.extend(self.wrapping_sub(before.unwrap_or(0)).to_ne_bytes());
    }
}

impl Cell for f32 {
    const NO_DATA: Self = -9999.0;
    const FORMAT: SampleFormat = SampleFormat::IEEEFP;
    const PREDICTOR: Predictor = Predictor::None;
    fn push(self, _: Option<Self>, bytes: &mut Vec<u8>) {
        bytes.extend(self.to_ne_bytes());
    }
}

/// The bytes of a GeoTIFF of named bands, each row by row. The names must need no XML escaping.
pub(crate) fn geotiff<T: Cell>(grid: &Grid, bands: &[(String, Vec<T>)]) -> io::Result<Vec<u8>> {
    let (across, down) = (grid.columns.div_ceil(TILE), grid.rows.div_ceil(TILE));
    let corners = || (0..down).flat_map(|row| (0..across).map(move |column| (column * TILE, row * TILE)));
    let jobs: Vec<_> = bands.iter().flat_map(|(_, cells)| corners().map(move |corner| (cells, corner))).collect();
    let tiles =
        jobs.into_par_iter().map(|(cells, corner)| compressed(grid, cells, corner)).collect::<io::Result<Vec<_>>>()?;
    let names: Vec<&str> = bands.iter().map(|(name, _)| name.as_str()).collect();
    assembled::<T>(grid, &names, &tiles).map_err(io::Error::other)
}

/// One tile, padded with no-data past the grid's edges.
fn compressed<T: Cell>(grid: &Grid, cells: &[T], (left, top): (usize, usize)) -> io::Result<Vec<u8>> {
    let mut bytes = Vec::with_capacity(TILE * TILE * size_of::<T>());
    for row in top..top + TILE {
        let mut before = None;
        for column in left..left + TILE {
            let inside = row < grid.rows && column < grid.columns;
            let cell = if inside { cells[row * grid.columns + column] } else { T::NO_DATA };
            cell.push(before.replace(cell), &mut bytes);
        }
    }
    let mut encoder = ZlibEncoder::new(Vec::new(), Compression::default());
    encoder.write_all(&bytes)?;
    encoder.finish()
}

/// The file: the tiles of one band after another, and the tags that describe them.
fn assembled<T: Cell>(grid: &Grid, names: &[&str], tiles: &[Vec<u8>]) -> tiff::TiffResult<Vec<u8>> {
    let bands = names.len();
    let mut file = Cursor::new(Vec::new());
    let mut encoder = TiffEncoder::new(&mut file)?;
    let mut image = encoder.image_directory()?;
    let offsets =
        tiles.iter().map(|tile| Ok(image.write_data(&tile[..])? as u32)).collect::<tiff::TiffResult<Vec<_>>>()?;
    let sizes: Vec<u32> = tiles.iter().map(|tile| tile.len() as u32).collect();
    let planes = if bands > 1 { PlanarConfiguration::Planar } else { PlanarConfiguration::Chunky };
    image.write_tag(Tag::ImageWidth, grid.columns as u32)?;
    image.write_tag(Tag::ImageLength, grid.rows as u32)?;
    image.write_tag(Tag::BitsPerSample, &vec![8 * size_of::<T>() as u16; bands][..])?;
    image.write_tag(Tag::SampleFormat, &vec![T::FORMAT.to_u16(); bands][..])?;
    image.write_tag(Tag::Compression, CompressionMethod::Deflate.to_u16())?;
    image.write_tag(Tag::PhotometricInterpretation, PhotometricInterpretation::BlackIsZero.to_u16())?;
    image.write_tag(Tag::PlanarConfiguration, planes.to_u16())?;
    image.write_tag(Tag::SamplesPerPixel, bands as u16)?;
    if bands > 1 {
        image.write_tag(Tag::ExtraSamples, &vec![0u16; bands - 1][..])?;
    }
    image.write_tag(Tag::Predictor, T::PREDICTOR.to_u16())?;
    image.write_tag(Tag::TileWidth, TILE as u32)?;
    image.write_tag(Tag::TileLength, TILE as u32)?;
    image.write_tag(Tag::TileOffsets, &offsets[..])?;
    image.write_tag(Tag::TileByteCounts, &sizes[..])?;
    let corner = grid.origin - grid.step / 2.0;
    let keys = Directory::of(&[
        (geokeys::MODEL_TYPE, geokeys::MODEL_GEOGRAPHIC),
        (geokeys::RASTER_TYPE, geokeys::PIXEL_IS_AREA),
        (geokeys::GEOGRAPHIC_TYPE, geokeys::WGS_84),
    ]);
    image.write_tag(Tag::ModelPixelScaleTag, &[grid.step.x, -grid.step.y, 0.0][..])?;
    image.write_tag(Tag::ModelTiepointTag, &[0.0, 0.0, 0.0, corner.x, corner.y, 0.0][..])?;
    image.write_tag(Tag::GeoKeyDirectoryTag, &keys.0[..])?;
    image.write_tag(GDAL_METADATA, metadata(names).as_str())?;
    image.write_tag(Tag::GdalNodata, T::NO_DATA.to_string().as_str())?;
    image.finish()?;
    Ok(file.into_inner())
}

fn metadata(names: &[&str]) -> String {
    let item =
        |(band, name)| format!("<Item name=\"DESCRIPTION\" sample=\"{band}\" role=\"description\">{name}</Item>");
    format!("<GDALMetadata>{}</GDALMetadata>", names.iter().enumerate().map(item).collect::<String>())
}
