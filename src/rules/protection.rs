//! A pair of contours that a rule compares, and what their overlap would mean.

use super::Paragraph;
use super::reach::ADJACENT;
use crate::contour::{ContourLevel, ContourPair, Facility};

/// One interfering contour against one protected contour.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) struct Protection {
    pub(crate) paragraph: &'static Paragraph,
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
    Excused(&'static Paragraph, &'static str),
    /// The other station is secondary.
    Secondary,
    /// The other station is foreign.
    Foreign,
}

/// The paragraphs that may excuse a prohibited overlap.
#[derive(Debug, PartialEq)]
pub(crate) struct Exceptions {
    pub(super) water: Option<&'static Paragraph>,
    pub(super) existing: Option<&'static Paragraph>,
    /// What existing overlap must also rest on, where the files cannot show that it does.
    pub(super) existing_if: Option<&'static str>,
    /// Lets a second- or third-adjacent translator show that nobody lives where it interferes.
    pub(super) showing: Option<&'static Paragraph>,
}

impl Exceptions {
    pub(super) const NONE: Self = Self { water: None, existing: None, existing_if: None, showing: None };
}

/// Prohibited, with no exception.
pub(super) const OUTRIGHT: IfOverlapping = IfOverlapping::Prohibited(&Exceptions::NONE);

impl Protection {
    /// The applicant interferes. No domestic rule protects a foreign station.
    pub(super) fn caused(
        paragraph: &'static Paragraph,
        other: &Facility,
        interfering_dbu: f64,
        protected: ContourLevel,
        if_overlapping: IfOverlapping,
    ) -> Self {
        let if_overlapping = if other.station.is_foreign() { IfOverlapping::Foreign } else { if_overlapping };
        let interfering = ContourLevel::interfering(interfering_dbu);
        Self { paragraph, incoming: false, interfering, protected, if_overlapping }
    }

    /// The other station interferes with the applicant's 1 mV/m contour.
    pub(super) fn received(
        paragraph: &'static Paragraph,
        other: &Facility,
        interfering_dbu: f64,
        if_overlapping: IfOverlapping,
    ) -> Self {
        Self {
            incoming: true,
            ..Self::caused(paragraph, other, interfering_dbu, ContourLevel::SERVICE, if_overlapping)
        }
    }

    pub(crate) fn forbids(&self) -> bool {
        matches!(self.if_overlapping, IfOverlapping::Prohibited(_))
    }

    /// Turns the applicant's and the neighbour's into the interferer's and the protected station's, and back.
    pub(crate) fn parties<T>(&self, applicant: T, other: T) -> (T, T) {
        if self.incoming { (other, applicant) } else { (applicant, other) }
    }

    /// The applicant's contour and the neighbour's.
    pub(crate) fn levels(&self) -> (ContourLevel, ContourLevel) {
        self.parties(self.interfering, self.protected)
    }
}

/// A protection, with the two stations that it is about.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Comparison<'a> {
    pub(crate) applicant: &'a Facility,
    pub(crate) other: &'a Facility,
    pub(crate) protection: Protection,
    pub(crate) distance_km: f64,
}

impl<'a> Comparison<'a> {
    pub(crate) fn contours(&self) -> ContourPair<'a> {
        let (interferer, protected) = self.protection.parties(self.applicant, self.other);
        ContourPair {
            interferer,
            interfering: self.protection.interfering,
            protected,
            protected_level: self.protection.protected,
            distance_km: self.distance_km,
        }
    }

    /// The margin within which it is in doubt, or 0. Only a forbidden overlap is worth doubting.
    pub(crate) fn guard_km(&self) -> f64 {
        if self.protection.forbids() { self.contours().guard_km() } else { 0.0 }
    }

    /// Whether the contours could come within `within_km`, judged before any terrain is read.
    pub(crate) fn could_meet(&self, within_km: f64) -> bool {
        self.contours().least_gap_km() <= within_km.max(self.guard_km())
    }
}

/// How many channels apart two FM stations are, up to the third adjacent.
pub(super) fn adjacency(applicant: &Facility, other: &Facility) -> Option<usize> {
    let apart = applicant.station.channel.abs_diff(other.station.channel);
    (other.station.is_fm_station() && ADJACENT.contains(&apart)).then_some(apart.into())
}
