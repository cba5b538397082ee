//! A typed citation: one paragraph of 47 CFR, and what a study does with it.

use std::fmt;

use super::Condition;
use crate::station::Station;

#[derive(Debug)]
pub(crate) struct Paragraph {
    /// As a report prints it, such as `73.509(a)`.
    pub(crate) citation: &'static str,
    pub(crate) subject: &'static str,
    #[cfg_attr(not(test), expect(dead_code, reason = "a test writes it into the manual"))]
    pub(super) treatment: Treatment,
    pub(crate) bound: Bound,
    /// What would lift whatever it forbids.
    pub(super) lifted_by: Option<Condition>,
    pub(super) omission: Option<Omission>,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Treatment {
    /// It can keep a study from being clear, or excuse what would.
    Checked,
    /// It is reported, and never changes the verdict.
    Advisory,
    /// It says how something is worked out.
    Applied,
    NotChecked,
}

/// How a paragraph bounds the power, which a search must know.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub(crate) enum Bound {
    /// If anything about the power cures it, less does.
    #[default]
    FromAbove,
    /// It is the most that this kind of station may have, under this name.
    Maximum(&'static str),
    /// More power may cure it.
    FromBelow,
}

/// A line of a report's "not checked".
#[derive(Debug, Clone, Copy)]
pub(super) struct Omission {
    pub(super) concerns: Concerns,
    pub(super) text: &'static str,
    pub(super) applies_to: fn(&Station) -> bool,
}

/// Whom an omission concerns. A report lists them in this order.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Concerns {
    Edition,
    /// A proposal that leaves something out. A scan does not list it.
    Proposal,
    Band,
    Channel,
    Applicant,
    BorderZone,
    Everyone,
}

impl Paragraph {
    const fn new(citation: &'static str, subject: &'static str, treatment: Treatment) -> Self {
        Self { citation, subject, treatment, bound: Bound::FromAbove, lifted_by: None, omission: None }
    }

    pub(super) const fn checked(citation: &'static str, subject: &'static str) -> Self {
        Self::new(citation, subject, Treatment::Checked)
    }

    pub(super) const fn advisory(citation: &'static str, subject: &'static str) -> Self {
        Self::new(citation, subject, Treatment::Advisory)
    }

    pub(super) const fn applied(citation: &'static str, subject: &'static str) -> Self {
        Self::new(citation, subject, Treatment::Applied)
    }

    pub(super) const fn not_checked(citation: &'static str, subject: &'static str) -> Self {
        Self::new(citation, subject, Treatment::NotChecked)
    }

    pub(super) const fn bounding(self, bound: Bound) -> Self {
        Self { bound, ..self }
    }

    /// It does not bind an applicant that has the TV station's written agreement.
    pub(super) const fn unless_agreed(self) -> Self {
        Self { lifted_by: Some(Condition::Channel6Agreement), ..self }
    }

    /// Reports say that it was not checked, in these words.
    pub(super) const fn left_to_applicant(self, concerns: Concerns, text: &'static str) -> Self {
        self.left_to_applicant_if(|_| true, concerns, text)
    }

    pub(super) const fn left_to_applicant_if(
        self,
        applies_to: fn(&Station) -> bool,
        concerns: Concerns,
        text: &'static str,
    ) -> Self {
        Self { omission: Some(Omission { concerns, text, applies_to }), ..self }
    }
}

/// Stands for a rule where a strict search is limited by what the station files lack.
pub(crate) const INCOMPLETE_FILES: &Paragraph = &Paragraph::checked("station files incomplete", "");

impl PartialEq for Paragraph {
    fn eq(&self, other: &Self) -> bool {
        self.citation == other.citation
    }
}

impl fmt::Display for Paragraph {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.citation)
    }
}
