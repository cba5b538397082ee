//! One record's fields, as a station.

use super::fields::{self, *};
use crate::error::quoted;
use crate::geodesy::Position;
use crate::input::cells::Mark;
use crate::input::station_row::{Parsed, facility_id};
use crate::input::text::tidy;
use crate::station::{Antenna, Service, Station, Unusable};
use crate::units::{number, sexagesimal};

/// TV translators, and low-power and Class A stations, analogue and digital.
const LOW_POWER_TV: [&str; 6] = ["TX", "LD", "CA", "DC", "TB", "LP"];

const NOWHERE: Position = Position { latitude: 0.0, longitude: 0.0 };

pub(in crate::input) struct Record {
    pub(in crate::input) parsed: Parsed,
    /// Whether its layout is from before the FCC moved to NAD83.
    pub(in crate::input) nad27: bool,
}

/// A record of which only the call sign can be trusted.
pub(super) fn cut_short(call_sign: &str, count: usize, place: &str) -> Record {
    let reason = format!("its line has {count} of {FIELDS} fields, so the file may be cut short ({place})");
    let record = Station::new(tidy(call_sign), 0, NOWHERE, 0.0);
    let unusable = Unusable { channel_known: false, position_known: false, ..Unusable::new(record, reason) };
    Record { parsed: Parsed::Lacking(unusable), nad27: false }
}

/// The number in `100. kW`, or 0 for the `-` and `-.` that stand for none. `None` if it is neither.
fn amount(field: &str) -> Option<f64> {
    match field.trim_end_matches(['k', 'W', 'm']).trim_end() {
        "" | "-" | "-." | "." => Some(0.0),
        digits => number(digits).or_else(|| number(&Mark::Unknown.plain(digits).ok()?)),
    }
}

/// The places of the powers and heights. TV Query has the polarisation in place of a second RCAMSL.
fn amounts(tv: bool) -> impl Iterator<Item = usize> {
    [ERP, HAAT, RCAMSL].into_iter().flatten().filter(move |place| !(tv && *place == RCAMSL[1]))
}

/// The first field that should hold a power, a height or an id, and does not.
fn bad_amount(fields: &[String]) -> Option<usize> {
    // Foreign allotments have negative ids, which name no facility.
    let id = fields[FACILITY_ID].trim_start_matches('-');
    let bad_id = (!id.is_empty() && facility_id(id).is_err()).then_some(FACILITY_ID);
    amounts(is_tv(fields)).find(|place| amount(&fields[*place]).is_none()).or(bad_id)
}

/// The first field that the FCC cannot have written as it stands.
pub(super) fn damaged_field(fields: &[String]) -> Option<usize> {
    let coordinates = &fields[COORDINATES];
    let is_part = |place: &usize| match (place - COORDINATES.start) % (COORDINATES.len() / 2) {
        0 => ["N", "S", "E", "W"].contains(&fields[*place].as_str()),
        _ => part(&fields[*place]).is_some(),
    };
    // A record may have no site at all, but one blank part is a column that was put in.
    let has_site = coordinates.iter().any(|field| !is_blank(field));
    let bad_coordinate = COORDINATES.into_iter().find(|place| has_site && !is_part(place));
    let bad_channel = fields::channel(&fields[CHANNEL]).is_none().then_some(CHANNEL);
    bad_channel
        .or(ending_out_of_line(fields))
        .or(bad_amount(fields))
        .or(bad_coordinate.filter(|_| !is_scrambled(coordinates)))
}

