//! Numbers and text, fitted to a width.

use std::fmt::Write;

use crate::units::rounded;

/// Tables for people fit this many columns.
pub(super) const WIDTH: usize = 100;
/// The most of a station's name that a label or a caption shows, and that a crowded one shows.
pub(crate) const NAME_CHARS: usize = 24;
pub(super) const SHORT_NAME_CHARS: usize = 16;

pub(super) fn fixed(value: f64, decimals: usize) -> String {
    format!("{:.decimals$}", rounded(value, decimals as i32))
}

/// The greatest of 1, 2 or 5 times a power of ten that is no more than `most`.
pub(super) fn round_step(most: f64) -> f64 {
    let decade = 10f64.powf(most.log10().floor());
    [5.0, 2.0].into_iter().map(|n| n * decade).find(|step| *step <= most).unwrap_or(decade)
}

/// Text folded to the table's width: after `lead` on its first line, and under it on the rest.
pub(crate) fn folded(lead: &str, text: &str) -> String {
    let indent = lead.chars().count();
    let (mut out, mut column) = (lead.to_owned(), indent);
    for word in text.split_whitespace() {
        for piece in word.chars().collect::<Vec<_>>().chunks(WIDTH - indent) {
            if column > indent && column + 1 + piece.len() > WIDTH {
                let _ = write!(out, "\n{:indent$}", "");
                column = indent;
            }
            if column > indent {
                out.push(' ');
                column += 1;
            }
            out.extend(piece);
            column += piece.len();
        }
    }
    out
}

/// Writes [`folded`] text, and ends the line.
pub(super) fn paragraph(out: &mut dyn std::io::Write, lead: &str, text: &str) -> std::io::Result<()> {
    writeln!(out, "{}", folded(lead, text))
}

/// At most `width` characters.
pub(super) fn clipped(text: &str, width: usize) -> String {
    if text.chars().count() <= width { text.to_owned() } else { text.chars().take(width - 1).chain(['…']).collect() }
}
