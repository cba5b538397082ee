//! The columns that give a power, a height, a frequency or an angle, with their units and polarisations.

use csv::StringRecord;

use super::cells::{Fault, Mark, given};
use super::columns::{Key, Polarisation, Role, Scope};
use super::table::Table;
use crate::error::quoted;
use crate::units::{Quantity, Unit};

/// The same amount in two units agrees within this share of it, or within the rounding of a height to a whole metre.
const AGREEMENT: f64 = 0.01;
const HEIGHT_AGREEMENT_M: f64 = 0.6;
/// How a note above a table says what its bare numbers are in.
const NOTED_UNITS: [(Quantity, &str, [&str; 4]); 2] = [
    (Quantity::Power, "ERP (W)", ["in watts", "in w ", "(w)", "(watts)"]),
    (Quantity::Height, "HAAT (ft)", ["in feet", "in ft", "(ft)", "(feet)"]),
];

struct Column {
    key: Key,
    quantity: Quantity,
    place: usize,
    polarisation: Option<Polarisation>,
    /// The unit in its header.
    unit: Option<Unit>,
    /// The column that gives its unit, row by row.
    unit_place: Option<usize>,
}

pub(super) struct Amounts {
    columns: Vec<Column>,
    header: StringRecord,
}

fn same_unit(a: Unit, b: Unit) -> bool {
    a(1.0) == b(1.0)
}

/// Whether a note above a table says that bare numbers are in that quantity's other unit.
pub(super) fn notes_unit(cell: &str, quantity: Quantity) -> bool {
    let lower = format!("{} ", cell.trim().to_lowercase());
    let is_unit = quantity.unit(lower.trim()).is_some_and(|unit| !same_unit(unit, |x| x));
    let mut phrases = NOTED_UNITS.iter().filter(|noted| noted.0 == quantity).flat_map(|noted| noted.2);
    is_unit || phrases.any(|phrase| lower.contains(phrase))
}

impl Amounts {
    /// `roles` has one for each column. An error is a message about the header.
    pub(super) fn of(table: &Table, roles: &[Option<Role>]) -> Result<Self, String> {
        let column = |(place, role): (usize, &Option<Role>)| match *role {
            Some(Role::Value { key, unit, polarisation }) => {
                Some(Column { key, quantity: key.quantity()?, place, polarisation, unit, unit_place: None })
            }
            _ => None,
        };
        let mut amounts =
            Self { columns: roles.iter().enumerate().filter_map(column).collect(), header: table.header.1.clone() };
        let mut units: Vec<(Scope, usize)> = (roles.iter().enumerate())
            .filter_map(|(place, role)| if let Some(Role::Unit(scope)) = role { Some((*scope, place)) } else { None })
            .collect();
        units.sort_by_key(|(scope, _)| scope.breadth());
        for (scope, place) in &units {
            amounts.attach(*scope, *place);
        }
        for (_, place) in units.iter().filter(|(scope, _)| *scope == Scope::Unstated) {
            amounts.check_scope(table, *place)?;
        }
        amounts.check_notes(table)?;
        Ok(amounts)
    }

    /// The column of amounts just before a column of units.
    fn before(&self, place: usize) -> Option<&Column> {
        self.columns.iter().find(|column| column.place + 1 == place)
    }

    fn attach(&mut self, scope: Scope, place: usize) {
        let before = self.before(place).map(|column| (column.key, column.place));
        for column in &mut self.columns {
            let applies = match scope {
                Scope::Key(key) => column.key == key,
                Scope::Quantity(quantity) => column.quantity == quantity,
                Scope::Unstated => before.is_some_and(|(key, _)| key == column.key),
            };
            let is_next_to = before.is_some_and(|(_, before)| before == column.place);
            // A column of units that stands elsewhere is not about one whose header has its own.
            let has_own = column.unit.is_some() && !is_next_to && !matches!(scope, Scope::Key(_));
            if applies && !has_own && (column.unit_place.is_none() || is_next_to) {
                column.unit_place = Some(place);
            }
        }
    }

    /// A column headed only `Units` must leave no doubt of which columns it is about.
    fn check_scope(&self, table: &Table, place: usize) -> Result<(), String> {
        let could_apply = |column: &&Column| {
            let changes = |cell: &str| column.quantity.unit(cell).is_some_and(|unit| !same_unit(unit, |x| x));
            column.unit.is_none()
                && column.unit_place.is_none()
                && table.rows.iter().filter_map(|(_, row)| given(row, place)).any(changes)
        };
        self.columns.iter().find(could_apply).map_or(Ok(()), |column| {
            Err(format!(
                "the column {} may or may not be about {}. Name it \"ERP units\", \"Height units\" or \"HAAT units\"",
                quoted(&self.header[place]),
                quoted(&self.header[column.place])
            ))
        })
    }

