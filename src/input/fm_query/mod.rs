//! The text output of the FCC's FM Query and TV Query, from 2013 on, and what other programs make of it.
//!
//! Every form is first put back into lines with bars. Then each piece of the text is read as a record,
//! listed as a record that cannot be studied, refused, or counted in a warning.

pub(super) mod fields;
mod record;
mod scan;
mod spaced;
mod spreadsheet;

use std::collections::BTreeSet;
use std::path::Path;

use super::archive::Member;
use super::table::{cells_of, too_many};
use super::{document, text, workbook};
use crate::error::{Error, Result, quoted};
use crate::limits;
use crate::units::{counted, number};
use fields::{CALL_SIGN, CALL_SIGN_WIDTH, FIELDS, FM_LMS_ID};
use record::Record;
use scan::{Found, Piece};

/// The first record is within this much of the text's start, under any title.
const SEARCH_BYTES: usize = 64 << 10;
const SEARCH_LINES: usize = 200;
/// With this many bars and a power in kW, a line is a record even if it is cut short.
const LEAST_BARS: usize = 20;
/// A line with this many bars was not parted at them, whatever else was done to it.
const KEPT_BARS: usize = 3;
/// A row of data has at least this many numbers: a channel, two coordinates and a power.
const LEAST_NUMBERS: usize = 4;
const LMS_ID_DIGITS: usize = 32;
const SAVE_AGAIN: &str = "Save the FCC's pipe-delimited text again, and do not edit it";

/// A file's text, with the bars put back in every line that holds a record.
pub(super) struct Listing {
    pub(super) text: String,
    /// The lines that had lost their bars.
    restored: BTreeSet<usize>,
}

impl Listing {
    /// `None` unless a workbook or a word processor's file holds FM Query or TV Query.
    pub(super) fn in_zip(path: &Path, bytes: &[u8]) -> Result<Option<Self>> {
        if let Some(text) = document::zipped_text(path, bytes)? {
            return Self::in_text(path, &text);
        }
        let mut listing = Self { text: String::new(), restored: BTreeSet::new() };
        let mut line = 0;
        for sheet in workbook::sheets(path, bytes)? {
            // Rows keep their numbers, and those of a later sheet count on from there.
            let first = line;
            for (number, row) in sheet?.1 {
                let cells: Vec<&str> = row.iter().collect();
                listing.text += &"\n".repeat((first + number - line - 1).min(limits::RECORDS));
                line = first + number;
                match spreadsheet::barred_cells(&cells) {
                    Some(barred) => listing.add_restored(line, &barred),
                    None => listing.add(line, &cells.join(",").replace('\n', " ")),
                }
            }
        }
        Ok(listing.has_record().then_some(listing))
    }

    /// `None` unless the text is of FM Query or TV Query.
    pub(super) fn in_text(path: &Path, text: &str) -> Result<Option<Self>> {
        let text = document::shown_text(text);
        let start = start_of(&text);
        if !has_units(start) || !Self::of(start).has_record() {
            return Ok(None);
        }
        text::check_line_lengths(path, &text)?;
        let most_bars = limits::RECORDS * FIELDS;
        if text.len() > most_bars && text.bytes().filter(|byte| *byte == b'|').count() > most_bars {
            return Err(too_many(path, 1));
        }
        Ok(Some(Self::of(&text)))
    }

    fn of(text: &str) -> Self {
        let mut listing = Self { text: String::with_capacity(text.len()), restored: BTreeSet::new() };
        for (number, line) in (1..).zip(text.lines()) {
            listing.add(number, line);
        }
        if !text.ends_with('\n') {
            listing.text.pop();
        }
        listing
    }

    fn add(&mut self, number: usize, line: &str) {
        if line.matches('|').nth(KEPT_BARS - 1).is_none()
            && let Some(barred) =
                spreadsheet::barred(line).or_else(|| spaced::barred(&unquoted_cell(line).replace(" – ", " - ")))
        {
            return self.add_restored(number, &barred);
        }
        self.text.extend([&spreadsheet::unquoted(line), "\n"]);
    }

    fn add_restored(&mut self, number: usize, barred: &str) {
        self.restored.insert(number);
        self.text.extend([barred, "\n"]);
    }

