//! One row of a station table, whatever file it came from.

use std::ops::RangeInclusive;

use csv::StringRecord;

use super::cells::Mark;
use super::columns::{self, KEYS, Key};
use super::table::Table;
use super::text::{tidy, trimmed};
use crate::error::{Error, Result, quoted};
use crate::geodesy::Position;
use crate::station::{Antenna, Pattern, PatternBasis, Service, Station, Unusable};
use crate::units::{Axis, Quantity, Unit, channel_at, number, parse_channel};

/// The VHF and UHF channels, with those since given up.
pub(super) const TV_CHANNELS: RangeInclusive<u16> = 2..=83;
/// Whole numbers below this are exact as floats.
const LARGEST_ID: f64 = 1e15;

/// Where each column is, and in what unit.
pub(super) struct Layout {
    columns: [Option<(usize, Unit)>; KEYS],
    mark: Mark,
    /// The headers that name no column.
    pub(super) unknown: Vec<String>,
}

/// A row's station, or what it lacks.
pub(super) enum Parsed {
    Whole(Station),
    Lacking(Unusable),
}

impl Parsed {
    /// `blanks` says of each column that the station needs whether it is blank.
    pub(super) fn of(station: Station, blanks: &[(bool, &str)]) -> Self {
        let blank = blanks.iter().find(|blank| blank.0).map(|blank| format!("its {} is blank", blank.1));
        match blank.or_else(|| station.fault()) {
            None => Self::Whole(station),
            Some(reason) => {
                Self::Lacking(Unusable { record: station, channel_known: true, position_known: true, reason })
            }
        }
    }
}

/// A fault in one cell.
pub(super) type Fault = (Key, String);

impl Layout {
    pub(super) fn of(table: &Table) -> Result<Self> {
        let (line, header) = &table.header;
        let fault = |message: String| Error::line(&table.path, *line, message);
        let mut layout = Self { columns: [None; KEYS], mark: Mark::Unknown, unknown: Vec::new() };
        for (place, name) in header.iter().enumerate() {
            let in_use = || table.rows.iter().any(|row| row.1.get(place).is_some_and(|cell| !trimmed(cell).is_empty()));
            match columns::identify(name).map_err(fault)? {
                Some((Key::Note, _)) => {}
                Some((key, unit)) => {
                    if let Some((first, _)) = layout.columns[key as usize].replace((place, unit)) {
                        return Err(fault(format!(
                            "columns {} and {} both give {}. Keep one",
                            quoted(&header[first]),
                            quoted(name),
                            key.name()
                        )));
                    }
                }
                None => layout.unknown.extend(in_use().then(|| quoted(name))),
            }
        }
        let places =
            |keys: &[Key]| keys.iter().filter_map(|key| Some(layout.columns[*key as usize]?.0)).collect::<Vec<_>>();
        layout.mark = Mark::of(
            table,
            &places(&[Key::Latitude, Key::Longitude, Key::Frequency]),
            &places(&[Key::Erp, Key::Rcamsl, Key::Agl, Key::Haat]),
        );
        let needs: [&[Key]; 6] = [
            &[Key::CallSign],
            &[Key::Latitude],
            &[Key::Longitude],
            &[Key::Erp],
            &[Key::Channel, Key::Frequency],
            &[Key::Rcamsl, Key::Agl, Key::Haat, Key::RadialHaat],
        ];
        if let Some(keys) = needs.iter().find(|keys| keys.iter().all(|key| layout.columns[*key as usize].is_none())) {
            let names: Vec<&str> = keys.iter().map(|key| key.name()).collect();
            let unknown = if layout.unknown.is_empty() {
                String::new()
            } else {
                format!(", or rename one of {}", layout.unknown.join(", "))
            };
            return Err(fault(format!("there is no {}. Add it{unknown}", names.join(" or "))));
        }
        Ok(layout)
    }

    /// The column of a key, counted from 0.
    pub(super) fn place(&self, key: Key) -> Option<usize> {
        self.columns[key as usize].map(|column| column.0)
    }

