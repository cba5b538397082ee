//! One antenna's azimuth pattern, from a maker's table or a planning program's file.

mod elevation;
mod header;
mod heading;
mod notes;
mod programs;
mod rows;
mod scale;
mod series;
mod table;

use std::path::Path;

use super::{archive, document, text, workbook};
use crate::error::{Error, Result, quoted};
use crate::station::Pattern;
use crate::units::{counted, rounded};
pub use elevation::ElevationFile;
use heading::Meaning;
use rows::Row;
use series::{Point, Reading, Series};

/// A wider gap is part of a table that was lost, or an elevation pattern. Four compass points still pass.
const WIDEST_GAP_DEG: f64 = 90.0;
/// A table in tenths of a degree, with a vertical plane as fine, has 7,200 lines and a few columns.
const MOST_BYTES: usize = 1 << 20;
/// Ten blocks of ten columns.
const MOST_CELLS: usize = 100;
/// Makers give fields to this many decimals.
const DECIMALS: i32 = 3;

/// A pattern from a file, with the words for how the file was understood.
///
/// ```
/// let file = fmcontour::PatternFile::read("fixtures/saved/patterns/power.csv")?;
/// assert_eq!(file.pattern.field(0.0), 0.8);
/// assert!(file.reading.contains("relative power"));
/// # Ok::<(), fmcontour::Error>(())
/// ```
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct PatternFile {
    /// The relative field by azimuth.
    pub pattern: Pattern,
    /// The format, the columns and the scale that were used, and where the peak is.
    pub reading: String,
    /// The ERP at the peak, if the file gives ERPs.
    pub peak_erp_kw: Option<f64>,
}

impl PatternFile {
    /// Reads a maker's table as text or `.xlsx`, or a file of SPLAT!, Radio Mobile, Planet or EDX.
    pub fn read(path: impl AsRef<Path>) -> Result<Self> {
        let (name, bytes) = archive::only_file(path.as_ref())?;
        let Reading { pattern, how, peak_kw } = if workbook::is_workbook(&bytes) {
            of_rows(&name, sheet(&name, &bytes)?)
        } else {
            of_text(&name, &text::decode(&name, &bytes)?)
        }?;
        let (from, to, gap_deg) = pattern.widest_gap();
        if rounded(gap_deg, DECIMALS) > WIDEST_GAP_DEG {
            let message = format!(
                "it has no value between {from}° and {to}°, a gap of over {WIDEST_GAP_DEG} degrees. \
                 Give the azimuth pattern all the way round"
            );
            return Err(Error::file(&name, message));
        }
        let points = pattern.points();
        let (peak_deg, peak) = points.iter().rev().max_by(|a, b| a.1.total_cmp(&b.1)).copied().unwrap_or_default();
        let (count, peak, peak_deg) = (counted(points.len(), "azimuth"), rounded(peak, DECIMALS), rounded(peak_deg, 1));
        let reading = format!("{how}: {count}, with a peak field of {peak} at {peak_deg}°");
        Ok(Self { pattern, reading, peak_erp_kw: peak_kw })
    }
}

fn check_text(path: &Path, text: &str) -> Result<()> {
    if text.len() > MOST_BYTES {
        return Err(Error::file(
            path,
            "it is over the limit of 1 MB for one antenna's pattern. Check that it is the right file",
        ));
    }
    if document::is_rich_text(text) || text.trim_start().starts_with('<') {
        return Err(Error::file(path, "this is a web page, XML or rich text. Save its table as plain text or CSV"));
    }
    Ok(())
}

fn of_text(path: &Path, text: &str) -> Result<Reading> {
    check_text(path, text)?;
    if text.trim().lines().count() > 1 {
        return of_rows(path, rows::of_text(text));
    }
    // The station table's own form, on one line.
    let list = super::cells::Mark::Unknown.plain_list(text.trim()).map_err(|why| Error::line(path, 1, why))?;
    let pattern: Pattern = list.parse().map_err(|error| Error::line(path, 1, error))?;
    let mut points: Vec<Point> =
        pattern.points().iter().map(|&(azimuth, value)| Point { line: 1, azimuth, value }).collect();
    if !list.contains(':') {
        table::space_evenly(path, &mut points)?;
    }
    let reading = series::combine(path, &[Series::new(Meaning::Bare, points)])?;
    Ok(Reading { how: format!("a list, in {}", reading.how), ..reading })
}

fn of_rows(path: &Path, rows: Vec<Row>) -> Result<Reading> {
    if let Some(row) = rows.iter().find(|row| row.filled().count() > MOST_CELLS && row.numbers().is_some()) {
        let message = format!("it has over {MOST_CELLS} columns. Give a line for each azimuth");
        return Err(Error::line(path, row.line, message));
    }
    programs::read(path, &rows).unwrap_or_else(|| table::read(path, rows))
}

/// The one sheet that holds numbers, or else the one of those whose header names an azimuth.
fn sheet(path: &Path, bytes: &[u8]) -> Result<Vec<Row>> {
    let mut sheets = Vec::new();
    for sheet in workbook::sheets(path, bytes)? {
        let (name, rows) = sheet?;
        let rows: Vec<Row> =
            rows.iter().map(|(line, cells)| Row::new(*line, cells.iter(), false)).filter(Row::says_anything).collect();
        sheets.extend(table::has_numbers(&rows).then_some((name, rows)));
    }
    if sheets.iter().any(|(_, rows)| rows.iter().any(header::names_columns)) {
        sheets.retain(|(_, rows)| rows.iter().any(header::names_columns));
    }
    match (sheets.pop(), sheets.pop()) {
        (Some((_, rows)), None) => Ok(rows),
        (Some((second, _)), Some((first, _))) => {
            let (first, second) = (quoted(&first), quoted(&second));
            Err(Error::file(
                path,
                format!("sheets {first} and {second} could each be the pattern. Save that one as a file of its own"),
            ))
        }
        (None, _) => Err(Error::file(path, "no sheet has rows of an angle and its field or dB. Add them")),
    }
}
