//! An output folder whose files are replaced all together, once the new ones are whole, or not at all.

use std::collections::BTreeSet;
use std::fs::{self, File};
use std::io::{self, BufWriter, Write};
use std::path::{Component, Path, PathBuf};
use std::sync::{Mutex, OnceLock, PoisonError};
use std::time::SystemTime;

use tempfile::TempDir;

use super::moves::{self, Blocked, Move};
use crate::advice::ANOTHER_FOLDER;
use crate::error::{Error, Result};

/// Lists each file that was written and its [`Author`], so that the next run can remove what it does not write again.
const MANIFEST: &str = ".fmcontour-files";
/// The part of the staging folder where the earlier files wait until the new ones are all in place.
const EARLIER: &str = ".earlier";

/// The kind of study that fills a folder. Each clears away its own earlier files, and leaves those of the others.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub(super) enum Author {
    /// A check or a scan.
    #[default]
    Report,
    Sites,
    Contours,
    Design,
}

impl Author {
    /// What follows a tab after a file's name in the manifest. A report's files have neither.
    fn mark(self) -> Option<&'static str> {
        match self {
            Self::Report => None,
            Self::Sites => Some("sites"),
            Self::Contours => Some("contours"),
            Self::Design => Some("pattern"),
        }
    }
}

/// A line of the manifest, as a name and its author's mark.
fn entry(line: &str) -> (&str, Option<&str>) {
    line.split_once('\t').map_or((line, None), |(name, mark)| (name, Some(mark)))
}

pub(crate) struct Folder {
    target: PathBuf,
    staging: TempDir,
    names: Mutex<Vec<String>>,
    author: OnceLock<Author>,
}

impl Folder {
    pub(crate) fn new(target: &Path) -> Result<Self> {
        let staging = fs::create_dir_all(target).and_then(|()| TempDir::with_prefix_in(".fmcontour-", target));
        Ok(Self {
            target: target.to_owned(),
            staging: staging.map_err(|cause| Error::write(target, cause))?,
            names: Mutex::default(),
            author: OnceLock::new(),
        })
    }

    pub(super) fn sign(&self, author: Author) {
        self.author.get_or_init(|| author);
    }

    /// A nameless file on the folder's own disk, which is gone once it is closed.
    pub(super) fn scratch(&self) -> Result<File> {
        tempfile::tempfile_in(self.staging.path()).map_err(|cause| Error::write(&self.target, cause))
    }

    /// Why a file could not be made: a fault of the study itself, or else of writing.
    pub(super) fn unwritten(&self, name: &str, cause: io::Error) -> Error {
        cause.downcast().unwrap_or_else(|cause| Error::write(self.target.join(name), cause))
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
        attempt().map_err(|cause| self.unwritten(name, cause))?;
        self.names.lock().unwrap_or_else(PoisonError::into_inner).push(name.to_owned());
        Ok(())
    }

    /// Moves the files into place, unless one would replace any of `inputs`.
    pub(crate) fn commit(self, inputs: &[&Path]) -> Result<()> {
        self.commit_by(inputs, moves::rename)
    }

    fn commit_by(self, inputs: &[&Path], rename: impl FnMut(&Path, &Path) -> io::Result<()>) -> Result<()> {
        let inputs: Vec<PathBuf> = inputs.iter().filter_map(|input| input.canonicalize().ok()).collect();
        let is_input = |name: &String| self.target.join(name).canonicalize().is_ok_and(|path| inputs.contains(&path));
        let mut new = self.names.lock().unwrap_or_else(PoisonError::into_inner).clone();
        new.sort();
        if let Some(name) = new.iter().find(|name| is_input(name)) {
            let message = format!("this is an input, and the results would replace it. {ANOTHER_FOLDER}");
            return Err(Error::file(self.target.join(name), message));
        }
        // An earlier report's exhibit must not stand beside this one's verdict.
        let mut leaving = self.relist(&new)?;
        leaving.retain(|name| !is_input(name));
        new.push(MANIFEST.to_owned());
        if let Some(path) = new.iter().map(|name| self.target.join(name)).find(|path| path.is_dir()) {
            return Err(Error::write(path, "a folder has that name"));
        }
        leaving.extend(new.iter().cloned());
        let target = self.target.clone();
        let earlier = self.present(&leaving);
        let outcome = self.exchange(&earlier, &new, rename);
        // A subfolder that still holds something stays.
        for folder in leaving.iter().filter_map(|name| name.rsplit_once('/')) {
            let _ = fs::remove_dir(target.join(folder.0));
        }
        outcome
    }

