//! The rasters in a folder.

use std::path::{Path, PathBuf};

use super::raster::Raster;
use crate::advice::GIVE_RASTER;
use crate::error::{Error, Result};

/// How deep a folder is searched. A limit ends a circle of links.
const FOLDER_DEPTH: usize = 6;

/// Finest first.
pub(super) fn rasters(path: &Path) -> Result<Vec<Raster>> {
    let mut found = files(path)?.iter().map(|file| Raster::open(file)).collect::<Result<Vec<_>>>()?;
    found.sort_by(|a, b| a.layout.spacing_km().total_cmp(&b.layout.spacing_km()));
    Ok(found)
}

pub(super) fn files(path: &Path) -> Result<Vec<PathBuf>> {
    let found = files_in(path, FOLDER_DEPTH)?;
    if found.is_empty() {
        return Err(Error::file(path, format!("this folder holds no .tif, .hgt or .hgt.gz file. {GIVE_RASTER}")));
    }
    Ok(found)
}

fn files_in(folder: &Path, depth: usize) -> Result<Vec<PathBuf>> {
    let listing = folder
        .read_dir()
        .and_then(|entries| entries.map(|entry| Ok(entry?.path())).collect::<std::io::Result<Vec<_>>>());
    let mut entries = listing.map_err(|cause| Error::read(folder, cause))?;
    entries.sort();
    let mut files = Vec::new();
    for path in entries {
        let name = path.file_name().unwrap_or_default().to_string_lossy().to_lowercase();
        if name.starts_with('.') {
            continue;
        }
        if path.is_dir() && depth > 0 {
            files.append(&mut files_in(&path, depth - 1)?);
        } else if [".tif", ".tiff", ".hgt", ".hgt.gz"].iter().any(|ending| name.ends_with(ending)) {
            files.push(path);
        }
    }
    Ok(files)
}
