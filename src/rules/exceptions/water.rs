//! 47 CFR 73.509(e) and 74.1204(d): overlap that lies entirely over water.

use super::Exception;
use crate::atlas::SHORE_DOUBT_KM;
use crate::contour::{ContourPair, LandEvidence, Overlap, Surface};
use crate::error::Result;
use crate::rules::{Comparison, Paragraph};
use crate::uncertainty::{Cases, Cause, Caution, Extreme, OverlapDoubt};

/// `None` where there is land in it. Water excuses only if it would hold all that could overlap.
pub(crate) fn exception(
    paragraph: &Paragraph,
    land: &LandEvidence<'_>,
    comparison: &Comparison<'_>,
    drawn: &Overlap,
    doubt: Option<OverlapDoubt>,
) -> Result<Option<Exception>> {
    let contours = &comparison.contours();
    let surface = match &doubt {
        None => land.surface_of_overlap(contours, drawn)?,
        Some(OverlapDoubt { worst: Some(worst), .. }) => land.surface_of_overlap(contours, worst)?,
        Some(_) => return Ok(None),
    };
    Ok(match surface {
        Surface::Land => None,
        Surface::Shore => Some(Exception::new(
            Cases::open(Cause::Shore),
            format!(
                "The overlap may lie entirely over water ({paragraph}), but within \
                 {SHORE_DOUBT_KM} km of the shore the base map cannot tell. \
                 A better shoreline, given with --land, would settle it."
            ),
        )),
        Surface::Water => {
            let note = format!(
                "The overlap lies entirely over water: {paragraph}. The base map lacks some islets, so look at a chart."
            );
            let cause = if doubt.is_none() { could_come_ashore(land, contours, comparison.caution)? } else { None };
            Some(Exception::new(Cases::EXCEPTED, note).unless(
                cause,
                "But a contour here is an estimate, and could bring it \
                 ashore. Terrain and licensed patterns would settle it.",
            ))
        }
    })
}

/// The estimate that could bring to land an overlap that is drawn over water, if there is one.
fn could_come_ashore(land: &LandEvidence<'_>, contours: &ContourPair<'_>, caution: Caution) -> Result<Option<Cause>> {
    let estimate = Cause::first_of(&Cause::ESTIMATES, &contours.facilities(), caution)?;
    if estimate.is_none() || contours.guard_km(caution) > 0.0 {
        return Ok(estimate);
    }
    let Some(worst) = contours.at(Extreme::Greatest, caution)?.overlap(0.0)? else { return Ok(None) };
    Ok(if land.surface_of_overlap(contours, &worst)? == Surface::Water { None } else { estimate })
}
