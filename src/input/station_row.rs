//! One row of a station table, whatever file it came from.

use std::ops::RangeInclusive;

use csv::StringRecord;

use super::amounts::Amounts;
use super::cells::{Fault, Mark, given};
use super::columns::{self, KEYS, Key, Role};
use super::coordinates::Coordinates;
use super::table::Table;
use super::text::{tidy, trimmed};
use crate::error::{Error, Result, quoted};
use crate::geodesy::Position;
use crate::station::{Antenna, Class, ElevationPattern, Pattern, PatternBasis, Service, Station, Unusable};
use crate::units::{channel_at, number, parse_channel};

/// The VHF and UHF channels, with those since given up.
pub(super) const TV_CHANNELS: RangeInclusive<u16> = 2..=83;
/// Whole numbers below this are exact as floats.
const LARGEST_ID: f64 = 1e15;

/// Where each column is, and in what unit.
pub(super) struct Layout {
    /// Those that hold text or a code.
    columns: [Option<usize>; KEYS],
    coordinates: Coordinates,
    amounts: Amounts,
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
    pub(super) fn station(&self) -> &Station {
        match self {
            Self::Whole(station) => station,
            Self::Lacking(unusable) => &unusable.record,
        }
    }

    /// `blanks` says of each column that the station needs whether it is blank.
    pub(super) fn of(station: Station, blanks: &[(bool, &str)]) -> Self {
        let blank = blanks.iter().find(|blank| blank.0).map(|blank| format!("its {} is blank", blank.1));
        match blank.or_else(|| station.fault()) {
            None => Self::Whole(station),
            Some(reason) => Self::Lacking(Unusable::new(station, reason)),
        }
    }
}

/// A station needs a column of each of these lists, and its coordinates.
const NEEDS: [&[Key]; 4] = [
    &[Key::CallSign],
    &[Key::Erp],
    &[Key::Channel, Key::Frequency],
    &[Key::Rcamsl, Key::Agl, Key::Haat, Key::RadialHaat],
];

impl Layout {
    pub(super) fn of(table: &Table) -> Result<Self> {
        Self::of_header(table).map_err(|message| Error::line(&table.path, table.header.0, message))
    }

    fn of_header(table: &Table) -> Result<Self, String> {
        let header = &table.header.1;
        let coordinates = Coordinates::of(table, |title| !matches!(columns::role(title), Ok(None)))?;
        let role = |(place, name)| {
            if coordinates.uses(place) && columns::identify(name).is_err() { Ok(None) } else { columns::role(name) }
        };
        let mut roles: Vec<Option<Role>> = header.iter().enumerate().map(role).collect::<Result<_, _>>()?;
        forget_lone_bays(&mut roles);
        let amounts = Amounts::of(table, &roles)?;
        let numbers: Vec<usize> =
            [Key::Erp, Key::Rcamsl, Key::Agl, Key::Haat].into_iter().flat_map(|key| amounts.places(key)).collect();
        let mark =
            Mark::of(table, &coordinates.places().chain(amounts.places(Key::Frequency)).collect::<Vec<_>>(), &numbers);
        let mut layout = Self { columns: [None; KEYS], coordinates, amounts, mark, unknown: Vec::new() };
        for (place, (name, role)) in header.iter().zip(roles).enumerate() {
            let in_use =
                || table.rows.iter().any(|(_, row)| row.get(place).is_some_and(|cell| !trimmed(cell).is_empty()));
            match role {
                Some(Role::Value { key: Key::Note, .. }) => {}
                _ if layout.coordinates.uses(place) => {}
                // Amounts may be given twice, if they agree. Lists of them may not.
                Some(Role::Value { key, .. }) if key.quantity().is_none() || key == Key::RadialHaat => {
                    if let Some(first) = layout.columns[key as usize].replace(place) {
                        let (first, second) = (quoted(&header[first]), quoted(name));
                        return Err(format!("columns {first} and {second} both give {}. Keep one", key.name()));
                    }
                }
                _ if layout.amounts.uses(place) => {}
                _ => layout.unknown.extend(in_use().then(|| quoted(name))),
            }
        }
        layout.check_needs()?;
        Ok(layout)
    }

    fn check_needs(&self) -> Result<(), String> {
        let lacking = NEEDS.iter().find(|keys| keys.iter().all(|key| self.place(*key).is_none()));
        let lacking = lacking.map(|keys| keys.iter().map(|key| key.name()).collect::<Vec<_>>().join(" or "));
        let Some(names) = lacking.as_deref().or(self.coordinates.lacking()) else { return Ok(()) };
        let rename = if self.unknown.is_empty() {
            String::new()
        } else {
            format!(", or rename one of {}", self.unknown.join(", "))
        };
        Err(format!("there is no {names}. Add it{rename}"))
    }

    /// The first column of a key, counted from 0.
    fn place(&self, key: Key) -> Option<usize> {
        self.columns[key as usize].or_else(|| self.amounts.places(key).next())
    }

