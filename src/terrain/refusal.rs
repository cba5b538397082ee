//! The two ways in which a file can fail to be terrain.

use crate::error::Error;

#[derive(Debug)]
pub(super) enum Refusal {
    /// It is a sound raster of something else, for this reason. A folder's other rasters are still of use.
    NotHeights(String),
    /// It may be terrain, but cannot be read.
    Unreadable(Error),
}

impl From<Error> for Refusal {
    fn from(error: Error) -> Self {
        Self::Unreadable(error)
    }
}
