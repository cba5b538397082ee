//! Where a study looks up a community's boundary by its name.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::sync::OnceLock;

use super::places::{Place, Places};
use super::states::postal_code;
use crate::error::Result;

/// A file of places for each state, read when first asked about.
#[derive(Debug)]
pub(crate) struct PlacesByState {
    states: BTreeMap<&'static str, (PathBuf, OnceLock<Result<Places>>)>,
    read: fn(&Path) -> Result<Places>,
}

impl PlacesByState {
    pub(crate) fn new(files: impl Iterator<Item = (&'static str, PathBuf)>, read: fn(&Path) -> Result<Places>) -> Self {
        Self { states: files.map(|(state, file)| (state, (file, OnceLock::new()))).collect(), read }
    }

    pub(crate) fn states(&self) -> impl Iterator<Item = &'static str> {
        self.states.keys().copied()
    }

    /// `None` if that state has no file.
    pub(crate) fn of(&self, state: &str) -> Result<Option<&Places>> {
        let Some((file, places)) = self.states.get(state) else { return Ok(None) };
        places.get_or_init(|| (self.read)(file)).as_ref().map(Some).map_err(Clone::clone)
    }
}

/// The given places, or else the fetched ones.
#[derive(Clone, Copy)]
pub(crate) struct Gazetteer<'a> {
    pub(crate) given: Option<&'a Places>,
    pub(crate) fetched: Option<&'a PlacesByState>,
}

impl<'a> Gazetteer<'a> {
    /// Every place of that name in that state. Without both a name and a state there is none.
    pub(crate) fn named(self, name: &str, state: &str) -> Result<Vec<&'a Place>> {
        let Some(state) = postal_code(state).filter(|_| name.contains(char::is_alphanumeric)) else {
            return Ok(Vec::new());
        };
        let places = match (self.given, self.fetched) {
            (None, Some(fetched)) => fetched.of(state)?,
            (given, _) => given,
        };
        Ok(places.into_iter().flat_map(|places| places.named(name, Some(state))).collect())
    }
}