    pub(super) fn parse(&self, row: &StringRecord) -> Result<Parsed, Fault> {
        let cells = Cells { layout: self, row };
        let call_sign = cells.text(Key::CallSign);
        if ["total", "totals", "sum"].iter().any(|word| word.eq_ignore_ascii_case(&call_sign)) {
            return Err(cells.fault(Key::CallSign, "this is a row of totals, not a station. Delete it"));
        }
        let service = cells.read(Key::Service, parsed::<Service>)?.unwrap_or(Service::Fm);
        let (channel, erp_kw) = (cells.channel(service)?, cells.amount(Key::Erp)?);
        // Databases write 0, 0 for a site that they do not know.
        let position = self.coordinates.read(row)?.filter(|site| site.latitude != 0.0 || site.longitude != 0.0);
        let nowhere = Position { latitude: 0.0, longitude: 0.0 };
        let mut station =
            Station::new(call_sign, channel.unwrap_or(0), position.unwrap_or(nowhere), erp_kw.unwrap_or(0.0));
        station.service = service;
        (station.rcamsl_m, station.agl_m, station.haat_m) =
            (cells.amount(Key::Rcamsl)?, cells.amount(Key::Agl)?, cells.amount(Key::Haat)?);
        station.radial_haat_m = self.amounts.read_list(row, Key::RadialHaat, self.mark)?;
        station.class = cells.class()?;
        station.facility_id = cells.read(Key::FacilityId, facility_id)?.filter(|id| *id > 0);
        station.country = cells.read(Key::Country, country)?.unwrap_or_default();
        station.status = status(&cells.text(Key::Status));
        station.state = cells.text(Key::State).to_uppercase();
        (station.file_number, station.lms_id) = (cells.text(Key::FileNumber), cells.text(Key::LmsId));
        (station.city, station.licensee) = (cells.text(Key::City), cells.text(Key::Licensee));
        let names = |text: &str| Ok(text.split([' ', ',', ';']).filter(|name| !name.is_empty()).map(tidy).collect());
        station.tv6_agreements = cells.read(Key::Tv6Agreement, names)?.unwrap_or_default();
        (station.modifies, station.fill_in_for) =
            (cells.read(Key::Modifies, |text| Ok(tidy(text)))?, cells.read(Key::FillInFor, |text| Ok(tidy(text)))?);
        station.contour_protection = cells.read(Key::ContourProtection, yes_or_no)?;
        station.reading_service = cells.read(Key::ReadingService, yes_or_no)?;
        station.is_low_power_tv = cells.read(Key::LowPowerTv, yes_or_no)?.unwrap_or(false);
        station.has_coarse_radials = cells.read(Key::CoarseRadials, yes_or_no)?.unwrap_or(false);
        station.is_of_partial_list = cells.read(Key::PartialList, yes_or_no)?.unwrap_or(false);
        station.antenna = cells.antenna()?;
        (station.elevation_pattern, station.occupied_height_m) =
            (cells.elevation_pattern()?, cells.amount(Key::OccupiedHeight)?);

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
}

/// A list of stations may count their bays for people to read. That is a showing only beside another of its columns.
fn forget_lone_bays(roles: &mut [Option<Role>]) {
    let is = |role: &Option<Role>, keys: &[Key]| matches!(role, Some(Role::Value { key, .. }) if keys.contains(key));
    if !roles.iter().any(|role| is(role, &[Key::BaySpacing, Key::OccupiedHeight])) {
        roles.iter_mut().filter(|role| is(role, &[Key::Bays])).for_each(|role| *role = None);
    }
}

fn parsed<T: std::str::FromStr<Err = Error>>(text: &str) -> Result<T, String> {
    text.parse().map_err(|error: Error| error.to_string())
}

fn yes_or_no(text: &str) -> Result<bool, String> {
    match text.to_lowercase().as_str() {
        "true" | "yes" | "y" | "t" | "1" | "1.0" => Ok(true),
        "false" | "no" | "n" | "f" | "0" | "0.0" => Ok(false),
        _ => Err(format!("{} is neither true nor false. Use one of those", quoted(text))),
    }
}

/// `203A` as the FCC's tables write it: a channel, and then a class.
fn channel_and_class(text: &str) -> (&str, Option<Class>) {
    let letters = text.trim_start_matches(|c: char| c.is_ascii_digit());
    if letters.is_empty() || letters.len() == text.len() {
        return (text, None);
    }
    let class = letters.trim_start_matches([' ', '-']).parse();
    class.map_or((text, None), |class| (&text[..text.len() - letters.len()], Some(class)))
}

pub(super) fn facility_id(text: &str) -> Result<u64, String> {
    // An id is a whole number, so a comma or a point before three digits can only group them.
    let grouped = matches!(text.as_bytes(), [_, .., b',' | b'.', _, _, _]);
    let id = number(&if grouped { text.replace([',', '.'], "") } else { text.replace(',', ".") })
        .filter(|id| id.fract() == 0.0 && (0.0..LARGEST_ID).contains(id));
    id.map(|id| id as u64)
        .ok_or_else(|| format!("{} is not a facility id. Give a whole number, or leave it blank", quoted(text)))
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
        self.layout.columns[key as usize].and_then(|place| self.row.get(place)).map(tidy).unwrap_or_default()
    }

