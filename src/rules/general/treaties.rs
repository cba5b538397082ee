//! The agreements with Canada and Mexico: the contours that they compare.
//!
//! Their text was not to hand. These values were fitted to the spacing tables of 73.207(b), which came from them.

use crate::atlas::Country;
use crate::contour::{ContourLevel, Facility};
use crate::error::Result;
use crate::rules::paragraph::Concerns;
use crate::rules::protection::{Exceptions, adjacency};
use crate::rules::reach::ADJACENT;
use crate::rules::tables::s74_1204_protected_contours::{COMMERCIAL_CLASS_B, COMMERCIAL_CLASS_B1, RATIOS_DB};
use crate::rules::{Distance, IfOverlapping, Paragraph, Protection, Reach, class_of};
use crate::station::Class;
use crate::uncertainty::Cause;

pub(crate) const TREATIES: &Paragraph =
    &Paragraph::checked("Treaties", "Contours towards another country: overlap is `uncertain`").left_to_applicant(
        Concerns::BorderZone,
        "Another country's concurrence, and the treaties' own text: their contour values are inferred",
    );

/// Canada protects every class to this contour, as far as 97 km.
const CANADIAN_PROTECTED: ContourLevel = ContourLevel::protected(54.0).at_most(97.0);
/// The interfering contour against it, from co-channel to the third adjacent.
const CANADIAN_RATIOS_DB: [f64; 4] = [-20.0, -6.0, 20.0, 40.0];

pub(crate) const IF_THEY_AGREE: Exceptions = Exceptions {
    existing: Some(TREATIES),
    at_worst: Some((Cause::Discretion, "The other station is foreign, so its country must agree to this overlap.")),
    ..Exceptions::NONE
};

/// The contour of a station that is protected from across a border, and the ratios that do it.
fn protected_by(country: Option<Country>, facility: &Facility) -> Result<(ContourLevel, [f64; 4])> {
    Ok(match (country, class_of(facility)?) {
        (Some(Country::Canada), _) => (CANADIAN_PROTECTED, CANADIAN_RATIOS_DB),
        (Some(Country::Mexico), Some(Class::B)) => (COMMERCIAL_CLASS_B, RATIOS_DB),
        (Some(Country::Mexico), Some(Class::B1)) => (COMMERCIAL_CLASS_B1, RATIOS_DB),
        _ => (ContourLevel::SERVICE, RATIOS_DB),
    })
}

/// Overlap that an applicant causes a foreign station; and, if it is full service, overlap that it receives.
pub(crate) fn protections(
    paragraph: &'static Paragraph,
    exceptions: &'static Exceptions,
    applicant: &Facility,
    other: &Facility,
) -> Result<Vec<Protection>> {
    let Some(apart) = adjacency(applicant, other) else { return Ok(Vec::new()) };
    let country = Country::of_code(&other.station.country);
    let protecting = |facility| -> Result<Protection> {
        let (protected, ratios_db) = protected_by(country, facility)?;
        Ok(Protection::caused(
            paragraph,
            protected.dbu + ratios_db[apart],
            protected,
            IfOverlapping::Prohibited(exceptions),
        ))
    };
    let mut all = vec![protecting(other)?];
    if applicant.station.is_full_service() {
        all.push(Protection { incoming: true, ..protecting(applicant)? });
    }
    Ok(all)
}

/// No country's contours reach further than Canada's would without their limit.
pub(crate) fn reach(channel: u16, receives: bool, countries: &'static [Country]) -> Vec<Reach> {
    let protected = ContourLevel::protected(CANADIAN_PROTECTED.dbu);
    let interfering = |apart: u16| ContourLevel::interfering(protected.dbu + CANADIAN_RATIOS_DB[usize::from(apart)]);
    let caused = |apart| Some(Distance::Contours { own: interfering(apart), theirs: protected });
    let received = |apart| receives.then(|| Distance::Contours { own: protected, theirs: interfering(apart) });
    let all =
        [Reach::around(channel, &ADJACENT, &[], caused), Reach::around(channel, &ADJACENT, &[], received)].concat();
    all.into_iter().map(|reach| Reach { countries, abroad_only: true, ..reach }).collect()
}
