//! A TIFF's tiles or strips: where each is in the file, and how it is unpacked to little-endian values.

use std::io::{self, Read, Seek, SeekFrom};

use tiff::tags::{CompressionMethod, Predictor, SampleFormat, Tag};

use super::compression::Compression;
use super::header::Header;
use super::samples::Sample;
use crate::error::Result;
use crate::limits;
use crate::terrain::layout::Extent;
use crate::terrain::recognise::convert;

/// No compression swells a chunk to more than twice its size and a header.
const MOST_GROWTH: u64 = 2;
const MOST_HEADER_BYTES: u64 = 1024;

#[derive(Debug)]
pub(super) struct Chunks {
    pub(super) raster_columns: usize,
    pub(super) raster_rows: usize,
    /// The size of a chunk. A tile at the raster's edge is padded to it, and the last strip may be short.
    pub(super) columns: usize,
    pub(super) rows: usize,
    pub(super) sample: Sample,
    compression: Compression,
    predictor: Predictor,
    is_big_endian: bool,
    /// Each chunk's offset and length, row by row.
    places: Vec<(u64, u64)>,
}

impl Chunks {
    pub(super) fn read(header: &mut Header<'_>) -> Result<Self> {
        let mut size = |tag| Ok(header.number(tag)?.map(|size| size as usize));
        let (raster_columns, raster_rows) = (size(Tag::ImageWidth)?.unwrap_or(0), size(Tag::ImageLength)?.unwrap_or(0));
        let strip_rows = size(Tag::RowsPerStrip)?.unwrap_or(raster_rows).min(raster_rows);
        let ((columns, rows), offsets, lengths) = match size(Tag::TileWidth)?.zip(size(Tag::TileLength)?) {
            Some(tile) => (tile, Tag::TileOffsets, Tag::TileByteCounts),
            None => ((raster_columns, strip_rows), Tag::StripOffsets, Tag::StripByteCounts),
        };
        if raster_columns.max(raster_rows) > limits::RASTER_SIDE
            || !(1..=limits::BLOCK_CELLS).contains(&columns.saturating_mul(rows))
        {
            return Err(header.source.refuse(format!(
                "it is {raster_columns} by {raster_rows} cells in blocks of {columns} by {rows}. The limit is {} cells a \
                 side and {} a block. Cut it, or tile it with `gdal_translate -co TILED=YES`",
                limits::RASTER_SIDE,
                limits::BLOCK_CELLS
            )));
        }
        let places: Vec<_> = header.numbers(offsets)?.into_iter().zip(header.numbers(lengths)?).collect();
        if places.len() != raster_columns.div_ceil(columns) * raster_rows.div_ceil(rows) {
            return Err(header.source.unreadable("its list of tiles or strips does not fit its size"));
        }
        let (sample, compression) = (sample(header)?, compression(header)?);
        let predictor = Predictor::from_u16(code(header, Tag::Predictor, Predictor::None.to_u16())?);
        let predictor = predictor.filter(|_| compression.takes_predictor()).unwrap_or(Predictor::None);
        let is_big_endian = header.is_big_endian();
        Ok(Self { raster_columns, raster_rows, columns, rows, sample, compression, predictor, is_big_endian, places })
    }

    /// The chunks that make up a block, each with its posts.
    pub(super) fn within(&self, block: Extent) -> impl Iterator<Item = (usize, Extent)> {
        let (right, bottom) = (block.left + block.columns, block.top + block.rows);
        (block.top..bottom).step_by(self.rows).flat_map(move |top| {
            (block.left..right).step_by(self.columns).map(move |left| {
                let index = top / self.rows * self.raster_columns.div_ceil(self.columns) + left / self.columns;
                (
                    index,
                    Extent { left, top, columns: self.columns.min(right - left), rows: self.rows.min(bottom - top) },
                )
            })
        })
    }

