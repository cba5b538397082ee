//! Lines of FM Query as a spreadsheet saves them, put back as the FCC wrote them.

use std::borrow::Cow;

use super::fields::{CALL_SIGN, FILE_NUMBER, starts_record};
use crate::input::table::cells_of;
use crate::input::text::trimmed;

const DELIMITERS: [char; 3] = [',', ';', '\t'];
/// The call sign may follow this many cells: an empty one for the first bar, and the user's own.
const MOST_CELLS_BEFORE: usize = 4;
/// The length of a file number that has no letters.
const FILE_NUMBER_DIGITS: usize = 10;

/// A line that was kept in one cell, or parted only at its commas, without the quotes that this gave it.
pub(super) fn unquoted(line: &str) -> Cow<'_, str> {
    if !line.contains('"') {
        return Cow::Borrowed(line);
    }
    let starts_quoted =
        trimmed(line).strip_prefix('"').and_then(|rest| rest.split('"').next()).is_some_and(|cell| cell.contains('|'));
    let before_quote = DELIMITERS.into_iter().find(|delimiter| line.contains(&format!("{delimiter}\"")));
    let after_quote = || DELIMITERS.into_iter().rfind(|delimiter| line.contains(&format!("\"{delimiter}")));
    match before_quote.or_else(|| starts_quoted.then(|| after_quote().unwrap_or(','))) {
        Some(delimiter) => Cow::Owned(cells_of(trimmed(line), delimiter as u8).iter().collect::<Vec<_>>().join(",")),
        None => Cow::Borrowed(line),
    }
}

/// The record in a line that was parted at its bars, with the bars put back.
pub(super) fn barred(line: &str) -> Option<String> {
    DELIMITERS.into_iter().filter(|delimiter| line.contains(*delimiter)).find_map(|delimiter| {
        let cells = cells_of(line, delimiter as u8);
        barred_cells(&cells.iter().collect::<Vec<_>>())
    })
}

pub(super) fn barred_cells(cells: &[&str]) -> Option<String> {
    let cells: Vec<&str> = cells.iter().map(|cell| without_zero_decimal(cell.trim())).collect();
    let call_sign = cells.windows(4).take(MOST_CELLS_BEFORE + 1).position(|head| {
        matches!(head, [_, frequency, service, channel] 
            if !frequency.is_empty() && starts_record(frequency, service, channel))
    })?;
    let last = cells.iter().rposition(|cell| !cell.is_empty())?;
    let mut line = String::from("|");
    for (place, cell) in (CALL_SIGN..).zip(cells.get(call_sign..=last)?) {
        line.extend([&restored(place, cell), "|"]);
    }
    Some(line)
}

/// A data frame writes the whole numbers of a column that has blanks as `203.0`.
fn without_zero_decimal(cell: &str) -> &str {
    cell.strip_suffix(".0").filter(|whole| whole.parse::<u64>().is_ok()).unwrap_or(cell)
}

/// Undoes what a spreadsheet does to a cell that it takes for a number or a formula.
fn restored(place: usize, cell: &str) -> Cow<'_, str> {
    if place == FILE_NUMBER && cell.parse::<u64>().is_ok() {
        Cow::Owned(format!("{cell:0>FILE_NUMBER_DIGITS$}"))
    } else if cell == "#NAME?" {
        // "- kW" and "- m" start as a formula does.
        Cow::Borrowed("-")
    } else if cell.contains('\n') {
        Cow::Owned(cell.replace('\n', " "))
    } else {
        Cow::Borrowed(cell.strip_prefix(['=', '\'']).filter(|rest| rest.starts_with('-')).unwrap_or(cell))
    }
}
