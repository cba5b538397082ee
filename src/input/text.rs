//! Bytes to text, in the encodings that people's programs save.

use std::borrow::Cow;
use std::path::Path;

use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};

use super::archive::line_too_long;
use crate::advice;
use crate::error::{Error, Result};
use crate::limits;

/// DOS programs end a file with it.
const CTRL_Z: char = '\u{1a}';
/// Western text has no run of accented letters this long.
const FOREIGN_RUN: usize = 3;

/// UTF-16 does not hold this many bytes of plain ASCII in a row.
const NARROW_RUN: usize = 48;

/// UTF-8 or UTF-16 where the file says or shows so, and else Windows-1252. Every line ends in `\n`.
pub(super) fn decode(path: &Path, bytes: &[u8]) -> Result<String> {
    let marked = Encoding::for_bom(bytes).map(|(encoding, length)| (encoding, &bytes[length..]));
    let unmarked = match bytes {
        [1..=255, 0, 1..=255, 0, ..] => Some((UTF_16LE, bytes)),
        [0, 1..=255, 0, 1..=255, ..] => Some((UTF_16BE, bytes)),
        _ => None,
    };
    if let Some(fix) = other_format(bytes) {
        return Err(Error::file(path, fix));
    }
    if marked.or(unmarked).is_some_and(|(encoding, rest)| encoding != UTF_8 && has_narrow_run(rest)) {
        return Err(Error::file(
            path,
            "it joins UTF-16 to text in another encoding. Name the files one by one instead",
        ));
    }
    let text = match marked.or(unmarked) {
        Some((encoding, rest)) => encoding.decode_without_bom_handling(rest).0,
        None => std::str::from_utf8(bytes).map_or_else(|_| Cow::Owned(mixed(bytes)), Cow::Borrowed),
    };
    let text = text.trim_start_matches('\u{feff}').trim_end_matches([CTRL_Z, '\0']);
    if text.trim().is_empty() {
        return Err(Error::file(path, "the file is empty. Download or save it again"));
    }
    if text.contains('\0') {
        return Err(Error::file(
            path,
            format!("this is not a text file. Save it as CSV or .xlsx. {}", advice::RASTER_IS_TERRAIN),
        ));
    }
    Ok(if text.contains('\r') { text.replace("\r\n", "\n").replace('\r', "\n") } else { text.to_owned() })
}

/// What a file is, and its fix, if its first bytes are those of a format that is not read.
fn other_format(bytes: &[u8]) -> Option<&'static str> {
    let formats: [(&[u8], &str); 3] = [
        (b"%PDF-", "this is a PDF, whose tables cannot be read reliably. Save or copy the data as text or CSV"),
        (
            b"\xd0\xcf\x11\xe0",
            "this is an old .xls or .doc file, or one with a password. Save it as .xlsx, CSV or text",
        ),
        (b"bplist", "this is Safari's web archive. Save the page again as Page Source"),
    ];
    formats.into_iter().find(|(signature, _)| bytes.starts_with(signature)).map(|(_, fix)| fix)
}

fn has_narrow_run(bytes: &[u8]) -> bool {
    bytes.split(|byte| *byte == 0 || !byte.is_ascii()).any(|run| run.len() >= NARROW_RUN)
}

/// Whatever is not UTF-8 is taken as Windows-1252, so that one stray byte spoils nothing else.
pub(super) fn mixed(bytes: &[u8]) -> String {
    bytes
        .utf8_chunks()
        .flat_map(|chunk| [Cow::Borrowed(chunk.valid()), WINDOWS_1252.decode_without_bom_handling(chunk.invalid()).0])
        .collect()
}

/// A run of accented letters that is not UTF-8 is probably in another code page.
pub(super) fn encoding_warning(path: &Path, bytes: &[u8]) -> Option<String> {
    let legacy = Encoding::for_bom(bytes).is_none() && !bytes.contains(&0) && std::str::from_utf8(bytes).is_err();
    (legacy && bytes.windows(FOREIGN_RUN).any(|run| run.iter().all(|byte| !byte.is_ascii()))).then(|| {
        format!(
            "{} is not UTF-8, and was read as Windows-1252. If its names look wrong, save it as UTF-8.",
            path.file_name().unwrap_or_default().display()
        )
    })
}

pub(super) fn check_line_lengths(path: &Path, text: &str) -> Result<()> {
    text.lines()
        .position(|line| line.len() > limits::LINE_BYTES)
        .map_or(Ok(()), |index| Err(line_too_long(path, index + 1)))
}

/// Without the spaces and invisible marks that copying and pasting leave around it.
pub(super) fn trimmed(text: &str) -> &str {
    // Every cell of a table comes through here, and nearly all need no more than this.
    let text = text.trim_ascii();
    if let [] | [b'!'..=b'~'] | [b'!'..=b'~', .., b'!'..=b'~'] = text.as_bytes() {
        return text;
    }
    text.trim_matches(|c: char| c.is_whitespace() || matches!(c, '\u{200b}'..='\u{200f}' | '\u{feff}' | CTRL_Z))
}

/// Users' text on one line, without the characters that XML forbids and terminals obey.
pub(crate) fn tidy(text: &str) -> String {
    trimmed(text).replace(|c: char| c.is_control() || matches!(c, '\u{fffe}' | '\u{ffff}' | '\u{a0}'), " ")
}
