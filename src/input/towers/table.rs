//! A table of towers, as a user or `fetch` writes it.

use std::path::Path;

use csv::StringRecord;
use rayon::prelude::*;

use super::Towers;
use super::register::BUILT;
use crate::error::{Error, Result, in_order, quoted};
use crate::input::cells::{Mark, given};
use crate::input::columns::{with_feet_spelt, words};
use crate::input::coordinates::{self, Coordinates};
use crate::input::table::Table;
use crate::input::text::{encoding_warning, tidy};
use crate::input::{amounts, archive, mistakes};
use crate::station::Tower;
use crate::units::{Quantity, Unit, counted};

/// The columns that `fetch` writes.
pub(crate) const COLUMNS: [&str; 9] = [
    "registration",
    "latitude",
    "longitude",
    "city",
    "state",
    "structure_type",
    "structure_m",
    "overall_m",
    "ground_m",
];
/// A latitude, a longitude and a height.
const LEAST_COLUMNS: usize = 3;
const BUILT_STATUSES: [&str; 3] = [BUILT, "constructed", "built"];

#[derive(Clone, Copy, PartialEq, Eq)]
enum Key {
    Registration,
    City,
    State,
    Type,
    Status,
    Structure,
    Overall,
    Ground,
}

const HEIGHTS: [Key; 3] = [Key::Structure, Key::Overall, Key::Ground];
/// Each column's names, run together in lower case. A height's may have a unit after it.
const NAMES: [(Key, &[&str]); 8] = [
    (Key::Registration, &["registration", "registrationnumber", "asr", "asrn", "asrnumber", "tower", "name", "id"]),
    (Key::City, &["city", "town"]),
    (Key::State, &["state"]),
    (Key::Type, &["structuretype", "type"]),
    (Key::Status, &["status"]),
    (Key::Structure, &["structure", "structureheight", "heightofstructure", "towerheight", "height", "agl"]),
    (Key::Overall, &["overall", "overallheight", "overallheightaboveground"]),
    (Key::Ground, &["ground", "groundheight", "groundelevation", "elevation"]),
];

/// What a header names, and the unit that it gives.
fn identify(header: &str) -> Option<(Key, Option<Unit>)> {
    let name = words(&with_feet_spelt(header)).concat();
    let read_as = |key: Key, known: &str| match name.strip_prefix(known)? {
        "" => Some((key, None)),
        unit if HEIGHTS.contains(&key) => Some((key, Some(Quantity::Height.unit(unit.trim_start_matches("in"))?))),
        _ => None,
    };
    NAMES.iter().find_map(|(key, names)| names.iter().find_map(|known| read_as(*key, known)))
}

fn recognise(row: &StringRecord) -> usize {
    let is_coordinate = |name: &str| coordinates::whole(name).is_some() || coordinates::part(name).is_some();
    let has_height = row.iter().any(|name| matches!(identify(name), Some((Key::Structure, _))));
    usize::from(has_height) * (1 + row.iter().filter(|name| is_coordinate(name)).count())
}

pub(super) fn read(path: &Path) -> Result<Towers> {
    let (name, bytes) = archive::only_file(path)?;
    let refuse = || {
        let message = "it is neither the FCC's register of towers nor a table with columns of latitude, longitude \
            and structure_m. Give one of those";
        Error::file(&name, message)
    };
    let table = Table::read(&name, &bytes, recognise, LEAST_COLUMNS)?.ok_or_else(refuse)?;
    let layout = Layout::of(&table).map_err(|why| Error::line(&name, table.header.0, why))?;
    if layout.coordinates.lacking().is_some() {
        return Err(refuse());
    }
    let built = table.rows.par_iter().filter(|(_, row)| layout.is_built(row));
    let towers =
        in_order(built.map(|(line, row)| layout.tower(*line, row).map_err(|why| Error::line(&name, *line, why))))?;

    let (file, unbuilt) = (name.file_name().unwrap_or_default().display(), table.rows.len() - towers.len());
    let mut warnings =
        Vec::from_iter(layout.unused().map(|title| format!("{file}: the column {} is not used.", quoted(title))));
    warnings.extend((unbuilt > 0).then(|| {
        format!(
            "Left out of {file}, for a status other than {}: {}.",
            BUILT_STATUSES.join(", "),
            counted(unbuilt, "tower")
        )
    }));
    warnings.extend(encoding_warning(&name, &bytes));
    Ok(Towers { towers, warnings })
}

struct Layout<'a> {
    header: &'a StringRecord,
    coordinates: Coordinates,
    /// Each known column's place, and the unit in its header.
    columns: Vec<(Key, usize, Option<Unit>)>,
    mark: Mark,
}

