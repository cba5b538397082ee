//! Reading GeoTIFF elevation rasters.

use std::fs::File;
use std::io::BufReader;
use std::path::Path;
use std::sync::{Mutex, PoisonError};

use geo::Coord;
use tiff::decoder::{Decoder, DecodingResult, Limits};
use tiff::tags::Tag;

use super::block::{Cells, VOID};
use super::geokeys::{
    self, Directory, GDAL_METADATA, GEOGRAPHIC_TYPE, MODEL_GEOGRAPHIC, MODEL_PROJECTED, MODEL_TYPE, PIXEL_IS_POINT,
    PROJECTED_TYPE, RASTER_TYPE, USER_DEFINED, VERTICAL_UNITS,
};
use super::layout::Layout;
use crate::crs::{self, Conversion, GEOGRAPHIC};
use crate::error::{Error, Result};
use crate::limits;
use crate::units::METRES_PER_FOOT;

type Reader = Decoder<BufReader<File>>;

/// How stored values become metres.
#[derive(Debug)]
pub(super) struct Values {
    no_data: Option<f64>,
    metres_per_unit: f64,
    offset_m: f64,
    /// Open readers, kept only for a raster of so many blocks that its header is slow to read.
    /// A folder of small tiles so never runs out of file handles.
    spare: Option<Mutex<Vec<Reader>>>,
}

/// A one-degree tile has fewer blocks than this, so its header is quick to read again.
const MANY_BLOCKS: usize = 400;
/// Values outside this range are unmarked no-data.
const PLAUSIBLE_M: std::ops::RangeInclusive<f64> = -12_000.0..=9000.0;

fn reader(path: &Path) -> Result<Reader> {
    let mut ceilings = Limits::default();
    ceilings.decoding_buffer_size = size_of::<f64>() * limits::BLOCK_CELLS;
    ceilings.intermediate_buffer_size = size_of::<f64>() * limits::BLOCK_CELLS;
    let file = File::open(path).map_err(|cause| Error::read(path, cause))?;
    Ok(Decoder::new(BufReader::new(file)).map_err(|cause| Error::read(path, cause))?.with_limits(ceilings))
}

pub(super) fn open(path: &Path) -> Result<(Layout, Values)> {
    let refuse = |message: String| Error::file(path, message);
    let mut tiff = reader(path)?;
    let (columns, rows) =
        tiff.dimensions().map(|(x, y)| (x as usize, y as usize)).map_err(|cause| Error::read(path, cause))?;
    let block = tiff.chunk_dimensions();
    let block = (block.0 as usize, (block.1 as usize).min(rows));
    if columns.max(rows) > limits::RASTER_SIDE || !(1..=limits::BLOCK_CELLS).contains(&(block.0 * block.1)) {
        return Err(refuse(format!(
            "it is {columns} by {rows} cells in blocks of {} by {}. The limit is {} cells a \
             side and {} a block. Cut it, or tile it with `gdal_translate -co TILED=YES`",
            block.0,
            block.1,
            limits::RASTER_SIDE,
            limits::BLOCK_CELLS
        )));
    }
    if tiff.get_tag_u32(Tag::SamplesPerPixel).unwrap_or(1) != 1 {
        return Err(refuse(
            "it has several bands, so it is a picture and not heights. Give a single-band elevation raster".to_owned(),
        ));
    }
    let directory = Directory(tiff.get_tag_u16_vec(Tag::GeoKeyDirectoryTag).unwrap_or_default());
    let key = |key| directory.get(key);
    let (corner, step) = placement(&mut tiff).filter(|_| key(MODEL_TYPE).is_some()).ok_or_else(|| {
        refuse("it has no north-up georeferencing. Convert it with `gdalwarp -t_srs EPSG:4326`".to_owned())
    })?;
    let projection = match (key(MODEL_TYPE), key(PROJECTED_TYPE), key(GEOGRAPHIC_TYPE)) {
        (Some(MODEL_GEOGRAPHIC), _, None | Some(USER_DEFINED)) => None,
        (Some(MODEL_GEOGRAPHIC), _, Some(code)) if crs::is_geographic(code.into()) => None,
        (Some(MODEL_GEOGRAPHIC), _, Some(code)) | (Some(MODEL_PROJECTED), Some(code), _) if code != USER_DEFINED => {
            let own = format!("EPSG:{code}");
            let conversion = |from, to| {
                Conversion::new(from, to, "this raster")
                    .map_err(|why| refuse(format!("{why}. Or convert it with `gdalwarp -t_srs EPSG:4326`")))
            };
            Some([conversion(GEOGRAPHIC, &own)?, conversion(&own, GEOGRAPHIC)?])
        }
        _ => {
            return Err(refuse(
                "its projection has no EPSG code. Convert it with `gdalwarp -t_srs EPSG:4326`".to_owned(),
            ));
        }
    };
    let metadata = tiff.get_tag_ascii_string(GDAL_METADATA).unwrap_or_default();
    let item = |role: &str| Some(metadata.split_once(&format!("role=\"{role}\">"))?.1.split_once('<')?.0);
    let in_feet = matches!(key(VERTICAL_UNITS), Some(geokeys::FOOT | geokeys::US_SURVEY_FOOT))
        || item("unittype").is_some_and(|unit| unit.contains("ft") || unit.contains("foot") || unit.contains("feet"));
    let unit_m = if in_feet { METRES_PER_FOOT } else { 1.0 };
    let blocks = columns.div_ceil(block.0) * rows.div_ceil(block.1);
    let values = Values {
        no_data: tiff
            .get_tag_ascii_string(Tag::GdalNodata)
            .ok()
            .and_then(|text| text.trim_matches(['\0', ' ']).parse().ok()),
        metres_per_unit: unit_m * item("scale").and_then(|text| text.parse().ok()).unwrap_or(1.0),
        offset_m: unit_m * item("offset").and_then(|text| text.parse().ok()).unwrap_or(0.0),
        spare: (blocks > MANY_BLOCKS).then(Mutex::default),
    };
    // Pixel-is-area ties a cell's corner, and its post is at the centre.
    let origin = if key(RASTER_TYPE) == Some(PIXEL_IS_POINT) { corner } else { corner + step / 2.0 };
    Ok((Layout { columns, rows, block_columns: block.0, block_rows: block.1, origin, step, projection }, values))
}

