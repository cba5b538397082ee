//! A table of questions for `curve --batch`.

use std::path::Path;

use csv::StringRecord;

use super::cells::Mark;
use super::columns::{self, Key, words};
use super::table::Table;
use super::{archive, text};
use crate::error::{Error, Result};
use crate::propagation::Curve;
use crate::units::{Quantity, Unit};

/// A power, a height, and a field or a distance.
const LEAST_COLUMNS: usize = 3;

/// One lookup.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Question {
    pub(crate) erp_kw: f64,
    pub(crate) haat_m: f64,
    pub(crate) curve: Curve,
    /// A field in dBu, if a distance is wanted; or a distance in km, if a field is.
    pub(crate) given: f64,
    pub(crate) wants_distance: bool,
}

impl Question {
    pub(crate) fn answer(&self) -> Result<f64> {
        let lookup = if self.wants_distance { Curve::distance_km } else { Curve::field_dbu };
        lookup(self.curve, self.erp_kw, self.haat_m, self.given)
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Heading {
    Erp,
    Haat,
    Field,
    Distance,
    Curve,
}

fn heading(header: &str) -> Option<(Heading, Unit)> {
    match (columns::identify(header), words(header).concat().as_str()) {
        (Ok(Some((Key::Erp, unit))), _) => Some((Heading::Erp, unit)),
        (Ok(Some((Key::Haat, unit))), _) => Some((Heading::Haat, unit)),
        (_, "fielddbu" | "field" | "dbu") => Some((Heading::Field, |x| x)),
        (_, "distancekm" | "distance") => Some((Heading::Distance, |x| x)),
        (_, "curve") => Some((Heading::Curve, |x| x)),
        _ => None,
    }
}

/// A column's place, and the unit of its bare numbers.
type Column = (usize, Unit);

struct Layout {
    /// The table's own, and then the column for the answers if it had none.
    header: Vec<String>,
    erp: Column,
    haat: Column,
    field: Column,
    distance: Column,
    curve: Option<usize>,
    mark: Mark,
}

impl Layout {
    /// `None` if the columns do not make a question.
    fn of(table: &Table) -> Option<Self> {
        let mut header: Vec<String> = table.header.1.iter().map(text::tidy).collect();
        let find = |wanted: Heading| {
            header.iter().enumerate().find_map(|(place, name)| {
                heading(name).filter(|(found, _)| *found == wanted).map(|(_, unit)| (place, unit))
            })
        };
        let (erp, haat, curve) = (find(Heading::Erp)?, find(Heading::Haat)?, find(Heading::Curve));
        let (field, distance) = (find(Heading::Field), find(Heading::Distance));
        let added: Column = (header.len(), |x| x);
        match (field, distance) {
            (None, None) => return None,
            (None, Some(_)) => header.push("field_dbu".to_owned()),
            (Some(_), None) => header.push("distance_km".to_owned()),
            (Some(_), Some(_)) => {}
        }
        let (field, distance) = (field.unwrap_or(added), distance.unwrap_or(added));
        let mark = Mark::of(table, &[], &[erp, haat, field, distance].map(|(place, _)| place));
        Some(Self { header, erp, haat, field, distance, curve: curve.map(|(place, _)| place), mark })
    }

    fn question(&self, cells: &[String], default_curve: Curve) -> Result<Question> {
        let amount = |name: &str, quantity: Quantity, (place, unit): Column| {
            let value = self.mark.plain(&cells[place]).and_then(|text| quantity.parse_in(&text, unit));
            value.map_err(|why| Error::Invalid(format!("{name}: {why}")))
        };
        let (field, distance) = (self.field.0, self.distance.0);
        let wants_distance = !cells[field].is_empty() && (cells[distance].is_empty() || field < distance);
        Ok(Question {
            curve: self.curve.map_or(Ok(default_curve), |place| cells[place].parse())?,
            erp_kw: amount("erp_kw", Quantity::Power, self.erp)?,
            haat_m: amount("haat_m", Quantity::Height, self.haat)?,
            given: if wants_distance {
                amount("field_dbu", Quantity::Field, self.field)?
            } else {
                amount("distance_km", Quantity::Distance, self.distance)?
            },
            wants_distance,
        })
    }

    fn answered(&self, row: &StringRecord, default_curve: Curve) -> Result<Vec<String>> {
        let mut cells: Vec<String> =
            (0..self.header.len()).map(|place| row.get(place).map(text::tidy).unwrap_or_default()).collect();
        let question = self.question(&cells, default_curve)?;
        let (place, _) = if question.wants_distance { self.distance } else { self.field };
        cells[place] = format!("{:.5}", question.answer()?);
        Ok(cells)
    }
}

/// The table as it came, header first, and each answer to five places.
///
/// The distance is computed where a row has a field. If the file has both columns, and its distance
/// comes before its field, the distance is the question.
pub(crate) fn answer(path: &Path, default_curve: Curve) -> Result<Vec<Vec<String>>> {
    let (name, bytes) = archive::only_file(path)?;
    let refuse = || {
        Error::file(
            &name,
            "it needs rows under the columns erp_kw, haat_m, and field_dbu or distance_km. A curve column is optional",
        )
    };
    let table = Table::read(&name, &bytes, |row| row.iter().filter_map(heading).count(), LEAST_COLUMNS)?
        .filter(|table| !table.rows.is_empty())
        .ok_or_else(refuse)?;
    let layout = Layout::of(&table).ok_or_else(refuse)?;
    let mut rows = vec![layout.header.clone()];
    for (line, row) in &table.rows {
        rows.push(layout.answered(row, default_curve).map_err(|error| Error::line(&name, *line, error))?);
    }
    Ok(rows)
}
