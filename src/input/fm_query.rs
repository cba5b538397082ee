//! The text output of the FCC's FM Query and TV Query, from 2013 on.

use std::path::Path;

use super::archive::Member;
use super::station_row::Parsed;
use super::table::too_many;
use super::text::{check_line_lengths, decode, tidy};
use crate::error::{Error, Result};
use crate::geodesy::Position;
use crate::limits;
use crate::station::{Antenna, Service, Station, Unusable};
use crate::units::{number, sexagesimal};

/// The fields of the oldest layout, counting the empty ones at both ends.
const FIELDS: usize = 39;

pub(super) struct Record {
    pub(super) parsed: Parsed,
    /// Whether its layout is from before the FCC moved to NAD83.
    pub(super) nad27: bool,
}

pub(super) fn recognise(text: &str) -> bool {
    text.lines()
        .take(200)
        .any(|line| line.trim_start().starts_with('|') && line.matches('|').count() >= 20 && line.contains("kW"))
}

pub(super) fn read(path: &Path, text: &str) -> Result<Vec<Record>> {
    check_line_lengths(path, text)?;
    let mut records = Vec::new();
    for (index, line) in text.lines().map(str::trim_start).enumerate().filter(|line| line.1.starts_with('|')) {
        if records.len() == limits::RECORDS {
            return Err(too_many(path, index + 1));
        }
        let fields: Vec<&str> = line.split('|').map(str::trim).collect();
        let place = || format!("{}, line {}", path.file_name().unwrap_or_default().display(), index + 1);
        records.push(record(&fields, place));
    }
    Ok(records)
}

/// The number in `100. kW`. The FCC writes 0 and `-` for what is not given.
fn given(field: &str) -> Option<f64> {
    number(field.trim_end_matches(['k', 'W', 'm', ' '])).filter(|value| *value != 0.0)
}

fn record(fields: &[&str], place: impl Fn() -> String) -> Record {
    let text =
        |index: usize| fields.get(index).filter(|field| **field != "-").map_or_else(String::new, |field| tidy(field));
    let mut station = Station::new(
        fields.get(1).map_or_else(String::new, |call| tidy(call)),
        0,
        Position { latitude: 0.0, longitude: 0.0 },
        0.0,
    );
    let lacking = |record, channel_known, position_known, why: String| {
        Parsed::Lacking(Unusable { record, channel_known, position_known, reason: format!("{why} ({})", place()) })
    };
    if fields.len() < FIELDS {
        let why = format!("its line has {} of {FIELDS} fields, so the file may be cut short", fields.len());
        return Record { parsed: lacking(station, false, false, why), nad27: false };
    }
    let channel = fields[4].parse::<u16>().ok().filter(|channel| matches!(channel, 2..=83 | 200..=300));
    let tv = channel.map_or_else(|| !fields[2].contains("MHz"), |channel| channel < 200);
    let service = if tv { Some(Service::Tv) } else { fields[3].parse().ok() };
    let greater = |a: usize, b: usize| given(fields[a]).into_iter().chain(given(fields[b])).reduce(f64::max);
    station.channel = channel.unwrap_or(0);
    station.service = service.unwrap_or(Service::Fm);
    station.class = fields[7].parse().ok().filter(|_| !tv);
    station.antenna = if fields[5].starts_with('D') { Antenna::Unknown } else { Antenna::NonDirectional };
    (station.status, station.city, station.state, station.country) = (text(9), text(10), text(11), text(12));
    // TV Query marks special temporary authority in the service.
    if tv && fields[3] == "DS" {
        station.status = "STA".to_owned();
    }
    (station.file_number, station.licensee) = (text(13).replace(' ', ""), text(27));
    station.facility_id = fields[18].parse().ok().filter(|id| *id > 0);
    (station.erp_kw, station.haat_m, station.rcamsl_m) =
        (greater(14, 15).unwrap_or(0.0), greater(16, 17), greater(31, 32));
    station.lms_id = text(if tv { 39 } else { 38 });
    let (exact, rough) = (position(&fields[19..27]), scrambled_position(&fields[19..27]));
    station.position = exact.or(rough).unwrap_or(station.position);

    let allotment = station.service == Service::Allotment;
    let why = match () {
        () if channel.is_none() => Some(format!("its channel is \"{}\"", tidy(fields[4]))),
        () if service.is_none() => Some(format!("its service \"{}\" is not known", tidy(fields[3]))),
        () if exact.is_none() => Some("its coordinates are missing or scrambled".to_owned()),
        () if allotment => station.class.is_none().then(|| "it is an allotment with no class".to_owned()),
        () if station.erp_kw <= 0.0 => Some("it has no power".to_owned()),
        () if station.haat_m.or(station.rcamsl_m).is_none() => Some("it has no height".to_owned()),
        () => station.fault(),
    };
    let parsed = match why {
        Some(why) => lacking(station, channel.is_some(), exact.or(rough).is_some(), why),
        None => Parsed::Whole(station),
    };
    Record { parsed, nad27: fields.len() == if tv { FIELDS + 1 } else { FIELDS } }
}

fn position(fields: &[&str]) -> Option<Position> {
    let degrees = |parts: &[&str], [positive, negative]: [&str; 2]| {
        let value = sexagesimal(number(parts[1])?, number(parts[2])?, number(parts[3])?)?;
        [(positive, value), (negative, -value)].into_iter().find(|sign| sign.0 == parts[0]).map(|sign| sign.1)
    };
    let position = Position::new(degrees(&fields[..4], ["N", "S"])?, degrees(&fields[4..], ["E", "W"])?).ok()?;
    (position.latitude != 0.0 && position.longitude != 0.0).then_some(position)
}

/// The allotments of 2023 have their fields out of order and their seconds garbled. Degrees and minutes
/// survive, which is enough to tell whether one could matter, but not to measure its spacing.
fn scrambled_position(fields: &[&str]) -> Option<Position> {
    position(&[fields[7], fields[6], fields[1], "30", fields[3], fields[2], fields[5], "30"])
}

/// The record lines of a file that must be whole FM Query or TV Query text.
pub(crate) fn whole_text(member: &Member) -> Result<String> {
    let text = decode(&member.name, &member.bytes()?)?;
    if !recognise(&text) {
        let kind = if text.trim_start().starts_with('<') { "a web page" } else { "text" };
        return Err(Error::file(
            &member.name,
            format!("it is {kind} with no records in it. Save FM Query's pipe-delimited text output"),
        ));
    }
    let mut records = String::with_capacity(text.len());
    for (index, line) in text.lines().map(str::trim).enumerate().filter(|line| line.1.starts_with('|')) {
        if !line.ends_with('|') || line.split('|').count() < FIELDS {
            return Err(Error::line(&member.name, index + 1, "a record is cut short. Download the file again"));
        }
        records.extend([line, "\n"]);
    }
    Ok(records)
}
