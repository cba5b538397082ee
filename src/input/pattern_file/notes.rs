//! The words above, among and below the numbers of a maker's table.

use super::heading::{Heading, Meaning, has_word};
use super::rows::{Row, value};
use crate::units::number;

/// A word and a number are a note if the word is one of these, and otherwise a row with a bad azimuth.
const LABELS: &[&str] =
    &["rms", "max", "maximum", "min", "minimum", "mean", "average", "peak", "gain", "directivity", "page", "rotation"];
/// What a note may say of values that are not relative fields.
const OTHER_SCALES: [&str; 5] = ["relative power", "power ratio", "in kw", "in watts", "attenuation"];
/// A table with more is not a pattern.
const MOST_REMARK_COLUMNS: usize = 20;
/// The stems of words for the way that an antenna points.
const TURNS: [&str; 3] = ["rotat", "orient", "boresight"];
/// The FCC's form takes further azimuths after its 36.
const MORE_AZIMUTHS: [&str; 3] = ["additional", "extra", "special"];
/// No rotation, and a whole turn.
const UNTURNED_DEG: [f64; 2] = [0.0, 360.0];

/// Whether a row among the numbers, which is not all numbers, is data with a bad cell and not a note.
pub(super) fn is_bad_data(row: &Row) -> bool {
    let mut cells = row.filled();
    let Some(first) = cells.next() else { return false };
    let numbers_follow = cells.clone().next().is_some() && cells.all(|cell| value(cell).is_some());
    first.starts_with(|c: char| c.is_ascii_digit())
        || value(first).is_some()
        || (numbers_follow && !has_word(first, LABELS))
}

/// Blanks the cells under any heading of remarks, so that their rows hold only numbers. The result names those columns.
pub(super) fn remove_remarks(rows: &mut [Row]) -> Vec<String> {
    let meanings = |row: &Row| row.cells.iter().map(|cell| Heading::new(cell).meaning).collect::<Vec<_>>();
    let is_header = |row: &Row| {
        let meanings = if row.spaced { Vec::new() } else { meanings(row) };
        meanings.contains(&Meaning::Azimuth)
            && meanings.iter().any(|found| !matches!(found, Meaning::Azimuth | Meaning::Unknown))
    };
    let Some(at) = rows.iter().position(is_header) else { return Vec::new() };
    let (header, mut names) = (rows[at].clone(), Vec::new());
    let (meanings, rows) = (meanings(&header), &mut rows[at..]);
    let azimuths = meanings.iter().position(|meaning| *meaning == Meaning::Azimuth).unwrap_or(0);
    let is_data = |row: &Row| row.cells.get(azimuths).and_then(|cell| value(cell)).is_some();
    let is_unknown = |place: &usize| meanings[*place] == Meaning::Unknown && !header.cells[*place].is_empty();
    for place in (0..meanings.len()).filter(is_unknown).take(MOST_REMARK_COLUMNS) {
        let has_remark = |row: &Row| row.cells.get(place).is_some_and(|cell| !cell.is_empty() && value(cell).is_none());
        if rows.iter().any(|row| is_data(row) && has_remark(row)) {
            let in_table = rows.iter_mut().filter(|row| is_data(row) || row.line == header.line);
            in_table.filter_map(|row| row.cells.get_mut(place)).for_each(String::clear);
            names.push(header.cells[place].clone());
        }
    }
    names
}

/// A first row of data that would pass for a note because a cell of it is bad.
pub(super) fn data_above<'a>(above: &'a [Row], header_at: usize, first: &Row) -> Option<&'a Row> {
    let azimuth = |row: &Row| row.filled().next().and_then(value);
    let goes_before = |row: &&Row| {
        row.filled().count() <= first.filled().count() && azimuth(row).is_some_and(|own| Some(own) < azimuth(first))
    };
    match &above[header_at..] {
        [] => above.last().filter(goes_before),
        [_, below @ ..] => below.iter().find(|row| is_bad_data(row)),
    }
}

/// Notes are not obeyed, so this says how one could change what the numbers mean.
pub(super) fn doubt(note: &str, columns: &[Heading]) -> Option<String> {
    let note = note.to_lowercase();
    if note.contains("azimuth") && has_word(&note, &MORE_AZIMUTHS) && numbers(&note).nth(1).is_some() {
        return Some("seems to hold more of the pattern. Give each azimuth a line of its own".to_owned());
    }
    let turn = TURNS.iter().find_map(|word| numbers(note.split_once(word)?.1).next());
    if let Some(turn) = turn.filter(|turn| !UNTURNED_DEG.contains(turn)) {
        return Some(format!(
            "leaves it unclear whether the azimuths are already turned by {turn}°. \
             Remove the line, and give that rotation only if they are not"
        ));
    }
    let is_bare = columns.iter().all(|heading| matches!(heading.meaning, Meaning::Azimuth | Meaning::Bare));
    if is_bare && !note.contains("field") && OTHER_SCALES.iter().any(|scale| note.contains(scale)) {
        return Some(
            "suggests that the values are not relative fields. Head their column with what they are".to_owned(),
        );
    }
    // Circular polarisation has a sense too.
    let run_together = note.replace(['-', ' '], "");
    let reversed = ["counterclockwise", "anticlockwise"].iter().any(|way| run_together.contains(way));
    (reversed && !note.contains("polari"))
        .then(|| "suggests that the azimuths run the other way. Give them clockwise from true north".to_owned())
}

fn numbers(text: &str) -> impl Iterator<Item = f64> {
    text.split(|c: char| !c.is_ascii_digit() && c != '.').filter_map(number)
}
