//! The folder that holds fetched data. `docs/fetch.md` describes its format.

use std::fs::{self, File, TryLockError};
use std::path::{Path, PathBuf};
use std::time::Duration;

use crate::error::{Error, Result, quoted};
use crate::input;
use crate::output::staging::replace;

/// The version of the folder's layout and of every file in it.
const FORMAT: &str = "1";
/// The variable that names the folder.
pub(crate) const VARIABLE: &str = "FMCONTOUR_CACHE";
/// An unfinished download as old as this is of a file that has changed or gone.
const ABANDONED: Duration = Duration::from_secs(7 * 24 * 60 * 60);

/// What the cache can hold.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Kept {
    /// The two lists that follow, joined, and as old as the older.
    Stations,
    FmList,
    TvList,
    /// The hash of the last joined file whose two lists both came straight from the server.
    Whole,
    Am,
    Patterns,
    Contours,
    /// Which filings are under 73.215.
    Flags,
    Terrain,
    Population,
    Blocks,
    Places,
    Towers,
}

#[derive(Debug, Clone)]
pub(crate) struct Cache {
    root: PathBuf,
    /// Whether a command finds it only by `--cache`.
    by_flag: bool,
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
            _ => {
                let by_flag = folder.is_some() && std::env::var_os(VARIABLE).is_none_or(|named| root != named);
                Ok(Some(Self { root, by_flag }))
            }
        }
    }

    pub(crate) fn root(&self) -> &Path {
        &self.root
    }

    /// A command for the user to run on this cache.
    pub(crate) fn command(&self, arguments: &str) -> String {
        let flag = if self.by_flag { format!(" --cache {}", argument(&self.root)) } else { String::new() };
        format!("fmcontour {arguments}{flag}")
    }

    pub(crate) fn path(&self, kept: Kept) -> PathBuf {
        self.root.join(match kept {
            Kept::Stations => "stations.txt.gz",
            Kept::FmList => "lists/fm.txt.gz",
            Kept::TvList => "lists/tv.txt.gz",
            Kept::Whole => "lists/whole",
            Kept::Am => "lists/am.txt.gz",
            Kept::Patterns => "patterns.csv.gz",
            Kept::Contours => "contour_points",
            Kept::Flags => "contour_protection.dat.gz",
            Kept::Terrain => "terrain",
            Kept::Population => "population.csv.gz",
            Kept::Blocks => "blocks",
            Kept::Places => "places",
            Kept::Towers => "towers.csv.gz",
        })
    }

    /// Its path, if it has been fetched.
    pub(crate) fn get(&self, kept: Kept) -> Option<PathBuf> {
        let path = self.path(kept);
        let ending = match kept {
            Kept::Blocks => input::block_file::EXTENSION,
            Kept::Places => "gz",
            _ => "tif",
        };
        let has_part = || {
            path.read_dir().is_ok_and(|entries| {
                entries.flatten().any(|entry| entry.path().extension().is_some_and(|end| end == ending))
            })
        };
        (path.is_file() || has_part()).then_some(path)
    }

    /// Whether the stations are the server's answer for the nation. A file saved by hand may be of one state.
    pub(crate) fn has_whole_lists(&self) -> bool {
        fs::read_to_string(self.path(Kept::Whole)).is_ok_and(|noted| Some(noted) == self.stations_hash())
    }

    pub(crate) fn note_whole_lists(&self) -> Result<()> {
        self.stations_hash().map_or(Ok(()), |hash| replace(&self.path(Kept::Whole), hash.as_bytes()))
    }

    fn stations_hash(&self) -> Option<String> {
        input::source("", &self.path(Kept::Stations), true).sha256
    }

    /// Where downloads wait until they are whole and verified.
    pub(crate) fn partial(&self) -> PathBuf {
        self.root.join("partial")
    }

    /// Makes the folder, and keeps other fetches out of it for as long as the result is held.
    pub(crate) fn lock(&self) -> Result<File> {
        let lock = fs::create_dir_all(self.partial())
            .and_then(|()| File::options().create(true).write(true).truncate(false).open(self.root.join("lock")))
            .map_err(|cause| Error::write(&self.root, cause))?;
        // A file system that has no locks still gets whole files, since each is renamed into place.
        if let Err(TryLockError::WouldBlock) = lock.try_lock() {
            return Err(Error::file(&self.root, "another fetch is using this cache. Wait for it to end"));
        }
        replace(&self.root.join("format"), format!("{FORMAT}\n").as_bytes())?;
        self.clear_abandoned();
        Ok(lock)
    }

    fn clear_abandoned(&self) {
        for entry in self.partial().read_dir().into_iter().flatten().flatten() {
            let written = entry.metadata().and_then(|metadata| metadata.modified());
            if written.is_ok_and(|time| time.elapsed().is_ok_and(|age| age > ABANDONED)) {
                let _ = fs::remove_file(entry.path());
            }
        }
    }
}

/// A path as it is typed in a command. Double quotes work in Windows' shells and in Unix's.
pub(crate) fn argument(path: &Path) -> String {
    let text = path.display().to_string();
    if text.chars().all(|c| c.is_alphanumeric() || "/\\:._-".contains(c)) {
        return text;
    }
    // On Windows, a backslash before the closing quote would escape it.
    format!("\"{}\"", text.trim_end_matches('\\'))
}
