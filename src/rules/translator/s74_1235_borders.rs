//! 47 CFR 74.1235(d): a translator's power near the borders.

use crate::atlas::{BORDER_DOUBT_KM, Country};
use crate::contour::{ContourLevel, Facility};
use crate::error::Result;
use crate::rules::check::Checks;
use crate::rules::general::s73_207_borders::ZONE_KM;
use crate::rules::rule::Rule;
use crate::rules::{Applicant, Application, Paragraph};
use crate::uncertainty::{Cases, Cause, UNIFORM_GUARD_KM};
use crate::units::power_text;

const D_1: &Paragraph = &Paragraph::checked("74.1235(d)(1)", "Power and contours within 125 km of Mexico");
const D_2: &Paragraph = &Paragraph::checked("74.1235(d)(2)", "The 60 dBu contour, from 125 to 320 km of Mexico");
const D_3: &Paragraph = &Paragraph::checked("74.1235(d)(3)", "The 34 dBu contour, within 320 km of Canada");

/// The treaties' interfering contour, which (d)(3) names. Paragraph (d)(1) is read as meaning it too.
const INTERFERING: ContourLevel = ContourLevel::interfering(34.0);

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

/// A limit's cases, held to what is known of the antenna and its heights, and what would settle them.
/// `spare_km` is how far the contour could grow within the limit.
fn as_known(applicant: &Facility, cases: Cases, spare_km: f64) -> Result<(Cases, &'static str)> {
    Ok(if applicant.wants_terrain() && spare_km < UNIFORM_GUARD_KM {
        (Cases::open(Cause::NoTerrain), " Without terrain the contour is approximate: give --terrain.")
    } else if !cases.passes() && Cause::UnknownPattern.affects(applicant)? {
        (Cases::open(Cause::UnknownPattern), " Its antenna pattern is unknown: give --patterns.")
    } else {
        (cases, "")
    })
}

/// Paragraph (d)(3).
fn check_near_canada(applicant: &Facility, km: f64, out: &mut Checks<'_>) -> Result<()> {
    let plainly_met = !applicant.wants_terrain() && applicant.reach_km(INTERFERING)? <= NEAR_CANADA_INTERFERING_KM;
    if plainly_met && !out.wants(Cases::MET) {
        return Ok(());
    }
    let reach_km = applicant.contour(INTERFERING)?.max_km;
    let too_far = reach_km > NEAR_CANADA_INTERFERING_KM;
    let cases = if too_far { Cases::beyond_border(km, ZONE_KM) } else { Cases::MET };
    let (cases, note) = as_known(applicant, cases, NEAR_CANADA_INTERFERING_KM - reach_km)?;
    out.add(D_3, cases, || {
        let stays = if too_far && reach_km < km {
            " It stays clear of Canada, which a request for a waiver could cite."
        } else {
            ""
        };
        format!(
            "The site is {km:.0} km from Canada, so the 34 dBu contour may not \
             exceed 60 km. It reaches {reach_km:.1} km.{note}{stays}"
        )
    });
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
    let over = erp_kw > TOWARD_MEXICO_KW
        || interfering_km > TOWARD_MEXICO_INTERFERING_KM
        || service_km > TOWARD_MEXICO_SERVICE_KM;
    let cases = if over { Cases::beyond_border(km, NEAR_MEXICO_KM) } else { Cases::MET };
    let (cases, note) = as_known(applicant, cases, TOWARD_MEXICO_SERVICE_KM - service_km)?;
    out.add(D_1, cases, || {
        format!(
            "The site is {km:.0} km from Mexico. Towards it the ERP is {} (limit 50 \
             W), the 34 dBu contour reaches {interfering_km:.1} km \
             (limit 32) and the 60 dBu contour {service_km:.1} km (limit 8.7).{note}",
            power_text(erp_kw)
        )
    });
    Ok(())
}

/// Paragraph (d)(2).
fn check_service_from_mexico(applicant: &Facility, km: f64, out: &mut Checks<'_>) -> Result<()> {
    let service = applicant.contour(ContourLevel::SERVICE)?;
    let plainly_met = !applicant.wants_terrain() && km - service.max_km > SERVICE_FROM_MEXICO_KM + BORDER_DOUBT_KM;
    if plainly_met && !out.wants(Cases::MET) {
        return Ok(());
    }
    let nearest_km = applicant.nearest_approach_km(service, Country::Mexico);
    let cases = Cases::beyond_border(nearest_km, SERVICE_FROM_MEXICO_KM);
    let (cases, note) = as_known(applicant, cases, nearest_km - SERVICE_FROM_MEXICO_KM)?;
    out.add(D_2, cases, || {
        format!(
            "The 60 dBu contour comes within {nearest_km:.1} km of Mexico, by a \
             base map good to 3 km. It must stay 116.3 km away.{note}"
        )
    });
    Ok(())
}
