//! What an exception makes of an overlap.

use crate::uncertainty::{Cases, Cause};

pub(crate) struct Exception {
    pub(crate) cases: Cases,
    pub(crate) note: String,
}

impl Exception {
    pub(crate) fn new(cases: Cases, note: String) -> Self {
        Self { cases, note }
    }

    /// One that would excuse the overlap is left open by a cause, and says so.
    pub(crate) fn unless(self, cause: Option<Cause>, but: &str) -> Self {
        match cause {
            Some(cause) if self.cases.passes() => Self::new(Cases::open(cause), format!("{} {but}", self.note)),
            _ => self,
        }
    }

    /// The same, for a condition that no file can show.
    pub(crate) fn only_if(self, condition: Option<&str>) -> Self {
        match condition {
            Some(condition) => self.unless(Some(Cause::UnrecordedFact), &format!("It holds only if {condition}.")),
            None => self,
        }
    }
}
