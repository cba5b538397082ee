//! Licensed antenna patterns, from three tables of the FCC's Licensing and Management System.
//!
//! The tables are streamed, and only the wanted filings are kept.

use std::collections::{BTreeMap, HashMap};

use super::archive::{Member, line_too_long};
use crate::error::{Error, Result};
use crate::limits;
use crate::station::Pattern;
use crate::units::number;

/// Each table's name, and the columns that are read. The first of them marks the table.
pub(crate) const TABLES: [(&str, [&str; 4]); 3] = [
    ("app_location", ["aloc_aapp_application_id", "aloc_loc_record_id", "", ""]),
    (
        "app_antenna",
        ["aant_aloc_loc_record_id", "aant_antenna_record_id", "aant_antenna_type_code", "aant_rotation_deg"],
    ),
    ("app_antenna_field_value", ["aafv_aant_antenna_record_id", "aafv_azimuth", "aafv_field_value", ""]),
];
const DIRECTIONAL: [&[u8]; 3] = [b"DRL", b"DOTS", b"DIR"];
const RECORD_END: &[u8] = b"|^|";

/// Which of [`TABLES`] a file is, by its first line.
pub(super) fn recognise(start: &str) -> Option<usize> {
    let header = start.lines().next()?;
    TABLES.iter().position(|table| header.split('|').any(|name| name.trim().eq_ignore_ascii_case(table.1[0])))
}

/// Calls `each` with the wanted cells of every record. A record may hold line breaks.
fn records(member: &Member, table: usize, mut each: impl FnMut([&[u8]; 4])) -> Result<()> {
    let (name, wanted) = TABLES[table];
    // For each column of the file, which of the wanted cells it is.
    let mut slots: Vec<Option<usize>> = Vec::new();
    let (mut pending, mut last_line) = (Vec::new(), 0);
    member.lines(|line, bytes| {
        last_line = line;
        if line == 1 {
            let header = String::from_utf8_lossy(bytes).to_lowercase();
            slots = header
                .split('|')
                .map(|column| wanted.iter().position(|name| !name.is_empty() && *name == column.trim()))
                .collect();
            return match (0..4).find(|slot| !wanted[*slot].is_empty() && !slots.contains(&Some(*slot))) {
                Some(slot) => Err(Error::line(
                    &member.name,
                    1,
                    format!("the {name} table has no {} column. Download it again", wanted[slot]),
                )),
                None => Ok(true),
            };
        }
        pending.extend_from_slice(bytes);
        if pending.len() > limits::LINE_BYTES {
            return Err(line_too_long(&member.name, line));
        }
        if let Some(record) = pending.trim_ascii().strip_suffix(RECORD_END) {
            let mut cells: [&[u8]; 4] = [b""; 4];
            for (cell, slot) in record.split(|byte| *byte == b'|').zip(&slots) {
                slot.iter().for_each(|slot| cells[*slot] = cell.trim_ascii());
            }
            each(cells);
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
    rotation_deg: f64,
    points: Vec<(f64, f64)>,
    /// Whether a row had an azimuth but no field, or a field but no azimuth.
    holed: bool,
}

impl Antenna {
    fn pattern(&self) -> Result<Pattern, String> {
        let mut azimuths: Vec<f64> = self.points.iter().map(|point| point.0).collect();
        azimuths.sort_by(f64::total_cmp);
        azimuths.push(azimuths[0] + 360.0);
        if self.holed && azimuths.windows(2).any(|pair| pair[1] - pair[0] > 10.0) {
            return Err("it lacks some of its values".to_owned());
        }
        // Some filings round their peak up.
        let points =
            self.points.iter().map(|&(azimuth, field)| (azimuth, if field <= 1.005 { field.min(1.0) } else { field }));
        Pattern::new(points).and_then(|pattern| pattern.rotated(self.rotation_deg)).map_err(|error| error.to_string())
    }
}

/// Each wanted filing's pattern, or why it cannot be used. `tables` is in the order of [`TABLES`].
pub(crate) fn patterns(
    tables: &[Member; 3],
    wanted: impl Fn(&str) -> bool,
) -> Result<BTreeMap<String, Result<Pattern, String>>> {
    let mut filings: HashMap<Vec<u8>, String> = HashMap::new();
    records(&tables[0], 0, |[filing, location, ..]| {
        let filing = String::from_utf8_lossy(filing);
        if !filing.is_empty() && wanted(&filing) {
            filings.insert(location.to_vec(), filing.into_owned());
        }
    })?;
    let mut antennas: HashMap<Vec<u8>, Antenna> = HashMap::new();
    records(&tables[1], 1, |[location, antenna, kind, rotation]| {
        if let Some(filing) = filings.get(location).filter(|_| DIRECTIONAL.contains(&kind)) {
            antennas.insert(
                antenna.to_vec(),
                Antenna { filing: filing.clone(), rotation_deg: value(rotation).unwrap_or(0.0), ..Antenna::default() },
            );
        }
    })?;
    drop(filings);
    records(&tables[2], 2, |[antenna, azimuth, field, _]| {
        match (antennas.get_mut(antenna), value(azimuth), value(field)) {
            (Some(antenna), Some(azimuth), Some(field)) => antenna.points.push((azimuth, field)),
            (Some(antenna), Some(_), None) | (Some(antenna), None, Some(_)) => antenna.holed = true,
            _ => {}
        }
    })?;
    let mut patterns = BTreeMap::new();
    for antenna in antennas.into_values().filter(|antenna| !antenna.points.is_empty()) {
        let pattern = antenna.pattern();
        let differs = patterns.get(&antenna.filing).is_some_and(|known| *known != pattern);
        patterns.insert(
            antenna.filing,
            if differs { Err("its filing has antennas with different patterns".to_owned()) } else { pattern },
        );
    }
    Ok(patterns)
}
