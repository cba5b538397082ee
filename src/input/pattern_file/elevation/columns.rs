//! The columns of an elevation table, and the relative field that they give at each angle.

use std::path::Path;

use super::super::heading::{ELEVATION, Heading, Meaning, group_words, has_word};
use super::super::rows::{Row, value};
use super::super::scale::Scale;
use crate::error::{Error, Result, quoted};
use crate::station::fault_of_point;

/// Words that head the angles, besides those that an azimuth table uses too.
const ANGLES: [&str; 5] = ["el", "theta", "dep", "below", "horizon"];
/// Words of a note that make bare numbers something other than fields.
const OTHER_SCALES: [&str; 6] = ["power", "pwr", "erp", "attenuation", "loss", "kw"];
/// Two columns of one antenna agree this well in field, however each is rounded.
const AGREEMENT: f64 = 0.03;
/// A table that peaks under this is in another unit than it says.
const FAINTEST_PEAK: f64 = 0.1;

/// One column of values.
struct Column {
    place: usize,
    /// The place of its angles.
    angles: usize,
    scale: Scale,
}

/// Each angle as it is written with its field, and the scale that the fields came from.
pub(super) fn read(path: &Path, above: &[Row], data: &[&Row]) -> Result<(Vec<(f64, f64)>, Scale)> {
    let places = used_places(data);
    let line = above.last().unwrap_or(data[0]).line;
    let columns = columns(above, data, &places).map_err(|message| Error::line(path, line, message))?;
    let scale = columns.iter().map(|column| column.scale).min().unwrap_or(Scale::Field);
    let raw = |row: &Row, column: &Column| Some(column.scale.field(value(cell(row, column.place)?)?));
    // Values in a unit give only a shape, whose peak is taken as full field.
    let peak_of = |scale: Scale| {
        let same = columns.iter().filter(|column| column.scale == scale);
        let peak = same.flat_map(|column| data.iter().filter_map(|row| raw(row, column))).fold(0.0, f64::max);
        if scale.is_absolute() { peak } else { 1.0 }
    };
    let peaks: Vec<f64> = columns.iter().map(|column| peak_of(column.scale)).collect();
    let mut points = Vec::new();
    for row in data {
        for block in Vec::from_iter(columns.iter().zip(&peaks)).chunk_by(|a, b| a.0.angles == b.0.angles) {
            let fields = block.iter().map(|(column, peak)| (*column, raw(row, column).map(|field| field / **peak)));
            let point = point(row, block[0].0.angles, &fields.collect::<Vec<_>>());
            points.extend(point.map_err(|message| Error::line(path, row.line, message))?);
        }
    }
    if points.iter().all(|point| point.1 < FAINTEST_PEAK) {
        let fix = "A sheet stores 100% as 1: head such a column \"Relative field\". Else scale the pattern to 1";
        return Err(Error::line(
            path,
            line,
            format!("read as {}, no field reaches {FAINTEST_PEAK}. {fix}", scale.name()),
        ));
    }
    Ok((points, scale))
}

fn cell(row: &Row, place: usize) -> Option<&str> {
    row.cells.get(place).map(String::as_str).filter(|cell| !cell.is_empty())
}

fn used_places(data: &[&Row]) -> Vec<usize> {
    let width = data.iter().map(|row| row.cells.len()).max().unwrap_or(0);
    (0..width).filter(|place| data.iter().any(|row| cell(row, *place).is_some())).collect()
}

/// The angle and field of one block of one row. Of two polarisations the greater counts.
fn point(row: &Row, angles: usize, fields: &[(&Column, Option<f64>)]) -> Result<Option<(f64, f64)>, String> {
    let angle = cell(row, angles).and_then(value);
    if angle.is_none() && fields.iter().all(|field| field.1.is_none()) {
        return Ok(None);
    }
    let lacking = || format!("{} lacks an angle or a value. Fill it in", quoted(&row.text()));
    let (angle, mut greatest) = (angle.ok_or_else(lacking)?, std::collections::BTreeMap::new());
    for (column, field) in fields {
        let field = field.ok_or_else(lacking)?;
        if !(0.0..=1.0).contains(&field) {
            return Err(format!(
                "{} is not a value of {}. Head its column with what it is, such as \"Field (%)\", \"Attenuation\" or \"dBd\"",
                quoted(cell(row, column.place).unwrap_or_default()),
                column.scale.name()
            ));
        }
        greatest.entry(column.scale).and_modify(|most: &mut f64| *most = most.max(field)).or_insert(field);
    }
    let Some((scale, field)) = greatest.pop_first() else { return Ok(None) };
    if let Some((other, _)) = greatest.iter().find(|(_, other)| (**other - field).abs() > AGREEMENT) {
        return Err(format!("its {} and its {} disagree. Keep the column that is right", scale.name(), other.name()));
    }
    fault_of_point(angle, field).map_or(Ok(Some((angle, field))), Err)
}