    fn has_record(&self) -> bool {
        let start = start_of(&self.text);
        let is_record = |(_, piece): &(usize, Piece<'_>)| matches!(piece, Piece::Record(found) if found.is_whole() && fields::out_of_line(&found.fields).is_none());
        let has_bars = |(number, line): (usize, &str)| {
            let is_own = line.trim_start().starts_with('|') && !self.restored.contains(&number);
            is_own && line.matches('|').count() >= LEAST_BARS && line.contains("kW")
        };
        has_units(start)
            && ((1..).zip(self.text.lines()).take(SEARCH_LINES).any(has_bars)
                || scan::pieces(start).iter().any(is_record))
    }

    /// The records, and a warning of any other text.
    pub(super) fn read(&self, path: &Path) -> Result<(Vec<Record>, Option<String>)> {
        let name = path.file_name().unwrap_or_default().display();
        let (mut records, mut skipped) = (Vec::new(), Vec::new());
        for (line, piece) in self.checked_pieces(path)? {
            if records.len() == limits::RECORDS {
                return Err(too_many(path, line));
            }
            let place = || format!("{name}, line {line}");
            match piece {
                Piece::Record(found) if found.is_whole() => records.push(record::record(&found.fields, place)),
                Piece::Record(Found { fields, closed, .. }) => {
                    let call_sign = fields.get(CALL_SIGN).map_or("", String::as_str);
                    records.push(record::cut_short(call_sign, fields.len() + usize::from(closed), &place()));
                }
                Piece::Other(text) if is_stub(text) => {
                    let fields: Vec<&str> = text.split('|').collect();
                    records.push(record::cut_short(fields[CALL_SIGN], fields.len(), &place()));
                }
                Piece::Other(text) => skipped.push((line, text)),
            }
        }
        let warning = skipped.first().map(|(line, text)| {
            let count = counted(skipped.len(), "line");
            format!("{name}: skipped {count} of text that is not a record, from line {line}: {}.", quoted(text))
        });
        Ok((records, warning))
    }

    /// The records and any other words. Whatever looks like a record and cannot be read as one is an error.
    fn checked_pieces(&self, path: &Path) -> Result<Vec<(usize, Piece<'_>)>> {
        let mut pieces = scan::pieces(&self.text);
        for (line, piece) in &pieces {
            let fault = match piece {
                Piece::Record(found) => damage(found, self.restored.contains(line)),
                Piece::Other(text) if text.contains("kHz") && text.contains("kW") => Some(
                    "this is a record of AM Query. Give that list as a file of its own, as the FCC sent it".to_owned(),
                ),
                Piece::Other(text) => (!is_stub(text) && looks_like_data(text))
                    .then(|| format!("{} looks like data, but is not a whole record. {SAVE_AGAIN}", quoted(text))),
            };
            if let Some(fault) = fault {
                return Err(Error::line(path, *line, fault));
            }
        }
        // Rules and stray marks say nothing, but a last bar with no end of line is where the file was cut.
        let cut = pieces
            .pop_if(|_| !self.text.ends_with('\n'))
            .filter(|(_, piece)| !is_mark(piece) || matches!(piece, Piece::Other(text) if is_stub(text)));
        pieces.retain(|(_, piece)| !is_mark(piece));
        pieces.extend(cut);
        Ok(pieces)
    }
}

fn is_mark(piece: &Piece<'_>) -> bool {
    matches!(piece, Piece::Other(text) if !text.contains(char::is_alphanumeric))
}

/// A spreadsheet spoils the `- kW` of an allotment, but not its bearing.
fn has_units(text: &str) -> bool {
    text.contains("kW") || text.contains(" deg")
}

fn start_of(text: &str) -> &str {
    let text = text.trim_start();
    let end = (0..=SEARCH_BYTES.min(text.len())).rfind(|end| text.is_char_boundary(*end));
    &text[..end.unwrap_or(0)]
}

/// A line without the quotes and the empty cells that a spreadsheet puts around it.
fn unquoted_cell(line: &str) -> String {
    let line = line.trim_end_matches([',', ';']);
    if line.starts_with('"') { cells_of(line, b',').iter().collect::<Vec<_>>().join(",") } else { line.to_owned() }
}

/// What was done to a record that keeps it from being read. A fault of the FCC's own is not damage: the
/// record is listed as not studied, so that one bad record does not stop a study of the nation.
fn damage(found: &Found, restored: bool) -> Option<String> {
    let fields = &found.fields;
    let call_sign = quoted(fields.get(CALL_SIGN).map_or("", String::as_str));
    let altered = restored || found.mended;
    if found.interrupted {
        return Some(format!("a page's header falls inside the record of {call_sign}. {SAVE_AGAIN}"));
    }
    if !found.is_whole() {
        return altered.then(|| format!("the record of {call_sign} lacks some of its fields. {SAVE_AGAIN}"));
    }
    // A spreadsheet rounds an id that it takes for a number, and a second power is another record's.
    let in_ending =
        (FM_LMS_ID..fields.len()).find(|place| fields[*place].contains("E+") || fields[*place].ends_with("kW"));
    let place =
        fields::out_of_line(fields).or(in_ending).or_else(|| record::damaged_field(fields).filter(|_| altered))?;
    Some(format!(
        "the record of {call_sign} has {} in field {place}, where it does not belong. {SAVE_AGAIN}",
        quoted(&fields[place])
    ))
}

/// Whether text is what is left of a record that was cut off before its channel.
fn is_stub(text: &str) -> bool {
    let call_sign = text.strip_prefix('|').and_then(|rest| rest.split('|').next()).map(str::trim);
    let is_call_sign = |field: &str| field.len() <= CALL_SIGN_WIDTH && !field.starts_with(|c: char| c.is_ascii_digit());
    call_sign.is_some_and(is_call_sign) && text.matches('|').count() <= KEPT_BARS && !text.contains("kW")
}

/// Whether text that is in no record could be a piece of one, or a row of some other table.
fn looks_like_data(text: &str) -> bool {
    let numbers = |separators: &[char]| {
        let cells = text.split(separators).map(|cell| cell.trim().trim_matches('"'));
        cells.filter(|cell| number(cell).is_some()).collect::<Vec<_>>()
    };
    let in_cells = numbers(&[',', ';', '\t']);
    // A header may number its columns, but only from 0 or 1 upwards.
    let counts_up = in_cells.windows(2).all(|pair| number(pair[0]).map(|first| first + 1.0) == number(pair[1]));
    let has_unit = |unit: &str| text.split([' ', '\t', '|', ',']).any(|word| word == unit);
    let is_lms_id = |word: &str| word.len() == LMS_ID_DIGITS && word.bytes().all(|byte| byte.is_ascii_hexdigit());
    let is_barred = match text.matches('|').count() {
        ..KEPT_BARS => (text.starts_with('|') || text.ends_with('|')) && text.contains(|c: char| c.is_ascii_digit()),
        _ => !numbers(&['|', ' ']).is_empty(),
    };
    let is_row = in_cells.len() >= LEAST_NUMBERS && !counts_up;
    let is_spaced = (has_unit("kW") || has_unit("deg")) && numbers(&[' ', '\t']).len() >= 2 * LEAST_NUMBERS;
    is_barred || is_row || is_spaced || text.split_whitespace().any(is_lms_id) || spaced::has_start(text)
}

/// Whether text that could not be read as FM Query seems to have come from it.
pub(super) fn resembles(text: &str) -> bool {
    ["kW", "km", "deg"].iter().all(|unit| start_of(text).contains(unit))
}

/// The records of a file that must be whole FM Query or TV Query, a line for each, with bars.
pub(crate) fn whole_text(member: &Member) -> Result<String> {
    let (path, bytes) = (&member.name, member.bytes()?);
    let (listing, kind) = if workbook::is_workbook(&bytes) {
        (Listing::in_zip(path, &bytes)?, "a document")
    } else {
        let text = text::decode(path, &bytes)?;
        (Listing::in_text(path, &text)?, if text.trim_start().starts_with('<') { "a web page" } else { "text" })
    };
    let listing = listing.ok_or_else(|| {
        Error::file(path, format!("it is {kind} with no records in it. Save FM Query's pipe-delimited text output"))
    })?;
    let mut records = String::with_capacity(listing.text.len());
    for (line, piece) in listing.checked_pieces(path)? {
        match piece {
            Piece::Record(found) if found.is_whole() && found.closed => {
                records.extend([&found.fields.join("|"), "|\n"])
            }
            Piece::Other(text) if !is_stub(text) => {}
            _ => return Err(Error::line(path, line, "a record is cut short. Download the file again")),
        }
    }
    Ok(records)
}