    /// A chunk's first `rows` rows, unless the file leaves it out.
    pub(super) fn unpack(
        &self,
        file: &mut (impl Read + Seek),
        index: usize,
        rows: usize,
    ) -> io::Result<Option<Vec<u8>>> {
        let (offset, length) = self.places[index];
        if length == 0 {
            return Ok(None);
        }
        let row_bytes = self.columns * self.sample.bytes();
        let whole = row_bytes * self.rows;
        let mut packed = vec![0; length.min(MOST_GROWTH * whole as u64 + MOST_HEADER_BYTES) as usize];
        file.seek(SeekFrom::Start(offset))?;
        file.read_exact(&mut packed).map_err(|cause| match cause.kind() {
            io::ErrorKind::UnexpectedEof => io::Error::other("it is cut short"),
            _ => cause,
        })?;
        let mut bytes = self.compression.expand(packed, whole)?;
        if bytes.len() < rows * row_bytes {
            return Err(io::Error::other(format!("tile or strip {index} holds too few cells")));
        }
        bytes.truncate(rows * row_bytes);
        match self.sample.bytes() {
            1 => self.restore::<1>(&mut bytes),
            2 => self.restore::<2>(&mut bytes),
            4 => self.restore::<4>(&mut bytes),
            _ => self.restore::<8>(&mut bytes),
        }
        Ok(Some(bytes))
    }

    /// Undoes the byte order and the predictor, for values of `N` bytes.
    fn restore<const N: usize>(&self, bytes: &mut [u8]) {
        let mut planes = Vec::new();
        for row in bytes.chunks_exact_mut(self.columns * N) {
            if self.predictor == Predictor::FloatingPoint {
                gather_planes::<N>(row, &mut planes);
                continue;
            }
            let values = row.as_chunks_mut::<N>().0;
            if self.is_big_endian {
                values.iter_mut().for_each(|value| value.reverse());
            }
            if self.predictor == Predictor::Horizontal {
                accumulate(values);
            }
        }
    }
}

/// The horizontal predictor stores each value less the one before, as whole numbers even if they are floats.
fn accumulate<const N: usize>(values: &mut [[u8; N]]) {
    let mut sum = 0u64;
    for value in values {
        let mut wide = [0; size_of::<u64>()];
        wide[..N].copy_from_slice(value);
        sum = sum.wrapping_add(u64::from_le_bytes(wide));
        value.copy_from_slice(&sum.to_le_bytes()[..N]);
    }
}

/// The floating-point predictor stores a row's highest bytes, then its next highest and so on, each less the one before.
fn gather_planes<const N: usize>(row: &mut [u8], planes: &mut Vec<u8>) {
    let mut sum = 0u8;
    planes.clear();
    planes.extend(row.iter().map(|byte| {
        sum = sum.wrapping_add(*byte);
        sum
    }));
    let values = row.as_chunks_mut::<N>().0;
    for (place, plane) in planes.chunks_exact(values.len()).rev().enumerate() {
        values.iter_mut().zip(plane).for_each(|(value, byte)| value[place] = *byte);
    }
}

fn code(header: &mut Header<'_>, tag: Tag, default: u16) -> Result<u16> {
    Ok(header.number(tag)?.map_or(default, |code| u16::try_from(code).unwrap_or(u16::MAX)))
}

fn sample(header: &mut Header<'_>) -> Result<Sample> {
    let format = SampleFormat::from_u16_exhaustive(code(header, Tag::SampleFormat, SampleFormat::Uint.to_u16())?);
    let bits = code(header, Tag::BitsPerSample, 1)?;
    Sample::of(format, bits).ok_or_else(|| {
        let fix = convert(header.source, "-ot Float32 -co NBITS=32 ");
        header.source.refuse(format!("its cells are of a {bits}-bit type that is not read. {fix}"))
    })
}

fn compression(header: &mut Header<'_>) -> Result<Compression> {
    Compression::of_code(code(header, Tag::Compression, CompressionMethod::None.to_u16())?).map_err(|name| {
        header.source.refuse(format!("it is compressed with {name}, which is not read. {}", convert(header.source, "")))
    })
}
