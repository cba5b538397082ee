//! An applicant as it may really be. Every check is made on each of these, so that no rule can forget a doubt.

use super::{Cause, Caution, Extreme};
use crate::contour::{Facility, Shift};
use crate::error::Result;

/// One way in which the estimates may be wrong.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Supposition {
    /// The estimate that it adds to the suppositions before it.
    pub(crate) cause: Cause,
    applicant: Shift,
    /// Of a contour that must hold the applicant's, which is wrong the other way.
    container: Shift,
}

impl Supposition {
    /// Each extreme of the first estimate that bears on the two, then of the first two together, and so on.
    pub(crate) fn all(applicant: &Facility, container: Option<&Facility>, caution: Caution) -> Result<Vec<Self>> {
        let mut all = Vec::new();
        for (place, cause) in Cause::ESTIMATES.into_iter().enumerate() {
            if !(cause.affects(applicant, caution)?
                || container.map_or(Ok(false), |other| cause.affects(other, caution))?)
            {
                continue;
            }
            for extreme in [Extreme::Greatest, Extreme::Least] {
                let shift = |facility, extreme| Cause::shift(&Cause::ESTIMATES[..=place], facility, caution, extreme);
                let container = container.map_or(Ok(Shift::NONE), |other| shift(other, extreme.opposite()))?;
                all.push(Self { cause, applicant: shift(applicant, extreme)?, container });
            }
        }
        all.retain(|each| (each.applicant, each.container) != (Shift::NONE, Shift::NONE));
        Ok(all)
    }

    /// Whether it only weakens the applicant's pattern, which breaks no limit on power.
    pub(crate) fn only_weakens(&self) -> bool {
        let Shift { pattern_db, raised_m, widened_km } = self.applicant;
        self.container == Shift::NONE && pattern_db < 0.0 && raised_m == 0.0 && widened_km == 0.0
    }

    pub(crate) fn applicant(&self, as_drawn: &Facility) -> Result<Facility> {
        as_drawn.shifted(self.applicant)
    }

    pub(crate) fn container(&self, as_drawn: &Facility) -> Result<Facility> {
        as_drawn.shifted(self.container)
    }
}
