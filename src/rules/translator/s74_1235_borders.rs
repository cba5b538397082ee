//! 47 CFR 74.1235(d): a translator's power near the borders.

use crate::atlas::{BORDER_DOUBT_KM, Country};
use crate::contour::{ContourLevel, Facility};
use crate::error::Result;
use crate::rules::check::Checks;
use crate::rules::general::s73_207_borders::ZONE_KM;
use crate::rules::rule::Rule;
use crate::rules::{Applicant, Application, Paragraph};
use crate::uncertainty::Cases;
use crate::units::power_text;

const D_1: &Paragraph = &Paragraph::checked("74.1235(d)(1)", "Power and contours within 125 km of Mexico");
const D_2: &Paragraph = &Paragraph::checked("74.1235(d)(2)", "The 60 dBu contour, from 125 to 320 km of Mexico");
const D_3: &Paragraph = &Paragraph::checked("74.1235(d)(3)", "The 34 dBu contour, where it crosses into Canada");

/// The treaties' interfering contour, which (d)(3) names. Paragraph (d)(1) is read as meaning it too.
pub(super) const INTERFERING: ContourLevel = ContourLevel::interfering(34.0);

/// Paragraph (d)(1): within this distance of Mexico, the next three limits hold towards it.
const NEAR_MEXICO_KM: f64 = 125.0;
const TOWARD_MEXICO_KW: f64 = 0.05;
const TOWARD_MEXICO_INTERFERING_KM: f64 = 32.0;
const TOWARD_MEXICO_SERVICE_KM: f64 = 8.7;
/// A site that is only perhaps that near looks this far past the border, so that some azimuth counts.
const PAST_BORDER_KM: f64 = 0.5;
/// Paragraph (d)(2).
const SERVICE_FROM_MEXICO_KM: f64 = 116.3;
/// Paragraph (d)(3).
const NEAR_CANADA_INTERFERING_KM: f64 = 60.0;

pub(crate) struct PowerNearBorders;

impl Rule for PowerNearBorders {
    fn binds(&self) -> &'static [Applicant] {
        &[Applicant::Translator]
    }

    fn paragraphs(&self) -> &'static [&'static Paragraph] {
        &[D_1, D_2, D_3]
    }

    fn check(&self, application: &Application<'_>, out: &mut Checks<'_>) -> Result<()> {
        let applicant = application.applicant;
        let may_be_within = |km: f64, limit_km: f64| !Cases::beyond_border(km, limit_km).passes();
        let (canada_km, mexico_km) =
            (applicant.site.border_km(Country::Canada), applicant.site.border_km(Country::Mexico));
        if may_be_within(canada_km, ZONE_KM) {
            check_near_canada(applicant, canada_km, out)?;
        }
        if may_be_within(mexico_km, NEAR_MEXICO_KM) {
            check_toward_mexico(applicant, mexico_km, out)?;
        }
        if may_be_within(mexico_km, ZONE_KM) && mexico_km >= NEAR_MEXICO_KM {
            check_service_from_mexico(applicant, mexico_km, out)?;
        }
        Ok(())
    }
}

/// Paragraph (d)(3), which binds only a contour that crosses the border: FCC 14-120 and DA 97-1595.
fn check_near_canada(applicant: &Facility, km: f64, out: &mut Checks<'_>) -> Result<()> {
    let bound_km = applicant.reach_km(INTERFERING)?;
    if (bound_km <= NEAR_CANADA_INTERFERING_KM || bound_km + BORDER_DOUBT_KM < km) && !out.wants(Cases::MET) {
        return Ok(());
    }
    let reach_km = applicant.contour(INTERFERING)?.max_km;
    let stays_home = Cases::beyond_border(applicant.short_of_border_km(INTERFERING, Country::Canada)?, 0.0);
    let cases = if reach_km > NEAR_CANADA_INTERFERING_KM { stays_home } else { Cases::MET };
    let check = out.add(D_3, cases, || {
        let outcome = match (stays_home.passes(), stays_home.fails()) {
            (true, _) => "stays in the United States, so the limit of 60 km does not bind it",
            (_, true) => "crosses the border, so it may not exceed 60 km",
            _ => "comes within the base map's 3 km of the border. If it crosses, it may not exceed 60 km",
        };
        format!("The site is {km:.0} km from Canada. The 34 dBu contour reaches {reach_km:.1} km, and {outcome}.")
    });
    if let Some(check) = check {
        check.exceeding_by(reach_km - NEAR_CANADA_INTERFERING_KM);
    }
    Ok(())
}

/// Paragraph (d)(1). "In the direction of the border" is read as every azimuth on which Mexico is within 125 km.
fn check_toward_mexico(applicant: &Facility, km: f64, out: &mut Checks<'_>) -> Result<()> {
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
    let check = out.add(D_1, cases, || {
        format!(
            "The site is {km:.0} km from Mexico. Towards it the ERP is {} (limit 50 \
             W), the 34 dBu contour reaches {interfering_km:.1} km \
             (limit 32) and the 60 dBu contour {service_km:.1} km (limit 8.7).",
            power_text(erp_kw)
        )
    });
    if let Some(check) = check {
        check.exceeding_by(excess);
    }
    Ok(())
}

/// Paragraph (d)(2).
fn check_service_from_mexico(applicant: &Facility, km: f64, out: &mut Checks<'_>) -> Result<()> {
    let service = applicant.contour(ContourLevel::SERVICE)?;
    let plainly_met = km - service.max_km > SERVICE_FROM_MEXICO_KM + BORDER_DOUBT_KM;
    if plainly_met && !out.wants(Cases::MET) {
        return Ok(());
    }
    let nearest_km = applicant.nearest_approach_km(service, Country::Mexico);
    let cases = Cases::beyond_border(nearest_km, SERVICE_FROM_MEXICO_KM);
    let check = out.add(D_2, cases, || {
        format!(
            "The 60 dBu contour comes within {nearest_km:.1} km of Mexico, by a \
             base map good to 3 km. It must stay 116.3 km away."
        )
    });
    if let Some(check) = check {
        check.exceeding_by(SERVICE_FROM_MEXICO_KM - nearest_km);
    }
    Ok(())
}
