//! A shapefile's table of attributes. Every cell is stored as text, and is kept so.

use std::path::Path;

use encoding_rs::{Encoding, WINDOWS_1252};

use crate::error::{Error, Result};

/// The size of the file's header, and of each field's description after it.
const BLOCK_BYTES: usize = 32;
const END_OF_FIELDS: u8 = b'\r';
/// A description starts with the field's name, and gives its width here.
const NAME_BYTES: usize = 11;
const WIDTH_AT: usize = 16;
/// The first byte of a row that is deleted.
const DELETED: u8 = b'*';

/// Each field's name and value, or `None` for a row that is deleted.
type Row = Option<Vec<(String, String)>>;

/// `code_page` is the content of the `.cpg` file, such as `UTF-8` or `1252`.
pub(super) fn rows(path: &Path, bytes: &[u8], code_page: Option<&[u8]>) -> Result<Vec<Row>> {
    let label = code_page.unwrap_or_default().trim_ascii();
    let stated = Encoding::for_label(label).or_else(|| Encoding::for_label(&[b"windows-", label].concat()));
    parse(bytes, |cell| text(cell, stated)).ok_or_else(|| Error::read(path, "it is cut short or damaged"))
}

/// A cell that is not in the stated encoding is UTF-8 if it can be, and else Windows-1252, as older Census files are.
fn text(cell: &[u8], stated: Option<&'static Encoding>) -> String {
    let cell = cell.split(|byte| *byte == 0).next().unwrap_or_default().trim_ascii();
    let as_stated = stated.and_then(|encoding| encoding.decode_without_bom_handling_and_without_replacement(cell));
    let as_utf8 = || str::from_utf8(cell).ok().map(Into::into);
    as_stated.or_else(as_utf8).unwrap_or_else(|| WINDOWS_1252.decode_without_bom_handling(cell).0).into_owned()
}

fn parse(bytes: &[u8], text: impl Fn(&[u8]) -> String) -> Option<Vec<Row>> {
    // A version and a date, then the number of rows, the length of the header and the length of a row.
    let (_, rest) = bytes.split_first_chunk::<4>()?;
    let (count, rest) = rest.split_first_chunk()?;
    let (header_bytes, rest) = rest.split_first_chunk()?;
    let (count, row_bytes) =
        (u32::from_le_bytes(*count) as usize, usize::from(u16::from_le_bytes(*rest.first_chunk()?)));
    let (header, body) = bytes.split_at_checked(u16::from_le_bytes(*header_bytes).into())?;
    let descriptions = header.as_chunks::<BLOCK_BYTES>().0.iter().skip(1).take_while(|block| block[0] != END_OF_FIELDS);
    let fields: Vec<(String, usize)> =
        descriptions.map(|block| (text(&block[..NAME_BYTES]), block[WIDTH_AT].into())).collect();
    let row = |number: usize| {
        let (flag, mut rest) = body.get(number * row_bytes..)?.get(..row_bytes)?.split_first()?;
        let cells = fields.iter().map(|(name, width)| Some((name.clone(), text(rest.split_off(..*width)?))));
        if *flag == DELETED { Some(None) } else { cells.collect::<Option<_>>().map(Some) }
    };
    (0..count).map(row).collect()
}
