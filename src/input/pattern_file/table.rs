//! A maker's table: notes, a header, and columns of azimuths and values that may stand side by side.

use std::path::Path;

use super::heading::{Heading, Meaning};
use super::rows::{Row, value};
use super::scale::Scale;
use super::series::{Point, Reading, Series, combine};
use super::{header, notes};
use crate::error::{Error, Result, quoted};
use crate::input::cells::Mark;
use crate::units::number;

const FULL_TURN: f64 = 360.0;
/// Every table in use steps by a whole number of these: 32 compass points are 11.25° apart.
const FINEST_STEP_DEG: f64 = 0.05;

pub(super) fn has_numbers(rows: &[Row]) -> bool {
    rows.iter().filter(|row| row.numbers().is_some()).nth(1).is_some()
}

pub(super) fn read(path: &Path, mut rows: Vec<Row>) -> Result<Reading> {
    let remarks = notes::remove_remarks(&mut rows);
    // A lone number, such as a model's, may be a note above a wider table.
    let width_of = |row: &Row| row.numbers().map_or(0, |numbers| numbers.len());
    let least = rows.iter().map(width_of).max().unwrap_or(0).clamp(1, 2);
    let first = rows.iter().position(|row| width_of(row) >= least).ok_or_else(|| {
        Error::file(path, "it holds no pattern. Give a line for each azimuth, with its relative field or dB")
    })?;
    let (above, body) = rows.split_at(first);
    let places = filled_places(body);
    let (columns, header_at) = match header::find(above, &places) {
        Some((headings, at)) => {
            header::check(&headings).map_err(|why| Error::line(path, above[at].line, why))?;
            (headings, at)
        }
        None => (header::implied(path, above, body, places.len())?, above.len()),
    };
    if let Some(row) = notes::data_above(above, header_at, &body[0]) {
        return Err(bad_row(path, row));
    }
    let table = Table { path, places, columns };
    above[..header_at].iter().try_for_each(|row| table.check_note(row))?;
    let series = table.series(&above[header_at..], body)?;
    let mut reading = combine(path, &series)?;
    let unknown = table.columns.iter().filter(|heading| heading.meaning == Meaning::Unknown);
    let unknown: Vec<String> = unknown.map(|heading| &heading.text).chain(&remarks).map(|text| quoted(text)).collect();
    if !unknown.is_empty() {
        reading.how += &format!(" (not using {})", unknown.join(", "));
    }
    let form = if table.places.len() == 1 { "equal steps from north" } else { "a table" };
    Ok(Reading { how: format!("{form}, in {}", reading.how), ..reading })
}

/// The places of the cells of the fullest row of numbers.
fn filled_places(body: &[Row]) -> Vec<usize> {
    let fullest = body.iter().filter(|row| row.numbers().is_some()).rev().max_by_key(|row| row.filled().count());
    fullest
        .iter()
        .flat_map(|row| row.cells.iter().enumerate())
        .filter(|(_, cell)| !cell.is_empty())
        .map(|(place, _)| place)
        .collect()
}

fn bad_row(path: &Path, row: &Row) -> Error {
    Error::line(
        path,
        row.line,
        format!("{} is not an azimuth and its values. Correct or remove it", quoted(&row.text())),
    )
}

/// A column of values.
struct Feed {
    place: usize,
    /// The column of its azimuths, unless its steps are equal.
    azimuths: Option<usize>,
    /// The series that it is all or part of.
    series: usize,
}

struct Table<'a> {
    path: &'a Path,
    /// Where each column is in a row that has blank cells.
    places: Vec<usize>,
    columns: Vec<Heading>,
}

