//! The pattern files of planning programs: Planet, EDX, SPLAT! and Radio Mobile.

use std::path::Path;

use super::heading::Meaning;
use super::rows::{Row, value};
use super::scale::Scale;
use super::series::{Point, Reading, Series, combine};
use crate::error::{Error, Result, quoted};

/// It ends the azimuths of an EDX file.
const EDX_END: f64 = 999.0;
/// Radio Mobile gives a line for each degree.
const RADIO_MOBILE_AZIMUTHS: usize = 360;
/// The lines of each version: the azimuths alone, with half of the vertical plane, and with all of it.
const RADIO_MOBILE_LINES: [usize; 3] = [360, 541, 720];
const NO_VERTICAL: &str = "its vertical plane is not used";

/// `None` if the rows are in none of these formats.
pub(super) fn read(path: &Path, rows: &[Row]) -> Option<Result<Reading>> {
    [planet, edx, splat, radio_mobile].into_iter().find_map(|format| format(path, rows))
}

fn has_extension(path: &Path, extension: &str) -> bool {
    let name = path.to_string_lossy().to_lowercase();
    name.trim_end_matches(".gz").trim_end_matches(".txt").rsplit_once('.').is_some_and(|(_, found)| found == extension)
}

fn lone_number(row: &Row) -> Option<f64> {
    row.numbers().filter(|numbers| numbers.len() == 1).map(|numbers| numbers[0])
}

/// Rows that must each be an azimuth and a value.
fn pairs(path: &Path, rows: &[Row]) -> Result<Vec<Point>> {
    let point = |row: &Row| match row.numbers().as_deref() {
        Some(&[azimuth, value]) => Ok(Point { line: row.line, azimuth, value }),
        _ => {
            let message = format!("{} is not an azimuth and a value. Correct or remove it", quoted(&row.text()));
            Err(Error::line(path, row.line, message))
        }
    };
    rows.iter().map(point).collect()
}

fn reading(path: &Path, format: &str, meaning: Meaning, points: Vec<Point>) -> Result<Reading> {
    let reading = combine(path, &[Series::new(meaning, points)])?;
    Ok(Reading { how: format!("{format}, in {}", reading.how), ..reading })
}

/// Keywords, then `HORIZONTAL 360` and that many attenuations, then the same for `VERTICAL`.
fn planet(path: &Path, rows: &[Row]) -> Option<Result<Reading>> {
    let count_after = |keyword: &str, row: &Row| match row.filled().collect::<Vec<_>>()[..] {
        [word, count] if word.eq_ignore_ascii_case(keyword) => count.parse::<usize>().ok(),
        _ => None,
    };
    let (start, count) =
        rows.iter().enumerate().find_map(|(index, row)| Some((index, count_after("HORIZONTAL", row)?)))?;
    let (stated_on, rest) = (rows[start].line, &rows[start + 1..]);
    if let Some(second) = rest.iter().find(|row| count_after("HORIZONTAL", row).is_some()) {
        return Some(Err(Error::line(path, second.line, "a second antenna starts here. Keep one in the file")));
    }
    let plane = &rest[..rest.iter().position(|row| count_after("VERTICAL", row).is_some()).unwrap_or(rest.len())];
    Some(pairs(path, plane).and_then(|points| {
        if points.len() != count {
            let message = format!("{count} azimuths are announced, and {} follow. Get the file again", points.len());
            return Err(Error::line(path, stated_on, message));
        }
        reading(path, &format!("a Planet MSI file ({NO_VERTICAL})"), Meaning::Stated(Scale::Loss), points)
    }))
}

