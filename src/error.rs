//! The ways a run can fail.

use std::fmt::Display;
use std::path::{Path, PathBuf};

/// A result with this crate's [`Error`].
pub type Result<T, E = Error> = std::result::Result<T, E>;

/// Why there is no answer. Each message says what to do about it.
///
/// ```
/// use fmcontour::{Error, Records};
///
/// let Err(Error::File { path, line, message, .. }) = Records::read(["absent.csv"]) else { panic!() };
/// assert_eq!((path.to_str(), line), (Some("absent.csv"), None));
/// assert!(message.starts_with("cannot be read"));
/// ```
#[derive(Debug, Clone, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// A file could not be read or written, or holds something that cannot be used.
    #[error("{}{}: {message}", path.display(), line.map(|n| format!(", line {n}")).unwrap_or_default())]
    #[non_exhaustive]
    File {
        /// The file.
        path: PathBuf,
        /// The line or row, counted from 1, where one is at fault.
        line: Option<usize>,
        /// The fault and its fix.
        message: String,
    },
    /// A value or a request cannot be used.
    #[error("{0}")]
    Invalid(String),
    /// A height is needed on land that no raster covers.
    #[error(
        "no terrain at {latitude:.3}, {longitude:.3}, which is on land within 16 km of {station}. \
         Add tile {tile} (USGS name {usgs_tile}) to the terrain"
    )]
    #[non_exhaustive]
    MissingTerrain {
        /// The station that needs it.
        station: String,
        /// Degrees north.
        latitude: f64,
        /// Degrees east.
        longitude: f64,
        /// The one-degree tile, named by its south-west corner.
        tile: String,
        /// The same tile, named by its north-west corner.
        usgs_tile: String,
    },
    /// A download failed. Data fetched earlier is untouched.
    #[error("could not fetch {url}: {message}")]
    #[non_exhaustive]
    Download {
        /// The address.
        url: String,
        /// The fault and its fix.
        message: String,
    },
}

impl Error {
    pub(crate) fn file(path: impl AsRef<Path>, message: impl Display) -> Self {
        Self::File { path: path.as_ref().to_owned(), line: None, message: message.to_string() }
    }

    pub(crate) fn line(path: impl AsRef<Path>, line: usize, message: impl Display) -> Self {
        Self::File { path: path.as_ref().to_owned(), line: Some(line), message: message.to_string() }
    }

    pub(crate) fn read(path: impl AsRef<Path>, cause: impl Display) -> Self {
        Self::file(path, format!("cannot be read: {cause}. Check the path, and that the file is whole"))
    }

    pub(crate) fn write(path: impl AsRef<Path>, cause: impl Display) -> Self {
        Self::file(path, format!("cannot be written: {cause}. Check the folder, its permissions and its free space"))
    }

    /// The same fault, said of the named station.
    pub(crate) fn of_station(self, name: &str) -> Self {
        match self {
            Self::MissingTerrain { latitude, longitude, tile, usgs_tile, .. } => {
                Self::MissingTerrain { station: name.to_owned(), latitude, longitude, tile, usgs_tile }
            }
            Self::Invalid(message) => Self::Invalid(format!("{name}: {message}")),
            other => other,
        }
    }
}

/// Users' text as a message quotes it: in quotes, on one line, and cut short if long.
pub(crate) fn quoted(text: &str) -> String {
    let shown: String = text.chars().take(60).map(|c| if c.is_control() { ' ' } else { c }).collect();
    let more = if text.chars().nth(60).is_some() { "…" } else { "" };
    format!("\"{shown}{more}\"")
}

/// Parallel results in order, or the first error in that order, whatever the number of threads.
pub(crate) fn in_order<T: Send>(work: impl rayon::iter::ParallelIterator<Item = Result<T>>) -> Result<Vec<T>> {
    work.collect::<Vec<_>>().into_iter().collect()
}
