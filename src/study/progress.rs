//! How far long work has come.

use std::fmt;
use std::panic::AssertUnwindSafe;
use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering};

use super::Study;

/// A callback that is told of each [`Step`], from whichever thread took it.
///
/// ```
/// use std::sync::mpsc;
///
/// use fmcontour::{Options, Progress, Records, Study};
///
/// let (sender, steps) = mpsc::channel();
/// let mut options = Options::default();
/// options.progress = Some(Progress::new(move |step| sender.send(step).unwrap()));
/// let report = Study::new(Records::sample()?, options).scan(None)?;
/// let first = steps.recv().unwrap();
/// assert_eq!((first.stage, first.done, first.total), ("Finding neighbours", 0, report.applicants));
/// # Ok::<(), fmcontour::Error>(())
/// ```
#[derive(Clone)]
pub struct Progress(Arc<AssertUnwindSafe<Box<Callback>>>);

type Callback = dyn Fn(Step) + Send + Sync;

/// One report of [`Progress`]. Each stage begins with one that has nothing done.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub struct Step {
    /// What is being done, in words for a user.
    pub stage: &'static str,
    /// How many of the stage's items are done.
    pub done: usize,
    /// How many it has.
    pub total: usize,
}

impl Progress {
    /// Wraps the callback.
    pub fn new(callback: impl Fn(Step) + Send + Sync + 'static) -> Self {
        Self(Arc::new(AssertUnwindSafe(Box::new(callback))))
    }

    fn tell(&self, step: Step) {
        (self.0.0)(step);
    }
}

impl fmt::Debug for Progress {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Progress").finish_non_exhaustive()
    }
}

impl Study {
    /// Starts a stage of long work. The result is called once for each of its items.
    pub(crate) fn stage(&self, stage: &'static str, total: usize) -> impl Fn() + Sync + '_ {
        let (progress, done) = (self.options.progress.as_ref(), AtomicUsize::new(0));
        if let Some(progress) = progress {
            progress.tell(Step { stage, done: 0, total });
        }
        move || {
            if let Some(progress) = progress {
                progress.tell(Step { stage, done: done.fetch_add(1, Ordering::Relaxed) + 1, total });
            }
        }
    }
}
