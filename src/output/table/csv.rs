//! CSV in which users' text stays text when a spreadsheet opens it.

use std::borrow::Cow;
use std::io::{self, Write};

use ::csv::{ByteRecord, ReaderBuilder, WriterBuilder};
use rayon::prelude::*;
use serde::Serialize;

use crate::output::json::properties;

/// Rows are encoded in parallel, this many to a task, and written a few tasks at a time.
const CHUNK: usize = 512;
const TASKS: usize = 16;

/// A leading apostrophe keeps a spreadsheet from running a cell as a formula.
fn defused(cell: &[u8]) -> Cow<'_, [u8]> {
    let is_number = |word: &[u8]| std::str::from_utf8(word).is_ok_and(|word| crate::units::number(word).is_some());
    let formula = match cell {
        [b'=' | b'@' | b'\t' | b'\r', ..] => true,
        [b'+' | b'-', _, ..] => !cell.split(|byte| *byte == b' ').all(is_number),
        _ => false,
    };
    if formula { [b"'", cell].concat().into() } else { cell.into() }
}

fn encode(rows: &[impl Serialize], with_header: bool) -> io::Result<Vec<u8>> {
    let mut plain = WriterBuilder::new().has_headers(with_header).from_writer(Vec::new());
    rows.iter().try_for_each(|row| plain.serialize(row))?;
    let plain = plain.into_inner().map_err(io::Error::other)?;
    let mut reader = ReaderBuilder::new().has_headers(false).from_reader(&plain[..]);
    let (mut safe, mut record) = (WriterBuilder::new().from_writer(Vec::with_capacity(plain.len())), ByteRecord::new());
    while reader.read_byte_record(&mut record)? {
        if record.iter().any(|cell| matches!(defused(cell), Cow::Owned(_))) {
            record = record.iter().map(defused).collect();
        }
        safe.write_byte_record(&record)?;
    }
    safe.into_inner().map_err(io::Error::other)
}

/// Rows with no header of their own.
pub(crate) fn append(out: &mut dyn Write, rows: &[impl Serialize + Sync]) -> io::Result<()> {
    for batch in rows.chunks(TASKS * CHUNK) {
        for bytes in batch.par_chunks(CHUNK).map(|chunk| encode(chunk, false)).collect::<Vec<_>>() {
            out.write_all(&bytes?)?;
        }
    }
    Ok(())
}

/// A header of the field names, even over no rows, and then the rows.
pub(crate) fn write<T: Serialize + Default + Sync>(out: &mut dyn Write, rows: &[T]) -> io::Result<()> {
    let example = encode(&[T::default()], true)?;
    out.write_all(example.split_inclusive(|byte| *byte == b'\n').next().unwrap_or_default())?;
    append(out, rows)
}

/// As [`write()`], for rows with flattened fields. `blank` gives the header.
pub(crate) fn write_flat(out: &mut dyn Write, blank: &impl Serialize, rows: &[impl Serialize]) -> io::Result<()> {
    use serde_json::Value;
    let mut table: Vec<Vec<String>> = vec![properties(blank).into_iter().map(|field| field.0).collect()];
    let text = |value: Value| match value {
        Value::Null => String::new(),
        Value::String(text) => text,
        other => other.to_string(),
    };
    table.extend(rows.iter().map(|row| properties(row).into_values().map(text).collect()));
    append(out, &table)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn formulas_become_text_and_numbers_stay_numbers() {
        let row = ["=1+1", "@SUM(A1)", "+cmd|x", "-2+3", "-14.9", "-", "-5 -6", "WXYZ"];
        assert_eq!(encode(&[row], false).unwrap(), b"'=1+1,'@SUM(A1),'+cmd|x,'-2+3,-14.9,-,-5 -6,WXYZ\n");
    }
}
