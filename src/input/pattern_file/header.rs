//! Finding the header of a maker's table, which may take several lines or be missing.

use std::path::Path;

use super::heading::{ELEVATION, Heading, Meaning, Polarisation, group_words, has_word};
use super::rows::{Row, value};
use super::scale::Scale;
use crate::error::{Error, Result, quoted};

const NOT_FROM_TRUE_NORTH: &[&str] = &["ccw", "counter", "counterclockwise", "anti", "anticlockwise", "magnetic"];

/// A header's last line may have this many above it: the names over the units, and the polarisations over those.
const LINES_ABOVE: usize = 2;

fn is_azimuth(heading: &Heading) -> bool {
    heading.meaning == Meaning::Azimuth
}

fn headings(texts: &[String]) -> Vec<Heading> {
    texts.iter().map(|text| Heading::new(text)).collect()
}

/// Whether a row names an azimuth and something more.
pub(super) fn names_columns(row: &Row) -> bool {
    row.filled().count() > 1 && row.filled().any(|cell| is_azimuth(&Heading::new(cell)))
}

/// A line of a header, as a text for each of the columns at `places`.
fn cells(row: &Row, places: &[usize]) -> Option<Vec<String>> {
    match row.spaced {
        true if places.len() == 1 => Some(vec![row.text()]),
        true => group_words(&row.cells, places.len()),
        false if row.filled().count() == places.len() => Some(row.filled().map(str::to_owned).collect()),
        false => Some(places.iter().map(|place| row.cells.get(*place).cloned().unwrap_or_default()).collect()),
    }
}

fn is_header(row: &Row, places: &[usize]) -> bool {
    let Some(headings) = cells(row, places).map(|texts| headings(&texts)) else { return false };
    let names_values = headings.iter().any(|heading| !matches!(heading.meaning, Meaning::Azimuth | Meaning::Unknown));
    match places.len() {
        _ if row.filled().any(|cell| value(cell).is_some()) => false,
        1 => names_values,
        _ if row.filled().count() == 1 => false,
        // With no name for the azimuth, only a line that is plainly in two columns is a header.
        2 if !row.spaced && names_values => true,
        _ => headings.iter().any(is_azimuth),
    }
}

/// The texts of a line next to a header, if it is more of that header and not a title.
fn more_header(row: &Row, places: &[usize]) -> Option<Vec<String>> {
    let is_known = |text: &String| text.is_empty() || Heading::new(text).meaning != Meaning::Unknown;
    cells(row, places).filter(|texts| texts.iter().skip(1).any(|text| !text.is_empty()) && texts.iter().all(is_known))
}

/// Each text after the one above it. A polarisation that spans several columns is written over the first of them.
fn under(upper: &[String], lower: &[String]) -> Vec<String> {
    let mut spanning = "";
    let mut joined = Vec::new();
    for (upper, lower) in upper.iter().zip(lower) {
        joined.push(format!("{} {lower}", if upper.is_empty() { spanning } else { upper }).trim().to_owned());
        spanning = match Heading::new(upper).polarisation {
            _ if upper.is_empty() => spanning,
            Polarisation::Horizontal => "H",
            Polarisation::Vertical => "V",
            Polarisation::Unstated => "",
        };
    }
    joined
}

/// The headings, and which of the rows above the numbers they start on.
pub(super) fn find(above: &[Row], places: &[usize]) -> Option<(Vec<Heading>, usize)> {
    let mut start = above.iter().rposition(|row| is_header(row, places))?;
    let mut texts = cells(&above[start], places)?;
    if let Some(units) = above.get(start + 1).and_then(|row| more_header(row, places)) {
        texts = under(&texts, &units);
    }
    for upper in above[..start].iter().rev().take(LINES_ABOVE).map_while(|row| more_header(row, places)) {
        texts = under(&upper, &texts);
        start -= 1;
    }
    let mut headings = headings(&texts);
    // Of two columns, one that is not understood is whatever the other is not.
    if headings.len() == 2 {
        let missing = if headings.iter().any(is_azimuth) { Meaning::Bare } else { Meaning::Azimuth };
        for heading in headings.iter_mut().filter(|heading| heading.meaning == Meaning::Unknown) {
            heading.meaning = missing;
        }
    }
    Some((headings, start))
}

