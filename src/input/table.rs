//! Rows under a header, from delimited text or from a workbook.

use std::path::{Path, PathBuf};

use csv::StringRecord;

use super::{text, workbook};
use crate::error::{Error, Result, quoted};
use crate::limits;
use crate::units::{grouped, number};

/// The header may be this far down, under titles and notes.
pub(super) const HEADER_SEARCH_ROWS: usize = 50;

/// A row of any table has this many numbers: two coordinates and one more.
const LEAST_NUMBERS: usize = 3;
/// Where two give the same header, the later wins.
const DELIMITERS: [u8; 4] = [b'|', b'\t', b';', b','];

/// A row, with its line or row number.
pub(super) type Row = (usize, StringRecord);

#[derive(Debug)]
pub(super) struct Table {
    pub(super) path: PathBuf,
    /// The rows above the header, and the comments below it.
    pub(super) notes: Vec<Row>,
    pub(super) header: Row,
    pub(super) rows: Vec<Row>,
}

/// How many cells of a row are the names of columns.
pub(super) type Recognise = fn(&StringRecord) -> usize;

impl Table {
    /// `None` where no row has `least` recognised names.
    pub(super) fn read(path: &Path, bytes: &[u8], recognise: Recognise, least: usize) -> Result<Option<Self>> {
        if workbook::is_workbook(bytes) {
            return Self::from_workbook(path, bytes, recognise, least);
        }
        Self::from_text(path, &text::decode(path, bytes)?, recognise, least)
    }

    /// The one sheet that has the wanted header.
    fn from_workbook(path: &Path, bytes: &[u8], recognise: Recognise, least: usize) -> Result<Option<Self>> {
        let mut found: Option<(String, Self)> = None;
        for sheet in workbook::sheets(path, bytes)? {
            let (name, rows) = sheet?;
            let Some(table) = Self::from_rows(path, rows.into_iter(), recognise, least)? else { continue };
            if let Some((first, _)) = found {
                let (first, second) = (quoted(&first), quoted(&name));
                let message =
                    format!("sheets {first} and {second} both hold such a table. Save each as a file of its own");
                return Err(Error::file(path, message));
            }
            found = Some((name, table));
        }
        Ok(found.map(|(_, table)| table))
    }

    pub(super) fn from_text(path: &Path, text: &str, recognise: Recognise, least: usize) -> Result<Option<Self>> {
        text::check_line_lengths(path, text)?;
        let names_found =
            |delimiter: &u8| split(text, *delimiter).take(HEADER_SEARCH_ROWS).map(|(_, row)| recognise(&row)).max();
        let delimiter = DELIMITERS.into_iter().max_by_key(names_found).unwrap_or(b',');
        let Some(table) = Self::from_rows(path, split(text, delimiter), recognise, least)? else { return Ok(None) };
        table.check_quotes(delimiter)?;
        if !text.ends_with('\n') {
            table.check_last_row()?;
        }
        Ok(Some(table))
    }

    /// A cell that holds a line break and a whole row's delimiters has taken in the rows below it.
    fn check_quotes(&self, delimiter: u8) -> Result<()> {
        let width = self.header.1.len();
        let holds_a_row =
            |cell: &&str| cell.contains('\n') && cell.bytes().filter(|byte| *byte == delimiter).count() + 1 >= width;
        let Some((line, cell)) = self.rows.iter().find_map(|(line, row)| Some((*line, row.iter().find(holds_a_row)?)))
        else {
            return Ok(());
        };
        let message = format!(
            "the quote before {} is never closed, so it takes in the rows below. Close or remove it",
            quoted(cell)
        );
        Err(Error::line(&self.path, line, message))
    }

    fn check_last_row(&self) -> Result<()> {
        let width = self.header.1.len();
        let Some((line, row)) = self.rows.last().filter(|(_, row)| row.len() < width) else { return Ok(()) };
        let message = format!(
            "the last row stops after {} of {width} cells. The file may be cut short: save it again",
            row.len()
        );
        Err(Error::line(&self.path, *line, message))
    }

