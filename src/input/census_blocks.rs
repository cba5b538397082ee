//! The blocks in the geographic file of the Census Bureau's 2020 redistricting download (Public Law 94-171).

use std::path::Path;

use super::archive::Member;
use crate::error::{Error, Result};
use crate::geodesy::Position;
use crate::units::number;

/// The summary level of a block. The file's other rows are sums of blocks.
pub(super) const BLOCK_LEVEL: &str = "750";
const FILE_ID: &str = "PLST|";
const FIELDS: usize = 97;
// The places of the fields that are read.
const SUMMARY_LEVEL: usize = 2;
const PEOPLE: usize = 90;
const LATITUDE: usize = 92;
const LONGITUDE: usize = 93;

/// The download's other files start alike, but have more fields or fewer.
fn is_geographic(start: &str) -> bool {
    start.starts_with(FILE_ID) && start.lines().next().is_some_and(|line| line.split('|').count() == FIELDS)
}

/// Each block's internal point and people. `None` unless the path is such a file, or a zip that holds one.
pub(super) fn read(path: &Path) -> Result<Option<Vec<(Position, u32)>>> {
    // A pipe cannot be read twice.
    if !path.is_file() {
        return Ok(None);
    }
    let (mut blocks, mut found) = (Vec::new(), false);
    for member in Member::list(path)? {
        if !is_geographic(&member.start()?) {
            continue;
        }
        found = true;
        member.lines(|line, bytes| {
            let row = String::from_utf8_lossy(bytes);
            blocks.extend(block(row.trim()).map_err(|why| Error::line(&member.name, line, why))?);
            Ok(true)
        })?;
    }
    if found && blocks.is_empty() {
        return Err(Error::file(path, "it lists no block, so it may be cut short. Download it again"));
    }
    Ok(found.then_some(blocks))
}

/// `None` for a blank line, or a row of another level.
fn block(row: &str) -> Result<Option<(Position, u32)>, &'static str> {
    let fields: Vec<&str> = row.split('|').collect();
    if row.is_empty() || (fields.len() == FIELDS && fields[SUMMARY_LEVEL] != BLOCK_LEVEL) {
        return Ok(None);
    }
    if fields.len() != FIELDS {
        return Err("the row does not have the 97 fields of the Census Bureau's file. Download it again");
    }
    let degrees = number(fields[LATITUDE]).zip(number(fields[LONGITUDE]));
    let position = degrees.and_then(|(latitude, longitude)| Position::new(latitude, longitude).ok());
    let block = position.zip(fields[PEOPLE].parse().ok());
    block.map(Some).ok_or("the block has no position or no population. Download the file again")
}
