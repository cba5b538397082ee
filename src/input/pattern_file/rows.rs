//! The lines of a pattern file, parted into cells.

use std::collections::BTreeSet;

use crate::input::table::cells_of;
use crate::input::text::trimmed;
use crate::units::number;

/// What may follow a number in its cell.
const UNITS: [&str; 7] = ["°", "º", "deg", "%", "dB", "db", "DB"];

#[derive(Clone)]
pub(super) struct Row {
    pub(super) line: usize,
    /// With the blank ones between them, where the file marks those.
    pub(super) cells: Vec<String>,
    /// Whether only spaces part the cells, so that a heading of two words is two cells.
    pub(super) spaced: bool,
}

/// The number in a cell. Nothing in a pattern is grouped in thousands but a power, which has a reader of its own.
pub(super) fn value(cell: &str) -> Option<f64> {
    let digits = UNITS.iter().find_map(|unit| cell.strip_suffix(unit)).unwrap_or(cell);
    number(&digits.trim_start_matches('\'').replace(',', "."))
}

impl Row {
    pub(super) fn new<'a>(line: usize, cells: impl Iterator<Item = &'a str>, spaced: bool) -> Self {
        let cells = cells.map(|cell| trimmed(trimmed(cell).trim_matches('"')).to_owned()).collect();
        Self { line, cells, spaced }
    }

    pub(super) fn filled(&self) -> impl Iterator<Item = &str> + Clone {
        self.cells.iter().map(String::as_str).filter(|cell| !cell.is_empty())
    }

    pub(super) fn text(&self) -> String {
        self.filled().collect::<Vec<_>>().join(" ")
    }

    /// Its numbers, if it holds nothing else.
    pub(super) fn numbers(&self) -> Option<Vec<f64>> {
        self.filled().map(value).collect()
    }

    /// Whether it holds more than blanks and ruled lines.
    pub(super) fn says_anything(&self) -> bool {
        self.filled().any(|cell| cell.contains(char::is_alphanumeric))
    }
}

pub(super) fn of_text(text: &str) -> Vec<Row> {
    let one_column = has_only_decimal_commas(text);
    let row = |(line, text): (usize, &str)| {
        // A comment may be the header, but is never data.
        let comment = text.trim_start().strip_prefix('#').filter(|_| !text.trim_start().starts_with("#N"));
        let row = split(line, comment.unwrap_or(text), one_column);
        let is_struck_out = comment.is_some() && row.filled().any(|cell| value(cell).is_some());
        (row.says_anything() && !is_struck_out && !text.starts_with("sep=")).then_some(row)
    };
    (1..).zip(text.lines()).filter_map(row).collect()
}

/// Whether lines such as `-1,94` are each one number. As azimuths and values, they would repeat an azimuth.
fn has_only_decimal_commas(text: &str) -> bool {
    let (mut wholes, mut repeats) = (BTreeSet::new(), false);
    for line in text.lines().map(trimmed).filter(|line| !line.contains(char::is_alphabetic)) {
        let Some((whole, decimals)) = line.split_once(',') else { continue };
        if whole.parse::<i32>().is_err() || !decimals.bytes().all(|byte| byte.is_ascii_digit()) {
            return false;
        }
        repeats |= !wholes.insert(whole);
    }
    repeats
}

fn split(line: usize, text: &str, one_column: bool) -> Row {
    let body = trimmed(text);
    let starts_with_word = !body.starts_with(|c: char| c.is_ascii_digit() || "-+.−".contains(c));
    // In `10 0,857` the comma is a decimal one.
    let commas_part_it = !one_column
        && body.contains(',')
        && (starts_with_word
            || !body.contains(char::is_whitespace)
            || body.split_whitespace().next().is_some_and(|first| first.matches(',').count() > 1)
            || [", ", " ,", ",\""].iter().any(|mark| body.contains(mark)));
    match [';', '\t', '|'].into_iter().find(|mark| body.contains(*mark)).or(commas_part_it.then_some(',')) {
        Some(delimiter) => Row::new(line, cells_of(text, delimiter as u8).iter(), false),
        None => {
            let words = body.split(|c: char| c.is_whitespace() || c == ':');
            let is_unit = |word: &&str| !starts_with_word && UNITS[..3].contains(word);
            Row::new(line, words.filter(|word| !word.is_empty() && !is_unit(word)), true)
        }
    }
}
