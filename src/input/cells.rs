//! Cells that may be blank, and numbers in them with decimal commas and thousands separators.

use std::borrow::Cow;

use csv::StringRecord;

use super::table::Table;
use super::text::trimmed;
use crate::error::quoted;

/// The digits between two thousands separators.
const GROUP_DIGITS: usize = 3;
/// One program wrote the whole file, so this many rows show its decimal mark.
const SAMPLE_ROWS: usize = 1000;

/// What spreadsheets and databases write for no value.
const BLANKS: [&str; 6] = ["", "-", "n/a", "na", "null", "none"];

/// The place of a cell, and what is wrong in it.
pub(super) type Fault = (usize, String);

/// A cell's text, unless it is blank.
pub(super) fn given(row: &StringRecord, place: usize) -> Option<&str> {
    let text =
        row.get(place).map(trimmed).filter(|text| !BLANKS.iter().any(|blank| blank.eq_ignore_ascii_case(text)))?;
    // A spreadsheet marks a number as text with a leading apostrophe.
    Some(text.strip_prefix('\'').unwrap_or(text))
}

/// The decimal mark that a file shows in numbers where it cannot be a thousands separator.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Mark {
    Point,
    Comma,
    Unknown,
}

/// Whether a number could be `1,234` or `1.234` meaning more than a thousand.
fn could_be_grouped(text: &str, separator: char) -> bool {
    let digits = text.trim_start_matches(['-', '+', '−']).trim_end_matches(|c: char| !c.is_ascii_digit());
    let mut groups = digits.split(separator);
    let all_digits = |group: &str| group.bytes().all(|byte| byte.is_ascii_digit());
    let leads = groups
        .next()
        .is_some_and(|first| (1..=GROUP_DIGITS).contains(&first.len()) && all_digits(first) && !first.starts_with('0'));
    leads && digits.contains(separator) && groups.all(|group| group.len() == GROUP_DIGITS && all_digits(group))
}

impl Mark {
    /// `coordinates` are never in the thousands, so any mark in them is a decimal one.
    pub(super) fn of(table: &Table, coordinates: &[usize], numbers: &[usize]) -> Self {
        let shows = |mark: char, other: char| {
            let plain = |cell: &str| cell.contains(mark) && !cell.contains(other);
            table.rows.iter().take(SAMPLE_ROWS).any(|(_, row)| {
                coordinates.iter().filter_map(|column| row.get(*column)).any(plain)
                    || numbers
                        .iter()
                        .filter_map(|column| row.get(*column))
                        .any(|cell| plain(cell) && !could_be_grouped(cell.trim(), mark))
            })
        };
        match (shows('.', ','), shows(',', '.')) {
            (true, false) => Self::Point,
            (false, true) => Self::Comma,
            _ => Self::Unknown,
        }
    }

    /// The number with a decimal point and no separators.
    pub(super) fn plain(self, text: &str) -> Result<Cow<'_, str>, String> {
        if self != Self::Comma && text.bytes().all(|byte| byte.is_ascii_graphic() && byte != b',') {
            return Ok(Cow::Borrowed(text));
        }
        if let Some(space) = [' ', '\u{a0}', '\u{202f}']
            .into_iter()
            .find(|space| could_be_grouped(text.split(['.', ',']).next().unwrap_or(text), *space))
        {
            // Spaces group the thousands, so any other mark is the decimal one.
            return Ok(text.replace(space, "").replace(',', ".").into());
        }
        let ambiguous = || {
            Err(format!(
                "{} could have a thousands separator or a decimal mark. Write it without \
                 thousands separators, and with one decimal mark throughout the file",
                quoted(text)
            ))
        };
        Ok(match (text.rfind('.'), text.rfind(',')) {
            (Some(_), None) if self == Self::Comma && could_be_grouped(text, '.') => return ambiguous(),
            (_, None) => Cow::Borrowed(text),
            (Some(point), Some(comma)) if comma < point && could_be_grouped(&text[..point], ',') => {
                text.replace(',', "").into()
            }
            (Some(point), Some(comma)) if point < comma && could_be_grouped(&text[..comma], '.') => {
                text.replace('.', "").replace(',', ".").into()
            }
            (Some(_), Some(_)) => return ambiguous(),
            (None, Some(_)) if self == Self::Comma || !could_be_grouped(text, ',') => text.replace(',', ".").into(),
            (None, Some(_)) if self == Self::Point => text.replace(',', "").into(),
            (None, Some(_)) => return ambiguous(),
        })
    }

    /// A list of numbers with decimal points, separated by spaces.
    pub(super) fn plain_list(self, text: &str) -> Result<Cow<'_, str>, String> {
        if !text.contains([',', ';']) {
            return Ok(Cow::Borrowed(text));
        }
        let spaced = text.replace(';', " ").replace(", ", " ");
        let one_word = !spaced.contains(char::is_whitespace);
        Ok(Cow::Owned(match spaced.matches(',').count() {
            0 => spaced,
            1 if one_word && !spaced.contains('.') && self != Self::Comma => {
                return Err(format!("{} could be one number or two. Separate values with spaces", quoted(text)));
            }
            2.. if one_word => spaced.replace(',', " "),
            _ if one_word && spaced.contains('.') => spaced.replace(',', " "),
            _ => spaced
                .split_whitespace()
                .map(|word| if word.contains(':') { Ok(word.replace(',', ".").into()) } else { self.plain(word) })
                .collect::<Result<Vec<_>, _>>()?
                .join(" "),
        }))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_separator_is_read_only_where_it_is_certain() {
        for (mark, text, plain) in [
            (Mark::Comma, "1,234", Some("1.234")),
            (Mark::Point, "1,234", Some("1234")),
            (Mark::Unknown, "1,234", None),
            (Mark::Comma, "1.234", None),
            (Mark::Unknown, "0,250", Some("0.250")),
            (Mark::Unknown, "1,234.5 ft", Some("1234.5 ft")),
            (Mark::Unknown, "1.234,5", Some("1234.5")),
            (Mark::Unknown, "1\u{a0}234,567", Some("1234.567")),
            (Mark::Point, "1,2.5", None),
        ] {
            assert_eq!(mark.plain(text).ok().as_deref(), plain, "{text}");
        }
        for text in ["1 0,5 0,25", "1,0.5,0.25", "1, 0.5, 0.25", "1;0,5;0,25"] {
            assert_eq!(Mark::Unknown.plain_list(text).unwrap(), "1 0.5 0.25");
        }
    }
}