/// A heading in the words of an azimuth table, where those for the vertical plane mean nothing.
fn plainly(heading: &str) -> String {
    let is_vertical = |word: &str| has_word(word, ELEVATION) || has_word(word, &ANGLES);
    let rest = Vec::from_iter(heading.split([' ', '_']).filter(|word| !is_vertical(word))).join(" ");
    if is_vertical(heading) && Heading::new(&rest).meaning == Meaning::Unknown { "angle".to_owned() } else { rest }
}

/// A heading for each place, if the row is a header.
fn headings(row: &Row, places: &[usize]) -> Option<Vec<String>> {
    let is_angle = |text: &String| Heading::new(text).meaning == Meaning::Azimuth;
    let mut headings = Vec::from_iter(row.filled().map(plainly));
    if row.spaced {
        // `Angle of depression (deg)` is one heading.
        headings.dedup_by(|word, before| is_angle(before) && (is_angle(word) || has_word(word, &["of", "the"])));
        headings = group_words(&headings, places.len())?;
    } else if headings.len() != places.len() {
        headings = places.iter().map(|place| cell(row, *place).map(plainly)).collect::<Option<_>>()?;
    }
    let is_title = has_word(&row.text(), &["pattern"]) && row.spaced;
    (headings.iter().any(is_angle) && !is_title).then_some(headings)
}

fn columns(above: &[Row], data: &[&Row], places: &[usize]) -> Result<Vec<Column>, String> {
    let header = above.last().and_then(|row| headings(row, places));
    if header.is_none() && places.len() > 2 {
        return Err(format!(
            "it has {} columns, and no header that says what each is. Add one, such as Angle, Field, dB",
            places.len()
        ));
    }
    // A lone column of angles may stand anywhere. Of several, each leads its block.
    let of_angles = places.iter().zip(header.iter().flatten());
    let of_angles = Vec::from_iter(of_angles.filter(|(_, heading)| Heading::new(heading).meaning == Meaning::Azimuth));
    let (mut columns, mut angles) = (Vec::<Column>::new(), (of_angles.len() == 1).then(|| *of_angles[0].0));
    for (place, heading) in places.iter().zip(header.unwrap_or_else(|| vec!["angle".into(), "value".into()])) {
        if has_word(&heading, &["azimuth", "az", "bearing"]) {
            return Err("this is an azimuth pattern. Give the table of angles below the horizon".to_owned());
        }
        if Heading::new(&heading).meaning == Meaning::Azimuth {
            angles = Some(*place);
            continue;
        }
        let angles =
            angles.ok_or_else(|| format!("the column {} has no angles before it. Move it", quoted(&heading)))?;
        let cells = Vec::from_iter(data.iter().filter_map(|row| cell(row, *place)));
        columns.push(Column { place: *place, angles, scale: scale(&heading, &cells, above)? });
    }
    let is_used = |place: &usize| columns.iter().any(|column| [column.place, column.angles].contains(place));
    if places.iter().all(is_used) {
        Ok(columns)
    } else {
        Err("a column of angles has no field beside it. Add one".into())
    }
}

/// What a column holds, by its heading and any unit in its cells.
fn scale(heading: &str, cells: &[&str], above: &[Row]) -> Result<Scale, String> {
    let unit = ["%", "db"].into_iter().find(|unit| cells.iter().any(|cell| cell.to_lowercase().ends_with(unit)));
    let bare = Scale::of_bare(cells.iter().filter_map(|cell| value(cell)));
    let fix = "Head the column \"Relative field\", \"Field (%)\", \"dB\" or \"Relative power\"";
    match Heading::new(&format!("{heading} {}", unit.unwrap_or_default())).meaning {
        Meaning::Stated(Scale::Field) | Meaning::Bare | Meaning::Gain if bare == Scale::Decibels => Ok(bare),
        Meaning::Stated(scale) => Ok(scale),
        Meaning::Bare => match above.iter().map(Row::text).find(|note| has_word(note, &OTHER_SCALES)) {
            Some(note) => Err(format!("{} suggests that the values are not relative fields. {fix}", quoted(&note))),
            None => Ok(bare),
        },
        _ => Err(format!("the heading {} does not say what its values are. {fix}", quoted(heading))),
    }
}
