//! The types of a TIFF's values, and their conversion to heights.

use std::ops::Range;

use tiff::tags::SampleFormat;

use crate::terrain::block::{Cells, VOID};

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Sample {
    U8,
    I8,
    U16,
    I16,
    U32,
    I32,
    U64,
    I64,
    F32,
    F64,
}

impl Sample {
    pub(super) fn of(format: SampleFormat, bits: u16) -> Option<Self> {
        let types: &[Self] = match format {
            SampleFormat::Uint => &[Self::U8, Self::U16, Self::U32, Self::U64],
            SampleFormat::Int => &[Self::I8, Self::I16, Self::I32, Self::I64],
            SampleFormat::IEEEFP => &[Self::F32, Self::F64],
            _ => &[],
        };
        types.iter().copied().find(|sample| sample.bytes() * u8::BITS as usize == usize::from(bits))
    }

    pub(super) fn bytes(self) -> usize {
        match self {
            Self::U8 | Self::I8 => 1,
            Self::U16 | Self::I16 => 2,
            Self::U32 | Self::I32 | Self::F32 => 4,
            Self::U64 | Self::I64 | Self::F64 => 8,
        }
    }
}

/// How stored values become metres.
#[derive(Debug)]
pub(super) struct Values {
    sample: Sample,
    /// NaN if there is none. It is compared in single precision, since files often round its text.
    no_data: f32,
    metres_per_value: f64,
    offset_m: f64,
}

impl Values {
    pub(super) fn new(sample: Sample, no_data: Option<f64>, metres_per_value: f64, offset_m: f64) -> Self {
        Self { sample, no_data: no_data.map_or(f32::NAN, |value| value as f32), metres_per_value, offset_m }
    }

    /// Room for that many heights. Whole metres are kept in half the space.
    pub(super) fn voids(&self, count: usize) -> Cells {
        if self.sample == Sample::I16 && self.metres_per_value == 1.0 && self.offset_m == 0.0 {
            Cells::Whole(vec![VOID; count])
        } else {
            Cells::Real(vec![f32::NAN; count])
        }
    }

    /// Fills a run of the cells that [`Self::voids`] made, from little-endian values.
    pub(super) fn convert(&self, stored: &[u8], cells: &mut Cells, run: Range<usize>) {
        let heights = match cells {
            Cells::Real(heights) => &mut heights[run],
            Cells::Whole(heights) => return self.copy_whole(stored, &mut heights[run]),
        };
        match self.sample {
            Sample::U8 => self.scale(stored, heights, |bytes| u8::from_le_bytes(bytes).into()),
            Sample::I8 => self.scale(stored, heights, |bytes| i8::from_le_bytes(bytes).into()),
            Sample::U16 => self.scale(stored, heights, |bytes| u16::from_le_bytes(bytes).into()),
            Sample::I16 => self.scale(stored, heights, |bytes| i16::from_le_bytes(bytes).into()),
            Sample::U32 => self.scale(stored, heights, |bytes| u32::from_le_bytes(bytes).into()),
            Sample::I32 => self.scale(stored, heights, |bytes| i32::from_le_bytes(bytes).into()),
            Sample::U64 => self.scale(stored, heights, |bytes| u64::from_le_bytes(bytes) as f64),
            Sample::I64 => self.scale(stored, heights, |bytes| i64::from_le_bytes(bytes) as f64),
            Sample::F32 => self.scale(stored, heights, |bytes| f32::from_le_bytes(bytes).into()),
            Sample::F64 => self.scale(stored, heights, f64::from_le_bytes),
        }
    }

    fn copy_whole(&self, stored: &[u8], heights: &mut [i16]) {
        let no_data = if f32::from(self.no_data as i16) == self.no_data { self.no_data as i16 } else { VOID };
        for (height_m, bytes) in heights.iter_mut().zip(stored.as_chunks().0) {
            let value = i16::from_le_bytes(*bytes);
            *height_m = if value == no_data { VOID } else { value };
        }
    }

    fn scale<const N: usize>(&self, stored: &[u8], heights: &mut [f32], value: impl Fn([u8; N]) -> f64) {
        for (height_m, bytes) in heights.iter_mut().zip(stored.as_chunks().0) {
            let value = value(*bytes);
            let is_void = value as f32 == self.no_data;
            *height_m = if is_void { f32::NAN } else { (value * self.metres_per_value + self.offset_m) as f32 };
        }
    }
}