    /// Stages the manifest of a folder with these new files, and gives what their author last wrote here.
    fn relist(&self, new: &[String]) -> Result<Vec<String>> {
        let mark = self.author.get().copied().unwrap_or_default().mark();
        let is_inside = |name: &str| Path::new(name).components().all(|part| matches!(part, Component::Normal(_)));
        let manifest = fs::read_to_string(self.target.join(MANIFEST)).unwrap_or_default();
        let lines = manifest.lines().filter(|line| !line.is_empty() && is_inside(entry(line).0));
        let (own, mut others): (Vec<_>, Vec<_>) = lines.partition(|line| entry(line).1 == mark);
        others.retain(|line| !new.iter().any(|name| name == entry(line).0));
        let suffix = mark.map(|mark| format!("\t{mark}")).unwrap_or_default();
        self.file(MANIFEST, |out| {
            others.iter().try_for_each(|line| writeln!(out, "{line}"))?;
            new.iter().try_for_each(|name| writeln!(out, "{name}{suffix}"))
        })?;
        Ok(own.into_iter().map(|line| entry(line).0.to_owned()).collect())
    }

    /// Those of the names that are files in the folder, each once.
    fn present(&self, names: &[String]) -> BTreeSet<String> {
        let is_file = |name: &&String| self.target.join(name).symlink_metadata().is_ok_and(|found| !found.is_dir());
        names.iter().filter(is_file).cloned().collect()
    }

    /// Every earlier file leaves before any new one comes, so even a crash never mixes two studies.
    fn exchange(
        self,
        earlier: &BTreeSet<String>,
        new: &[String],
        mut rename: impl FnMut(&Path, &Path) -> io::Result<()>,
    ) -> Result<()> {
        let (staged, aside) = (self.staging.path(), self.staging.path().join(EARLIER));
        let out = earlier.iter().map(|name| Move { from: self.target.join(name), to: aside.join(name) });
        let into = new.iter().map(|name| Move { from: staged.join(name), to: self.target.join(name) });
        let steps: Vec<Move> = out.chain(into).collect();
        for folder in steps.iter().filter_map(|step| step.to.parent()) {
            fs::create_dir_all(folder).map_err(|cause| Error::write(folder, cause))?;
        }
        // Where case does not count, two names may be one file, which the first of them moves.
        let once = |from: &Path, to: &Path| match rename(from, to) {
            Err(cause) if cause.kind() == io::ErrorKind::NotFound && to.exists() => Ok(()),
            outcome => outcome,
        };
        let Err(Blocked { index, cause, undone }) = moves::all_or_none(&steps, once) else { return Ok(()) };
        let path = if index < earlier.len() { &steps[index].from } else { &steps[index].to };
        if undone {
            return Err(held(path, &cause, "The folder is as it was"));
        }
        let _ = self.staging.keep();
        Err(held(path, &cause, &format!("Some earlier files could not be put back, and are in {}", aside.display())))
    }
}

fn held(path: &Path, cause: &io::Error, state: &str) -> Error {
    Error::file(
        path,
        format!(
            "cannot be replaced: {cause}. If it is open in a spreadsheet or \
             another program, close it and run this again. {state}"
        ),
    )
}

