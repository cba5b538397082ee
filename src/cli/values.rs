//! Flags' text, turned into checked values before any work starts.

use std::path::Path;

use crate::advice;
use crate::atlas;
use crate::error::{Error, quoted};
#[cfg(feature = "fetch")]
use crate::fetch::{Base, Server};
use crate::geodesy::Position;
use crate::input::{PatternFile, tidy};
use crate::output::gis::system::Crs;
use crate::station::Pattern;
use crate::study::{Clearance, Region};
use crate::units::{Axis, Quantity, channel_at, number};

/// A hundredth of the power. More is a slip, such as dBu for dB.
const MOST_CLEARANCE_DB: f64 = 20.0;

type Parsed<T> = Result<T, String>;

fn message(error: Error) -> String {
    advice::for_program(&error)
}

fn at_least_zero(value: f64, text: &str) -> Parsed<f64> {
    if value >= 0.0 { Ok(value) } else { Err(format!("{} is negative. Give 0 or more", quoted(text))) }
}

pub(super) fn power(text: &str) -> Parsed<f64> {
    Some(Quantity::Power.parse(text)?)
        .filter(|kw| *kw > 0.0)
        .ok_or_else(|| format!("{} is not a power above 0. Write one such as 6kW or 250W", quoted(text)))
}

pub(super) fn height(text: &str) -> Parsed<f64> {
    Quantity::Height.parse(text)
}

pub(super) fn distance(text: &str) -> Parsed<f64> {
    at_least_zero(Quantity::Distance.parse(text)?, text)
}

pub(super) fn field(text: &str) -> Parsed<f64> {
    Quantity::Field.parse(text)
}

pub(super) fn angle(text: &str) -> Parsed<f64> {
    Quantity::Angle.parse(text)
}

/// The channel on a frequency.
pub(super) fn frequency(text: &str) -> Parsed<u16> {
    channel_at(Quantity::Frequency.parse(text)?)
}

pub(super) fn latitude(text: &str) -> Parsed<f64> {
    Axis::Latitude.parse(text)
}

pub(super) fn longitude(text: &str) -> Parsed<f64> {
    Axis::Longitude.parse(text)
}

/// `LAT,LON`, or a town and its state.
pub(super) fn point(text: &str) -> Parsed<Position> {
    let unknown = || {
        format!(
            "{} is not a place that is known. Write LAT,LON such as \
             40.27,-76.89, or a town and state such as \"Harrisburg, PA\"",
            quoted(text)
        )
    };
    let (first, second) = text.rsplit_once(',').ok_or_else(unknown)?;
    if !text.contains(|c: char| c.is_ascii_digit()) {
        return atlas::find_place(first.trim(), second.trim()).ok_or_else(unknown);
    }
    let position = Position::new(latitude(first)?, longitude(second)?).map_err(message)?;
    atlas::misplacement(position, true).map_or(Ok(position), Err)
}

pub(super) fn bbox(text: &str) -> Parsed<Region> {
    let &[west, south, east, north] = &text.split(',').collect::<Vec<_>>()[..] else {
        return Err(format!("{} is not a box. Give west,south,east,north, such as -78,39.7,-75,41.5", quoted(text)));
    };
    Region::bbox(longitude(west)?, latitude(south)?, longitude(east)?, latitude(north)?).map_err(message)
}

pub(super) fn state(text: &str) -> Parsed<Region> {
    Region::state(text).map_err(message)
}

#[derive(Clone)]
pub(super) enum GivenPattern {
    Values(Pattern),
    File(String, PatternFile),
}

/// The values themselves, or a file of them.
pub(super) fn pattern(text: &str) -> Parsed<GivenPattern> {
    let is_file = Path::new(text).exists() || text.contains(|c: char| c.is_alphabetic() && c != 'e');
    if is_file {
        return PatternFile::read(text).map(|file| GivenPattern::File(tidy(text), file)).map_err(message);
    }
    text.replace(',', " ").parse().map(GivenPattern::Values).map_err(message)
}

pub(super) fn clearance(text: &str) -> Parsed<Clearance> {
    match text.to_lowercase().strip_suffix("db").and_then(number) {
        Some(db) if db > MOST_CLEARANCE_DB => {
            Err(format!("{} is more than any study needs. Give {MOST_CLEARANCE_DB} dB or less", quoted(text)))
        }
        Some(db) => Ok(Clearance { km: 0.0, db: at_least_zero(db, text)? }),
        None => {
            Ok(Clearance { km: distance(text).map_err(|why| format!("{why}, or a margin such as 0.5dB"))?, db: 0.0 })
        }
    }
}

pub(super) fn crs(text: &str) -> Parsed<Crs> {
    let code = text
        .to_uppercase()
        .trim_start_matches("EPSG:")
        .parse()
        .map_err(|_| format!("{} is not an EPSG code. Write one such as EPSG:26918", quoted(text)))?;
    Crs::new(code).map_err(message)
}

/// `URL` for every server, or `NAME=URL` for one.
#[cfg(feature = "fetch")]
pub(super) fn base_url(text: &str) -> Parsed<Base> {
    let named = Server::ALL
        .iter()
        .find_map(|(server, name, _)| Some((Some(*server), text.strip_prefix(name)?.strip_prefix('=')?)));
    let (server, url) = named.unwrap_or((None, text));
    if url.starts_with("http://") || url.starts_with("https://") {
        return Ok((server, url.to_owned()));
    }
    Err(format!(
        "{} is not a web address. Write https://HOST, or NAME=https://HOST where NAME is {}",
        quoted(text),
        Server::ALL.map(|server| server.1).join(", ")
    ))
}

/// A town and its state's postal code.
pub(super) fn town(text: &str) -> Result<(String, String), String> {
    let parts =
        text.rsplit_once(',').map(|(town, state)| (crate::input::tidy(town), crate::atlas::postal_code(state.trim())));
    match parts {
        Some((town, Some(state))) if !town.is_empty() => Ok((town, state.to_owned())),
        _ => Err("give a town and its state, such as \"Hays, KS\"".to_owned()),
    }
}
