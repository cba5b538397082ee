//! Renames that all happen or are all undone.
//!
//! Windows will not rename a file that a spreadsheet holds open, so any one of them may fail.

use std::path::{Path, PathBuf};
use std::time::Duration;
use std::{fs, io};

/// Windows' errors for a file that another program has open: access denied, and a sharing violation.
const HELD_OPEN: [i32; 2] = [5, 32];
/// A virus scanner or an indexer holds a new file for a moment, so a rename is tried this often, this far apart.
const TRIES: usize = 5;
const PAUSE: Duration = Duration::from_millis(200);

pub(super) struct Move {
    pub(super) from: PathBuf,
    pub(super) to: PathBuf,
}

pub(super) struct Blocked {
    /// The place in the list of the move that failed.
    pub(super) index: usize,
    pub(super) cause: io::Error,
    /// Whether every move before it was undone.
    pub(super) undone: bool,
}

/// [`fs::rename`], which waits out a brief hold.
pub(super) fn rename(from: &Path, to: &Path) -> io::Result<()> {
    let held = |cause: &io::Error| cfg!(windows) && cause.raw_os_error().is_some_and(|code| HELD_OPEN.contains(&code));
    for _ in 1..TRIES {
        match fs::rename(from, to) {
            Err(cause) if held(&cause) => std::thread::sleep(PAUSE),
            outcome => return outcome,
        }
    }
    fs::rename(from, to)
}

pub(super) fn all_or_none(
    moves: &[Move],
    mut rename: impl FnMut(&Path, &Path) -> io::Result<()>,
) -> Result<(), Blocked> {
    for (index, step) in moves.iter().enumerate() {
        if let Err(cause) = rename(&step.from, &step.to) {
            let stuck = moves[..index].iter().rev().filter(|done| rename(&done.to, &done.from).is_err()).count();
            return Err(Blocked { index, cause, undone: stuck == 0 });
        }
    }
    Ok(())
}
