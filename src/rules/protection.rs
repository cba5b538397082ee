//! A pair of contours that a rule compares, and what their overlap would mean.

use super::exceptions::Exception;
use super::reach::ADJACENT;
use super::{Condition, Examiner, Paragraph};
use crate::contour::{ContourLevel, ContourPair, Facility};
use crate::error::Result;
use crate::uncertainty::{Cause, Caution};

/// One interfering contour against one protected contour.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Protection {
    pub(crate) paragraph: &'static Paragraph,
    /// Whether the applicant is the one protected.
    pub(crate) incoming: bool,
    pub(crate) interfering: ContourLevel,
    pub(crate) protected: ContourLevel,
    pub(crate) if_overlapping: IfOverlapping,
}

/// What overlap would mean.
#[derive(Debug, Clone, Copy)]
pub(crate) enum IfOverlapping {
    Prohibited(&'static Exceptions),
    /// An exception covers it whatever its shape: the paragraph, and the condition.
    Excused(&'static Paragraph, &'static str),
    /// The other station is secondary.
    Secondary,
    /// The other station is foreign, and the edition has no rule for it.
    Foreign,
}

/// The paragraphs that may excuse a prohibited overlap.
#[derive(Debug)]
pub(crate) struct Exceptions {
    pub(super) water: Option<&'static Paragraph>,
    pub(super) existing: Option<&'static Paragraph>,
    /// What existing overlap must also rest on, where the files cannot show that it does.
    pub(super) existing_if: Option<&'static str>,
    /// Lets a second- or third-adjacent translator show that nobody is where it interferes.
    pub(super) showing: Option<&'static Paragraph>,
    /// Existing overlap may not even move, as it may where only its size must not grow.
    pub(super) existing_area_only: bool,
    /// One that no other section has.
    pub(super) own: Option<(&'static Paragraph, OwnException)>,
    /// Why no overlap is surely prohibited, where none is.
    pub(super) at_worst: Option<(Cause, &'static str)>,
}

pub(super) type OwnException = fn(&Examiner<'_>, &Comparison<'_>) -> Result<Option<Exception>>;

impl Exceptions {
    pub(super) const NONE: Self = Self {
        water: None,
        existing: None,
        existing_if: None,
        showing: None,
        existing_area_only: false,
        own: None,
        at_worst: None,
    };
}

/// Prohibited, with no exception.
pub(super) const OUTRIGHT: IfOverlapping = IfOverlapping::Prohibited(&Exceptions::NONE);

impl Protection {
    /// The applicant interferes.
    pub(super) fn caused(
        paragraph: &'static Paragraph,
        interfering_dbu: f64,
        protected: ContourLevel,
        if_overlapping: IfOverlapping,
    ) -> Self {
        let interfering = ContourLevel::interfering(interfering_dbu);
        Self { paragraph, incoming: false, interfering, protected, if_overlapping }
    }

    /// The other station interferes with the applicant's 1 mV/m contour.
    pub(super) fn received(paragraph: &'static Paragraph, interfering_dbu: f64, if_overlapping: IfOverlapping) -> Self {
        Self { incoming: true, ..Self::caused(paragraph, interfering_dbu, ContourLevel::SERVICE, if_overlapping) }
    }

    /// Whether an exception that only its rule knows may allow an overlap.
    pub(crate) fn has_own_exception(&self) -> bool {
        matches!(self.if_overlapping, IfOverlapping::Prohibited(Exceptions { own: Some(_), .. }))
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
    pub(crate) caution: Caution,
}

impl<'a> Comparison<'a> {
    /// The showing or agreement that could allow an overlap.
    pub(crate) fn condition(&self) -> Option<Condition> {
        match self.protection.if_overlapping {
            IfOverlapping::Prohibited(_) if self.other.station.is_foreign() => Some(Condition::Concurrence),
            IfOverlapping::Prohibited(Exceptions { showing: Some(_), .. }) => Some(Condition::Showing),
            _ => self.protection.paragraph.lifted_by,
        }
    }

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
        if self.protection.forbids() { self.contours().guard_km(self.caution) } else { 0.0 }
    }

    /// Whether the contours could come within `within_km`, judged before any terrain is read.
    pub(crate) fn could_meet(&self, within_km: f64) -> bool {
        self.contours().least_gap_km(self.caution.greatest_rise_m()) <= within_km.max(self.guard_km())
    }
}

/// How many channels apart two FM stations are, up to the third adjacent.
pub(super) fn adjacency(applicant: &Facility, other: &Facility) -> Option<usize> {
    let apart = applicant.station.channel.abs_diff(other.station.channel);
    (other.station.is_fm_station() && ADJACENT.contains(&apart)).then_some(apart.into())
}
