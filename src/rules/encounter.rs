//! A pair of contours that a rule compares, and what their overlap would mean.

use crate::contour::{Level, Signal};

/// One interfering contour against one protected contour.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) struct Encounter {
    pub(crate) rule: &'static str,
    /// Whether the applicant is the one protected.
    pub(crate) incoming: bool,
    pub(crate) interfering: Level,
    pub(crate) protected: Level,
    pub(crate) force: Force,
}

/// What overlap would mean.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) enum Force {
    Prohibited(&'static Exceptions),
    /// An exception covers it whatever its shape: the paragraph, and the condition.
    Excused(&'static str, &'static str),
    /// The other station is secondary.
    Secondary,
    /// The other station is foreign.
    Foreign,
}

/// The paragraphs that may excuse a prohibited overlap.
#[derive(Debug, PartialEq)]
pub(crate) struct Exceptions {
    pub(crate) water: Option<&'static str>,
    pub(crate) existing: Option<&'static str>,
    /// What existing overlap must also rest on, where the files cannot show that it does.
    pub(crate) existing_if: Option<&'static str>,
    /// Lets a second- or third-adjacent translator show that nobody lives where it interferes.
    pub(crate) showing: Option<&'static str>,
}

impl Exceptions {
    pub(super) const NONE: Self = Self { water: None, existing: None, existing_if: None, showing: None };
}

/// Prohibited, with no exception.
pub(super) const OUTRIGHT: Force = Force::Prohibited(&Exceptions::NONE);

impl Encounter {
    /// The applicant interferes. No domestic rule protects a foreign station.
    pub(super) fn caused(
        rule: &'static str,
        other: &Signal,
        interfering_dbu: f64,
        protected: Level,
        force: Force,
    ) -> Self {
        let force = if other.station.is_foreign() { Force::Foreign } else { force };
        Self { rule, incoming: false, interfering: Level::interfering(interfering_dbu), protected, force }
    }

    /// The other station interferes with the applicant's 1 mV/m contour.
    pub(super) fn received(rule: &'static str, other: &Signal, interfering_dbu: f64, force: Force) -> Self {
        Self { incoming: true, ..Self::caused(rule, other, interfering_dbu, Level::SERVICE, force) }
    }

    pub(crate) fn forbids(&self) -> bool {
        matches!(self.force, Force::Prohibited(_))
    }

    /// The interferer and the protected station.
    pub(crate) fn parties<T>(&self, applicant: T, other: T) -> (T, T) {
        if self.incoming { (other, applicant) } else { (applicant, other) }
    }

    /// The applicant's contour and the other station's.
    pub(crate) fn levels(&self) -> (Level, Level) {
        self.parties(self.interfering, self.protected)
    }
}

/// How many channels apart two FM stations are, up to the third adjacent.
pub(super) fn adjacency(applicant: &Signal, other: &Signal) -> Option<usize> {
    let apart = applicant.station.channel.abs_diff(other.station.channel);
    (other.station.is_fm_station() && apart <= 3).then_some(apart.into())
}
