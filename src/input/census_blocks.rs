//! The blocks in the geographic file of the Census Bureau's 2020 redistricting download (Public Law 94-171).

use std::collections::BTreeSet;
use std::path::Path;

use super::archive::Member;
use crate::atlas::strips::{Centre, Strips};
use crate::atlas::{StateBlocks, postal_code};
use crate::error::{Error, Result, quoted};
use crate::geodesy::Position;
use crate::units::number;

/// The summary level of a block. The file's other rows are sums of blocks.
pub(super) const BLOCK_LEVEL: &str = "750";
const STATE_LEVEL: &str = "040";
const FILE_ID: &str = "PLST|";
const FIELDS: usize = 97;
// The places of the fields that are read.
const STATE: usize = 1;
const SUMMARY_LEVEL: usize = 2;
const PEOPLE: usize = 90;
const LATITUDE: usize = 92;
const LONGITUDE: usize = 93;

#[derive(Default)]
pub(super) struct Download {
    /// Each block's internal point and people.
    pub(super) blocks: Vec<Centre>,
    /// As its rows write them.
    states: BTreeSet<String>,
    /// The people of the first row that is of a whole state.
    stated_people: Option<u64>,
}

/// The download's other files start alike, but have more fields or fewer.
fn is_geographic(start: &str) -> bool {
    start.starts_with(FILE_ID) && start.lines().next().is_some_and(|line| line.split('|').count() == FIELDS)
}

/// `None` unless the path is such a file, or a zip that holds one.
pub(super) fn read(path: &Path) -> Result<Option<Download>> {
    // A pipe cannot be read twice.
    if !path.is_file() {
        return Ok(None);
    }
    let (mut download, mut found) = (Download::default(), false);
    for member in Member::list(path)? {
        if !is_geographic(&member.start()?) {
            continue;
        }
        found = true;
        member.lines(|line, row| {
            download.add(row.trim_ascii()).map(|()| true).map_err(|why| Error::line(&member.name, line, why))
        })?;
    }
    if found && download.blocks.is_empty() {
        return Err(Error::file(path, "it lists no block, so it may be cut short. Download it again"));
    }
    Ok(found.then_some(download))
}

impl Download {
    fn add(&mut self, row: &[u8]) -> Result<(), &'static str> {
        if row.is_empty() {
            return Ok(());
        }
        if row.iter().filter(|byte| **byte == b'|').count() + 1 != FIELDS {
            return Err("the row does not have the 97 fields of the Census Bureau's file. Download it again");
        }
        // The fields that are read lie at the two ends of a long row, so its middle is never split.
        let field = |place: usize| {
            let is_bar = |byte: &u8| *byte == b'|';
            let bytes = if place < FIELDS / 2 {
                row.split(is_bar).nth(place)
            } else {
                row.rsplit(is_bar).nth(FIELDS - 1 - place)
            };
            bytes.and_then(|bytes| str::from_utf8(bytes).ok()).unwrap_or_default()
        };
        match field(SUMMARY_LEVEL) {
            STATE_LEVEL => self.stated_people = self.stated_people.or(field(PEOPLE).parse().ok()),
            BLOCK_LEVEL => {
                let degrees = number(field(LATITUDE)).zip(number(field(LONGITUDE)));
                let position = degrees.and_then(|(latitude, longitude)| Position::new(latitude, longitude).ok());
                let block = position.zip(field(PEOPLE).parse().ok());
                self.blocks.push(block.ok_or("the block has no position or no population. Download the file again")?);
                if !self.states.contains(field(STATE)) {
                    self.states.insert(field(STATE).to_owned());
                }
            }
            _ => {}
        }
        Ok(())
    }

    /// The state is whole if its blocks add up to its own row.
    pub(super) fn of_one_state(self, path: &Path) -> Result<StateBlocks> {
        let state = self.states.first().and_then(|state| postal_code(state)).filter(|_| self.states.len() == 1);
        let state = state.ok_or_else(|| {
            let states = quoted(&Vec::from_iter(self.states.iter().cloned()).join(", "));
            Error::file(path, format!("its blocks are of {states}, which is not one state. Give each state's own file"))
        })?;
        let people = self.blocks.iter().map(|block| u64::from(block.1)).sum();
        Ok(StateBlocks {
            state,
            is_whole: self.stated_people == Some(people),
            people,
            strips: Strips::of(&self.blocks),
        })
    }
}
