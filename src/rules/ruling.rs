//! How a rule stands on one pair of contours: their overlap, its doubts, and the rule's exceptions.

use super::exceptions::existing_overlap::{self, Change};
use super::exceptions::{Exception, water};
use super::protection::Exceptions;
use super::{Comparison, IfOverlapping, Paragraph};
use crate::contour::{Facility, LandEvidence, Overlap};
use crate::error::Result;
use crate::uncertainty::{Cases, OverlapDoubt};

const SECONDARY: &str =
    "The other station is secondary, so no rule here forbids this. It may have to move, or accept the interference.";
const FOREIGN: &str = "The other station is foreign. A treaty governs it, and treaty contours are not computed.";

/// What the exceptions need to know besides the two stations.
#[derive(Clone, Copy)]
pub(crate) struct Examiner<'a> {
    pub(crate) land: LandEvidence<'a>,
    /// The facility that the applicant changes.
    pub(crate) licensed: Option<&'a Facility>,
}

pub(crate) struct Ruling {
    pub(crate) cases: Cases,
    /// As drawn.
    pub(crate) overlap: Overlap,
    pub(crate) note: String,
    /// The paragraph that excuses it.
    pub(crate) exception: Option<&'static Paragraph>,
    pub(crate) change: Option<Change>,
}

impl Examiner<'_> {
    /// `None` where the contours are surely `within_km` or more apart.
    pub(crate) fn examine(&self, comparison: &Comparison<'_>, within_km: f64) -> Result<Option<Ruling>> {
        let contours = comparison.contours();
        let mut overlap = contours.overlap(within_km.max(comparison.guard_km()))?;
        let doubt = if comparison.protection.forbids() { contours.doubt(overlap.as_ref())? } else { None };
        if doubt.is_some() && overlap.is_none() {
            overlap = contours.overlap(f64::MAX)?;
        }
        let Some(overlap) = overlap else { return Ok(None) };
        let mut ruling = Ruling { cases: Cases::MET, overlap, note: String::new(), exception: None, change: None };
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
        Ok(Some(ruling))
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
        if let Some(paragraph) = exceptions.water {
            let over_water = water::exception(paragraph, &self.land, &comparison.contours(), &ruling.overlap, doubt)?;
            ruling.weigh(paragraph, over_water);
        }
        if let Some((paragraph, licensed)) = exceptions.existing.zip(self.licensed) {
            let (existing, change) = existing_overlap::exception(paragraph, comparison, &ruling.overlap, licensed)?;
            ruling.change = change;
            ruling.weigh(paragraph, existing.map(|exception| exception.only_if(exceptions.existing_if)));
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
            self.note = format!("{} {note}", self.note).trim_start().to_owned();
        }
    }
}
