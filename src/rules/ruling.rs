//! How a rule stands on one pair of contours: their overlap, its doubts, and the rule's exceptions.

use super::check::HIDDEN;
use super::exceptions::existing_overlap::{self, Change};
use super::exceptions::showing::Attempt;
use super::exceptions::{Exception, water};
use super::protection::Exceptions;
use super::{Comparison, Examiner, IfOverlapping, Paragraph};
use crate::contour::Overlap;
use crate::error::Result;
use crate::uncertainty::{AssumptionKind, Cases, Cause, OverlapDoubt};

const SECONDARY: &str =
    "The other station is secondary, so no rule here forbids this. It may have to move, or accept the interference.";
const FOREIGN: &str = "The other station is foreign. A treaty governs it, and this edition has no rule for that.";

pub(crate) struct Ruling {
    pub(crate) cases: Cases,
    /// As drawn.
    pub(crate) overlap: Overlap,
    pub(crate) note: String,
    /// The paragraph that excuses it.
    pub(crate) exception: Option<&'static Paragraph>,
    pub(crate) change: Option<Change>,
    /// Whether water or a showing might excuse it.
    may_be_excused: bool,
}

impl Examiner<'_> {
    /// `None` where the contours are surely `within_km` or more apart.
    pub(crate) fn examine(&self, comparison: &Comparison<'_>, within_km: f64) -> Result<Option<Ruling>> {
        let contours = comparison.contours();
        let mut overlap = contours.overlap(within_km.max(comparison.guard_km()))?;
        let doubt =
            if comparison.protection.forbids() { contours.doubt(overlap.as_ref(), comparison.caution)? } else { None };
        if doubt.is_some() && overlap.is_none() {
            overlap = contours.overlap(f64::MAX)?;
        }
        let Some(overlap) = overlap else { return Ok(None) };
        let mut ruling = Ruling {
            cases: Cases::MET,
            overlap,
            note: String::new(),
            exception: None,
            change: None,
            may_be_excused: false,
        };
        if doubt.is_none() && !ruling.overlap.exists() {
            return Ok((ruling.overlap.margin_km < within_km).then_some(ruling));
        }
        match comparison.protection.if_overlapping {
            IfOverlapping::Secondary => (ruling.cases, ruling.note) = (Cases::NOTED, SECONDARY.to_owned()),
            IfOverlapping::Foreign => (ruling.cases, ruling.note) = (Cases::NOTED, FOREIGN.to_owned()),
            IfOverlapping::Excused(paragraph, condition) => {
                (ruling.cases, ruling.exception) = (Cases::EXCEPTED, Some(paragraph));
                ruling.note = format!("{condition}: {paragraph}.");
            }
            IfOverlapping::Prohibited(exceptions) => self.try_exceptions(comparison, exceptions, doubt, &mut ruling)?,
        }
        if comparison.other.station.is_hidden && !ruling.cases.passes() {
            ruling.cases = Cases::open(Cause::Assumed(AssumptionKind::Status));
            ruling.add_note(HIDDEN);
        }
        Ok(Some(ruling))
    }

    /// Whether an overlap that an unknown pattern leaves open would be prohibited with any likely one.
    pub(crate) fn is_almost_surely_prohibited(&self, comparison: &Comparison<'_>, ruling: &Ruling) -> Result<bool> {
        let IfOverlapping::Prohibited(exceptions) = comparison.protection.if_overlapping else { return Ok(false) };
        let existing = ruling.change.as_ref().is_some_and(|change| change.before_km2 > 0.0);
        let may_be_excused =
            exceptions.at_worst.is_some() || exceptions.own.is_some() || existing || ruling.may_be_excused;
        Ok(ruling.cases.cause() == Some(Cause::UnknownPattern)
            && !may_be_excused
            && comparison.contours().overlaps_with_any_likely_pattern(comparison.caution)?)
    }

    /// Rules on a forbidden overlap, or a doubtful one.
    fn try_exceptions(
        &self,
        comparison: &Comparison<'_>,
        exceptions: &Exceptions,
        doubt: Option<OverlapDoubt>,
        ruling: &mut Ruling,
    ) -> Result<()> {
        (ruling.cases, ruling.note) = match &doubt {
            Some(doubt) => (Cases::open(doubt.cause), doubt.note.clone()),
            None => (Cases::BROKEN, String::new()),
        };
        if let Some((paragraph, exception)) = exceptions.own {
            ruling.weigh(paragraph, exception(self, comparison)?);
        }
        if let Some(paragraph) = exceptions.water {
            let over_water = water::exception(paragraph, &self.land, comparison, &ruling.overlap, doubt)?;
            ruling.may_be_excused = over_water.is_some();
            ruling.weigh(paragraph, over_water);
        }
        if let Some((paragraph, licensed)) = exceptions.existing.zip(self.licensed) {
            let (existing, change) = existing_overlap::exception(
                paragraph,
                comparison,
                &ruling.overlap,
                licensed,
                exceptions.existing_area_only,
            )?;
            ruling.change = change;
            ruling.weigh(paragraph, existing.map(|exception| exception.only_if(exceptions.existing_if)));
        }
        if let Some(attempt) = Attempt::of(comparison).filter(|_| !ruling.cases.passes())
            && let Some(cases) = attempt.cases()?
        {
            ruling.may_be_excused |= !cases.fails();
            // A search never reads its figures, so a finding adds those.
            ruling.weigh(attempt.paragraph, Some(Exception::new(cases, String::new())));
        }
        if let Some((cause, note)) = exceptions.at_worst.filter(|_| !ruling.cases.passes()) {
            ruling.cases = Cases::open(ruling.cases.cause().unwrap_or(cause));
            ruling.note = format!("{note} {}", ruling.note).trim_end().to_owned();
        }
        Ok(())
    }
}

impl Ruling {
    /// An exception that does better takes over. One that does not says why, unless another has excused it.
    fn weigh(&mut self, paragraph: &'static Paragraph, exception: Option<Exception>) {
        let Some(Exception { cases, note }) = exception else { return };
        if cases.verdict() < self.cases.verdict() {
            (self.cases, self.note, self.exception) = (cases, note, cases.passes().then_some(paragraph));
        } else if !self.cases.passes() {
            self.add_note(&note);
        }
    }

    pub(crate) fn add_note(&mut self, note: &str) {
        self.note = format!("{} {note}", self.note).trim().to_owned();
    }
}
