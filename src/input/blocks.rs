//! Census blocks, state by state, and the block groups that stand for the other states.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use super::archive::files_of;
use super::population::{self, Located};
use super::{block_file, census_blocks};
use crate::advice;
use crate::atlas::{self, Population, StateBlocks};
use crate::error::{Error, Result};
use crate::units::grouped;

/// The blocks of one state: in the Census Bureau's download, or as `fetch` keeps them.
pub(crate) fn of_state(path: &Path) -> Result<StateBlocks> {
    if let Some(blocks) = block_file::open(path)? {
        return Ok(blocks);
    }
    std::fs::metadata(path).map_err(|cause| Error::read(path, cause))?;
    let refuse = || {
        Error::file(path, "it holds no census blocks. Give a state's 2020 redistricting file, such as pa2020.pl.zip")
    };
    census_blocks::read(path)?.ok_or_else(refuse)?.of_one_state(path)
}

/// The files that these paths name, each folder's among them. What is hidden there is an unfinished write.
pub(crate) fn files(paths: &[PathBuf]) -> Result<Vec<PathBuf>> {
    let mut files = Vec::new();
    for path in paths {
        let is_hidden = |file: &PathBuf| file.file_name().is_some_and(|name| name.as_encoded_bytes().starts_with(b"."));
        files.extend(files_of(path)?.into_iter().filter(|file| file == path || !is_hidden(file)));
    }
    Ok(files)
}

/// The blocks of these files, with the centres of `others` that are in no such state. Also gives warnings.
pub(super) fn population(files: &[PathBuf], others: Option<&Path>) -> Result<(Population, Vec<String>)> {
    let mut states: Vec<StateBlocks> = Vec::new();
    for file in files {
        let blocks = of_state(file)?;
        if states.iter().any(|earlier| earlier.state == blocks.state) {
            let message = format!("it is a second file of {}, whose people would count twice. Give one", blocks.state);
            return Err(Error::file(file, message));
        }
        states.push(blocks);
    }
    let Some(others) = others else {
        let warnings = warnings_alone(&states);
        return Ok((Population::of_states(states, &[]), warnings));
    };
    let (mut others, mut warnings) = (population::located(others)?, Vec::new());
    let replaced = Replaced::by(&states, &mut others);
    states.retain(|blocks| {
        let replaced = replaced.get(blocks.state).copied().unwrap_or_default();
        warnings.extend(replaced.warning(blocks));
        replaced.is_covered_by(blocks)
    });
    let is_kept = |other: &Located| states.iter().all(|blocks| other.state != Some(blocks.state));
    let others: Vec<_> = others.into_iter().filter(is_kept).map(|other| other.centre).collect();
    Ok((Population::of_states(states, &others), warnings))
}

fn warnings_alone(states: &[StateBlocks]) -> Vec<String> {
    let name = |blocks: &StateBlocks| format!("{}{}", if blocks.is_whole { "" } else { "part of " }, blocks.state);
    vec![format!(
        "People are counted only in {}, so a count that reaches further is too low. Run \
         `fmcontour fetch population` for the rest of the nation.",
        Vec::from_iter(states.iter().map(name)).join(", ")
    )]
}

/// The other centres of a state that has blocks.
#[derive(Clone, Copy, Default)]
struct Replaced {
    people: u64,
    /// Whether the base map had to tell the state of some.
    is_by_base_map: bool,
}

impl Replaced {
    /// Also gives a state to each centre that has none and lies in one of these.
    fn by(states: &[StateBlocks], others: &mut [Located]) -> BTreeMap<&'static str, Self> {
        let codes = Vec::from_iter(states.iter().map(|blocks| blocks.state));
        let (mut replaced, state_at) = (BTreeMap::<_, Self>::new(), atlas::state_among(&codes));
        for Located { centre, state } in others {
            let is_by_base_map = state.is_none();
            *state = state.or_else(|| state_at(centre.0));
            if let Some(tally) =
                state.filter(|state| codes.contains(state)).map(|code| replaced.entry(code).or_default())
            {
                tally.people += u64::from(centre.1);
                tally.is_by_base_map |= is_by_base_map;
            }
        }
        replaced
    }

    fn is_covered_by(self, blocks: &StateBlocks) -> bool {
        blocks.is_whole || blocks.people >= self.people
    }

    fn warning(self, blocks: &StateBlocks) -> Option<String> {
        let (state, by_block, by_others) = (blocks.state, grouped(blocks.people), grouped(self.people));
        if !self.is_covered_by(blocks) {
            return Some(format!(
                "The census blocks of {state} hold only {by_block} of its {by_others} people, so they were not used. {}.",
                advice::GET_BLOCKS.in_program()
            ));
        }
        (self.is_by_base_map && self.people != blocks.people).then(|| {
            format!(
                "The block groups name no state, so the base map chose those that the blocks of {state} replace: \
                 {by_others} people for {by_block}. A count at the state line may be out by the difference. Run \
                 `fmcontour fetch population`."
            )
        })
    }
}
