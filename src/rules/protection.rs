//! A pair of contours that a rule compares, and what their overlap would mean.

use crate::contour::{ContourLevel, Facility};

/// One interfering contour against one protected contour.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) struct Protection {
    pub(crate) rule: &'static str,
    /// Whether the applicant is the one protected.
    pub(crate) incoming: bool,
    pub(crate) interfering: ContourLevel,
    pub(crate) protected: ContourLevel,
    pub(crate) if_overlapping: IfOverlapping,
}

/// What overlap would mean.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) enum IfOverlapping {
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
pub(super) const OUTRIGHT: IfOverlapping = IfOverlapping::Prohibited(&Exceptions::NONE);

impl Protection {
    /// The applicant interferes. No domestic rule protects a foreign station.
    pub(super) fn caused(
        rule: &'static str,
        other: &Facility,
        interfering_dbu: f64,
        protected: ContourLevel,
        if_overlapping: IfOverlapping,
    ) -> Self {
        let if_overlapping = if other.station.is_foreign() { IfOverlapping::Foreign } else { if_overlapping };
        Self {
            rule,
            incoming: false,
            interfering: ContourLevel::interfering(interfering_dbu),
            protected,
            if_overlapping,
        }
    }

    /// The other station interferes with the applicant's 1 mV/m contour.
    pub(super) fn received(
        rule: &'static str,
        other: &Facility,
        interfering_dbu: f64,
        if_overlapping: IfOverlapping,
    ) -> Self {
        Self { incoming: true, ..Self::caused(rule, other, interfering_dbu, ContourLevel::SERVICE, if_overlapping) }
    }

    pub(crate) fn forbids(&self) -> bool {
        matches!(self.if_overlapping, IfOverlapping::Prohibited(_))
    }

    /// The interferer and the protected station.
    pub(crate) fn parties<T>(&self, applicant: T, other: T) -> (T, T) {
        if self.incoming { (other, applicant) } else { (applicant, other) }
    }

    /// The applicant's contour and the other station's.
    pub(crate) fn levels(&self) -> (ContourLevel, ContourLevel) {
        self.parties(self.interfering, self.protected)
    }
}

/// How many channels apart two FM stations are, up to the third adjacent.
pub(super) fn adjacency(applicant: &Facility, other: &Facility) -> Option<usize> {
    let apart = applicant.station.channel.abs_diff(other.station.channel);
    (other.station.is_fm_station() && apart <= 3).then_some(apart.into())
}
