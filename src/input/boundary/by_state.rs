//! The folder of places that `fetch` keeps: a gzipped GeoJSON file for each state, named by its postal code.

use std::path::{Path, PathBuf};

use crate::atlas::{Places, PlacesByState, postal_code};
use crate::error::Result;
use crate::input::archive::files_of;

const ENDING: &str = ".geojson.gz";

pub(crate) fn file(folder: &Path, state: &str) -> PathBuf {
    folder.join(format!("{state}{ENDING}"))
}

/// Lists the folder, and reads nothing yet.
pub(crate) fn open(folder: &Path) -> Result<PlacesByState> {
    let with_state = |file: PathBuf| Some((postal_code(file.file_name()?.to_str()?.strip_suffix(ENDING)?)?, file));
    Ok(PlacesByState::new(files_of(folder)?.into_iter().filter_map(with_state), |file| Places::read(file)))
}
