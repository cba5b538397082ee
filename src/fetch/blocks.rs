//! `fetch blocks`: the 2020 census blocks of the states in reach.

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};

use super::client::Client;
use super::servers::Server;
use super::summary::{BLOCKS, Miss, Summary};
use super::tiles::{Purpose, REGION_SLACK_KM};
use crate::atlas::{self, StateBlocks};
use crate::cache::{Cache, Kept};
use crate::error::{Error, Result};
use crate::input::{block_file, blocks};
use crate::output::staging::replace;
use crate::units::grouped;

const FOLDER: &str = "/programs-surveys/decennial/2020/data/01-Redistricting_File--PL_94-171";
/// The largest state's download.
pub(crate) const STATE_MB: usize = 100;
/// The 60 dBu contour of a Class C station at its maximum reaches 92 km.
const REACH_KM: f64 = 100.0;
/// The Census Bureau makes no redistricting file for these.
const ISLAND_AREAS: [&str; 4] = ["AS", "GU", "MP", "VI"];

impl Purpose {
    /// The states with blocks that a new station's service could reach.
    fn block_states(&self) -> BTreeSet<&'static str> {
        let reach_km = REACH_KM + if self.region.is_some() { REGION_SLACK_KM } else { 0.0 };
        let mut states = BTreeSet::new();
        for site in self.sites() {
            let is_new = |state: &str| !states.contains(state) && !ISLAND_AREAS.contains(&state);
            states.extend(atlas::states_within(site, reach_km, is_new));
        }
        states
    }
}

impl Cache {
    fn blocks_path(&self, state: &str) -> PathBuf {
        self.path(Kept::Blocks).join(state).with_extension(block_file::EXTENSION)
    }

    /// Those that can be opened.
    fn blocks_of(&self, state: &str) -> Option<StateBlocks> {
        blocks::of_state(&self.blocks_path(state)).ok()
    }

    /// The states in reach that it does not hold whole.
    pub(super) fn missing_blocks(&self, purpose: &Purpose) -> Vec<&'static str> {
        let is_missing = |state: &&str| self.blocks_of(state).is_none_or(|blocks| !blocks.is_whole);
        purpose.block_states().into_iter().filter(is_missing).collect()
    }

    /// The states that it holds, in words.
    pub(super) fn block_words(&self) -> String {
        let word = |file: PathBuf| match blocks::of_state(&file) {
            Ok(StateBlocks { state, is_whole: true, .. }) => state.to_owned(),
            Ok(StateBlocks { state, .. }) => format!("part of {state}"),
            Err(_) => format!("{} (damaged)", file.file_stem().unwrap_or_default().display()),
        };
        Vec::from_iter(blocks::files(&[self.path(Kept::Blocks)]).into_iter().flatten().map(word)).join(", ")
    }

    fn holds_sound_blocks(&self, state: &str) -> bool {
        self.blocks_of(state).is_some_and(|blocks| blocks.is_whole && blocks.strips.all().is_ok())
    }
}

/// Stores files that were saved by hand.
pub(crate) fn import(client: &Client<'_>, from: &[PathBuf], summary: &mut Summary<'_>) {
    match blocks::files(from) {
        Ok(files) if files.is_empty() => {
            summary.add(BLOCKS, Err(Error::file(&from[0], "the folder holds no file. Check the path").into()));
        }
        Ok(files) => files.iter().for_each(|file| {
            summary.add(BLOCKS, blocks::of_state(file).and_then(|blocks| store(client, &blocks)).map_err(Miss::from));
        }),
        Err(error) => summary.add(BLOCKS, Err(error.into())),
    }
}

/// Downloads the states in reach that the cache lacks, if `agrees` to that list.
pub(crate) fn download(
    client: &Client<'_>,
    purpose: &Purpose,
    agrees: impl FnOnce(&[&str]) -> bool,
    summary: &mut Summary<'_>,
) {
    let is_kept = |state: &&str| !client.settings.force && client.cache.holds_sound_blocks(state);
    let (kept, wanted): (Vec<&str>, Vec<&str>) = purpose.block_states().into_iter().partition(is_kept);
    if !kept.is_empty() {
        summary.add(BLOCKS, Ok(format!("Kept already: {}", kept.join(", "))));
    }
    let refusal = if kept.is_empty() && wanted.is_empty() {
        "no state in reach has any. The Census Bureau publishes them for the states, DC and Puerto Rico"
    } else if !wanted.is_empty() && !agrees(&wanted) {
        "you declined them. A smaller place needs fewer states"
    } else {
        return wanted.into_iter().for_each(|state| summary.add(BLOCKS, download_state(client, state)));
    };
    summary.add(BLOCKS, Err(Error::Invalid(refusal.to_owned()).into()));
}

fn download_state(client: &Client<'_>, state: &str) -> Result<String, Miss> {
    let name = atlas::state_name(state).unwrap_or(state).replace(' ', "_");
    let address = client.address(Server::Census, &format!("{FOLDER}/{name}/{}2020.pl.zip", state.to_lowercase()));
    let read = |path: &Path| match blocks::of_state(path)? {
        blocks if blocks.state == state => Ok(blocks),
        other => Err(Error::file(path, format!("it is of {}, not {state}", other.state))),
    };
    let blocks =
        client.read(&address, read).map_err(|failure| Miss::by_hand(failure, [&address], "blocks --from FILE"))?;
    Ok(store(client, &blocks)?)
}

fn store(client: &Client<'_>, blocks: &StateBlocks) -> Result<String> {
    let StateBlocks { state, is_whole, people, .. } = *blocks;
    let earlier = client.cache.blocks_of(state).map_or(0, |earlier| earlier.people);
    // The census does not change, so fewer people are a file that was cut off.
    if people < earlier && !client.settings.force {
        return Err(Error::Invalid(format!(
            "the new file of {state} holds {} people, where the one fetched earlier holds {}. That one is kept. \
             Give --force to replace it",
            grouped(people),
            grouped(earlier)
        )));
    }
    replace(&client.cache.blocks_path(state), &block_file::encode(blocks)?)?;
    let doubt = if is_whole { "" } else { ". That is not the state's own total, so they may be only part of it" };
    Ok(format!("{state}, with {} people{doubt}", grouped(people)))
}
