//! The FCC's lists of records, as the cache keeps them: one record a line, dated by when it left the FCC.

use std::path::{Path, PathBuf};
use std::time::SystemTime;

use super::client::Client;
use super::store::gzipped;
use crate::error::{Error, Result};
use crate::units::counted;

/// A list that has lost more than this share of its records was probably cut off between two lines.
const MOST_SHRINKAGE: f64 = 0.1;

pub(super) fn is_much_shorter(count: usize, earlier: usize) -> bool {
    (count as f64) < earlier as f64 * (1.0 - MOST_SHRINKAGE)
}

pub(super) struct List {
    pub(super) text: String,
    pub(super) date: SystemTime,
}

impl List {
    pub(super) fn downloaded(text: String) -> Self {
        Self { text, date: SystemTime::now() }
    }

    /// A file that was saved last year is last year's list, whenever it is put in the cache.
    pub(super) fn of_file(path: &Path, read: impl FnOnce(&Path) -> Result<String>) -> Result<Self> {
        let now = SystemTime::now();
        let saved = path.metadata().and_then(|metadata| metadata.modified());
        Ok(Self { text: read(path)?, date: saved.map_or(now, |saved| saved.min(now)) })
    }

    pub(super) fn of_files(paths: &[PathBuf], read: impl Fn(&Path) -> Result<String>) -> Result<Vec<Self>> {
        paths.iter().map(|path| Self::of_file(path, &read)).collect()
    }

    /// The lists as one, which is as old as the oldest. `None` if there are none.
    pub(super) fn joined(lists: impl IntoIterator<Item = Self>) -> Option<Self> {
        lists.into_iter().reduce(|a, b| Self { text: a.text + &b.text, date: a.date.min(b.date) })
    }

    /// Its lines of one kind, if it has any.
    pub(super) fn only(&self, wanted: impl Fn(&str) -> bool) -> Option<Self> {
        let text: String = self.text.split_inclusive('\n').filter(|line| wanted(line)).collect();
        (!text.is_empty()).then_some(Self { text, date: self.date })
    }

    pub(super) fn count(&self) -> usize {
        self.text.lines().count()
    }

    pub(super) fn store(&self, path: &Path) -> Result<()> {
        gzipped(path, self.text.as_bytes(), self.date)
    }

    /// Stores it in place of an earlier list, unless it is much shorter. Gives its size in words.
    pub(super) fn replace(&self, client: &Client<'_>, path: &Path, earlier: Option<&Self>) -> Result<String> {
        let (size, earlier) = (counted(self.count(), "record"), earlier.map_or(0, Self::count));
        if !client.settings.force && is_much_shorter(self.count(), earlier) {
            return Err(Error::Invalid(format!(
                "the new list holds {size}, where the one fetched earlier holds {earlier}. It may \
                 be cut short, so the earlier one is kept. Try again later, or give --force"
            )));
        }
        self.store(path).map(|()| size)
    }
}
