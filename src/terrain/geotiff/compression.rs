//! The compressions of a tile or a strip.

use std::io::{self, Read};

use flate2::bufread::ZlibDecoder;
use ruzstd::decoding::StreamingDecoder;
use tiff::tags::CompressionMethod;
use weezl::{BitOrder, LzwStatus};

/// The codes of compressions that the `tiff` crate does not name.
const LERC: u16 = 34887;
const LZMA: u16 = 34925;
const JPEG_XL: u16 = 50002;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Compression {
    None,
    PackBits,
    Lzw,
    Deflate,
    Zstd,
}

impl Compression {
    /// The error is the name of a compression that is not read.
    pub(super) fn of_code(code: u16) -> Result<Self, String> {
        Err(match (CompressionMethod::from_u16_exhaustive(code), code) {
            (CompressionMethod::None, _) => return Ok(Self::None),
            (CompressionMethod::PackBits, _) => return Ok(Self::PackBits),
            (CompressionMethod::LZW, _) => return Ok(Self::Lzw),
            (CompressionMethod::Deflate | CompressionMethod::OldDeflate, _) => return Ok(Self::Deflate),
            (CompressionMethod::ZSTD, _) => return Ok(Self::Zstd),
            (CompressionMethod::JPEG | CompressionMethod::ModernJPEG, _) => "JPEG".to_owned(),
            (CompressionMethod::WebP, _) => "WebP".to_owned(),
            (_, LERC) => "LERC".to_owned(),
            (_, LZMA) => "LZMA".to_owned(),
            (_, JPEG_XL) => "JPEG XL".to_owned(),
            _ => format!("method {code}"),
        })
    }

    /// The others ignore the predictor's tag, as libtiff does.
    pub(super) fn takes_predictor(self) -> bool {
        matches!(self, Self::Lzw | Self::Deflate | Self::Zstd)
    }

    /// Stops at about `most` bytes. It gives fewer if the data ends first.
    pub(super) fn expand(self, packed: Vec<u8>, most: usize) -> io::Result<Vec<u8>> {
        match self {
            Self::None => Ok(packed),
            Self::PackBits => Ok(unpack_bits(&packed, most)),
            Self::Lzw => expand_lzw(&packed, most),
            Self::Deflate => drain(ZlibDecoder::new(&packed[..]), most),
            Self::Zstd => drain(StreamingDecoder::new(&packed[..]).map_err(io::Error::other)?, most),
        }
    }
}

/// Asking for one byte more than is due makes deflate test its checksum.
fn drain(reader: impl Read, most: usize) -> io::Result<Vec<u8>> {
    let mut bytes = Vec::with_capacity(most + 1);
    reader.take(most as u64 + 1).read_to_end(&mut bytes)?;
    Ok(bytes)
}

fn expand_lzw(mut packed: &[u8], most: usize) -> io::Result<Vec<u8>> {
    let mut decoder = weezl::decode::Decoder::with_tiff_size_switch(BitOrder::Msb, u8::BITS as u8);
    let (mut bytes, mut filled) = (vec![0; most], 0);
    while filled < most {
        let step = decoder.decode_bytes(packed, &mut bytes[filled..]);
        (packed, filled) = (&packed[step.consumed_in..], filled + step.consumed_out);
        let stalled = step.consumed_in == 0 && step.consumed_out == 0;
        if filled < most && (matches!(step.status.map_err(io::Error::other)?, LzwStatus::Done) || stalled) {
            break;
        }
    }
    bytes.truncate(filled);
    Ok(bytes)
}

/// Each run starts with a signed byte `n`: the next `n + 1` bytes as they are, or the next one `1 - n` times.
fn unpack_bits(mut packed: &[u8], most: usize) -> Vec<u8> {
    let mut bytes = Vec::with_capacity(most);
    while let ([count, rest @ ..], true) = (packed, bytes.len() < most) {
        let count = *count as i8;
        let length = usize::from(count.unsigned_abs()) + 1;
        let (taken, times) = match count {
            0.. => (length, 1),
            i8::MIN => (0, 0),
            _ => (1, length),
        };
        let Some((run, after)) = rest.split_at_checked(taken) else { break };
        (0..times).for_each(|_| bytes.extend_from_slice(run));
        packed = after;
    }
    bytes
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn packbits_copies_repeats_and_skips() {
        assert_eq!(unpack_bits(&[0xfe, 7, 0x80, 0x01, 1, 2, 0x05, 9], 100), [7, 7, 7, 1, 2]);
    }
}
