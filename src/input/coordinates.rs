//! The columns that give a row's position: whole, or parted into degrees, minutes, seconds and a letter.

use csv::StringRecord;

use super::cells::{Fault, given};
use super::columns::{self, Key, words};
use super::table::Table;
use crate::error::quoted;
use crate::geodesy::Position;
use crate::units::{Axis, Unit, number};

/// Two columns agree within this, which is about 50 m: more than rounding to a whole second can move a site.
const AGREEMENT_DEG: f64 = 0.0005;
const MINUTES_PER_DEGREE: f64 = 60.0;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Part {
    Degrees,
    Minutes,
    Seconds,
    Hemisphere,
}

/// The part of a coordinate that a header names, and of which coordinate if it says.
pub(super) fn part(header: &str) -> Option<(Option<Axis>, Part)> {
    let whole = words(header).concat();
    let prefixes = [
        ("latitude", Axis::Latitude),
        ("lat", Axis::Latitude),
        ("longitude", Axis::Longitude),
        ("long", Axis::Longitude),
        ("lon", Axis::Longitude),
        ("lng", Axis::Longitude),
    ];
    let named = prefixes
        .into_iter()
        .find_map(|(prefix, axis)| Some((Some(axis), whole.strip_prefix(prefix).or(whole.strip_suffix(prefix))?)));
    let (axis, rest) = named.unwrap_or((None, &whole));
    Some(match rest {
        "d" | "deg" | "degs" | "degree" | "degrees" => (axis, Part::Degrees),
        "m" | "mm" | "min" | "mins" | "minute" | "minutes" => (axis, Part::Minutes),
        "s" | "ss" | "sec" | "secs" | "second" | "seconds" => (axis, Part::Seconds),
        "dir" | "direction" | "hem" | "hemi" | "hemisphere" => (axis, Part::Hemisphere),
        "ns" => (Some(Axis::Latitude), Part::Hemisphere),
        "ew" | "we" => (Some(Axis::Longitude), Part::Hemisphere),
        _ => return None,
    })
}

/// One statement of a coordinate. Without minutes, its first cell is the whole of it.
struct Source {
    axis: Axis,
    degrees: usize,
    /// It applies a hemisphere that the header gives.
    unit: Unit,
    minutes: Option<usize>,
    seconds: Option<usize>,
    hemisphere: Option<usize>,
}

pub(super) struct Coordinates {
    sources: Vec<Source>,
    header: StringRecord,
}

fn name(axis: Axis) -> &'static str {
    if axis == Axis::Latitude { Key::Latitude.name() } else { Key::Longitude.name() }
}

/// The coordinate that a header names as a whole, by the station table's names or the Census Bureau's.
pub(super) fn whole(header: &str) -> Option<(Axis, Unit)> {
    let census = words(header).concat();
    match (columns::identify(header), census.trim_end_matches(|c: char| c.is_ascii_digit())) {
        (Ok(Some((Key::Latitude, unit))), _) => Some((Axis::Latitude, unit)),
        (Ok(Some((Key::Longitude, unit))), _) => Some((Axis::Longitude, unit)),
        (_, "intptlat") => Some((Axis::Latitude, |x| x)),
        (_, "intptlon" | "intptlong") => Some((Axis::Longitude, |x| x)),
        _ => None,
    }
}

impl Source {
    fn places(&self) -> impl Iterator<Item = usize> {
        [Some(self.degrees), self.minutes, self.seconds, self.hemisphere].into_iter().flatten()
    }

    fn slot(&mut self, part: Part) -> Option<&mut Option<usize>> {
        match part {
            Part::Degrees => None,
            Part::Minutes => Some(&mut self.minutes),
            Part::Seconds => Some(&mut self.seconds),
            Part::Hemisphere => Some(&mut self.hemisphere),
        }
    }

    fn read(&self, row: &StringRecord) -> Result<Option<f64>, Fault> {
        let Some(degrees) = given(row, self.degrees) else { return Ok(None) };
        if let (Some(value), 1) = (number(degrees), self.places().count()) {
            return Ok(Some((self.unit)(value)));
        }
        let mut text = degrees.to_owned();
        for place in self.minutes.into_iter().chain(self.seconds) {
            // Decimal degrees or minutes leave nothing for the next cell.
            let is_complete = text.contains(['.', ',']);
            match given(row, place) {
                Some(cell) if cell.starts_with(['-', '−']) => {
                    return Err((place, format!("{} is negative. Put the sign on the degrees alone", quoted(cell))));
                }
                Some(cell) => text.extend([" ", cell]),
                None if is_complete => {}
                None => {
                    return Err((place, "it is blank, and the degrees are not. Write 0 if that is meant".to_owned()));
                }
            }
        }
        text.extend(self.hemisphere.and_then(|place| given(row, place)).into_iter().flat_map(|letter| [" ", letter]));
        self.axis
            .parse(&text.replace(',', "."))
            .map(|value| Some((self.unit)(value)))
            .map_err(|why| (self.degrees, why))
    }
}

