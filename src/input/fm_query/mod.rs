//! The text output of the FCC's FM Query and TV Query, from 2013 on.

use std::ops::{Range, RangeInclusive};
use std::path::Path;

use super::archive::Member;
use super::station_row::{Parsed, TV_CHANNELS};
use super::table::too_many;
use super::text::{check_line_lengths, decode, tidy};
use crate::error::{Error, Result};
use crate::geodesy::Position;
use crate::limits;
use crate::station::{Antenna, Service, Station, Unusable};
use crate::units::{number, sexagesimal};

/// The fields of the oldest layout, counting the empty ones at both ends.
const FIELDS: usize = 39;
/// The first record may be this far down, under a title or a web page's head.
const SEARCH_LINES: usize = 200;
/// With this many bars and a power in kW, a line is a record even if it is cut short.
const LEAST_BARS: usize = 20;
const FM_CHANNELS: RangeInclusive<u16> = 200..=300;

// The places of the fields. Each pair is horizontal, then vertical.
const CALL_SIGN: usize = 1;
const FREQUENCY: usize = 2;
const SERVICE: usize = 3;
const CHANNEL: usize = 4;
const ANTENNA: usize = 5;
const CLASS: usize = 7;
const STATUS: usize = 9;
const CITY: usize = 10;
const STATE: usize = 11;
const COUNTRY: usize = 12;
const FILE_NUMBER: usize = 13;
const ERP: [usize; 2] = [14, 15];
const HAAT: [usize; 2] = [16, 17];
const FACILITY_ID: usize = 18;
const COORDINATES: Range<usize> = 19..27;
const LICENSEE: usize = 27;
const RCAMSL: [usize; 2] = [31, 32];
const FM_LMS_ID: usize = 38;
const TV_LMS_ID: usize = 39;

pub(super) struct Record {
    pub(super) parsed: Parsed,
    /// Whether its layout is from before the FCC moved to NAD83.
    pub(super) nad27: bool,
}

pub(super) fn recognise(text: &str) -> bool {
    text.lines().take(SEARCH_LINES).any(|line| {
        line.trim_start().starts_with('|') && line.matches('|').count() >= LEAST_BARS && line.contains("kW")
    })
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
        fields.get(CALL_SIGN).map_or_else(String::new, |call| tidy(call)),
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
    let channel = fields[CHANNEL]
        .parse::<u16>()
        .ok()
        .filter(|channel| TV_CHANNELS.contains(channel) || FM_CHANNELS.contains(channel));
    let tv = channel.map_or_else(|| !fields[FREQUENCY].contains("MHz"), |channel| TV_CHANNELS.contains(&channel));
    let service = if tv { Some(Service::Tv) } else { fields[SERVICE].parse().ok() };
    let greater = |[a, b]: [usize; 2]| given(fields[a]).into_iter().chain(given(fields[b])).reduce(f64::max);
    station.channel = channel.unwrap_or(0);
    station.service = service.unwrap_or(Service::Fm);
    station.class = fields[CLASS].parse().ok().filter(|_| !tv);
    station.antenna = if fields[ANTENNA].starts_with('D') { Antenna::Unknown } else { Antenna::NonDirectional };
    (station.status, station.city, station.state, station.country) =
        (text(STATUS), text(CITY), text(STATE), text(COUNTRY));
    // TV Query marks special temporary authority in the service.
    if tv && fields[SERVICE] == "DS" {
        station.status = "STA".to_owned();
    }
    (station.file_number, station.licensee) = (text(FILE_NUMBER).replace(' ', ""), text(LICENSEE));
    station.facility_id = fields[FACILITY_ID].parse().ok().filter(|id| *id > 0);
    (station.erp_kw, station.haat_m, station.rcamsl_m) = (greater(ERP).unwrap_or(0.0), greater(HAAT), greater(RCAMSL));
    station.lms_id = text(if tv { TV_LMS_ID } else { FM_LMS_ID });
    let (exact, rough) = (position(&fields[COORDINATES]), scrambled_position(&fields[COORDINATES]));
    station.position = exact.or(rough).unwrap_or(station.position);

    let allotment = station.service == Service::Allotment;
    let why = match () {
        () if channel.is_none() => Some(format!("its channel is \"{}\"", tidy(fields[CHANNEL]))),
        () if service.is_none() => Some(format!("its service \"{}\" is not known", tidy(fields[SERVICE]))),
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
    const MID_MINUTE: &str = "30";
    let &[_, lat_min, lon_deg, east_west, _, lon_min, lat_deg, north_south] = fields else { return None };
    position(&[north_south, lat_deg, lat_min, MID_MINUTE, east_west, lon_deg, lon_min, MID_MINUTE])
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