/// Replaces one file, whole or not at all.
pub(crate) fn replace(path: &Path, bytes: &[u8]) -> Result<()> {
    replace_dated(path, bytes, SystemTime::now())
}

/// As [`replace`], with this as the file's date.
pub(crate) fn replace_dated(path: &Path, bytes: &[u8], date: SystemTime) -> Result<()> {
    let stage = || {
        let folder = path.parent().filter(|parent| !parent.as_os_str().is_empty()).unwrap_or(Path::new("."));
        fs::create_dir_all(folder)?;
        let staging = TempDir::with_prefix_in(".fmcontour-", folder)?;
        let mut file = File::create(staging.path().join("new"))?;
        file.write_all(bytes)?;
        file.set_modified(date)?;
        file.sync_all().map(|()| staging)
    };
    let staging = stage().map_err(|cause| Error::write(path, cause))?;
    moves::rename(&staging.path().join("new"), path).map_err(|cause| held(path, &cause, "It is as it was"))
}

#[cfg(test)]
mod tests {
    use std::collections::BTreeMap;

    use super::*;

    const FIRST: [&str; 4] = ["exhibit.html", "findings.csv", "report.json", "001-A/map.svg"];
    const SECOND: [&str; 4] = ["checks.csv", "findings.csv", "report.json", "001-B/map.svg"];

    fn staged(target: &Path, names: [&str; 4], text: &str) -> Folder {
        let folder = Folder::new(target).unwrap();
        names.iter().for_each(|name| folder.file(name, |out| out.write_all(text.as_bytes())).unwrap());
        folder
    }

    /// Every file and subfolder, with each file's text.
    fn contents(folder: &Path) -> BTreeMap<PathBuf, Option<String>> {
        let mut found = BTreeMap::new();
        for path in folder.read_dir().unwrap().map(|entry| entry.unwrap().path()) {
            if path.is_dir() {
                found.extend(contents(&path));
            }
            found.insert(path.clone(), fs::read_to_string(&path).ok());
        }
        found
    }

    #[test]
    fn whichever_rename_fails_the_folder_is_as_it_was() {
        let desk = TempDir::new().unwrap();
        staged(desk.path(), FIRST, "first").commit(&[]).unwrap();
        let before = contents(desk.path());
        // Four files and the manifest leave, and as many come.
        for failing in 1..=10 {
            let (mut calls, mut blocked) = (0, PathBuf::new());
            let outcome = staged(desk.path(), SECOND, "second").commit_by(&[], |from, to| {
                calls += 1;
                if calls != failing {
                    return fs::rename(from, to);
                }
                blocked = if failing <= 5 { from } else { to }.to_owned();
                Err(io::ErrorKind::ResourceBusy.into())
            });
            let message = outcome.unwrap_err().to_string();
            assert!(message.starts_with(blocked.to_str().unwrap()) && message.contains("close it"), "{message}");
            assert_eq!(contents(desk.path()), before);
        }
        staged(desk.path(), SECOND, "second").commit(&[]).unwrap();
        let after = contents(desk.path());
        assert!(SECOND.iter().all(|name| after[&desk.path().join(name)].as_deref() == Some("second")));
        // Besides those, the manifest and the one subfolder.
        assert_eq!(after.len(), SECOND.len() + 2);
    }

    #[test]
    fn files_that_cannot_be_put_back_are_kept() {
        let desk = TempDir::new().unwrap();
        staged(desk.path(), FIRST, "first").commit(&[]).unwrap();
        let mut calls = 0;
        let outcome = staged(desk.path(), SECOND, "second").commit_by(&[], |from, to| {
            calls += 1;
            if calls < 4 { fs::rename(from, to) } else { Err(io::ErrorKind::ResourceBusy.into()) }
        });
        let message = outcome.unwrap_err().to_string();
        let aside = Path::new(message.split_once("and are in ").unwrap().1);
        assert_eq!(fs::read_to_string(aside.join("exhibit.html")).unwrap(), "first");
    }
}
