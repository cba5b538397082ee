//! Towers: the FCC's Antenna Structure Register, or a table of them.

mod register;
mod table;

use std::path::{Path, PathBuf};

pub(crate) use table::COLUMNS;

use crate::error::{Error, Result};
use crate::station::Tower;

/// What [`Tower::read_all`] found in a file.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Towers {
    /// Those that are built: one or more, in the file's order.
    pub towers: Vec<Tower>,
    /// What could not be used.
    pub warnings: Vec<String>,
}

impl Tower {
    /// Reads the FCC's `r_tower.zip`, a folder of its `RA.dat` and `CO.dat`, or a table of towers.
    ///
    /// ```
    /// # let folder = tempfile::tempdir()?;
    /// let path = folder.path().join("towers.csv");
    /// std::fs::write(&path, "name,lat,lon,height (ft)\nINVENTED,40.8351,-76.2126,250\n")?;
    /// assert_eq!(fmcontour::Tower::read_all(path)?.towers[0].structure_m, 76.2);
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn read_all(path: impl AsRef<Path>) -> Result<Towers> {
        read(path.as_ref(), &[])
    }
}

/// The register's two tables may be named apart.
pub(crate) fn read(path: &Path, more: &[PathBuf]) -> Result<Towers> {
    let found = match (register::read(path, more)?, more) {
        (Some(found), _) => found,
        (None, []) => table::read(path)?,
        (None, [second, ..]) => return Err(Error::file(second, "a table of towers is one file. Give just one")),
    };
    if found.towers.is_empty() {
        return Err(Error::file(path, "it holds no tower that is built. Check that it is the right file, and whole"));
    }
    Ok(found)
}
