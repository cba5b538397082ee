//! 47 CFR 73.807(e): the grounds for waiving an LPFM station's spacing on the second adjacent channel.

use std::sync::Arc;

use crate::contour::{ContourLevel, ContourPair, Overlap};
use crate::error::Result;
use crate::rules::tables::s73_211_classes::at_class_maximum;
use crate::rules::tables::s74_1204_protected_contours::RATIOS_DB;
use crate::rules::{Application, Attempt, MadeShowing, Neighbour, Paragraph, class_of, service_contour};
use crate::station::Service;
use crate::uncertainty::Cases;

pub(super) const E: &Paragraph =
    &Paragraph::checked("73.807(e)", "A second-adjacent waiver, where the contours do not overlap or a showing passes");

const SECOND_ADJACENT_RATIO_DB: f64 = RATIOS_DB[2];

/// How a shortfall stands once its waiver is weighed, and why.
pub(super) fn weigh(application: &Application<'_>, other: &Neighbour<'_>) -> Result<(Cases, String)> {
    let contours = contours(application, other)?;
    let caution = application.caution;
    let drawn = contours.overlap(contours.guard_km(caution))?;
    let (ours, theirs) = (contours.interfering.dbu, contours.protected_level.dbu);
    let compared = format!("The {ours} dBu contour and its {theirs} dBu contour");
    Ok(match contours.doubt(drawn.as_ref(), caution)? {
        Some(doubt) => (Cases::open(doubt.cause), format!("{compared} may overlap. {}", doubt.note)),
        None if drawn.as_ref().is_some_and(Overlap::exists) => (
            Cases::BROKEN,
            format!("{compared} overlap, so a waiver needs a showing that nobody is interfered with: {E}."),
        ),
        None => (
            Cases::EXCEPTED,
            format!("{compared} do not overlap, which is ground for a waiver. The application must ask for it: {E}."),
        ),
    })
}

/// Weighs a showing, for a shortfall that its contours do not excuse. Only `with_figures` is it measured and worded.
pub(super) fn weigh_showing(
    application: &Application<'_>,
    other: &Neighbour<'_>,
    (cases, note): (&mut Cases, &mut String),
    with_figures: bool,
) -> Result<Option<Arc<MadeShowing>>> {
    let attempt = attempt(application, other)?;
    if let Some(shown) = attempt.cases()?.filter(|shown| shown.verdict() < cases.verdict()) {
        *cases = shown;
        if shown.passes() {
            *note = format!("The application must ask for a waiver: {E}.");
        }
    }
    if !with_figures || !(attempt.is_made() || cases.fails()) {
        return Ok(None);
    }
    let showing = attempt.showing(application.population)?;
    *note = format!("{note} {}", showing.note);
    Ok(showing.made)
}

/// Whether the contours overlap, and the applicant gives a showing that fails.
pub(super) fn is_refuted(application: &Application<'_>, other: &Neighbour<'_>) -> Result<bool> {
    let fails = attempt(application, other)?.cases()?.is_some_and(|shown| shown.fails());
    Ok(fails && !weigh(application, other)?.0.passes())
}

fn attempt<'a>(application: &Application<'a>, other: &Neighbour<'a>) -> Result<Attempt<'a>> {
    Ok(Attempt {
        paragraph: E,
        applicant: application.applicant,
        other: other.facility,
        protected: contours(application, other)?.protected_level,
        ratio_db: SECOND_ADJACENT_RATIO_DB - application.margin_db,
        caution: application.caution,
    })
}

/// The applicant's interfering contour against the neighbour's protected one.
fn contours<'a>(application: &Application<'a>, other: &Neighbour<'a>) -> Result<ContourPair<'a>> {
    let protected = other.facility;
    let level = service_contour(&protected.station, class_of(protected)?);
    let is_allotment = protected.station.service == Service::Allotment;
    Ok(ContourPair {
        interferer: application.applicant,
        interfering: ContourLevel::interfering(level.dbu + SECOND_ADJACENT_RATIO_DB).boosted(application.margin_db),
        protected,
        protected_level: if is_allotment { at_class_maximum(level, protected)? } else { level },
        distance_km: other.distance_km,
    })
}
