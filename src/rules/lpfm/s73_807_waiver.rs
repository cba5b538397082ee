//! 47 CFR 73.807(e): the grounds for waiving an LPFM station's spacing on the second adjacent channel.

use crate::contour::{ContourLevel, ContourPair, Overlap};
use crate::error::Result;
use crate::rules::tables::s73_211_classes::at_class_maximum;
use crate::rules::tables::s74_1204_protected_contours::RATIOS_DB;
use crate::rules::{Application, Neighbour, Paragraph, class_of, service_contour};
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

/// The applicant's interfering contour against the neighbour's protected one.
fn contours<'a>(application: &Application<'a>, other: &Neighbour<'a>) -> Result<ContourPair<'a>> {
    let protected = other.facility;
    let level = service_contour(&protected.station, class_of(protected)?);
    let is_allotment = protected.station.service == Service::Allotment;
    Ok(ContourPair {
        interferer: application.applicant,
        interfering: ContourLevel::interfering(level.dbu + SECOND_ADJACENT_RATIO_DB),
        protected,
        protected_level: if is_allotment { at_class_maximum(level, protected)? } else { level },
        distance_km: other.distance_km,
    })
}