    fn from_rows(
        path: &Path,
        mut rows: impl Iterator<Item = Row>,
        recognise: Recognise,
        least: usize,
    ) -> Result<Option<Self>> {
        let mut notes = Vec::new();
        let header = loop {
            match rows.next().filter(|_| notes.len() < HEADER_SEARCH_ROWS) {
                Some(row) if recognise(&row.1) >= least => break row,
                Some(row) => notes.push(row),
                None => return Ok(None),
            }
        };
        let mut table = Self { path: path.to_owned(), notes, header, rows: Vec::new() };
        table.check_notes()?;
        for (line, row) in rows {
            // Files that were joined end to end repeat their header.
            if row.iter().all(is_blank) || row.iter().map(text::trimmed).eq(table.header.1.iter().map(text::trimmed)) {
                continue;
            }
            if is_comment(&row) {
                table.notes.extend((table.notes.len() < limits::RECORDS).then_some((line, row)));
                continue;
            }
            if let Some(extra) = row.iter().skip(table.header.1.len()).find(|cell| !is_blank(cell)) {
                let message = format!(
                    "the row has more cells than the header, from {}. Put \
                     quotes around any value that holds the separator",
                    quoted(extra)
                );
                return Err(Error::line(path, line, message));
            }
            if table.rows.len() == limits::RECORDS {
                return Err(too_many(path, line));
            }
            table.rows.push((line, row));
        }
        Ok(Some(table))
    }

    /// Sorting a sheet with its header leaves rows above that, which must not pass for titles.
    fn check_notes(&self) -> Result<()> {
        let filled = |row: &StringRecord| row.iter().filter(|cell| !is_blank(cell)).count();
        let is_data = |row: &StringRecord| {
            let numbers: Vec<f64> = row.iter().filter_map(|cell| number(&cell.replace(',', "."))).collect();
            let numbers_columns = numbers.windows(2).all(|pair| pair[1] == pair[0] + 1.0);
            let fills_table = 2 * filled(row) > filled(&self.header.1) || row.len() == self.header.1.len();
            numbers.len() >= LEAST_NUMBERS && !numbers_columns && fills_table && !is_comment(row)
        };
        let Some((line, _)) = self.notes.iter().find(|(_, row)| is_data(row)) else { return Ok(()) };
        let message = format!(
            "this looks like a row of the table, but the header is below it, on line {}. Move the header to the top",
            self.header.0
        );
        Err(Error::line(&self.path, *line, message))
    }

    /// A table whose rows are lists of names and values, as in TOML and GeoJSON.
    pub(super) fn from_pairs(path: &Path, rows: Vec<(usize, Vec<(String, String)>)>) -> Self {
        let mut names: Vec<&str> = Vec::new();
        for (name, _) in rows.iter().flat_map(|row| &row.1) {
            if !names.contains(&name.as_str()) {
                names.push(name);
            }
        }
        let cells = |pairs: &[(String, String)]| {
            names.iter().map(|name| pairs.iter().find(|pair| pair.0 == *name).map_or("", |pair| &pair.1)).collect()
        };
        Self {
            path: path.to_owned(),
            notes: Vec::new(),
            header: (1, StringRecord::from(names.clone())),
            rows: rows.iter().map(|row| (row.0, cells(&row.1))).collect(),
        }
    }
}

pub(super) fn too_many(path: &Path, line: usize) -> Error {
    Error::line(
        path,
        line,
        format!(
            "the file has more than the limit of {} records. Split it, or check that it is the right file",
            grouped(limits::RECORDS as u64)
        ),
    )
}

fn is_blank(cell: &str) -> bool {
    text::trimmed(cell).is_empty()
}

fn is_comment(row: &StringRecord) -> bool {
    row.get(0).is_some_and(|cell| cell.starts_with("# "))
}

/// The cells of one line.
pub(super) fn cells_of(line: &str, delimiter: u8) -> StringRecord {
    if !line.contains('"') {
        return line.split(char::from(delimiter)).collect();
    }
    let (mut cells, mut cell, mut in_quotes) = (StringRecord::new(), String::new(), false);
    let mut letters = line.chars().peekable();
    while let Some(letter) = letters.next() {
        match letter {
            '"' if in_quotes && letters.next_if_eq(&'"').is_some() => cell.push('"'),
            '"' if in_quotes || text::trimmed(&cell).is_empty() => in_quotes = !in_quotes,
            _ if letter == char::from(delimiter) && !in_quotes => cells.push_field(&std::mem::take(&mut cell)),
            _ => cell.push(letter),
        }
    }
    cells.push_field(&cell);
    cells
}

/// Each record with the line that it starts on.
fn split(text: &str, delimiter: u8) -> impl Iterator<Item = Row> {
    let reader =
        csv::ReaderBuilder::new().has_headers(false).flexible(true).delimiter(delimiter).from_reader(text.as_bytes());
    // Flexible reading of valid text from memory cannot fail.
    reader.into_records().map_while(std::result::Result::ok).map(move |record| {
        // The reader counts from where it stood, which is before any blank lines.
        let (byte, line) = record.position().map_or((0, 1), |at| (at.byte() as usize, at.line() as usize));
        (line + text.as_bytes()[byte..].iter().take_while(|byte| **byte == b'\n').count(), record)
    })
}
