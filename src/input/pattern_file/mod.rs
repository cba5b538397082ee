//! One antenna's pattern, as a table of azimuth against relative field, dB or per cent.

use std::path::Path;

use super::columns::words;
use super::table::Table;
use super::{archive, text, workbook};
use crate::error::{Error, Result, quoted};
use crate::station::Pattern;
use crate::units::number;

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Column {
    Azimuth,
    Field,
    Percent,
    Decibels,
}

fn column(header: &str) -> Option<Column> {
    let words = words(header);
    let has = |names: &[&str]| words.iter().any(|word| names.contains(&word.as_str()));
    if has(&["azimuth", "az", "bearing", "angle", "deg", "degrees"]) {
        Some(Column::Azimuth)
    } else if has(&["db"]) {
        Some(Column::Decibels)
    } else if header.contains('%') || has(&["percent"]) {
        Some(Column::Percent)
    } else {
        has(&["field", "relativefield", "value"]).then_some(Column::Field)
    }
}

/// A line's cells, whether spaces, tabs, semicolons or commas part them.
fn cells(line: &str) -> Vec<String> {
    let line = line.trim();
    let by_words = !line.starts_with(|c: char| c.is_ascii_digit() || "-+.\"".contains(c));
    let parts: Vec<&str> = match [';', '\t'].into_iter().find(|separator| line.contains(*separator)) {
        Some(separator) => line.split(separator).collect(),
        None if line.contains("\",") || line.contains(",\"") => {
            line.split('"')
                .flat_map(|part| {
                    if part.starts_with(',') || part.ends_with(',') { part.split(',').collect() } else { vec![part] }
                })
                .collect()
        }
        None if line.contains(',')
            && (by_words || !line.contains(' ') || line.contains(", ") || line.contains(" ,")) =>
        {
            line.split(',').collect()
        }
        None => line.split(|c: char| c.is_whitespace() || c == ':').collect(),
    };
    parts
        .into_iter()
        .map(|part| text::trimmed(part).trim_matches('"').to_owned())
        .filter(|part| !part.is_empty())
        .collect()
}

pub(crate) fn read(path: &Path) -> Result<Pattern> {
    let (name, bytes) = archive::only_file(path)?;
    let rows: Vec<(usize, Vec<String>)> = if workbook::is_workbook(&bytes) {
        let table = Table::read(&name, &bytes, |row| row.iter().filter_map(column).count(), 2)?;
        let table = table.ok_or_else(|| {
            Error::file(&name, "no sheet has a header of azimuth and field, or azimuth and dB. Add one")
        })?;
        let filled = |row: &csv::StringRecord| row.iter().filter(|cell| !cell.is_empty()).map(str::to_owned).collect();
        std::iter::once(&table.header).chain(&table.rows).map(|row| (row.0, filled(&row.1))).collect()
    } else {
        let text = text::decode(&name, &bytes)?;
        // The station CSV's own form, on one line.
        if text.trim().lines().count() == 1 {
            return text.parse().map_err(|error| Error::line(&name, 1, error));
        }
        text.lines()
            .enumerate()
            .map(|(index, line)| (index + 1, cells(line)))
            .filter(|row| row.1.first().is_some_and(|cell| !cell.starts_with('#')))
            .collect()
    };
    from_rows(&name, &rows)
}

/// Whether a row starts with a word, as `Antenna 7` does, and so is not a row of data with a bad cell.
fn is_title(cells: &[String]) -> bool {
    cells.first().is_some_and(|cell| {
        cell.chars().all(char::is_alphabetic) && !["nan", "inf"].contains(&cell.to_lowercase().as_str())
    })
}

fn from_rows(path: &Path, rows: &[(usize, Vec<String>)]) -> Result<Pattern> {
    let value = |cell: &str| number(&cell.trim_end_matches(['°', '%']).replace(',', "."));
    let first = rows.iter().position(|row| row.1.iter().take(2).any(|cell| value(cell).is_some()) && !is_title(&row.1));
    let first = first.ok_or_else(|| {
        Error::file(path, "it holds no pattern. Give a line for each azimuth, with its relative field or dB")
    })?;
    let width = rows[first].1.len();
    let header: Vec<Option<Column>> =
        first.checked_sub(1).map(|above| rows[above].1.iter().map(|cell| column(cell)).collect()).unwrap_or_default();
    if header.len() > width && header.iter().flatten().count() >= 2 && width < 2 {
        return Err(Error::line(path, rows[first].0, "the azimuth or its value is blank. Fill it in"));
    }
    let named = header
        .iter()
        .enumerate()
        .filter_map(|(place, column)| Some(((*column)?, place)))
        .filter(|named| named.0 != Column::Azimuth)
        .min();
    let azimuth_place = header
        .iter()
        .position(|column| *column == Some(Column::Azimuth))
        .filter(|_| header.len() == width)
        .unwrap_or(0);
    let value_place = match named.filter(|_| header.len() == width) {
        Some(named) => named.1,
        None if width <= 2 => width - 1 - azimuth_place.min(width - 1),
        None => {
            return Err(Error::line(
                path,
                rows[first].0,
                format!("it has {width} columns. Keep two, or head them azimuth and field, or azimuth and dB"),
            ));
        }
    };
    let mut points = Vec::new();
    for (place, (line, cells)) in rows[first..].iter().enumerate() {
        let read = |place: usize| {
            let bad = || {
                Error::line(
                    path,
                    *line,
                    format!(
                        "{} is not an azimuth and a value in {width} columns. Correct or remove it",
                        quoted(&cells.join(" "))
                    ),
                )
            };
            cells
                .get(place)
                .and_then(|cell| value(cell))
                .filter(|_| cells.len() == width || header.len() == width && cells.len() < width)
                .ok_or_else(bad)
        };
        let azimuth =
            if width == 1 { 360.0 * place as f64 / (rows.len() - first) as f64 } else { read(azimuth_place)? };
        points.push((azimuth, read(value_place)?, *line));
    }
    let in_decibels = points.iter().all(|point| point.1 <= 0.0) && points.iter().any(|point| point.1 < 0.0);
    let kind = named.map(|named| named.0).filter(|kind| *kind != Column::Field).unwrap_or(if in_decibels {
        Column::Decibels
    } else {
        Column::Field
    });
    let field = |value: f64| match kind {
        Column::Decibels => 10f64.powf(value / 20.0),
        Column::Percent => value / 100.0,
        _ => value,
    };
    if let Some((_, value, line)) = points.iter().find(|point| !(0.0..=1.0).contains(&field(point.1))) {
        let message = format!(
            "{value} could be a gain, a loss or a percentage. Give relative fields from \
             0 to 1, or dB from 0 downwards, or head the column \"field (%)\""
        );
        return Err(Error::line(path, *line, message));
    }
    Pattern::new(points.iter().map(|point| (point.0, field(point.1)))).map_err(|error| Error::file(path, error))
}
