//! One antenna's elevation pattern, from a maker's table.

mod columns;
mod sides;
mod signs;

use std::path::Path;

use super::heading::has_word;
use super::rows::{self, Row};
use super::{check_text, notes, sheet};
use crate::error::{Error, Result, quoted};
use crate::input::cells::Mark;
use crate::input::{archive, text, workbook};
use crate::station::{ElevationPattern, NADIR_DEG};
use crate::units::counted;

/// An elevation pattern from a file, with the words for how the file was understood.
///
/// ```
/// // An invented two-bay antenna, in dB.
/// let file = fmcontour::ElevationFile::read("fixtures/saved/elevation/decibels.csv")?;
/// assert!((file.pattern.field(60.0) - 0.1).abs() < 1e-9);
/// assert!(file.reading.starts_with("relative dB"));
/// # Ok::<(), fmcontour::Error>(())
/// ```
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct ElevationFile {
    /// The relative field by the angle below the horizon.
    pub pattern: ElevationPattern,
    /// The scale, which angles were taken as below the horizon, and any that are missing.
    pub reading: String,
}

impl ElevationFile {
    /// Reads a maker's table, as text or `.xlsx`.
    pub fn read(path: impl AsRef<Path>) -> Result<Self> {
        let (name, bytes) = archive::only_file(path.as_ref())?;
        if workbook::is_workbook(&bytes) {
            return Self::of_rows(&name, sheet(&name, &bytes)?);
        }
        let text = text::decode(&name, &bytes)?;
        check_text(&name, &text)?;
        if text.trim().lines().count() > 1 {
            return Self::of_rows(&name, rows::of_text(&text));
        }
        let list = Mark::Unknown.plain_list(text.trim()).map_err(|why| Error::line(&name, 1, why))?;
        Ok(Self::new(list.parse().map_err(|error| Error::line(&name, 1, error))?, "a list of relative fields"))
    }

    fn of_rows(path: &Path, mut rows: Vec<Row>) -> Result<Self> {
        let unused = if remove_remarks(&mut rows) { " (its column of remarks is not used)" } else { "" };
        let (above, data, below) = parts(path, &rows)?;
        let (points, scale) = columns::read(path, above, &data)?;
        let words: Vec<String> = above.iter().chain(below).map(|row| row.text().to_lowercase()).collect();
        let (pattern, side) = sides::below_horizon(&points, &words).map_err(|error| Error::file(path, error))?;
        Ok(Self::new(pattern, &format!("{}{unused}, at {}{side}", scale.name(), counted(points.len(), "angle"))))
    }

    fn new(pattern: ElevationPattern, how: &str) -> Self {
        let (from, to) = pattern.span_deg();
        let gap = if from > 0.0 || to < NADIR_DEG { ", and full field at every other angle" } else { "" };
        Self { reading: format!("{how}: from {}° to {to}° below the horizon{gap}", from.max(0.0)), pattern }
    }
}

/// Blanks a column that is headed as one of remarks, and says whether there was one.
fn remove_remarks(rows: &mut [Row]) -> bool {
    const REMARKS: [&str; 6] = ["note", "notes", "remark", "remarks", "comment", "comments"];
    let heads_it = |cell: &String| !cell.contains(' ') && has_word(cell, &REMARKS);
    let is_header = |row: &Row| !row.spaced && row.filled().count() > 2;
    let found = rows
        .iter()
        .enumerate()
        .filter(|(_, row)| is_header(row))
        .find_map(|(at, row)| Some((at, row.cells.iter().position(heads_it)?)));
    let Some((header, place)) = found else { return false };
    rows[header..].iter_mut().filter_map(|row| row.cells.get_mut(place)).for_each(String::clear);
    true
}

/// The rows above the numbers, the numbers, and the rows below them.
fn parts<'a>(path: &Path, rows: &'a [Row]) -> Result<(&'a [Row], Vec<&'a Row>, &'a [Row])> {
    let is_data = |row: &Row| row.numbers().is_some_and(|numbers| numbers.len() > 1);
    let Some((first, last)) = rows.iter().position(is_data).zip(rows.iter().rposition(is_data)) else {
        return Err(Error::file(path, "it has no rows of an angle below the horizon and its relative field. Add them"));
    };
    let (above, below) = (&rows[..first], &rows[last + 1..]);
    let is_damaged = |row: &&Row| {
        let mut cells = row.filled();
        let is_number = |cell: &str| rows::value(cell).is_some();
        cells.clone().count() == rows[first].filled().count() && cells.any(is_number) && notes::is_bad_data(row)
    };
    // A long table repeats its header on each page.
    let is_stray = |row: &&Row| !is_data(row) && above.iter().all(|header| header.text() != row.text());
    let bad = (above.last().filter(is_damaged))
        .or(rows[first..=last].iter().find(is_stray))
        .or(below.first().filter(|row| notes::is_bad_data(row)));
    if let Some(row) = bad {
        let message = format!("{} is not an angle and its field. Correct the line, or remove it", quoted(&row.text()));
        return Err(Error::line(path, row.line, message));
    }
    Ok((above, rows.iter().filter(|row| is_data(row)).collect(), below))
}
