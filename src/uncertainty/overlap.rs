//! The best and worst cases of an overlap.

use super::{AssumptionKind, Cause, Caution, Extreme, UNIFORM_GUARD_KM};
use crate::contour::{ContourLevel, ContourPair, Facility, Overlap};
use crate::error::Result;

/// The estimates whose error moves each radial by a known amount.
const BOUNDED: [Cause; 2] = [Cause::RecoveredPattern, Cause::COARSE_TERRAIN];
/// No full-service pattern may be deeper than this, and few others are.
pub(crate) const LIKELY_NULL_DB: f64 = 15.0;

/// Why two contours may or may not overlap.
pub(crate) struct OverlapDoubt {
    pub(crate) cause: Cause,
    /// What is in doubt, and what would settle it.
    pub(crate) note: String,
    /// The most that could overlap, where that is known.
    pub(crate) worst: Option<Overlap>,
}

impl ContourPair<'_> {
    /// The margin within which one height all round leaves it open, or 0.
    pub(crate) fn guard_km(&self, caution: Caution) -> f64 {
        let doubted =
            if caution.doubts(AssumptionKind::UniformHeights) { Facility::is_uniform } else { Facility::wants_terrain };
        if self.facilities().into_iter().any(doubted) { UNIFORM_GUARD_KM } else { 0.0 }
    }

    /// Both contours at their least or their greatest, but for an unknown pattern and the guard.
    pub(crate) fn at(&self, extreme: Extreme, caution: Caution) -> Result<Self> {
        self.shifted(&BOUNDED, extreme, caution)
    }

    fn shifted(&self, causes: &[Cause], extreme: Extreme, caution: Caution) -> Result<Self> {
        let shifted = |facility, level: ContourLevel| {
            Cause::shift(causes, facility, caution, extreme).map(|by| level.shifted(by))
        };
        let (interfering, protected_level) =
            (shifted(self.interferer, self.interfering)?, shifted(self.protected, self.protected_level)?);
        Ok(Self { interfering, protected_level, ..*self })
    }

    /// What leaves it open, if anything does. `drawn` is the overlap as drawn, if it is within the guard.
    pub(crate) fn doubt(&self, drawn: Option<&Overlap>, caution: Caution) -> Result<Option<OverlapDoubt>> {
        let facilities = self.facilities();
        let doubted =
            |cause: Cause, worst| Ok(Some(OverlapDoubt { cause, note: cause.explain(&facilities, caution)?, worst }));
        if drawn.is_some_and(|overlap| overlap.margin_km.abs() < self.guard_km(caution)) {
            let cause = Cause::first_of(&[Cause::NoTerrain], &facilities, caution)?;
            return doubted(cause.unwrap_or(Cause::UNIFORM_HEIGHTS), None);
        }
        let overlapping = drawn.filter(|overlap| overlap.exists());
        let by_own_antenna = self.drawn_by_own_antenna();
        let cause = match overlapping {
            Some(_) if Cause::first_of(&[Cause::UnknownPattern], &by_own_antenna, caution)?.is_some() => {
                let note = Cause::UnknownPattern.explain(&by_own_antenna, caution)?;
                return Ok(Some(OverlapDoubt {
                    cause: Cause::UnknownPattern,
                    note,
                    worst: self.worst(overlapping, caution)?,
                }));
            }
            _ => match self.turning_cause(overlapping.is_some(), caution)? {
                Some(cause) => cause,
                None => return Ok(None),
            },
        };
        doubted(cause, self.worst(overlapping, caution)?)
    }

    /// The most that could overlap, given what does as drawn.
    fn worst(&self, drawn: Option<&Overlap>, caution: Caution) -> Result<Option<Overlap>> {
        let greatest = self.at(Extreme::Greatest, caution)?;
        if greatest.is_drawn_as(self) { Ok(drawn.cloned()) } else { greatest.overlap(0.0) }
    }

    /// A station at presumed facilities is non-directional, so no doubt about its pattern matters.
    fn drawn_by_own_antenna(&self) -> Vec<&Facility> {
        let both = self.facilities().into_iter().zip([self.interfering, self.protected_level]);
        both.filter(|(_, level)| !level.is_presumed).map(|(facility, _)| facility).collect()
    }

    /// The estimate whose error, with that of those before it, could part contours that overlap or join those that do not.
    fn turning_cause(&self, overlapping: bool, caution: Caution) -> Result<Option<Cause>> {
        let towards_touching = if overlapping { Extreme::Least } else { Extreme::Greatest };
        for (place, cause) in BOUNDED.into_iter().enumerate() {
            if Cause::first_of(&[cause], &self.facilities(), caution)?.is_some()
                && self.shifted(&BOUNDED[..=place], towards_touching, caution)?.overlaps()? != overlapping
            {
                return Ok(Some(cause));
            }
        }
        Ok(None)
    }

    /// Whether they overlap even with each unknown pattern at its likely null all round.
    pub(crate) fn overlaps_with_any_likely_pattern(&self, caution: Caution) -> Result<bool> {
        let mut least = self.at(Extreme::Least, caution)?;
        for (facility, level) in
            [(self.interferer, &mut least.interfering), (self.protected, &mut least.protected_level)]
        {
            if !level.is_presumed && Cause::UnknownPattern.affects(facility, caution)? {
                *level = level.boosted(-LIKELY_NULL_DB);
            }
        }
        match self.guard_km(caution) {
            0.0 => least.overlaps(),
            guard_km => Ok(least.overlap(0.0)?.is_some_and(|overlap| overlap.margin_km < -guard_km)),
        }
    }
}
