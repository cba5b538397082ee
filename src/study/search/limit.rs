//! What keeps a search's power from rising, and whether the search gives way to it.

use crate::rules::{Check, Comparison, INCOMPLETE_FILES, Paragraph};

#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) struct Limit {
    pub(super) paragraph: &'static Paragraph,
    /// The other record's place, where the rule is about two.
    pub(super) other: Option<usize>,
    pub(super) by_contour: bool,
    /// How far the site is inside a required spacing.
    pub(super) short_km: Option<f64>,
    /// A showing or an agreement could lift it.
    pub(super) is_conditional: bool,
}

impl Limit {
    pub(super) const FILES: Self =
        Self { paragraph: INCOMPLETE_FILES, other: None, by_contour: false, short_km: None, is_conditional: false };

    pub(super) fn of_contour(paragraph: &'static Paragraph, other: usize, is_conditional: bool) -> Self {
        Self { paragraph, other: Some(other), by_contour: true, short_km: None, is_conditional }
    }

    pub(super) fn of_overlap(comparison: &Comparison<'_>, other: usize) -> Self {
        Self::of_contour(comparison.protection.paragraph, other, comparison.condition().is_some())
    }

    pub(super) fn of_check(check: &Check) -> Option<Self> {
        let (short_km, is_conditional) = (check.short_km(), check.condition.is_some());
        Some(Self { paragraph: check.paragraph?, other: check.other, by_contour: false, short_km, is_conditional })
    }

    /// Whether it is harder to get round than another: nothing lifts it, or else it is further short.
    pub(super) fn is_harder_than(&self, other: &Self) -> bool {
        (!self.is_conditional, self.short_km) > (!other.is_conditional, other.short_km)
    }
}

/// What a search takes as granted.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Stance {
    /// Just what `check` does.
    AsFiled,
    /// The same, but no waiver for which the proposal brings no showing.
    Outright,
    /// Every showing, waiver and agreement.
    Hopeful,
}

impl Stance {
    pub(super) fn heeds(self, is_conditional: bool) -> bool {
        !(is_conditional && self == Self::Hopeful)
    }
}