/// `fields` run at least to the application id. `place` names the file and the line.
pub(super) fn record(fields: &[String], place: impl Fn() -> String) -> Record {
    let tv = is_tv(fields);
    let channel = fields::channel(&fields[CHANNEL]);
    let service = if tv { Some(Service::Tv) } else { fields[SERVICE].parse().ok() };
    let exact = position(&fields[COORDINATES]);
    let rough = exact.or_else(|| scrambled_position(&fields[COORDINATES]));
    let mut station = Station::new(tidy(&fields[CALL_SIGN]), channel.unwrap_or(0), rough.unwrap_or(NOWHERE), 0.0);
    station.service = service.unwrap_or(Service::Fm);
    (station.is_listed, station.is_low_power_tv) = (true, tv && LOW_POWER_TV.contains(&fields[SERVICE].as_str()));
    describe(&mut station, fields);

    let why = match bad_amount(fields) {
        _ if channel.is_none() => Some(format!("its channel is \"{}\"", tidy(&fields[CHANNEL]))),
        _ if service.is_none() => Some(format!("its service \"{}\" is not known", tidy(&fields[SERVICE]))),
        _ if exact.is_none() => Some("its coordinates are missing or scrambled".to_owned()),
        _ if station.service == Service::Allotment => {
            station.class.is_none().then(|| "it is an allotment with no class".to_owned())
        }
        Some(bad) => Some(format!("it has {} where a number belongs", quoted(&fields[bad]))),
        None if station.erp_kw <= 0.0 => Some("it has no power".to_owned()),
        None if station.haat_m.or(station.rcamsl_m).is_none() => Some("it has no height".to_owned()),
        None => station.fault(),
    };
    let parsed = match why {
        None => Parsed::Whole(station),
        Some(why) => Parsed::Lacking(Unusable {
            channel_known: channel.is_some(),
            position_known: rough.is_some(),
            ..Unusable::new(station, format!("{why} ({})", place()))
        }),
    };
    Record { parsed, nad27: fields.len() <= if tv { TV_LMS_ID } else { FM_LMS_ID } }
}

/// Fills in all but the call sign, the service, the channel and the site.
fn describe(station: &mut Station, fields: &[String]) {
    let tv = station.service == Service::Tv;
    let text = |place: usize| fields.get(place).filter(|field| !is_blank(field)).map_or_else(String::new, |f| tidy(f));
    // The FCC writes 0 for what is not given.
    let greater = |places: [usize; 2]| {
        let given = amounts(tv).filter(|place| places.contains(place)).filter_map(|place| amount(&fields[place]));
        given.filter(|value| *value != 0.0).reduce(f64::max)
    };
    station.class = fields[CLASS].parse().ok().filter(|_| !tv);
    station.antenna = if fields[ANTENNA].starts_with('D') { Antenna::Unknown } else { Antenna::NonDirectional };
    // TV Query marks special temporary authority in the service.
    station.status = if tv && fields[SERVICE] == "DS" { "STA".to_owned() } else { text(STATUS) };
    (station.city, station.state, station.country) = (text(CITY), text(STATE), text(COUNTRY));
    (station.file_number, station.licensee) = (text(FILE_NUMBER).replace(' ', ""), text(LICENSEE));
    station.facility_id = facility_id(&fields[FACILITY_ID]).ok().filter(|id| *id > 0);
    (station.erp_kw, station.haat_m, station.rcamsl_m) = (greater(ERP).unwrap_or(0.0), greater(HAAT), greater(RCAMSL));
    station.lms_id = text(if tv { TV_LMS_ID } else { FM_LMS_ID });
}

/// Degrees, minutes or seconds. None is in the thousands, so a comma is a decimal one.
fn part(field: &str) -> Option<f64> {
    number(field).or_else(|| number(&field.replace(',', ".")))
}

fn position(fields: &[impl AsRef<str>]) -> Option<Position> {
    let degrees = |parts: &[_], [positive, negative]: [&str; 2]| {
        let [letter, degrees, minutes, seconds] = <&[_; 4]>::try_from(parts).ok()?.each_ref().map(AsRef::<str>::as_ref);
        let value = sexagesimal(part(degrees)?, part(minutes)?, part(seconds)?)?;
        (letter == positive).then_some(value).or((letter == negative).then_some(-value))
    };
    let (latitude, longitude) = fields.split_at(fields.len() / 2);
    let position = Position::new(degrees(latitude, ["N", "S"])?, degrees(longitude, ["E", "W"])?).ok()?;
    (position.latitude != 0.0 && position.longitude != 0.0).then_some(position)
}

/// The allotments of 2023 have their fields out of order and their seconds garbled.
fn is_scrambled(fields: &[String]) -> bool {
    matches!(fields, [_, _, _, east_west, _, _, _, north_south]
        if ["E", "W"].contains(&east_west.as_str()) && ["N", "S"].contains(&north_south.as_str()))
}

/// Degrees and minutes survive, which is enough to tell whether a record could matter, but not to measure its spacing.
fn scrambled_position(fields: &[String]) -> Option<Position> {
    const MID_MINUTE: &str = "30";
    let [_, lat_min, lon_deg, east_west, _, lon_min, lat_deg, north_south] = fields else { return None };
    position(&[north_south, lat_deg, lat_min, MID_MINUTE, east_west, lon_deg, lon_min, MID_MINUTE])
}
