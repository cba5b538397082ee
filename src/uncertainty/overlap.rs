//! The best and worst cases of an overlap.

use super::Cause;
use crate::contour::{ContourPair, Overlap};
use crate::error::Result;

/// A contour drawn at one height for want of terrain may be this far out.
pub(crate) const UNIFORM_GUARD_KM: f64 = 30.0;
/// A recovered pattern may be this far out.
const RECOVERED_GUARD_DB: f64 = 1.5;

/// Why two contours may or may not overlap.
pub(crate) struct OverlapDoubt {
    pub(crate) cause: Cause,
    /// What is in doubt, and what would settle it.
    pub(crate) note: String,
    /// The most that could overlap, where that is known.
    pub(crate) worst: Option<Overlap>,
}

/// The contours that settle an overlap which rests on a recovered pattern.
pub(crate) struct GuardBand<'a> {
    /// If these are apart, it is clear whatever the pattern.
    pub(crate) full_power: ContourPair<'a>,
    drawn: ContourPair<'a>,
    protected_too: bool,
}

impl<'a> GuardBand<'a> {
    fn shifted(&self, db: f64) -> impl Iterator<Item = ContourPair<'a>> + use<'a> {
        let drawn = self.drawn;
        let by_interferer = ContourPair { interfering: drawn.interfering.boosted(db), ..drawn };
        let by_protected = ContourPair { protected_level: drawn.protected_level.boosted(db), ..drawn };
        std::iter::once(by_interferer).chain(self.protected_too.then_some(by_protected))
    }

    /// If all of these are apart, it is outside the band, and so clear too.
    pub(crate) fn outer(&self) -> impl Iterator<Item = ContourPair<'a>> + use<'a> {
        self.shifted(RECOVERED_GUARD_DB)
    }
}

impl<'a> ContourPair<'a> {
    /// The margin within which the want of terrain leaves it open, or 0.
    pub(crate) fn guard_km(&self) -> f64 {
        if self.interferer.wants_terrain() || self.protected.wants_terrain() { UNIFORM_GUARD_KM } else { 0.0 }
    }

    pub(crate) fn guard_band(&self) -> Result<Option<GuardBand<'a>>> {
        let by_interferer = Cause::RecoveredPattern.affects(self.interferer)?;
        let by_protected = Cause::RecoveredPattern.affects(self.protected)?;
        let mut full_power = *self;
        full_power.interfering.all_round |= by_interferer;
        full_power.protected_level.all_round |= by_protected;
        Ok((by_interferer || by_protected).then_some(GuardBand {
            full_power,
            drawn: *self,
            protected_too: by_protected,
        }))
    }

    /// What leaves it open, if anything does. `drawn` is the overlap as drawn, if it is within the guard.
    pub(crate) fn doubt(&self, drawn: Option<&Overlap>) -> Result<Option<OverlapDoubt>> {
        if drawn.is_some_and(|overlap| overlap.margin_km.abs() < self.guard_km()) {
            return self.doubted(Cause::NoTerrain, None).map(Some);
        }
        let overlapping = drawn.filter(|overlap| overlap.exists());
        let band = self.guard_band()?;
        if overlapping.is_some() && Cause::first_of(&[Cause::UnknownPattern], &self.facilities())?.is_some() {
            let worst = match band {
                Some(band) => band.full_power.overlap(0.0)?,
                None => overlapping.cloned(),
            };
            return self.doubted(Cause::UnknownPattern, worst).map(Some);
        }
        let Some(band) = band else { return Ok(None) };
        let Some(worst) = band.full_power.overlap(0.0)? else { return Ok(None) };
        let towards_touching_db = if overlapping.is_some() { -RECOVERED_GUARD_DB } else { RECOVERED_GUARD_DB };
        for shifted in band.shifted(towards_touching_db) {
            if shifted.overlap(0.0)?.is_some() != overlapping.is_some() {
                return self.doubted(Cause::RecoveredPattern, Some(worst)).map(Some);
            }
        }
        Ok(None)
    }

    fn doubted(&self, cause: Cause, worst: Option<Overlap>) -> Result<OverlapDoubt> {
        let mut names = Vec::new();
        for facility in self.facilities() {
            names.extend(cause.affects(facility)?.then(|| facility.station.name()));
        }
        let names = names.join(" and ");
        let note = match cause {
            Cause::NoTerrain => format!(
                "Without terrain, {names} had one height on every radial, which can \
                 be {UNIFORM_GUARD_KM} km out. Give --terrain to settle it."
            ),
            Cause::UnknownPattern => format!(
                "The antenna pattern of {names} is unknown, so it is drawn at \
                 full power all round. Give --patterns to settle it."
            ),
            _ => format!(
                "The pattern of {names} is an estimate from its published contour, \
                 and this is within {RECOVERED_GUARD_DB} dB of touching. \
                 Give the LMS tables with --patterns to settle it."
            ),
        };
        Ok(OverlapDoubt { cause, note, worst })
    }
}
