//! The two lists of a site search: what passes outright, and what would on conditions.

use std::cmp::Ordering;

use super::conditional::Answer;
use crate::study::{Rank, SitePoint};

/// Which of a site's two answers chooses its channel.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Pick {
    Outright,
    Conditional,
}

impl Pick {
    /// Of equal channels the highest is furthest from TV channel 6. There must be at least one.
    pub(super) fn best(self, answers: &[Answer]) -> &Answer {
        let merit = |Answer { outright, conditional_kw, .. }: &Answer| match self {
            Self::Outright if outright.erp_kw > 0.0 => (outright.erp_kw, 0.0, outright.ceiling_kw),
            Self::Outright => (0.0, *conditional_kw, outright.ceiling_kw),
            Self::Conditional => (*conditional_kw, outright.erp_kw, 0.0),
        };
        answers.iter().fold(&answers[0], |best, answer| if merit(answer) >= merit(best) { answer } else { best })
    }

    pub(super) fn is_open(self, point: &SitePoint) -> bool {
        match self {
            Self::Outright => point.best.max_erp_kw > 0.0,
            Self::Conditional => point.hoped_reach.is_some(),
        }
    }

    /// Puts the better site first. Of two where nothing fits outright, that is the one with more to hope for.
    pub(super) fn order(self, rank: Rank, a: &SitePoint, b: &SitePoint) -> Ordering {
        let by_hope = rank.order_of_reach(a.hoped_reach.unwrap_or_default(), b.hoped_reach.unwrap_or_default());
        if self == Self::Outright && (self.is_open(a) || self.is_open(b)) { rank.order(a, b) } else { by_hope }
    }
}