impl<'a> Layout<'a> {
    fn of(table: &'a Table) -> Result<Self, String> {
        let (header, coordinates) = (&table.header.1, Coordinates::of(table, |name| identify(name).is_some())?);
        let mut columns: Vec<(Key, usize, Option<Unit>)> = Vec::new();
        for (place, title) in header.iter().enumerate() {
            let Some((key, unit)) = identify(title) else { continue };
            match columns.iter().find(|column| column.0 == key) {
                None => columns.push((key, place, unit)),
                // Any of its names will do.
                Some(_) if key == Key::Registration => {}
                Some(earlier) => {
                    let (one, other) = (quoted(&header[earlier.1]), quoted(title));
                    return Err(format!("columns {one} and {other} give the same thing. Keep one"));
                }
            }
        }
        let heights = Vec::from_iter(columns.iter().filter(|column| HEIGHTS.contains(&column.0)));
        if let Some(bare) = heights.iter().find(|column| column.2.is_none()) {
            refuse_units_elsewhere(table, &header[bare.1])?;
        }
        let numbers = Vec::from_iter(heights.iter().map(|column| column.1));
        let mark = Mark::of(table, &Vec::from_iter(coordinates.places()), &numbers);
        Ok(Self { header, coordinates, columns, mark })
    }

    fn unused(&self) -> impl Iterator<Item = &str> {
        let is_used =
            |place: usize| self.coordinates.uses(place) || self.columns.iter().any(|column| column.1 == place);
        let titles = self.header.iter().enumerate().filter(move |(place, _)| !is_used(*place)).map(|column| column.1);
        titles.filter(|title| !title.trim().is_empty())
    }

    fn cell<'r>(&self, row: &'r StringRecord, key: Key) -> Option<(&'r str, Option<Unit>)> {
        let (_, place, unit) = self.columns.iter().find(|column| column.0 == key)?;
        Some((given(row, *place)?, *unit))
    }

    fn is_built(&self, row: &StringRecord) -> bool {
        let is_built = |status: &str| BUILT_STATUSES.iter().any(|built| built.eq_ignore_ascii_case(status));
        self.cell(row, Key::Status).is_none_or(|cell| is_built(cell.0))
    }

    fn height_m(&self, row: &StringRecord, key: Key) -> Result<Option<f64>, String> {
        let parse = |(cell, unit): (&str, Option<Unit>)| {
            Quantity::Height.parse_in(&self.mark.plain(cell)?, unit.unwrap_or(|m| m))
        };
        self.cell(row, key).map(parse).transpose()
    }

    fn tower(&self, line: usize, row: &StringRecord) -> Result<Tower, String> {
        let position = self.coordinates.read(row).map_err(|(_, why)| why)?;
        let position = position.filter(|at| at.latitude != 0.0 || at.longitude != 0.0);
        let position = position.ok_or("its latitude or longitude is blank or 0. Fill it in, or delete the row")?;
        let structure_m =
            self.height_m(row, Key::Structure)?.ok_or("its height is blank. Fill it in, or delete the row")?;
        let text = |key| self.cell(row, key).map(|cell| tidy(cell.0));
        let tower = Tower {
            city: text(Key::City).unwrap_or_default(),
            state: text(Key::State).unwrap_or_default(),
            structure_type: text(Key::Type).unwrap_or_default(),
            overall_m: self.height_m(row, Key::Overall)?,
            ground_m: self.height_m(row, Key::Ground)?,
            ..Tower::new(text(Key::Registration).unwrap_or_else(|| format!("line {line}")), position, structure_m)
        };
        mistakes::in_position(position, "").or_else(|| tower.fault()).map_or(Ok(tower), Err)
    }
}

/// Neither a note nor a column of units is read, so with one a bare height could be in feet.
fn refuse_units_elsewhere(table: &Table, bare: &str) -> Result<(), String> {
    let is_of_units = |title: &&str| words(title).iter().any(|word| ["unit", "units", "uom"].contains(&word.as_str()));
    let mut notes = table.notes.iter().flat_map(|(_, row)| row);
    let elsewhere = table
        .header
        .1
        .iter()
        .find(is_of_units)
        .or_else(|| notes.find(|note| amounts::notes_unit(note, Quantity::Height)));
    elsewhere.map_or(Ok(()), |text| {
        Err(format!(
            "{} may give the unit of the column {}, which has none. Put it in the header, as in \"Height (ft)\"",
            quoted(text),
            quoted(bare)
        ))
    })
}
