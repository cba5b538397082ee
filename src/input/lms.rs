//! Licensed antenna patterns, from three tables of the FCC's Licensing and Management System.
//!
//! The tables are streamed, and only the wanted filings are kept.

use std::collections::{BTreeMap, HashMap};

use super::archive::{Member, line_too_long};
use crate::error::{Error, Result};
use crate::limits;
use crate::station::Pattern;
use crate::units::number;

/// A table's name, and the columns that are read.
type Table = (&'static str, [&'static str; 4]);

/// The first of each one's columns marks it.
pub(crate) const TABLES: [Table; 3] = [
    ("app_location", ["aloc_aapp_application_id", "aloc_loc_record_id", "", ""]),
    (
        "app_antenna",
        ["aant_aloc_loc_record_id", "aant_antenna_record_id", "aant_antenna_type_code", "aant_rotation_deg"],
    ),
    ("app_antenna_field_value", ["aafv_aant_antenna_record_id", "aafv_azimuth", "aafv_field_value", ""]),
];
const DIRECTIONAL: [&[u8]; 3] = [b"DRL", b"DOTS", b"DIR"];
const RECORD_END: &[u8] = b"|^|";
/// A licensed pattern has a value at least this often.
const STEP_DEG: f64 = 10.0;
/// Some filings round their peak up, as far as this.
const ROUNDED_PEAK: f64 = 1.005;
/// Why a pattern is not used when a value in one of its rows holds a `|`, or is lost.
pub(crate) const RAGGED: &str = "one of its rows in the LMS tables has the wrong number of fields";

pub(super) enum Record<'a> {
    /// The wanted cells.
    Whole([&'a [u8]; 4]),
    /// It has the wrong number of fields. These are the cells that could be its table's first column.
    Ragged(Vec<&'a [u8]>),
}

/// Which of [`TABLES`] a file is, by its first line.
pub(super) fn recognise(start: &str) -> Option<usize> {
    TABLES.iter().position(|table| has_column(start, table.1[0]))
}

pub(super) fn has_column(start: &str, column: &str) -> bool {
    start.lines().next().unwrap_or_default().split('|').any(|name| name.trim().eq_ignore_ascii_case(column))
}

/// Where a table's columns are.
#[derive(Default)]
struct Header {
    /// For each column of the file, which of the wanted cells it is.
    slots: Vec<Option<usize>>,
}

impl Header {
    fn of(member: &Member, (name, wanted): Table, line: &[u8]) -> Result<Self> {
        let line = line.trim_ascii();
        let names = String::from_utf8_lossy(line.strip_suffix(RECORD_END).unwrap_or(line)).to_lowercase();
        let slot = |column: &str| wanted.iter().position(|name| !name.is_empty() && *name == column.trim());
        let slots: Vec<Option<usize>> = names.split('|').map(slot).collect();
        match wanted.iter().find(|column| !column.is_empty() && !slots.contains(&slot(column))) {
            Some(column) => {
                Err(Error::line(&member.name, 1, format!("the {name} table has no {column} column. Download it again")))
            }
            None => Ok(Self { slots }),
        }
    }

    fn split<'a>(&self, record: &'a [u8]) -> Record<'a> {
        let fields = || record.split(|byte| *byte == b'|').map(<[u8]>::trim_ascii);
        let (mut cells, mut count): ([&[u8]; 4], usize) = ([b""; 4], 0);
        for field in fields() {
            if let Some(Some(slot)) = self.slots.get(count) {
                cells[*slot] = field;
            }
            count += 1;
        }
        if count == self.slots.len() {
            return Record::Whole(cells);
        }
        // The fault is before the column or after it, so the column has moved by up to the difference.
        let place = self.slots.iter().position(|slot| *slot == Some(0)).unwrap_or_default();
        let moved = (place + count).saturating_sub(self.slots.len());
        let candidates = fields().take(place.max(moved) + 1).skip(place.min(moved));
        Record::Ragged(candidates.filter(|cell| !cell.is_empty()).collect())
    }
}

