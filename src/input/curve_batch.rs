//! A table of questions for `curve --batch`.

use std::path::Path;

use super::cells::Mark;
use super::columns::{self, Key, words};
use super::table::Table;
use super::{archive, text};
use crate::error::{Error, Result};
use crate::propagation::Curve;
use crate::units::{Quantity, Unit};

const NAMES: [&str; 5] = ["erp_kw", "haat_m", "field_dbu", "distance_km", "curve"];
const QUANTITIES: [Quantity; 4] = [Quantity::Power, Quantity::Height, Quantity::Field, Quantity::Distance];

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

fn column(header: &str) -> Option<(usize, Unit)> {
    match (columns::identify(header), words(header).concat().as_str()) {
        (Ok(Some((Key::Erp, unit))), _) => Some((0, unit)),
        (Ok(Some((Key::Haat, unit))), _) => Some((1, unit)),
        (_, "fielddbu" | "field" | "dbu") => Some((2, |x| x)),
        (_, "distancekm" | "distance") => Some((3, |x| x)),
        (_, "curve") => Some((4, |x| x)),
        _ => None,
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
    let table = Table::read(&name, &bytes, |row| row.iter().filter_map(column).count(), 3)?
        .filter(|table| !table.rows.is_empty())
        .ok_or_else(refuse)?;
    let mut header: Vec<String> = table.header.1.iter().map(text::tidy).collect();
    let found = [0, 1, 2, 3, 4].map(|which| {
        header
            .iter()
            .enumerate()
            .find_map(|(place, name)| column(name).filter(|found| found.0 == which).map(|found| (place, found.1)))
    });
    if found[0].is_none() || found[1].is_none() || found[2].or(found[3]).is_none() {
        return Err(refuse());
    }
    let [field, distance] = [2, 3].map(|which| {
        found[which].map_or_else(
            || {
                header.push(NAMES[which].to_owned());
                header.len() - 1
            },
            |column| column.0,
        )
    });
    let mark = Mark::of(&table, &[], &found[..4].iter().flatten().map(|column| column.0).collect::<Vec<_>>());
    let mut rows = vec![header];
    for (line, row) in &table.rows {
        let mut cells: Vec<String> =
            (0..rows[0].len()).map(|place| row.get(place).map(text::tidy).unwrap_or_default()).collect();
        let amount = |which: usize| {
            let (place, unit) = found[which].unwrap_or((field, |x| x));
            mark.plain(&cells[place])
                .and_then(|text| QUANTITIES[which].parse_in(&text, unit))
                .map_err(|why| Error::Invalid(format!("{}: {why}", NAMES[which])))
        };
        let wants_distance = !cells[field].is_empty() && (cells[distance].is_empty() || field < distance);
        let ask = || {
            let curve = found[4].map(|column| &cells[column.0]).map_or(Ok(default_curve), |text| text.parse())?;
            Question {
                erp_kw: amount(0)?,
                haat_m: amount(1)?,
                curve,
                given: amount(if wants_distance { 2 } else { 3 })?,
                wants_distance,
            }
            .answer()
        };
        let answer = ask().map_err(|error| Error::line(&name, *line, error))?;
        cells[if wants_distance { distance } else { field }] = format!("{answer:.5}");
        rows.push(cells);
    }
    Ok(rows)
}
