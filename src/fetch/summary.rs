//! What a fetch got and what it did not, told once at its end.

use std::fmt;

use super::servers::Address;
use crate::advice;
use crate::cache::Cache;
use crate::error::{Error, Result};

// What the summary, and the status, call each kind of data.
pub(super) const FM: &str = "FM stations";
pub(super) const TV: &str = "TV channel 6";
pub(super) const AM: &str = "AM stations";
pub(super) const LICENSED: &str = "Licensed patterns";
pub(super) const PUBLISHED: &str = "Published contours";
pub(super) const FLAGS: &str = "73.215 flags";
pub(super) const TERRAIN: &str = "Terrain";
pub(super) const POPULATION: &str = "Population";
pub(super) const BLOCKS: &str = "Census blocks";
pub(super) const PLACES: &str = "Place boundaries";
pub(super) const TOWERS: &str = "Towers";
/// The width of the names' column: "Published contours" and a gap.
pub(super) const NAME_WIDTH: usize = 20;

/// Why some data was not stored.
#[derive(Debug)]
pub(super) struct Miss {
    why: String,
    /// The addresses to open in a browser, and the arguments of the `fetch` that takes the saved files.
    by_hand: Option<(Vec<String>, &'static str)>,
}

impl Miss {
    pub(super) fn by_hand<'a>(
        why: impl ToString,
        addresses: impl IntoIterator<Item = &'a Address>,
        arguments: &'static str,
    ) -> Self {
        let urls = addresses.into_iter().map(|address| address.url.clone()).collect();
        Self { why: why.to_string(), by_hand: Some((urls, arguments)) }
    }
}

impl From<Error> for Miss {
    fn from(error: Error) -> Self {
        Self { why: advice::for_program(&error), by_hand: None }
    }
}

struct Entry {
    name: &'static str,
    /// What was stored, in words.
    outcome: Result<String, Miss>,
    /// Whether other data does the work of what was missed.
    made_up_for: bool,
}

/// An entry, for a page to show.
#[derive(serde::Serialize)]
pub(crate) struct Outcome<'a> {
    name: &'static str,
    pub(crate) stored: bool,
    /// What was stored, or why nothing was.
    text: &'a str,
    /// Where a browser can get it.
    addresses: &'a [String],
    made_up_for: bool,
}

pub(crate) struct Summary<'a> {
    cache: &'a Cache,
    entries: Vec<Entry>,
}

impl<'a> Summary<'a> {
    pub(crate) fn new(cache: &'a Cache) -> Self {
        Self { cache, entries: Vec::new() }
    }

    /// Files that were missed for one reason share an entry.
    pub(super) fn add(&mut self, name: &'static str, outcome: Result<String, Miss>) {
        if let Err(Miss { why, by_hand: Some((urls, _)) }) = &outcome {
            let misses = self.entries.iter_mut().filter(|entry| entry.name == name);
            let mut misses = misses.filter_map(|entry| entry.outcome.as_mut().err());
            if let Some(Miss { by_hand: Some((earlier, _)), .. }) = misses.find(|miss| miss.why == *why) {
                return earlier.extend(urls.iter().cloned());
            }
        }
        self.entries.push(Entry { name, outcome, made_up_for: false });
    }

    /// Two sources of the same thing, of which one is enough.
    pub(super) fn add_either(&mut self, sources: [(&'static str, Result<String, Miss>); 2]) {
        let made_up_for = sources.iter().any(|source| source.1.is_ok());
        self.entries.extend(sources.map(|(name, outcome)| Entry { name, outcome, made_up_for }));
    }

    pub(crate) fn outcomes(&self) -> impl Iterator<Item = Outcome<'_>> {
        self.entries.iter().map(|Entry { name, outcome, made_up_for }| {
            let by_hand = outcome.as_ref().err().and_then(|miss| miss.by_hand.as_ref());
            let (text, addresses) =
                (outcome.as_ref().unwrap_or_else(|miss| &miss.why), by_hand.map_or(&[][..], |by| &by.0));
            Outcome { name, stored: outcome.is_ok(), text, addresses, made_up_for: *made_up_for }
        })
    }

    /// An error if something is still missing.
    pub(crate) fn verdict(&self) -> Result<()> {
        let missing = self.entries.iter().filter(|entry| entry.outcome.is_err() && !entry.made_up_for);
        let mut names: Vec<&str> = missing.map(|entry| entry.name).collect();
        names.dedup();
        if names.is_empty() {
            return Ok(());
        }
        Err(Error::Invalid(format!(
            "not everything was fetched. Still missing: {}. What was fetched is kept, and earlier data is untouched",
            names.join(", ")
        )))
    }
}

impl fmt::Display for Summary<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "\nSummary, for the cache in {}:", self.cache.root().display())?;
        for Entry { name, outcome, made_up_for } in &self.entries {
            write!(f, "\n  {name:NAME_WIDTH$}")?;
            let miss = match outcome {
                Ok(stored) => {
                    write!(f, "{stored}.")?;
                    continue;
                }
                Err(miss) => miss,
            };
            let state = if *made_up_for { "Not fetched, so the other source stands in" } else { "MISSING" };
            write!(f, "{state}: {}.", miss.why)?;
            if let Some((urls, arguments)) = &miss.by_hand {
                write!(f, "\n    By hand, save from a browser:")?;
                urls.iter().try_for_each(|url| write!(f, "\n      {url}"))?;
                write!(f, "\n    and run: {}", self.cache.command(&format!("fetch {arguments}")))?;
            }
        }
        Ok(())
    }
}