/// Calls `each` with every record. A record may hold line breaks.
pub(super) fn records(member: &Member, table: Table, mut each: impl FnMut(Record<'_>)) -> Result<()> {
    let (mut header, mut pending, mut last_line) = (Header::default(), Vec::new(), 0);
    member.lines(|line, bytes| {
        last_line = line;
        if line == 1 {
            header = Header::of(member, table, bytes)?;
            return Ok(true);
        }
        pending.extend_from_slice(bytes);
        if pending.len() > limits::LINE_BYTES {
            return Err(line_too_long(&member.name, line));
        }
        if let Some(record) = pending.trim_ascii().strip_suffix(RECORD_END) {
            each(header.split(record));
            pending.clear();
        }
        Ok(true)
    })?;
    if pending.trim_ascii().is_empty() {
        return Ok(());
    }
    Err(Error::line(
        &member.name,
        last_line,
        "the last record does not end in |^|, so the file is cut short. Download it again",
    ))
}

fn value(cell: &[u8]) -> Option<f64> {
    number(std::str::from_utf8(cell).ok()?)
}

#[derive(Default)]
struct Antenna {
    filing: String,
    /// `None` if it is not a number.
    rotation_deg: Option<f64>,
    points: Vec<(f64, f64)>,
    /// Whether one of its values may be lost.
    holed: bool,
}

impl Antenna {
    fn pattern(&self) -> Result<Pattern, String> {
        let rotation_deg = self.rotation_deg.ok_or("its rotation is not a number")?;
        let mut azimuths: Vec<f64> = self.points.iter().map(|point| point.0).collect();
        azimuths.sort_by(f64::total_cmp);
        azimuths.push(azimuths[0] + 360.0);
        if self.holed && azimuths.windows(2).any(|pair| pair[1] - pair[0] > STEP_DEG) {
            return Err("it lacks some of its values".to_owned());
        }
        let level = |field: f64| if field <= ROUNDED_PEAK { field.min(1.0) } else { field };
        let points = self.points.iter().map(|&(azimuth, field)| (azimuth, level(field)));
        Pattern::new(points).and_then(|pattern| pattern.rotated(rotation_deg)).map_err(|error| error.to_string())
    }
}

/// The three tables, as they are joined one after another.
#[derive(Default)]
struct Join {
    /// Each wanted location's filing.
    filings: HashMap<Vec<u8>, String>,
    antennas: HashMap<Vec<u8>, Antenna>,
    /// The filings that a row with the wrong number of fields could belong to.
    ragged: Vec<String>,
}

impl Join {
    fn add_locations(&mut self, table: &Member, wanted: impl Fn(&str) -> bool) -> Result<()> {
        let wanted_filing = |cell: &[u8]| {
            Some(String::from_utf8_lossy(cell)).filter(|filing| !filing.is_empty() && wanted(filing)).map(String::from)
        };
        records(table, TABLES[0], |record| match record {
            Record::Whole([filing, location, ..]) => {
                self.filings.extend(wanted_filing(filing).map(|filing| (location.to_vec(), filing)));
            }
            Record::Ragged(filings) => self.ragged.extend(filings.into_iter().filter_map(wanted_filing)),
        })
    }

    fn add_antennas(&mut self, table: &Member) -> Result<()> {
        let filings = std::mem::take(&mut self.filings);
        records(table, TABLES[1], |record| match record {
            Record::Whole([location, antenna, kind, rotation]) => {
                if let Some(filing) = filings.get(location).filter(|_| DIRECTIONAL.contains(&kind)).cloned() {
                    let rotation_deg = if matches!(rotation, b"" | b"null") { Some(0.0) } else { value(rotation) };
                    self.antennas.insert(antenna.to_vec(), Antenna { filing, rotation_deg, ..Antenna::default() });
                }
            }
            Record::Ragged(locations) => {
                self.ragged.extend(locations.into_iter().filter_map(|location| filings.get(location).cloned()));
            }
        })
    }

    fn add_values(&mut self, table: &Member) -> Result<()> {
        let mut any_ragged = false;
        records(table, TABLES[2], |record| match record {
            Record::Whole([antenna, azimuth, field, _]) => {
                match (self.antennas.get_mut(antenna), value(azimuth), value(field)) {
                    (Some(antenna), Some(azimuth), Some(field)) => antenna.points.push((azimuth, field)),
                    (Some(antenna), Some(_), None) | (Some(antenna), None, Some(_)) => antenna.holed = true,
                    _ => {}
                }
            }
            Record::Ragged(antennas) => {
                any_ragged = true;
                let owners = antennas.into_iter().filter_map(|antenna| self.antennas.get(antenna));
                self.ragged.extend(owners.map(|antenna| antenna.filing.clone()));
            }
        })?;
        // A row that has lost its antenna's id could be any antenna's.
        self.antennas.values_mut().for_each(|antenna| antenna.holed |= any_ragged);
        Ok(())
    }
}

/// Each wanted filing's pattern, or why it cannot be used. `tables` is in the order of [`TABLES`].
pub(crate) fn patterns(
    tables: &[Member; 3],
    wanted: impl Fn(&str) -> bool,
) -> Result<BTreeMap<String, Result<Pattern, String>>> {
    let mut join = Join::default();
    join.add_locations(&tables[0], wanted)?;
    join.add_antennas(&tables[1])?;
    join.add_values(&tables[2])?;
    let mut patterns = BTreeMap::new();
    for antenna in join.antennas.into_values().filter(|antenna| !antenna.points.is_empty()) {
        let pattern = antenna.pattern();
        let differs = patterns.get(&antenna.filing).is_some_and(|known| *known != pattern);
        patterns.insert(
            antenna.filing,
            if differs { Err("its filing has antennas with different patterns".to_owned()) } else { pattern },
        );
    }
    patterns.extend(join.ragged.into_iter().map(|filing| (filing, Err(RAGGED.to_owned()))));
    Ok(patterns)
}
