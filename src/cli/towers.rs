//! The flag that names the towers to search.

use std::path::{Path, PathBuf};

use clap::Args;

use super::data::{Data, Extras};
use crate::cache::Kept;
use crate::error::{Error, Result};
use crate::station::Tower;

/// Stands for the cache's register, unless a file has that name.
const FETCHED: &str = "fetched";

#[derive(Args)]
pub(super) struct TowerFile {
    /// Search built towers in place of a grid (needs terrain): the FCC's r_tower.zip or its folder, a table, or with
    /// no FILE the fetched ones. Each is tried at --agl, or without that at its best height
    #[arg(long, value_name = "FILE", num_args = 0..=1, default_missing_value = FETCHED, conflicts_with_all = ["haat", "step"])]
    towers: Option<PathBuf>,
}

impl TowerFile {
    pub(super) fn path(&self) -> Option<&Path> {
        self.towers.as_deref()
    }

    /// The towers, if any were asked for. The file and its warnings are added to `extras`.
    pub(super) fn read(&self, data: &Data, extras: &mut Extras<'_>) -> Result<Option<Vec<Tower>>> {
        let Some(path) = self.path() else { return Ok(None) };
        let path = if path == FETCHED && !path.exists() { fetched(data)? } else { path.to_owned() };
        let mut found = Tower::read_all(&path)?;
        extras.warnings.append(&mut found.warnings);
        extras.found_files.push(("towers", path));
        Ok(Some(found.towers))
    }
}

fn fetched(data: &Data) -> Result<PathBuf> {
    let fix =
        if data.takes_fetched_data() { "Run `fmcontour fetch towers`" } else { "Leave out --sample and --no-cache" };
    let absent = || Error::Invalid(format!("there are no fetched towers to use. {fix}, or give --towers a file"));
    data.fetched(Kept::Towers, "towers")?.ok_or_else(absent)
}