/// A name, a gain, and 1 for fields or 2 for dB; then the azimuths, up to `999`; then the vertical plane.
fn edx(path: &Path, rows: &[Row]) -> Option<Result<Reading>> {
    let (first, rest) = rows.split_first()?;
    let cells: Vec<&str> =
        first.filled().flat_map(|cell| cell.split([' ', ','])).filter(|cell| !cell.is_empty()).collect();
    let [name, .., gain, kind] = cells[..] else { return None };
    let end = rest.iter().position(|row| lone_number(row) == Some(EDX_END));
    let kind = value(gain).and(value(kind)).filter(|_| end.is_some() || name.starts_with('\''))?;
    let Some(end) = end else {
        return Some(Err(Error::file(
            path,
            "this EDX file has no 999 after its azimuths, so it may be cut short. Get it again",
        )));
    };
    Some(pairs(path, &rest[..end]).and_then(|points| {
        let scale = match kind {
            1.0 => Scale::Field,
            // EDX takes absolute gains too, and refers them to their peak.
            2.0 if points.iter().any(|point| point.value > 0.0) => Scale::Level,
            2.0 => Scale::Decibels,
            _ => {
                return Err(Error::line(
                    path,
                    first.line,
                    format!("{kind} is not EDX's code for field (1) or dB (2). Correct it"),
                ));
            }
        };
        reading(path, &format!("an EDX file ({NO_VERTICAL})"), Meaning::Stated(scale), points)
    }))
}

/// A rotation clockwise, alone on the first line; then azimuths and fields.
fn splat(path: &Path, rows: &[Row]) -> Option<Result<Reading>> {
    let (first, rest) = rows.split_first()?;
    let rotation_deg = lone_number(first)?;
    rest.first()?.numbers().filter(|numbers| numbers.len() == 2)?;
    if rotation_deg != 0.0 && !has_extension(path, "az") {
        let message = format!(
            "{rotation_deg} could be SPLAT!'s rotation, a count or a title. If it is a rotation, \
             end the file's name in .az; if not, remove the line"
        );
        return Some(Err(Error::line(path, first.line, message)));
    }
    Some(pairs(path, rest).and_then(|points| {
        let format = format!("a SPLAT! file (turned {rotation_deg}° clockwise, as its first line says)");
        let reading = reading(path, &format, Meaning::Stated(Scale::Field), points)?;
        let pattern = reading.pattern.rotated(rotation_deg).map_err(|error| Error::line(path, first.line, error))?;
        Ok(Reading { pattern, ..reading })
    }))
}

/// A gain in dB on each line: one for each degree of azimuth, and then any for the vertical plane.
fn radio_mobile(path: &Path, rows: &[Row]) -> Option<Result<Reading>> {
    let gains: Vec<f64> = rows.iter().map(lone_number).collect::<Option<_>>()?;
    let (named, in_db) = (has_extension(path, "ant"), Scale::of_bare(gains.iter().copied()) == Scale::Decibels);
    let count = gains.len();
    match (RADIO_MOBILE_LINES.contains(&count), named) {
        (true, true) => {}
        (false, true) if in_db && count > RADIO_MOBILE_AZIMUTHS + 1 => {
            return Some(Err(Error::file(
                path,
                format!("a Radio Mobile file has 360, 541 or 720 lines, and this has {count}. Get it again"),
            )));
        }
        (true, false) if in_db && count > RADIO_MOBILE_AZIMUTHS => {
            let message = format!(
                "its {count} values could be Radio Mobile's two planes, or one turn in small steps. \
                 End the file's name in .ant, or add a column of azimuths"
            );
            return Some(Err(Error::file(path, message)));
        }
        _ => return None,
    }
    let points = (0..).zip(rows.iter().zip(&gains)).take(RADIO_MOBILE_AZIMUTHS);
    let points: Vec<Point> = points
        .map(|(degree, (row, gain))| Point { line: row.line, azimuth: f64::from(degree), value: *gain })
        .collect();
    // Fields in a file of this name are not Radio Mobile's, but are still fields.
    let meaning =
        if points.iter().all(|point| point.value == 0.0) { Meaning::Stated(Scale::Decibels) } else { Meaning::Bare };
    let vertical = if count > RADIO_MOBILE_AZIMUTHS { format!(" ({NO_VERTICAL})") } else { String::new() };
    Some(reading(path, &format!("a Radio Mobile file{vertical}"), meaning, points))
}