    pub(super) fn parse(&self, row: &StringRecord) -> Result<Parsed, Fault> {
        let cells = Cells { layout: self, row };
        if ["total", "totals", "sum"].iter().any(|word| word.eq_ignore_ascii_case(&cells.text(Key::CallSign))) {
            return Err((Key::CallSign, "this is a row of totals, not a station. Delete it".to_owned()));
        }
        let service = cells
            .read(Key::Service, |text, _| text.parse::<Service>().map_err(|error| error.to_string()))?
            .unwrap_or(Service::Fm);
        let (channel, position, erp_kw) = (cells.channel(service)?, cells.position()?, cells.amount(Key::Erp)?);
        if let Some(erp_kw) = erp_kw.filter(|kw| *kw < 0.0) {
            return Err((Key::Erp, format!("{erp_kw} is negative. Give the power in kW, or write dBk after it")));
        }
        let nowhere = Position { latitude: 0.0, longitude: 0.0 };
        let mut station = Station::new(
            cells.text(Key::CallSign),
            channel.unwrap_or(0),
            position.unwrap_or(nowhere),
            erp_kw.unwrap_or(0.0),
        );
        station.service = service;
        (station.rcamsl_m, station.agl_m, station.haat_m) =
            (cells.amount(Key::Rcamsl)?, cells.amount(Key::Agl)?, cells.amount(Key::Haat)?);
        let radials = |text: &str, unit| {
            self.mark.plain_list(text)?.split_whitespace().map(|word| Quantity::Height.parse_in(word, unit)).collect()
        };
        station.radial_haat_m = cells.read(Key::RadialHaat, radials)?.unwrap_or_default();
        station.class = cells.read(Key::Class, |text, _| text.parse().map_err(|error: Error| error.to_string()))?;
        station.facility_id = cells.read(Key::FacilityId, |text, _| self.facility_id(text))?.filter(|id| *id > 0);
        station.country = cells.read(Key::Country, |text, _| country(text))?.unwrap_or_default();
        station.status = status(&cells.text(Key::Status));
        station.state = cells.text(Key::State).to_uppercase();
        (station.file_number, station.lms_id) = (cells.text(Key::FileNumber), cells.text(Key::LmsId));
        (station.city, station.licensee) = (cells.text(Key::City), cells.text(Key::Licensee));
        (station.modifies, station.fill_in_for) = (
            cells.read(Key::Modifies, |text, _| Ok(tidy(text)))?,
            cells.read(Key::FillInFor, |text, _| Ok(tidy(text)))?,
        );
        station.antenna = cells.antenna()?;

        let allotment = service == Service::Allotment;
        let blanks = [
            (station.call_sign.is_empty(), "call_sign"),
            (channel.is_none(), "channel"),
            (position.is_none(), "latitude or longitude"),
            (erp_kw.is_none() && !allotment, "erp_kw"),
            (station.class.is_none() && allotment, "class"),
        ];
        let mut parsed = Parsed::of(station, &blanks);
        if let Parsed::Lacking(unusable) = &mut parsed {
            (unusable.channel_known, unusable.position_known) = (channel.is_some(), position.is_some());
        }
        Ok(parsed)
    }

    fn facility_id(&self, text: &str) -> Result<u64, String> {
        // An id is a whole number, so a comma or a point before three digits can only group them.
        let grouped = text.len() > 4 && text.is_ascii() && matches!(text.as_bytes()[text.len() - 4], b',' | b'.');
        let id = number(&if grouped { text.replace([',', '.'], "") } else { text.replace(',', ".") })
            .filter(|id| id.fract() == 0.0 && (0.0..LARGEST_ID).contains(id));
        id.map(|id| id as u64)
            .ok_or_else(|| format!("{} is not a facility id. Give a whole number, or leave it blank", quoted(text)))
    }
}

pub(super) fn status(text: &str) -> String {
    text.to_uppercase().replace("LICENSED", "LIC")
}

/// A country that was not understood would lose a station its protection, so it is refused.
pub(super) fn country(text: &str) -> Result<String, String> {
    let upper = text.to_uppercase().replace('.', "");
    Ok(match upper.as_str() {
        "USA" | "UNITED STATES" | "UNITED STATES OF AMERICA" => "US".to_owned(),
        "CAN" | "CANADA" => "CA".to_owned(),
        "MEX" | "MEXICO" | "MÉXICO" => "MX".to_owned(),
        code if code.len() == 2 && code.bytes().all(|byte| byte.is_ascii_uppercase()) => upper,
        _ => return Err(format!("{} is not a country code. Use US, CA, MX or another two letters", quoted(text))),
    })
}

struct Cells<'a> {
    layout: &'a Layout,
    row: &'a StringRecord,
}

