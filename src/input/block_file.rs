//! One state's census blocks as `fetch` keeps them: a header, and then each strip of latitude packed by itself, so that
//! a study reads only those that it reaches. `docs/fetch.md` gives the layout.

use std::fs::File;
use std::io::{self, Read, Seek, SeekFrom, Write};
use std::path::Path;
use std::sync::{Mutex, PoisonError};

use flate2::Compression;
use flate2::read::GzDecoder;
use flate2::write::GzEncoder;
use geo::Coord;
use rayon::prelude::*;
use serde::{Deserialize, Serialize};

use crate::advice;
use crate::atlas::strips::{Centre, Strips, cut, west_to_east};
use crate::atlas::{StateBlocks, bounds_of, postal_code};
use crate::error::{Error, Result};
use crate::geodesy::Position;
use crate::limits;

pub(crate) const EXTENSION: &str = "blocks";
const SIGNATURE: &[u8; 8] = b"FMBLOCK1";
/// The Census Bureau gives seven decimals, so nothing is lost.
const STEPS_A_DEGREE: f64 = 1e7;
/// A strip is three columns of words: steps in longitude, steps in latitude, and people.
const COLUMNS: usize = 3;
const WORD_BYTES: usize = size_of::<u32>();

#[derive(Serialize, Deserialize)]
struct Header {
    state: String,
    is_whole: bool,
    people: u64,
    west: f64,
    east: f64,
    first_strip: i32,
    strip_bytes: Vec<u32>,
}

fn packed(bytes: &[u8]) -> io::Result<Vec<u8>> {
    let mut encoder = GzEncoder::new(Vec::new(), Compression::default());
    encoder.write_all(bytes).and_then(|()| encoder.finish())
}

/// Reading a gzip member to its end tests its checksum.
fn unpacked(file: &mut File, start: u64, bytes: u32) -> io::Result<Vec<u8>> {
    file.seek(SeekFrom::Start(start))?;
    let mut plain = Vec::new();
    GzDecoder::new(file.take(bytes.into())).take(limits::FILE_BYTES).read_to_end(&mut plain).map(|_| plain)
}

fn encode_strip(centres: Vec<Centre>) -> io::Result<Vec<u8>> {
    let centres = west_to_east(centres);
    let steps = |degrees: fn(&Centre) -> f64| {
        let whole = centres.iter().map(move |centre| (degrees(centre) * STEPS_A_DEGREE).round() as i32);
        whole.scan(0, |last, next| Some(next.wrapping_sub(std::mem::replace(last, next)).to_le_bytes()))
    };
    let people = centres.iter().map(|centre| centre.1.to_le_bytes());
    let words = steps(|centre| centre.0.longitude).chain(steps(|centre| centre.0.latitude)).chain(people);
    packed(&Vec::from_iter(words.flatten()))
}

fn decode_strip(bytes: &[u8]) -> Vec<Centre> {
    let words = bytes.as_chunks::<WORD_BYTES>().0;
    let count = words.len() / COLUMNS;
    let column = |place: usize| &words[place * count..][..count];
    let degrees = |place| {
        column(place).iter().scan(0_i32, |sum, step| {
            *sum = sum.wrapping_add(i32::from_le_bytes(*step));
            Some(f64::from(*sum) / STEPS_A_DEGREE)
        })
    };
    let positions = degrees(0).zip(degrees(1)).map(|(longitude, latitude)| Position::wrapped(latitude, longitude));
    positions.zip(column(2).iter().copied().map(u32::from_le_bytes)).collect()
}

/// The file's bytes. Blocks where nobody lives are left out.
pub(crate) fn encode(blocks: &StateBlocks) -> Result<Vec<u8>> {
    let mut centres = blocks.strips.all()?;
    centres.retain(|centre| centre.1 > 0);
    let bounds = bounds_of(centres.iter().map(|(at, _)| Coord { x: at.longitude, y: at.latitude }));
    let (first_strip, strips) = cut(&centres);
    let assemble = || {
        let strips: Vec<Vec<u8>> = strips.into_par_iter().map(encode_strip).collect::<io::Result<_>>()?;
        let header = packed(&serde_json::to_vec(&Header {
            state: blocks.state.to_owned(),
            is_whole: blocks.is_whole,
            people: blocks.people,
            west: bounds.min().x,
            east: bounds.max().x,
            first_strip,
            strip_bytes: strips.iter().map(|strip| strip.len() as u32).collect(),
        })?)?;
        io::Result::Ok([&SIGNATURE[..], &(header.len() as u32).to_le_bytes(), &header, &strips.concat()].concat())
    };
    assemble().map_err(|cause| Error::write(blocks.state, cause))
}

fn damaged(path: &Path, cause: &io::Error) -> Error {
    Error::file(path, format!("these census blocks are cut short or damaged ({cause}). {}", advice::GET_BLOCKS))
}

/// Reads the header alone. `None` unless the path is such a file, or is named like one.
pub(super) fn open(path: &Path) -> Result<Option<StateBlocks>> {
    // A pipe cannot be read twice.
    if !path.is_file() {
        return Ok(None);
    }
    let (mut file, mut start) = (File::open(path).map_err(|cause| Error::read(path, cause))?, [0; SIGNATURE.len()]);
    if file.read_exact(&mut start).is_ok() && start == *SIGNATURE {
        return read_header(path, file).map(Some).map_err(|cause| damaged(path, &cause));
    }
    if path.extension().is_some_and(|end| end == EXTENSION) {
        return Err(damaged(path, &io::Error::other("the file does not start as such files do")));
    }
    Ok(None)
}

fn read_header(path: &Path, mut file: File) -> io::Result<StateBlocks> {
    let mut length = [0; WORD_BYTES];
    file.read_exact(&mut length)?;
    let (length, start) = (u32::from_le_bytes(length), file.stream_position()?);
    let header: Header = serde_json::from_slice(&unpacked(&mut file, start, length)?)?;
    let mut end = start + u64::from(length);
    let place = |bytes: &u32| {
        let start = end;
        end += u64::from(*bytes);
        (start, *bytes)
    };
    let places: Vec<(u64, u32)> = header.strip_bytes.iter().map(place).collect();
    if file.metadata()?.len() != end {
        return Err(io::Error::other("the file is not as long as its header says"));
    }
    // The file stays open, so that a fetch which replaces it meanwhile changes nothing.
    let (file, path, count) = (Mutex::new(file), path.to_owned(), places.len());
    let read = move |strip: usize| {
        let (start, bytes) = places[strip];
        let plain = unpacked(&mut file.lock().unwrap_or_else(PoisonError::into_inner), start, bytes);
        plain.map(|plain| decode_strip(&plain)).map_err(|cause| damaged(&path, &cause))
    };
    Ok(StateBlocks {
        state: postal_code(&header.state).ok_or_else(|| io::Error::other("the header names no state"))?,
        is_whole: header.is_whole,
        people: header.people,
        strips: Strips::lazy(header.first_strip, count, header.west..=header.east, Box::new(read)),
    })
}
