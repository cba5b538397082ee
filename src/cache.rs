//! The folder that holds fetched data. `docs/fetch.md` describes its format.

use std::fs::{self, File, TryLockError};
use std::path::{Path, PathBuf};

use crate::error::{Error, Result, quoted};
use crate::output::staging::replace;

/// The version of the folder's layout and of every file in it.
const FORMAT: &str = "1";

/// What the cache can hold.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Kept {
    Stations,
    Patterns,
    Contours,
    Terrain,
    Population,
}

#[derive(Debug, Clone)]
pub(crate) struct Cache {
    root: PathBuf,
}

impl Cache {
    /// The given folder, or else the user's own. It need not exist yet.
    pub(crate) fn at(folder: Option<&Path>) -> Result<Option<Self>> {
        let own = || directories::ProjectDirs::from("", "", "fmcontour").map(|folders| folders.cache_dir().to_owned());
        let Some(root) = folder.map(Path::to_owned).or_else(own) else { return Ok(None) };
        match fs::read_to_string(root.join("format")) {
            Ok(format) if format.trim() != FORMAT => {
                let message = format!(
                    "this cache has format {}, and this version reads format \
                     {FORMAT}. Update fmcontour, or give another --cache",
                    quoted(format.trim())
                );
                Err(Error::file(root, message))
            }
            _ => Ok(Some(Self { root })),
        }
    }

    pub(crate) fn path(&self, kept: Kept) -> PathBuf {
        self.root.join(match kept {
            Kept::Stations => "stations.txt.gz",
            Kept::Patterns => "patterns.csv.gz",
            Kept::Contours => "contour_points",
            Kept::Terrain => "terrain",
            Kept::Population => "population.csv.gz",
        })
    }

    /// Its path, if it has been fetched.
    pub(crate) fn get(&self, kept: Kept) -> Option<PathBuf> {
        let path = self.path(kept);
        let has_tile = || {
            path.read_dir().is_ok_and(|entries| {
                entries.flatten().any(|entry| entry.path().extension().is_some_and(|end| end == "tif"))
            })
        };
        (path.is_file() || has_tile()).then_some(path)
    }

    /// Where downloads wait until they are whole and verified.
    pub(crate) fn partial(&self) -> PathBuf {
        self.root.join("partial")
    }

    /// Makes the folder, and keeps other fetches out of it for as long as the result is held.
    pub(crate) fn lock(&self) -> Result<File> {
        let lock = fs::create_dir_all(self.partial())
            .and_then(|()| File::create(self.root.join("lock")))
            .map_err(|cause| Error::write(&self.root, cause))?;
        // A file system that has no locks still gets whole files, since each is renamed into place.
        if let Err(TryLockError::WouldBlock) = lock.try_lock() {
            return Err(Error::file(&self.root, "another fetch is using this cache. Wait for it to end"));
        }
        replace(&self.root.join("format"), format!("{FORMAT}\n").as_bytes())?;
        Ok(lock)
    }
}
