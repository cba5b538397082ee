//! `.xlsx` workbooks.

use std::collections::BTreeMap;
use std::io::{self, Cursor, Read};
use std::path::Path;

use calamine::{Data, Reader, Xlsx};
use csv::StringRecord;

use super::archive::{too_large, unreadable};
use crate::error::{Error, Result, quoted};
use crate::limits;
use crate::units::grouped;

/// Cells further right than this are refused, so that one stray cell cannot make every row huge.
const WIDEST: u32 = 1000;
/// A sheet's cells, with the blank ones to the left of others. The nation's FM Query has 1.5 million.
const MOST_CELLS: usize = 10_000_000;

const SHEET_LIST: &str = "xl/workbook.xml";

/// Whether these are the bytes of a zip that counts as one file: a workbook, or else a document.
pub(super) fn is_workbook(bytes: &[u8]) -> bool {
    bytes.starts_with(b"PK\x03\x04")
}

/// The rows of a sheet that hold anything, each after its number.
type Rows = Vec<(usize, StringRecord)>;

/// Each sheet's name and rows. A sheet is read only when it is asked for.
pub(super) fn sheets(path: &Path, bytes: &[u8]) -> Result<impl Iterator<Item = Result<(String, Rows)>>> {
    check_size(bytes).map_err(|cause| unreadable(path, cause))?;
    if !has_member(bytes, SHEET_LIST) {
        let message =
            "this is a document or an .ods or .xlsb workbook, with no table that can be read. Save it as .xlsx or CSV";
        return Err(Error::file(path, message));
    }
    let mut workbook = Xlsx::new(Cursor::new(bytes)).map_err(|cause| Error::read(path, cause))?;
    Ok(workbook.sheet_names().into_iter().map(move |name| rows(path, &mut workbook, &name).map(|rows| (name, rows))))
}

fn has_member(bytes: &[u8], name: &str) -> bool {
    zip::ZipArchive::new(Cursor::new(bytes)).is_ok_and(|archive| archive.index_for_name(name).is_some())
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

fn rows(path: &Path, workbook: &mut Xlsx<Cursor<&[u8]>>, sheet: &str) -> Result<Rows> {
    let mut reader = match workbook.worksheet_cells_reader(sheet) {
        Err(calamine::XlsxError::NotAWorksheet(_)) => return Ok(Vec::new()),
        reader => reader.map_err(|cause| Error::read(path, cause))?,
    };
    let mut rows: BTreeMap<usize, Vec<String>> = BTreeMap::new();
    let mut cells = 0;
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
        cells += (column as usize + 1).saturating_sub(row.len());
        if cells > MOST_CELLS {
            let message =
                format!("the sheet has more than the limit of {} cells. Save it as CSV", grouped(MOST_CELLS as u64));
            return Err(Error::line(path, line, message));
        }
        row.resize(row.len().max(column as usize + 1), String::new());
        row[column as usize] = text;
    }
    Ok(rows.into_iter().map(|(line, cells)| (line, StringRecord::from(cells))).collect())
}