impl Cells<'_> {
    fn text(&self, key: Key) -> String {
        self.layout.place(key).and_then(|place| self.row.get(place)).map(tidy).unwrap_or_default()
    }

    /// `None` for a blank cell, or one that a spreadsheet or a database marks as blank.
    fn read<T>(&self, key: Key, parse: impl FnOnce(&str, Unit) -> Result<T, String>) -> Result<Option<T>, Fault> {
        let Some((place, unit)) = self.layout.columns[key as usize] else { return Ok(None) };
        let text = self.row.get(place).map_or("", trimmed);
        if ["", "-", "n/a", "na", "null", "none"].iter().any(|blank| blank.eq_ignore_ascii_case(text)) {
            return Ok(None);
        }
        // A spreadsheet marks a number as text with a leading apostrophe.
        parse(text.strip_prefix('\'').unwrap_or(text), unit).map(Some).map_err(|message| (key, message))
    }

    fn amount(&self, key: Key) -> Result<Option<f64>, Fault> {
        let Some(quantity) = key.quantity() else { return Ok(None) };
        self.read(key, |text, unit| quantity.parse_in(&self.layout.mark.plain(text)?, unit))
    }

    fn position(&self) -> Result<Option<Position>, Fault> {
        let degrees = |key, axis: Axis| self.read(key, |text, unit| axis.parse(&text.replace(',', ".")).map(unit));
        let both = degrees(Key::Latitude, Axis::Latitude)?.zip(degrees(Key::Longitude, Axis::Longitude)?);
        both.map(|(latitude, longitude)| {
            Position::new(latitude, longitude).map_err(|error| (Key::Latitude, error.to_string()))
        })
        .transpose()
    }

    fn channel(&self, service: Service) -> Result<Option<u16>, Fault> {
        if service == Service::Tv {
            let tv = |text: &str, _| {
                number(text)
                    .filter(|n| n.fract() == 0.0 && TV_CHANNELS.contains(&(*n as u16)))
                    .ok_or_else(|| format!("{} is not a TV channel. Use 6", quoted(text)))
            };
            return Ok(self.read(Key::Channel, tv)?.map(|channel| channel as u16));
        }
        let numbered = self.read(Key::Channel, |text, _| parse_channel(&text.replace(',', ".")))?;
        let tuned =
            self.amount(Key::Frequency)?.map(channel_at).transpose().map_err(|message| (Key::Frequency, message))?;
        match numbered.zip(tuned) {
            Some((numbered, tuned)) if numbered != tuned => Err((
                Key::Channel,
                format!("it is {numbered}, but the frequency is that of channel {tuned}. Correct one"),
            )),
            _ => Ok(numbered.or(tuned)),
        }
    }

    fn antenna(&self) -> Result<Antenna, Fault> {
        let pattern = self.read(Key::Pattern, |text, _| {
            self.layout.mark.plain_list(text)?.parse::<Pattern>().map_err(|error| error.to_string())
        })?;
        let directional = self.read(Key::Directional, |text, _| match text.to_lowercase().as_str() {
            "true" | "yes" | "y" | "t" | "1" | "1.0" | "da" => Ok(true),
            "false" | "no" | "n" | "f" | "0" | "0.0" | "nd" => Ok(false),
            _ => Err(format!("{} is neither true nor false. Use one of those, or DA or ND", quoted(text))),
        })?;
        let basis = self.read(Key::PatternBasis, |text, _| {
            let all = [
                PatternBasis::NonDirectional,
                PatternBasis::Given,
                PatternBasis::Licensed,
                PatternBasis::Recovered,
                PatternBasis::Unknown,
            ];
            all.into_iter()
                .find(|basis| basis.name().eq_ignore_ascii_case(text))
                .ok_or_else(|| format!("{} is not a basis. Use given, licensed or recovered", quoted(text)))
        })?;
        let rotation_deg = self.amount(Key::Rotation)?;
        let Some(pattern) = pattern else {
            let marked = directional == Some(true) || basis.is_some_and(|basis| basis != PatternBasis::NonDirectional);
            return Ok(if marked { Antenna::Unknown } else { Antenna::NonDirectional });
        };
        if directional == Some(false) && pattern.depth_db() > 0.0 {
            return Err((Key::Directional, "it is false, but there is a pattern. Remove one".to_owned()));
        }
        let turned = rotation_deg
            .map(|deg| pattern.rotated(deg))
            .transpose()
            .map_err(|error| (Key::Rotation, error.to_string()))?;
        let basis = basis
            .filter(|basis| matches!(basis, PatternBasis::Licensed | PatternBasis::Recovered))
            .unwrap_or(PatternBasis::Given);
        Ok(Antenna::Known(turned.unwrap_or(pattern), basis))
    }
}
