//! What a study concludes of one finding or check.

use std::fmt;

use serde::Serialize;

/// What a rule makes of one finding or check, from best to worst.
///
/// ```
/// use fmcontour::Verdict;
///
/// assert_eq!(Verdict::Excused.max(Verdict::Uncertain).to_string(), "uncertain");
/// ```
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord, Serialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Verdict {
    /// There is no overlap, or the rule is met.
    Clear,
    /// Allowed as far as these rules go, yet worth knowing.
    Advisory,
    /// Allowed only by one of the rule's exceptions.
    Excused,
    /// The data cannot settle it.
    #[default]
    Uncertain,
    /// The rule forbids it.
    Prohibited,
}

impl Verdict {
    pub(crate) const WORST_FIRST: [Self; 5] =
        [Self::Prohibited, Self::Uncertain, Self::Excused, Self::Advisory, Self::Clear];

    /// Whether it keeps a study from being clear.
    pub(crate) fn blocks(self) -> bool {
        self >= Self::Uncertain
    }
}

impl fmt::Display for Verdict {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::Clear => "clear",
            Self::Advisory => "advisory",
            Self::Excused => "excused",
            Self::Uncertain => "uncertain",
            Self::Prohibited => "prohibited",
        })
    }
}
