//! An output folder whose files are replaced only once all the new ones are whole.

use std::fs::{self, File};
use std::io::{self, BufWriter, Write};
use std::path::{Component, Path, PathBuf};
use std::sync::{Mutex, PoisonError};

use tempfile::TempDir;

use crate::advice::ANOTHER_FOLDER;
use crate::error::{Error, Result};

/// Lists what a check or a scan wrote, so that the next can remove what it does not write again.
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
            let mut out = BufWriter::with_capacity(super::BUFFER_BYTES, File::create(&path)?);
            write(&mut out)?;
            out.flush()
        };
        attempt().map_err(|cause| Error::write(self.target.join(name), cause))?;
        self.names.lock().unwrap_or_else(PoisonError::into_inner).push(name.to_owned());
        Ok(())
    }

    /// Moves the files into place, unless one would replace any of `inputs`.
    pub(crate) fn commit(self, inputs: &[&Path]) -> Result<()> {
        let mut names = self.names.into_inner().unwrap_or_else(PoisonError::into_inner);
        names.sort();
        let inputs = Inputs(inputs.iter().filter_map(|input| input.canonicalize().ok()).collect());
        names.iter().try_for_each(|name| make_way(&self.target.join(name), &inputs))?;
        for (staged, path) in names.iter().map(|name| (self.staging.path().join(name), self.target.join(name))) {
            fs::rename(staged, &path).map_err(|cause| Error::write(&path, cause))?;
        }
        if names.iter().any(|name| name == "report.json") { sweep(&self.target, &names, &inputs) } else { Ok(()) }
    }
}

/// The files that a study read, by their canonical paths.
struct Inputs(Vec<PathBuf>);

impl Inputs {
    fn include(&self, path: &Path) -> bool {
        path.canonicalize().is_ok_and(|path| self.0.contains(&path))
    }
}

/// Makes sure that a file can be moved to `path`.
fn make_way(path: &Path, inputs: &Inputs) -> Result<()> {
    if inputs.include(path) {
        return Err(Error::file(path, format!("this is an input, and the results would replace it. {ANOTHER_FOLDER}")));
    } else if path.is_dir() {
        return Err(Error::write(path, "a folder has that name"));
    }
    fs::create_dir_all(path.parent().unwrap_or(path)).map_err(|cause| Error::write(path, cause))
}

/// Removes what an earlier report wrote and this one did not: an old exhibit must not stand beside a new verdict.
fn sweep(folder: &Path, names: &[String], inputs: &Inputs) -> Result<()> {
    let manifest = folder.join(MANIFEST);
    let earlier = fs::read_to_string(&manifest).unwrap_or_default();
    let inside = |name: &str| Path::new(name).components().all(|part| matches!(part, Component::Normal(_)));
    let stale = earlier.lines().filter(|name| inside(name) && !names.iter().any(|new| new == name));
    for path in stale.map(|name| folder.join(name)).filter(|path| !inputs.include(path)) {
        // A file that is already gone is no fault, and nor is a subfolder that still holds something.
        let _ = fs::remove_file(&path);
        let _ = path.parent().filter(|parent| *parent != folder).map(fs::remove_dir);
    }
    fs::write(&manifest, names.join("\n") + "\n").map_err(|cause| Error::write(&manifest, cause))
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