impl Table<'_> {
    fn check_note(&self, row: &Row) -> Result<()> {
        let Some(why) = notes::doubt(&row.text(), &self.columns) else { return Ok(()) };
        Err(Error::line(self.path, row.line, format!("the note {} {why}", quoted(&row.text()))))
    }

    /// A row's cell in each column, blank where it has none.
    fn cells<'r>(&self, row: &'r Row) -> Option<Vec<&'r str>> {
        let filled: Vec<&str> = row.filled().collect();
        if filled.len() == self.places.len() {
            return Some(filled);
        }
        let placed: Vec<&str> =
            self.places.iter().map(|place| row.cells.get(*place).map_or("", String::as_str)).collect();
        // Spaces do not show which cell is missing, unless it is all of the last blocks.
        let is_certain = !row.spaced || self.columns.get(filled.len())?.meaning == Meaning::Azimuth;
        (is_certain && placed.iter().filter(|cell| !cell.is_empty()).count() == filled.len()).then_some(placed)
    }

    /// The columns of values, and the empty series that they are to fill.
    fn plan(&self) -> (Vec<Feed>, Vec<Series>) {
        let is_azimuth = |place: &usize| self.columns[*place].meaning == Meaning::Azimuth;
        let (mut plan, mut all): (Vec<Feed>, Vec<Series>) = Default::default();
        for (place, heading) in self.columns.iter().enumerate() {
            if matches!(heading.meaning, Meaning::Azimuth | Meaning::Unknown) {
                continue;
            }
            let (before, after) = ((0..place).rfind(is_azimuth), (place..self.columns.len()).find(is_azimuth));
            let azimuths = if is_azimuth(&(self.columns.len() - 1)) { after } else { before.or(after) };
            // A later block goes on with the like column of an earlier one.
            let goes_on = |index: &usize| {
                let like = &all[*index].heading;
                (like.meaning, like.polarisation) == (heading.meaning, heading.polarisation)
                    && !plan.iter().any(|feed| (feed.azimuths, feed.series) == (azimuths, *index))
            };
            let index = (0..all.len()).find(goes_on).unwrap_or(all.len());
            if index == all.len() {
                all.push(Series { heading: heading.clone(), points: Vec::new() });
            }
            plan.push(Feed { place, azimuths, series: index });
        }
        (plan, all)
    }

    fn series(&self, header: &[Row], body: &[Row]) -> Result<Vec<Series>> {
        let (plan, mut all) = self.plan();
        let last = body.iter().rposition(|row| row.numbers().is_some()).unwrap_or(0);
        for (index, row) in body.iter().enumerate() {
            if row.numbers().is_none() {
                self.check_words(row, header, index < last)?;
                continue;
            }
            let cells = self.cells(row).ok_or_else(|| bad_row(self.path, row))?;
            for &Feed { place, azimuths, series } in &plan {
                let azimuth = azimuths.map_or("0", |place| cells[place]);
                if azimuth.is_empty() && cells[place].is_empty() {
                    continue;
                }
                let series = &mut all[series];
                let (azimuth, value) = value(azimuth)
                    .zip(self.value(series, cells[place], row)?)
                    .ok_or_else(|| Error::line(self.path, row.line, "the azimuth or its value is blank. Fill it in"))?;
                series.points.push(Point { line: row.line, azimuth, value });
            }
        }
        if let ([series], [_]) = (&mut all[..], &self.places[..]) {
            space_evenly(self.path, &mut series.points)?;
        }
        Ok(all)
    }

    /// A cell's number. Its unit, if it has one, says what a bare column holds.
    fn value(&self, series: &mut Series, cell: &str, row: &Row) -> Result<Option<f64>> {
        let meaning = &mut series.heading.meaning;
        match *meaning {
            Meaning::Bare | Meaning::Stated(Scale::Field) if cell.ends_with('%') => {
                *meaning = Meaning::Stated(Scale::FieldPercent)
            }
            Meaning::Power | Meaning::Stated(Scale::Power) if cell.ends_with('%') => {
                *meaning = Meaning::Stated(Scale::PowerPercent)
            }
            Meaning::Bare | Meaning::Gain if cell.to_lowercase().ends_with("db") => {
                *meaning = Meaning::Stated(Scale::Decibels)
            }
            // Only a power can be in the thousands.
            Meaning::Stated(Scale::Watts | Scale::AnyPower | Scale::AnyField) | Meaning::Power
                if cell.contains(',') =>
            {
                let plain = Mark::Unknown.plain(cell).map_err(|why| Error::line(self.path, row.line, why))?;
                return Ok(number(&plain));
            }
            _ => {}
        }
        Ok(value(cell))
    }

    /// A line of words below the first numbers: a note, or the header again on a new page.
    fn check_words(&self, row: &Row, header: &[Row], numbers_follow: bool) -> Result<()> {
        if header.iter().any(|line| line.text() == row.text()) {
            return Ok(());
        }
        if notes::is_bad_data(row) || (self.places.len() == 1 && numbers_follow) {
            return Err(bad_row(self.path, row));
        }
        if numbers_follow && header::starts_another_table(row, &self.places, &self.columns) {
            let message = format!(
                "{} starts another table. Keep only the azimuth pattern, with any H and V side by side",
                quoted(&row.text())
            );
            return Err(Error::line(self.path, row.line, message));
        }
        self.check_note(row)
    }
}

/// Gives azimuths to values that go round from north. The last may repeat the first, as 360° does 0°.
pub(super) fn space_evenly(path: &Path, points: &mut Vec<Point>) -> Result<()> {
    let divides_turn = |count: usize| ((FULL_TURN / FINEST_STEP_DEG).round() as usize).is_multiple_of(count);
    let count = points.len();
    if !divides_turn(count) {
        if !divides_turn(count - 1) || points[0].value != points[count - 1].value {
            let message = format!(
                "its {count} values do not divide a turn into usual steps, so one may be lost or extra. Add a column of azimuths"
            );
            return Err(Error::file(path, message));
        }
        points.pop();
    }
    let count = points.len() as f64;
    (0..).zip(points).for_each(|(step, point)| point.azimuth = FULL_TURN * f64::from(step) / count);
    Ok(())
}
