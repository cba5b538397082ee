//! Damaged copies of the fixtures must give a result or an error: never a panic, and never a hang.
//!
//! `FMCONTOUR_FUZZ_SECONDS` makes each reader's run go on for that long. A case is fixed by its seed, which a
//! failure prints.

use std::panic::catch_unwind;
use std::path::{Path, PathBuf};
use std::sync::mpsc;
use std::time::{Duration, Instant};

use super::{Dice, fixture};
use crate::input::{PatternFile, population};
use crate::station::{Records, Station};

/// Enough to show that the runner works, and little beside the other tests.
const QUICK_CASES: u64 = 300;
/// In a long run, a case that takes this long has hung. Most take under a millisecond.
const HANG: Duration = Duration::from_secs(30);
const MOST_CHANGES: usize = 6;
const LONGEST_SPAN: usize = 200;

/// What the readers give a meaning to, parted by spaces.
const TOKENS: &str = "| || , ; : \t \n \n\n \r \" \"\" ' - + . % ° # = & < > ( ) [ ] { } \\ \0 \u{feff} \u{a0} é – 0 1 2 60 360 999 \
    -0 1e308 1e-320 NaN inf 99999999999999999999 1,234 kW MHz deg km mi m ft W dB dBk N S FM DA CP <pre> <br> </tr> <tr> <head> \
    &amp; &#x110000; {\\rtf1 \\u-1 \\'e HORIZONTAL VERTICAL Azimuth Field Power ERP H V Units Min Sec Lat SUMLEV rotation \
    Content-Transfer-Encoding:\u{20}quoted-printable";

fn damaged(samples: &[(PathBuf, Vec<u8>)], dice: &mut Dice) -> (PathBuf, Vec<u8>) {
    let tokens: Vec<&str> = TOKENS.split(' ').chain([" "]).collect();
    let (name, mut bytes) = dice.pick(samples).clone();
    for _ in 0..=dice.below(MOST_CHANGES) {
        // Headers are where most is decided.
        let reach = *dice.pick(&[LONGEST_SPAN.min(bytes.len()), bytes.len()]);
        let start = dice.below(reach + 1);
        let longest = *dice.pick(&[1, 4, LONGEST_SPAN]);
        let span = start..bytes.len().min(start + dice.below(longest + 1));
        let new = match dice.below(8) {
            0 => Vec::new(),
            1 => vec![dice.below(256) as u8],
            2 => bytes[span.clone()].repeat(2 + dice.below(40)),
            3 => {
                let (_, other) = dice.pick(samples);
                other.iter().copied().skip(dice.below(other.len())).take(dice.below(3 * LONGEST_SPAN)).collect()
            }
            4 => {
                bytes.truncate(span.end);
                continue;
            }
            5 => {
                let (from, to) = (*dice.pick(b"|, \t\n.0"), dice.pick(&tokens).as_bytes());
                bytes = bytes.split(|byte| *byte == from).collect::<Vec<_>>().join(to);
                continue;
            }
            _ => dice.pick(&tokens).as_bytes().to_vec(),
        };
        bytes.splice(span, new);
    }
    (name, bytes)
}

/// `read` says whether a file was accepted.
fn fuzz(folders: &[&str], read: fn(&Path) -> bool) {
    let files =
        folders.iter().flat_map(|folder| fixture(folder).read_dir().unwrap()).map(|entry| entry.unwrap().path());
    let mut samples: Vec<(PathBuf, Vec<u8>)> =
        files.map(|path| (path.file_name().unwrap().into(), std::fs::read(path).unwrap())).collect();
    samples.sort();
    let seconds: Option<u64> = std::env::var("FMCONTOUR_FUZZ_SECONDS").ok().map(|text| text.parse().unwrap());
    let (cases, (results, received)) = (if seconds.is_some() { u64::MAX } else { QUICK_CASES }, mpsc::sync_channel(0));
    let folder = tempfile::tempdir().unwrap();
    let place = folder.path().to_owned();
    std::thread::spawn(move || {
        (0..cases).try_for_each(|seed| {
            let (name, bytes) = damaged(&samples, &mut Dice(seed));
            let path = place.join(name);
            std::fs::write(&path, &bytes).ok()?;
            results.send(catch_unwind(|| read(&path)).map_err(|_| bytes)).ok()
        })
    });
    let (start, mut accepted, mut done) = (Instant::now(), 0, 0);
    while done < cases && seconds.is_none_or(|seconds| start.elapsed().as_secs() < seconds) {
        match received.recv_timeout(if seconds.is_some() { HANG } else { Duration::MAX }) {
            Ok(Ok(was_read)) => accepted += u64::from(was_read),
            Ok(Err(bytes)) => panic!("seed {done} panics on \"{}\"", bytes.escape_ascii()),
            Err(_) => panic!("seed {done} hangs"),
        }
        done += 1;
    }
    println!("{}: {done} cases, {accepted} accepted", folders[0]);
    assert!(0 < accepted && accepted < done, "the damage is too heavy or too light to test anything");
}

#[test]
fn fm_query() {
    fuzz(&["saved/fm_query"], |path| Records::read([path]).is_ok());
}

#[test]
fn patterns() {
    fuzz(&["saved/patterns"], |path| {
        let read = PatternFile::read(path);
        let is_field = |field: &f64| (-1e-9..1.0 + 1e-9).contains(field);
        assert!(read.iter().all(|file| file.pattern.by_degree().iter().all(is_field)));
        read.is_ok()
    });
}

#[test]
fn tables() {
    fuzz(&["saved/tables", "saved/population", "proposals"], |path| {
        Records::read([path]).is_ok() | Station::read_proposals(path).is_ok() | population::points(path).is_ok()
    });
}