    /// Notes are not read, so one that gives the unit of a bare column is refused.
    fn check_notes(&self, table: &Table) -> Result<(), String> {
        for (quantity, example, _) in NOTED_UNITS {
            let is_bare = |column: &&Column| {
                let has_bare_cell = || {
                    table.rows.iter().any(|(_, row)| {
                        given(row, column.place).is_some_and(|cell| cell.ends_with(|c: char| c.is_ascii_digit()))
                    })
                };
                column.quantity == quantity && column.unit.is_none() && column.unit_place.is_none() && has_bare_cell()
            };
            let note = table.notes.iter().flat_map(|(_, row)| row).find(|cell| notes_unit(cell, quantity));
            if let Some((note, column)) = note.and_then(|note| Some((note, self.columns.iter().find(is_bare)?))) {
                let (note, column) = (quoted(note), quoted(&self.header[column.place]));
                return Err(format!(
                    "the note {note} gives a unit, and the column {column} has none. Put it in the header, as in \"{example}\""
                ));
            }
        }
        Ok(())
    }

    pub(super) fn uses(&self, place: usize) -> bool {
        self.columns.iter().any(|column| column.place == place || column.unit_place == Some(place))
    }

    pub(super) fn places(&self, key: Key) -> impl Iterator<Item = usize> {
        self.columns.iter().filter(move |column| column.key == key).map(|column| column.place)
    }

    /// Of two polarisations the greater counts, and 0 means not given, as in FM Query.
    pub(super) fn read(&self, row: &StringRecord, key: Key, mark: Mark) -> Result<Option<f64>, Fault> {
        let columns = self.columns.iter().filter(|column| column.key == key);
        let is_polarised = columns.clone().any(|column| column.polarisation.is_some());
        let mut firsts: [Option<(usize, f64)>; 3] = [None; 3];
        for column in columns {
            let Some(text) = given(row, column.place) else { continue };
            let value = self.value(row, column, text, mark)?;
            let (place, first) = *firsts[column.polarisation.map_or(0, |polarisation| polarisation as usize + 1)]
                .get_or_insert((column.place, value));
            let slack = if column.quantity == Quantity::Height { HEIGHT_AGREEMENT_M } else { 0.0 };
            let share = if column.quantity == Quantity::Frequency { 0.0 } else { AGREEMENT };
            if (value - first).abs() > (share * first.abs()).max(slack) {
                let (one, other) = (quoted(&self.header[place]), quoted(&self.header[column.place]));
                return Err((
                    column.place,
                    format!("columns {one} and {other} both give {}, and they differ. Keep one", key.name()),
                ));
            }
        }
        Ok(firsts
            .into_iter()
            .flatten()
            .map(|(_, value)| value)
            .filter(|value| !is_polarised || *value != 0.0)
            .reduce(f64::max))
    }

    /// The heights of a list, such as the radials'.
    pub(super) fn read_list(&self, row: &StringRecord, key: Key, mark: Mark) -> Result<Vec<f64>, Fault> {
        let mut filled = self
            .columns
            .iter()
            .filter(|column| column.key == key)
            .filter_map(|column| Some((column, given(row, column.place)?)));
        let Some((column, text)) = filled.next() else { return Ok(Vec::new()) };
        let (list, unit) = (mark.plain_list(text), self.unit(row, column, text)?);
        let values =
            list.and_then(|list| list.split_whitespace().map(|word| column.quantity.parse_in(word, unit)).collect());
        values.map_err(|why| (column.place, why))
    }

    fn value(&self, row: &StringRecord, column: &Column, text: &str, mark: Mark) -> Result<f64, Fault> {
        let text = if column.key == Key::Frequency { without_band(text) } else { text };
        let unit = self.unit(row, column, text)?;
        let value = mark
            .plain(text)
            .and_then(|text| column.quantity.parse_in(&text, unit))
            .map_err(|why| (column.place, why))?;
        if column.key == Key::Erp && value < 0.0 {
            return Err((column.place, format!("{value} is negative. Give the power in kW, or write dBk after it")));
        }
        Ok(value)
    }

    /// The unit of a bare number in this cell.
    fn unit(&self, row: &StringRecord, column: &Column, text: &str) -> Result<Unit, Fault> {
        let Some(place) = column.unit_place else { return Ok(column.unit.unwrap_or(|x| x)) };
        let suffix = text.trim_start_matches(|c: char| !c.is_alphabetic());
        let own = column.quantity.unit(suffix).filter(|_| !suffix.is_empty());
        let name = quoted(&self.header[column.place]);
        let Some(cell) = given(row, place) else {
            return own
                .or(column.unit)
                .ok_or_else(|| (place, format!("it is blank, so {name} has no unit. Fill it in")));
        };
        let unit = column.quantity.unit(cell.trim_end_matches('.'));
        let unit = unit.ok_or_else(|| {
            (place, format!("{} is not a unit of {name}. Use kW, W, dBk, m, ft or MHz", quoted(cell)))
        })?;
        if own.or(column.unit).is_some_and(|other| !same_unit(unit, other)) {
            return Err((place, format!("it is {}, but {name} gives another unit. Remove one", quoted(cell))));
        }
        Ok(unit)
    }
}

/// `88.5 FM` is a frequency.
fn without_band(text: &str) -> &str {
    let bare = ["FM", "fm"].iter().find_map(|band| text.strip_suffix(band).or(text.strip_prefix(band)));
    bare.map_or(text, |bare| bare.trim_matches([' ', '-']))
}