/// The tied point of the first cell, and the step to the next column and row.
fn placement(tiff: &mut Reader) -> Option<(Coord, Coord)> {
    let mut tag = |tag| tiff.get_tag_f64_vec(tag).unwrap_or_default();
    let (corner, step) = match (
        &tag(Tag::ModelPixelScaleTag)[..],
        &tag(Tag::ModelTiepointTag)[..],
        &tag(Tag::ModelTransformationTag)[..],
    ) {
        (&[dx, dy, ..], &[i, j, _, x, y, ..], _) => (Coord { x: x - i * dx, y: y + j * dy }, Coord { x: dx, y: -dy }),
        (_, _, &[dx, 0.0, _, x, 0.0, dy, _, y, ..]) => (Coord { x, y }, Coord { x: dx, y: dy }),
        _ => return None,
    };
    (corner.x.is_finite() && corner.y.is_finite() && step.x.is_normal() && step.y.is_normal()).then_some((corner, step))
}

pub(super) fn decode(path: &Path, values: &Values, index: usize, count: usize) -> Result<Cells> {
    let spare = || values.spare.as_ref().map(|spare| spare.lock().unwrap_or_else(PoisonError::into_inner));
    let kept = spare().and_then(|mut spare| spare.pop());
    let mut tiff = kept.map_or_else(|| reader(path), Ok)?;
    let decoded = tiff.read_chunk(index as u32).map_err(|cause| Error::read(path, cause))?;
    if let Some(mut spare) = spare() {
        spare.push(tiff);
    }
    let cells = match decoded {
        DecodingResult::I16(mut cells) if values.metres_per_unit == 1.0 && values.offset_m == 0.0 => {
            let no_data = values.no_data.filter(|value| value.fract() == 0.0).map_or(VOID, |value| value as i16);
            let plausible = *PLAUSIBLE_M.start() as i16..=*PLAUSIBLE_M.end() as i16;
            for cell in &mut cells {
                *cell = if *cell == no_data || !plausible.contains(cell) { VOID } else { *cell };
            }
            (cells.len() >= count).then_some(Cells::Whole(cells))
        }
        DecodingResult::I16(cells) => values.real(&cells, count),
        DecodingResult::U8(cells) => values.real(&cells, count),
        DecodingResult::I8(cells) => values.real(&cells, count),
        DecodingResult::U16(cells) => values.real(&cells, count),
        DecodingResult::I32(cells) => values.real(&cells, count),
        DecodingResult::U32(cells) => values.real(&cells, count),
        DecodingResult::F32(cells) => values.real(&cells, count),
        DecodingResult::F64(cells) => values.real(&cells, count),
        _ => None,
    };
    cells.ok_or_else(|| {
        Error::file(
            path,
            "its cells are not of a type that holds heights. Convert it with `gdal_translate -ot Float32`",
        )
    })
}

impl Values {
    fn real<T: Copy + Into<f64>>(&self, cells: &[T], count: usize) -> Option<Cells> {
        let metres = |cell: &T| {
            let stored: f64 = (*cell).into();
            let height_m = stored * self.metres_per_unit + self.offset_m;
            let void =
                self.no_data.is_some_and(|no_data| no_data as f32 == stored as f32) || !PLAUSIBLE_M.contains(&height_m);
            if void { f32::NAN } else { height_m as f32 }
        };
        Some(Cells::Real(cells.get(..count)?.iter().map(metres).collect()))
    }
}
