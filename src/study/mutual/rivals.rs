//! Where a study keeps the proposals that meet each other.

use std::ops::Range;

/// The proposals among a study's facilities. They come last, and are no part of its station files.
#[derive(Debug, Clone, Default)]
pub(in crate::study) struct Rivals {
    pub(in crate::study) places: Range<usize>,
    /// The one that is being checked, which does not meet itself.
    pub(super) own: usize,
}

impl Rivals {
    /// Whether a facility is to be met, if it is a proposal.
    pub(in crate::study) fn shows(&self, index: usize) -> Option<bool> {
        self.places.contains(&index).then_some(index != self.own)
    }

    /// Which proposal a facility is, counted from 0, if it is one.
    pub(super) fn proposal(&self, index: usize) -> Option<usize> {
        self.places.contains(&index).then(|| index - self.places.start)
    }
}
