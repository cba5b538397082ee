//! The places of a record's fields, and the units by which a record is known to be in line with them.

use std::ops::{Range, RangeInclusive};

use crate::input::station_row::TV_CHANNELS;
use crate::units::number;

/// The fields of the oldest layout, counting the empty ones at both ends.
pub(super) const FIELDS: usize = 39;
const FM_CHANNELS: RangeInclusive<u16> = 200..=300;

// Each pair is horizontal, then vertical.
pub(in crate::input) const CALL_SIGN: usize = 1;
pub(in crate::input) const FREQUENCY: usize = 2;
pub(super) const SERVICE: usize = 3;
pub(super) const CHANNEL: usize = 4;
pub(super) const ANTENNA: usize = 5;
pub(super) const CLASS: usize = 7;
pub(in crate::input) const STATUS: usize = 9;
pub(in crate::input) const CITY: usize = 10;
pub(in crate::input) const STATE: usize = 11;
pub(super) const COUNTRY: usize = 12;
pub(super) const FILE_NUMBER: usize = 13;
pub(super) const ERP: [usize; 2] = [14, 15];
pub(super) const HAAT: [usize; 2] = [16, 17];
pub(in crate::input) const FACILITY_ID: usize = 18;
pub(super) const COORDINATES: Range<usize> = 19..27;
pub(in crate::input) const LICENSEE: usize = 27;
/// The bearing from the centre of a search. Its `deg` is the landmark that follows the names.
pub(super) const BEARING: usize = 30;
pub(super) const RCAMSL: [usize; 2] = [31, 32];
const TOWER: usize = 35;
const HEIGHT_ABOVE_GROUND: usize = 36;
const VIRTUAL_CHANNEL: usize = 38;
/// The last field that every layout has.
pub(super) const APPLICATION_ID: usize = 37;
pub(super) const FM_LMS_ID: usize = 38;
pub(super) const TV_LMS_ID: usize = 39;

// The widths to which the FCC pads these fields.
pub(super) const CALL_SIGN_WIDTH: usize = 12;
pub(super) const CITY_WIDTH: usize = 25;
pub(super) const LICENSEE_WIDTH: usize = 76;
/// Foreign records have one such as `842-2019-08-06`. No field near it is as long.
pub(super) const SHORTEST_LMS_ID: usize = 12;

pub(super) fn channel(field: &str) -> Option<u16> {
    field.parse().ok().filter(|channel| TV_CHANNELS.contains(channel) || FM_CHANNELS.contains(channel))
}

pub(super) fn is_tv(fields: &[String]) -> bool {
    channel(&fields[CHANNEL])
        .map_or_else(|| !fields[FREQUENCY].contains("MHz"), |channel| TV_CHANNELS.contains(&channel))
}

pub(super) fn is_blank(field: &str) -> bool {
    matches!(field, "" | "-" | "–")
}

/// Whether a field is a number and then this unit.
pub(super) fn is_in(unit: &str, field: &str) -> bool {
    field.strip_suffix(unit).is_some_and(|value| number(&value.replace(',', ".")).is_some())
}

/// Whether these are the three fields that follow a call sign. They are found nowhere else in a record.
pub(super) fn starts_record(frequency: &str, service: &str, channel_field: &str) -> bool {
    let is_service = (2..=3).contains(&service.len()) && service.bytes().all(|byte| byte.is_ascii_uppercase());
    is_in("MHz", frequency) || (is_service && is_blank(frequency) && channel(channel_field).is_some())
}

/// A state's or a country's two letters.
pub(super) fn is_code(field: &str) -> bool {
    field.len() == 2 && field.bytes().all(|byte| byte.is_ascii_uppercase())
}

/// Joins a city or a licensee that was parted at a comma or a bar, leaving `extra` fields too many.
pub(super) fn rejoin_names(fields: &mut Vec<String>, extra: usize) {
    let powers_follow = |shift: &usize| {
        let is_power = |place: usize| fields[place + shift].ends_with("kW") || is_blank(&fields[place + shift]);
        ERP.into_iter().all(is_power) && is_code(&fields[STATE + shift]) && is_code(&fields[COUNTRY + shift])
    };
    // A column that was put in before the city would move the status.
    let in_city = (0..=extra).find(powers_follow).filter(|_| !is_blank(&fields[STATUS])).unwrap_or(0);
    for (place, parts) in [(CITY, in_city), (LICENSEE, extra - in_city)] {
        let filled = fields[place..=place + parts].iter().map(String::as_str).filter(|part| !part.is_empty());
        let name = filled.collect::<Vec<_>>().join(", ");
        fields.splice(place..=place + parts, [name]);
    }
}

/// The first field that does not hold what belongs in its place.
pub(super) fn out_of_line(fields: &[String]) -> Option<usize> {
    let has = |place: usize, unit: &str| fields[place].ends_with(unit) || is_blank(&fields[place]);
    let tv = is_tv(fields);
    let landmarks = [
        (COUNTRY, fields[COUNTRY].len() <= "USA".len()),
        (ERP[0], has(ERP[0], "kW")),
        (HAAT[0], !fields[HAAT[0]].ends_with("kW")),
        (LICENSEE, !fields[LICENSEE].ends_with(" km") && !fields[LICENSEE].ends_with(" mi")),
        (BEARING, has(BEARING, "deg")),
        (RCAMSL[0], has(RCAMSL[0], "m")),
        (RCAMSL[1], tv || has(RCAMSL[1], "m")),
        (TOWER, !fields[TOWER].ends_with('m')),
    ];
    landmarks.into_iter().find(|(_, in_line)| !in_line).map(|(place, _)| place)
}

/// The first of the last fields that shows a column to have been added or deleted. These fields vary between
/// layouts, so this is asked only of a record that another program has been at.
pub(super) fn ending_out_of_line(fields: &[String]) -> Option<usize> {
    let is_lms_id = |place: usize| fields.get(place).map(|field| field.len() >= SHORTEST_LMS_ID);
    let landmarks = if is_tv(fields) {
        [(VIRTUAL_CHANNEL, is_lms_id(VIRTUAL_CHANNEL) != Some(true)), (TV_LMS_ID, is_lms_id(TV_LMS_ID) != Some(false))]
    } else {
        let height = &fields[HEIGHT_ABOVE_GROUND];
        [
            (HEIGHT_ABOVE_GROUND, height.ends_with('m') || height == "-"),
            (APPLICATION_ID, !fields[APPLICATION_ID].is_empty() && !fields[APPLICATION_ID].ends_with('m')),
        ]
    };
    landmarks.into_iter().find(|(_, in_line)| !in_line).map(|(place, _)| place)
}
