//! Stopping a search whose answer nobody waits for.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use super::Study;
use crate::error::{Error, Result};

impl Study {
    /// The same study, whose searches fail soon after the flag is set.
    pub(crate) fn until(mut self, abandoned: Arc<AtomicBool>) -> Self {
        self.options.abandoned = Some(abandoned);
        self
    }

    pub(crate) fn go_on(&self) -> Result<()> {
        match &self.options.abandoned {
            Some(flag) if flag.load(Ordering::Relaxed) => Err(Error::Invalid("the search was abandoned".to_owned())),
            _ => Ok(()),
        }
    }
}
