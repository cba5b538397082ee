//! The limits on power near the borders, which 74.1235(d) and 73.807(g)(5) word alike.

use super::Paragraph;
use super::check::Checks;
use super::general::s73_207_borders::ZONE_KM;
use crate::atlas::{BORDER_DOUBT_KM, Country};
use crate::contour::{ContourLevel, Facility};
use crate::error::Result;
use crate::uncertainty::Cases;
use crate::units::power_text;

/// The treaties' interfering contour.
pub(super) const INTERFERING: ContourLevel = ContourLevel::interfering(34.0);
/// The furthest that it may reach, near Canada.
pub(super) const NEAR_CANADA_INTERFERING_KM: f64 = 60.0;

/// Within this distance of Mexico, the next three limits hold towards it.
const NEAR_MEXICO_KM: f64 = 125.0;
const TOWARD_MEXICO_KW: f64 = 0.05;
const TOWARD_MEXICO_INTERFERING_KM: f64 = 32.0;
const TOWARD_MEXICO_SERVICE_KM: f64 = 8.7;
/// A site that is only perhaps that near looks this far past the border, so that some azimuth counts.
const PAST_BORDER_KM: f64 = 0.5;
/// From further off, the 60 dBu contour must stay this far from Mexico.
const SERVICE_FROM_MEXICO_KM: f64 = 116.3;

pub(super) fn may_be_within(km: f64, limit_km: f64) -> bool {
    !Cases::beyond_border(km, limit_km).passes()
}

/// The paragraphs are those for a site within 125 km of Mexico, and for one in the rest of the border zone.
pub(super) fn check_near_mexico(
    [near, beyond]: [&'static Paragraph; 2],
    applicant: &Facility,
    out: &mut Checks<'_>,
) -> Result<()> {
    let km = applicant.site.border_km(Country::Mexico);
    if may_be_within(km, NEAR_MEXICO_KM) {
        check_toward_mexico(near, applicant, km, out)?;
    }
    if may_be_within(km, ZONE_KM) && km >= NEAR_MEXICO_KM {
        check_service_from_mexico(beyond, applicant, km, out)?;
    }
    Ok(())
}

/// "In the direction of the border" is read as every azimuth on which Mexico is within 125 km.
fn check_toward_mexico(
    paragraph: &'static Paragraph,
    applicant: &Facility,
    km: f64,
    out: &mut Checks<'_>,
) -> Result<()> {
    let (service, interfering) = (applicant.contour(ContourLevel::SERVICE)?, applicant.contour(INTERFERING)?);
    let (mut erp_kw, mut interfering_km, mut service_km) = (0f64, 0f64, 0f64);
    for azimuth in applicant.azimuths_toward(Country::Mexico, NEAR_MEXICO_KM.max(km + PAST_BORDER_KM)) {
        erp_kw = erp_kw.max(applicant.erp_toward_kw(azimuth)?);
        interfering_km = interfering_km.max(interfering.radius_km(azimuth));
        service_km = service_km.max(service.radius_km(azimuth));
    }
    let shares = [
        erp_kw / TOWARD_MEXICO_KW,
        interfering_km / TOWARD_MEXICO_INTERFERING_KM,
        service_km / TOWARD_MEXICO_SERVICE_KM,
    ];
    let excess = shares.into_iter().fold(0.0, f64::max) - 1.0;
    let cases = if excess > 0.0 { Cases::beyond_border(km, NEAR_MEXICO_KM) } else { Cases::MET };
    let check = out.add(paragraph, cases, || {
        format!(
            "The site is {km:.0} km from Mexico. Towards it the ERP is {} (limit {}), the 34 dBu contour reaches {interfering_km:.1} km \
             (limit {TOWARD_MEXICO_INTERFERING_KM}) and the 60 dBu contour {service_km:.1} km (limit {TOWARD_MEXICO_SERVICE_KM}).",
            power_text(erp_kw), power_text(TOWARD_MEXICO_KW)
        )
    });
    if let Some(check) = check {
        check.exceeding_by(excess);
    }
    Ok(())
}

fn check_service_from_mexico(
    paragraph: &'static Paragraph,
    applicant: &Facility,
    km: f64,
    out: &mut Checks<'_>,
) -> Result<()> {
    let service = applicant.contour(ContourLevel::SERVICE)?;
    let plainly_met = km - service.max_km > SERVICE_FROM_MEXICO_KM + BORDER_DOUBT_KM;
    if plainly_met && !out.wants(Cases::MET) {
        return Ok(());
    }
    let nearest_km = applicant.nearest_approach_km(service, Country::Mexico);
    let cases = Cases::beyond_border(nearest_km, SERVICE_FROM_MEXICO_KM);
    let check = out.add(paragraph, cases, || {
        format!(
            "The 60 dBu contour comes within {nearest_km:.1} km of Mexico, by a \
             base map good to {BORDER_DOUBT_KM} km. It must stay {SERVICE_FROM_MEXICO_KM} km away."
        )
    });
    if let Some(check) = check {
        check.exceeding_by(SERVICE_FROM_MEXICO_KM - nearest_km);
    }
    Ok(())
}
