//! An output folder whose files are replaced only once all the new ones are whole.

use std::fs::{self, File};
use std::io::{self, BufWriter, Write};
use std::path::{Path, PathBuf};
use std::sync::{Mutex, PoisonError};

use tempfile::TempDir;

use crate::error::{Error, Result};

/// Lists what a run wrote, so that the next can remove what it does not write again.
const MANIFEST: &str = ".fmcontour-files";

pub(crate) struct Folder {
    target: PathBuf,
    staging: TempDir,
    names: Mutex<Vec<String>>,
}

impl Folder {
    pub(crate) fn new(target: &Path) -> Result<Self> {
        let staging = fs::create_dir_all(target).and_then(|()| TempDir::with_prefix_in(".fmcontour-", target));
        Ok(Self {
            target: target.to_owned(),
            staging: staging.map_err(|cause| Error::write(target, cause))?,
            names: Mutex::default(),
        })
    }

    /// `name` may be in a subfolder.
    pub(crate) fn file(&self, name: &str, write: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> Result<()> {
        let path = self.staging.path().join(name);
        let attempt = || {
            fs::create_dir_all(path.parent().unwrap_or(&path))?;
            let mut out = BufWriter::with_capacity(1 << 16, File::create(&path)?);
            write(&mut out)?;
            out.flush()
        };
        attempt().map_err(|cause| Error::write(self.target.join(name), cause))?;
        self.names.lock().unwrap_or_else(PoisonError::into_inner).push(name.to_owned());
        Ok(())
    }

    /// Moves the files into place. An earlier run's exhibit must not stand beside this run's verdict,
    /// so whatever that run wrote and this one did not is removed, unless `keep` names it.
    pub(crate) fn commit(self, keep: &[&Path]) -> Result<()> {
        let mut names = self.names.into_inner().unwrap_or_else(PoisonError::into_inner);
        names.sort();
        for path in names.iter().map(|name| self.target.join(name)) {
            let folder = fs::create_dir_all(path.parent().unwrap_or(&path));
            folder
                .and_then(|()| if path.is_dir() { Err(io::Error::other("a folder has that name")) } else { Ok(()) })
                .map_err(|cause| Error::write(&path, cause))?;
        }
        let manifest = self.target.join(MANIFEST);
        let earlier = fs::read_to_string(&manifest).unwrap_or_default();
        for name in &names {
            fs::rename(self.staging.path().join(name), self.target.join(name))
                .map_err(|cause| Error::write(self.target.join(name), cause))?;
        }
        let inside =
            |name: &str| Path::new(name).components().all(|part| matches!(part, std::path::Component::Normal(_)));
        for path in earlier
            .lines()
            .filter(|name| inside(name) && !names.iter().any(|new| new == name))
            .map(|name| self.target.join(name))
        {
            let is_input = keep.iter().any(|kept| kept.canonicalize().ok() == path.canonicalize().ok());
            // A proposal is the user's to keep, and a file that is already gone is no fault.
            if !is_input
                && path.extension().is_none_or(|extension| extension != "toml")
                && fs::remove_file(&path).is_ok()
            {
                path.parent().filter(|parent| *parent != self.target).map(fs::remove_dir);
            }
        }
        fs::write(&manifest, names.join("\n") + "\n").map_err(|cause| Error::write(&manifest, cause))
    }
}

/// Replaces one file, whole or not at all.
pub(crate) fn replace(path: &Path, bytes: &[u8]) -> Result<()> {
    let attempt = || {
        let folder = path.parent().filter(|parent| !parent.as_os_str().is_empty()).unwrap_or(Path::new("."));
        fs::create_dir_all(folder)?;
        let staging = TempDir::with_prefix_in(".fmcontour-", folder)?;
        let staged = staging.path().join("new");
        let mut file = File::create(&staged)?;
        file.write_all(bytes)?;
        file.sync_all()?;
        fs::rename(staged, path)
    };
    attempt().map_err(|cause| Error::write(path, cause))
}