    fn fault(&self, key: Key, message: impl ToString) -> Fault {
        (self.layout.place(key).unwrap_or_default(), message.to_string())
    }

    /// `None` for a blank cell.
    fn read<T>(&self, key: Key, parse: impl FnOnce(&str) -> Result<T, String>) -> Result<Option<T>, Fault> {
        let text = self.layout.columns[key as usize].and_then(|place| given(self.row, place));
        text.map(parse).transpose().map_err(|message| self.fault(key, message))
    }

    fn amount(&self, key: Key) -> Result<Option<f64>, Fault> {
        self.layout.amounts.read(self.row, key, self.layout.mark)
    }

    fn class(&self) -> Result<Option<Class>, Fault> {
        let stated = self.read(Key::Class, parsed::<Class>)?;
        let with_channel = self.read(Key::Channel, |text| Ok(channel_and_class(text).1))?.flatten();
        match stated.zip(with_channel).filter(|(stated, with_channel)| stated != with_channel) {
            Some((one, other)) => {
                Err(self.fault(Key::Class, format!("it is {one}, but the channel has {other}. Correct one")))
            }
            None => Ok(stated.or(with_channel)),
        }
    }

    fn channel(&self, service: Service) -> Result<Option<u16>, Fault> {
        if service == Service::Tv {
            let tv = |text: &str| {
                number(text)
                    .filter(|n| n.fract() == 0.0 && TV_CHANNELS.contains(&(*n as u16)))
                    .ok_or_else(|| format!("{} is not a TV channel. Use 6", quoted(text)))
            };
            return Ok(self.read(Key::Channel, tv)?.map(|channel| channel as u16));
        }
        let numbered = self.read(Key::Channel, |text| parse_channel(&channel_and_class(text).0.replace(',', ".")))?;
        let tuned = self
            .amount(Key::Frequency)?
            .map(channel_at)
            .transpose()
            .map_err(|message| self.fault(Key::Frequency, message))?;
        match numbered.zip(tuned) {
            Some((numbered, tuned)) if numbered != tuned => Err(self.fault(
                Key::Channel,
                format!("it is {numbered}, but the frequency is that of channel {tuned}. Correct one"),
            )),
            _ => Ok(numbered.or(tuned)),
        }
    }

    /// The maker's, or the textbook's.
    fn elevation_pattern(&self) -> Result<Option<ElevationPattern>, Fault> {
        let makers = self.read(Key::ElevationPattern, |text| parsed(&self.layout.mark.plain_list(text)?))?;
        let count = self.read(Key::Bays, |text| {
            let whole = number(text).filter(|count| count.fract() == 0.0 && *count >= 0.0);
            whole.ok_or_else(|| format!("{} is not a number of bays. Give a whole number", quoted(text)))
        })?;
        let spacing = self.read(Key::BaySpacing, |text| {
            number(&text.replace(',', "."))
                .ok_or_else(|| format!("{} is not a spacing. Give wavelengths, such as 0.5", quoted(text)))
        })?;
        match (makers, count) {
            (Some(_), Some(_)) => Err(self.fault(Key::Bays, "there is an elevation_pattern too. Keep one")),
            (_, None) if spacing.is_some() => Err(self.fault(Key::BaySpacing, "there are no bays. Give their number")),
            (makers, None) => Ok(makers),
            (None, Some(count)) => {
                ElevationPattern::of_bays(count as u32, spacing).map(Some).map_err(|error| self.fault(Key::Bays, error))
            }
        }
    }

    fn antenna(&self) -> Result<Antenna, Fault> {
        let pattern = self.read(Key::Pattern, |text| {
            self.layout.mark.plain_list(text)?.parse::<Pattern>().map_err(|error| error.to_string())
        })?;
        let directional = self.read(Key::Directional, |text| match text.to_lowercase().as_str() {
            "da" => Ok(true),
            "nd" => Ok(false),
            _ => yes_or_no(text).map_err(|message| format!("{message}, or DA or ND")),
        })?;
        let basis = self.read(Key::PatternBasis, |text| {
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
            return Err(self.fault(Key::Directional, "it is false, but there is a pattern. Remove one"));
        }
        let turned = rotation_deg
            .map(|deg| pattern.rotated(deg))
            .transpose()
            .map_err(|error| self.fault(Key::Rotation, error))?;
        let basis = basis
            .filter(|basis| matches!(basis, PatternBasis::Licensed | PatternBasis::Recovered))
            .unwrap_or(PatternBasis::Given);
        Ok(Antenna::Known(turned.unwrap_or(pattern), basis))
    }
}
