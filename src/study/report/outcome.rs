//! The one word that a check or a scan comes to.

use std::fmt;

use serde::Serialize;

use crate::uncertainty::Verdict;

/// The answer of a whole study, from best to worst.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Serialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Outcome {
    /// Nothing that was checked stands in the way.
    Clear,
    /// The data leave it open: a result is uncertain, or something that could change it is missing.
    Unresolved,
    /// A finding or a check is prohibited.
    Prohibited,
}

impl Outcome {
    /// Where the worst result is this, and nothing is missing.
    pub(super) fn of(worst: Option<Verdict>) -> Self {
        match worst {
            Some(Verdict::Prohibited) => Self::Prohibited,
            Some(Verdict::Uncertain) => Self::Unresolved,
            _ => Self::Clear,
        }
    }
}

impl fmt::Display for Outcome {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(["clear", "unresolved", "prohibited"][*self as usize])
    }
}