/// Headings that could be read in two ways are an error.
pub(super) fn check(headings: &[Heading]) -> Result<(), &'static str> {
    let says = |heading: &Heading, words: &[&str]| has_word(&heading.text, words);
    let is_bare_angle = |heading: &Heading| says(heading, &["angle"]) && !says(heading, &["azimuth"]);
    let could_be_plane = |heading: &Heading| {
        heading.meaning != Meaning::Unknown
            && says(heading, &["vertical"])
            && !says(heading, &["pol", "polarization", "polarisation"])
    };
    if headings.iter().any(|heading| says(heading, ELEVATION) && heading.meaning != Meaning::Unknown) {
        Err("it heads an elevation pattern. Give the azimuth pattern alone")
    } else if headings.iter().any(is_bare_angle) && headings.iter().any(could_be_plane) {
        Err("\"vertical\" could be a polarisation or the vertical plane. Head that column \"V pol\", or remove it")
    } else if headings.iter().any(|heading| {
        says(heading, NOT_FROM_TRUE_NORTH) && (is_azimuth(heading) || heading.meaning == Meaning::Unknown)
    }) {
        Err("its azimuths seem not to run clockwise from true north. Give them so")
    } else if headings.windows(2).any(|pair| pair.iter().all(is_azimuth)) {
        Err("two columns in a row hold azimuths. Keep the one from true north")
    } else if matches!(headings, [first, .., last] if is_azimuth(first) && is_azimuth(last)) {
        Err("its last column of azimuths has no values. Fill them in")
    } else if headings.len() > 1 && !headings.iter().any(is_azimuth) {
        Err("no column is headed azimuth. Add one")
    } else {
        Ok(())
    }
}

/// With no header, the columns must be values alone, or pairs of an azimuth and a value.
pub(super) fn implied(path: &Path, above: &[Row], body: &[Row], width: usize) -> Result<Vec<Heading>> {
    if width > 2 && !is_side_by_side(body, width) {
        let message = format!("it has {width} columns. Keep two, or head them azimuth and field, or azimuth and dB");
        return Err(Error::line(path, body[0].line, message));
    }
    let names_another_scale = |cell: &str| match Heading::new(cell).meaning {
        Meaning::Stated(scale) => scale > Scale::Decibels,
        meaning => meaning == Meaning::Power,
    };
    if let Some(row) = above.last().filter(|row| names_columns(row) && row.filled().any(names_another_scale)) {
        let header = quoted(&row.text());
        let message = format!(
            "the header {header} does not fit the {width} columns below it. Part its names with tabs or commas"
        );
        return Err(Error::line(path, row.line, message));
    }
    let meanings = if width == 1 { &[Meaning::Bare][..] } else { &[Meaning::Azimuth, Meaning::Bare] };
    Ok(meanings.iter().cycle().take(width).map(|meaning| Heading::implied(*meaning)).collect())
}

/// Whether every other column rises as azimuths do, read across the page or down it.
fn is_side_by_side(body: &[Row], width: usize) -> bool {
    let rows: Vec<Vec<f64>> = body.iter().filter_map(Row::numbers).collect();
    let across = rows.iter().flat_map(|row| row.iter().step_by(2));
    let down = (0..width).step_by(2).flat_map(|place| rows.iter().filter_map(move |row| row.get(place)));
    width.is_multiple_of(2) && (across.is_sorted_by(|a, b| a < b) || down.is_sorted_by(|a, b| a < b))
}

/// Whether a line of words below the first numbers heads something other than more of them.
pub(super) fn starts_another_table(row: &Row, places: &[usize], columns: &[Heading]) -> bool {
    let differs = |(new, old): (&Heading, &Heading)| (new.meaning, new.polarisation) != (old.meaning, old.polarisation);
    // "Additional azimuths" has the look of a header, with nothing that it could be a header of.
    let is_other_header = find(std::slice::from_ref(row), places).is_some_and(|(headings, _)| {
        headings.iter().all(|heading| heading.meaning != Meaning::Bare) && headings.iter().zip(columns).any(differs)
    });
    is_other_header || has_word(&row.text(), ELEVATION) || has_word(&row.text(), &["vertical"])
}