impl Coordinates {
    /// An error is a message about the header.
    /// `is_read` says whether the table's reader has its own use for a column.
    pub(super) fn of(table: &Table, is_read: fn(&str) -> bool) -> Result<Self, String> {
        let header = &table.header.1;
        let mut found = Self { sources: Vec::new(), header: header.clone() };
        let mut loose = Vec::new();
        for (place, title) in header.iter().enumerate() {
            let part = part(title);
            // The source that the column before this one is part of.
            let open = found.sources.last_mut().filter(|source| source.places().any(|used| used + 1 == place));
            let open = open.filter(|source| part.is_some_and(|(axis, _)| axis.is_none_or(|axis| axis == source.axis)));
            let slot = open.zip(part).and_then(|(source, (_, part))| {
                (part != Part::Seconds || source.minutes.is_some())
                    .then_some(source.slot(part)?)
                    .filter(|slot| slot.is_none())
            });
            let start = whole(title).or(match part {
                Some((Some(axis), Part::Degrees)) => Some((axis, (|x| x) as Unit)),
                _ => None,
            });
            match (slot, start, part) {
                (Some(slot), ..) => *slot = Some(place),
                (None, Some((axis, unit)), _) => {
                    found.sources.push(Source {
                        axis,
                        degrees: place,
                        unit,
                        minutes: None,
                        seconds: None,
                        hemisphere: None,
                    });
                }
                (None, None, Some((Some(axis), part))) => loose.push((place, axis, part)),
                _ => {}
            }
        }
        for (place, axis, part) in loose {
            found.attach(place, axis, part)?;
        }
        found.check_parts(table, is_read)?;
        // X and Y are a map's copy of the columns that have proper names.
        found.sources.sort_by_key(|source| header[source.degrees].trim().len() == 1);
        Ok(found)
    }

    /// Gives a part that stands apart from its degrees to the one source that it can belong to.
    fn attach(&mut self, place: usize, axis: Axis, wanted: Part) -> Result<(), String> {
        let is_degrees = |source: &Source| matches!(part(&self.header[source.degrees]), Some((_, Part::Degrees)));
        let has_degrees = self.sources.iter().any(|source| source.axis == axis && is_degrees(source));
        let mut owners =
            self.sources.iter_mut().filter(|source| source.axis == axis && (!has_degrees || is_degrees(source)));
        match (owners.next().and_then(|source| source.slot(wanted)), owners.next()) {
            (Some(slot @ None), None) => {
                *slot = Some(place);
                Ok(())
            }
            _ => Err(format!(
                "the column {} is part of a {}, but not plainly of which. Put it after its degrees",
                quoted(&self.header[place]),
                name(axis)
            )),
        }
    }

    /// Whole degrees alone put a site up to 111 km out, so minutes that were not understood are an error.
    fn check_parts(&self, table: &Table, is_read: fn(&str) -> bool) -> Result<(), String> {
        for source in self.sources.iter().filter(|source| source.minutes.is_none()) {
            let all = |place: usize, test: fn(f64) -> bool| {
                let mut cells = table.rows.iter().filter_map(|(_, row)| given(row, place)).peekable();
                cells.peek().is_some() && cells.all(|cell| number(&cell.replace(',', ".")).is_some_and(test))
            };
            let next = source.degrees + 1;
            let is_unknown = self.header.get(next).is_some_and(|title| !self.uses(next) && !is_read(title));
            let has_minutes = is_unknown
                && all(source.degrees, |x| x.fract() == 0.0)
                && all(next, |x| (0.0..MINUTES_PER_DEGREE).contains(&x));
            if source.seconds.is_some() || has_minutes {
                let prefix = if source.axis == Axis::Latitude { "lat" } else { "lon" };
                return Err(format!(
                    "the {} seems to be parted into columns that are not all understood. Name them {prefix}_deg, {prefix}_min and {prefix}_sec",
                    name(source.axis)
                ));
            }
        }
        Ok(())
    }

    pub(super) fn uses(&self, place: usize) -> bool {
        self.places().any(|used| used == place)
    }

    pub(super) fn places(&self) -> impl Iterator<Item = usize> {
        self.sources.iter().flat_map(Source::places)
    }

    /// The name of a coordinate that no column gives.
    pub(super) fn lacking(&self) -> Option<&'static str> {
        [Axis::Latitude, Axis::Longitude]
            .into_iter()
            .find(|axis| self.sources.iter().all(|source| source.axis != *axis))
            .map(name)
    }

    /// `None` if either coordinate is blank.
    pub(super) fn read(&self, row: &StringRecord) -> Result<Option<Position>, Fault> {
        let both = self.degrees(row, Axis::Latitude)?.zip(self.degrees(row, Axis::Longitude)?);
        let Some(((place, latitude), (_, longitude))) = both else { return Ok(None) };
        Position::new(latitude, longitude).map(Some).map_err(|error| (place, error.to_string()))
    }

    /// One coordinate and its column. Every other column that gives it must agree.
    fn degrees(&self, row: &StringRecord, axis: Axis) -> Result<Option<(usize, f64)>, Fault> {
        let mut first: Option<(usize, f64)> = None;
        for source in self.sources.iter().filter(|source| source.axis == axis) {
            match (first, source.read(row)) {
                (None, value) => first = value?.map(|value| (source.degrees, value)),
                (Some((_, earlier)), Ok(value))
                    if value.is_none_or(|value| (value - earlier).abs() <= AGREEMENT_DEG) => {}
                (Some((place, _)), _) => {
                    let (one, other) = (quoted(&self.header[place]), quoted(&self.header[source.degrees]));
                    return Err((
                        source.degrees,
                        format!("columns {one} and {other} both give {}, and they differ. Keep one", name(axis)),
                    ));
                }
            }
        }
        Ok(first)
    }
}
