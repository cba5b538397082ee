//! The data that the workbench has loaded, and how to load it again.

use std::path::PathBuf;
use std::sync::atomic::AtomicUsize;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use axum::extract::State;
use serde_json::json;

use super::reply::{self, Reply};
use crate::cache::Cache;
use crate::error::Result;
use crate::fetch::Base;
use crate::output::palette::palette;
use crate::study::Study;

pub(crate) struct Settings {
    /// Loads the data of the program's flags, with or without the sample. `None` where there are no stations.
    pub(crate) load: Box<dyn Fn(bool) -> Result<Option<Study>> + Send + Sync>,
    /// Whether to start on the sample.
    pub(crate) sample: bool,
    /// The flags that name the data, but for `--sample`, as they are typed.
    pub(crate) data_flags: Vec<String>,
    /// Whether the user's own coordinates are in NAD27.
    pub(crate) nad27: bool,
    /// The station files that were named.
    pub(crate) stations: Vec<PathBuf>,
    /// Where to fetch into, unless fetched data is not to be used.
    pub(crate) cache: Option<Cache>,
    pub(crate) bases: Vec<Base>,
    pub(crate) tile_server: String,
}

#[derive(Clone)]
pub(super) struct Loaded {
    pub(super) study: Option<Study>,
    pub(super) sample: bool,
}

pub(super) struct Session {
    pub(super) settings: Settings,
    loaded: Mutex<Loaded>,
    /// Held while data is read, so that two loads never fill memory or finish out of turn.
    pub(super) loading: Mutex<()>,
    /// How many requests are being worked on.
    pub(super) working: AtomicUsize,
}

/// No lock here guards anything that a panic could leave half changed.
pub(super) fn locked<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

impl Session {
    pub(super) fn new(settings: Settings) -> Result<Self> {
        let loaded = Loaded { study: (settings.load)(settings.sample)?, sample: settings.sample };
        Ok(Self { settings, loaded: Mutex::new(loaded), loading: Mutex::default(), working: AtomicUsize::new(0) })
    }

    pub(super) fn loaded(&self) -> Loaded {
        locked(&self.loaded).clone()
    }

    /// Requests go on being answered from the earlier data meanwhile, and afterwards if this fails.
    pub(super) fn load(&self, sample: bool) -> Result<()> {
        let _turn = locked(&self.loading);
        let study = (self.settings.load)(sample)?;
        let earlier = std::mem::replace(&mut *locked(&self.loaded), Loaded { study, sample });
        drop(earlier);
        Ok(())
    }

    pub(super) fn description(&self) -> Reply {
        let Loaded { study, sample } = self.loaded();
        let study = study.as_ref();
        reply::json(&json!({
            "records": study.map(|study| study.studied().len()),
            "sample": sample,
            "terrain": study.is_some_and(|study| study.options.terrain.is_some()),
            "inputs": study.map_or(&[][..], |study| &study.records.sources),
            "can_fetch": self.settings.cache.is_some(),
            "example": sample.then(crate::input::sample::example).transpose()?,
            "tiles": self.settings.tile_server,
            "colours": palette(),
            "version": env!("CARGO_PKG_VERSION"),
        }))
    }
}

pub(super) async fn describe(State(session): State<Arc<Session>>) -> Reply {
    session.description()
}
