//! `.xlsx` workbooks.

use std::collections::BTreeMap;
use std::io::{self, Cursor, Read};
use std::path::Path;

use calamine::{Data, Reader, Xlsx};
use csv::StringRecord;

use super::archive::too_large;
use super::table::{Recognise, Row, Table};
use crate::error::{Error, Result, quoted};
use crate::limits;

/// Cells further right than this are refused, so that one stray cell cannot make every row huge.
const WIDEST: u32 = 1000;

pub(super) fn is_workbook(bytes: &[u8]) -> bool {
    bytes.starts_with(b"PK\x03\x04")
}

/// The one sheet that has the wanted header.
pub(super) fn table(path: &Path, bytes: &[u8], recognise: Recognise, least: usize) -> Result<Option<Table>> {
    check_size(bytes).map_err(|cause| Error::read(path, cause))?;
    let mut workbook = Xlsx::new(Cursor::new(bytes)).map_err(|cause| Error::read(path, cause))?;
    let mut found: Option<(String, Table)> = None;
    for name in workbook.sheet_names() {
        let Some(table) = Table::from_rows(path, rows(path, &mut workbook, &name)?.into_iter(), recognise, least)?
        else {
            continue;
        };
        if let Some((first, _)) = found {
            return Err(Error::file(
                path,
                format!(
                    "sheets {} and {} both hold such a table. Save each as a file of its own",
                    quoted(&first),
                    quoted(&name)
                ),
            ));
        }
        found = Some((name, table));
    }
    Ok(found.map(|found| found.1))
}

fn check_size(bytes: &[u8]) -> io::Result<()> {
    let mut archive = zip::ZipArchive::new(Cursor::new(bytes))?;
    let mut left = limits::FILE_BYTES;
    for entry in 0..archive.len() {
        let size = io::copy(&mut archive.by_index(entry)?.take(left + 1), &mut io::sink())?;
        left = left.checked_sub(size).ok_or_else(|| too_large(limits::FILE_BYTES))?;
    }
    Ok(())
}

fn rows(path: &Path, workbook: &mut Xlsx<Cursor<&[u8]>>, sheet: &str) -> Result<Vec<Row>> {
    let mut reader = match workbook.worksheet_cells_reader(sheet) {
        Err(calamine::XlsxError::NotAWorksheet(_)) => return Ok(Vec::new()),
        reader => reader.map_err(|cause| Error::read(path, cause))?,
    };
    let mut rows: BTreeMap<usize, Vec<String>> = BTreeMap::new();
    while let Some(cell) = reader.next_cell().map_err(|cause| Error::read(path, cause))? {
        let (line, column) = (cell.get_position().0 as usize + 1, cell.get_position().1);
        let text = match Data::from(cell.get_value().clone()) {
            Data::Empty => continue,
            // Spreadsheets turn 40:16:23 into a time. As text, it fails where a number is wanted.
            Data::DateTime(_) => "a date or time".to_owned(),
            value => value.to_string(),
        };
        if column >= WIDEST {
            return Err(Error::line(
                path,
                line,
                format!("{} is beyond the limit of {WIDEST} columns. Clear that cell", quoted(&text)),
            ));
        }
        let row = rows.entry(line).or_default();
        row.resize(row.len().max(column as usize + 1), String::new());
        row[column as usize] = text;
    }
    Ok(rows.into_iter().map(|(line, cells)| (line, StringRecord::from(cells))).collect())
}
