//! 47 CFR 74.1235(d): a translator's power near the borders.

use crate::atlas::{BORDER_DOUBT_KM, Country};
use crate::contour::Facility;
use crate::error::Result;
use crate::rules::border_power::{INTERFERING, NEAR_CANADA_INTERFERING_KM, check_near_mexico, may_be_within};
use crate::rules::check::Checks;
use crate::rules::general::s73_207_borders::ZONE_KM;
use crate::rules::rule::Rule;
use crate::rules::{Applicant, Application, Paragraph};
use crate::uncertainty::Cases;

/// Its "interfering contour" is read as the 34 dBu, which (d)(3) names.
const D_1: &Paragraph = &Paragraph::checked("74.1235(d)(1)", "Power and contours within 125 km of Mexico");
const D_2: &Paragraph = &Paragraph::checked("74.1235(d)(2)", "The 60 dBu contour, from 125 to 320 km of Mexico");
const D_3: &Paragraph = &Paragraph::checked("74.1235(d)(3)", "The 34 dBu contour, where it crosses into Canada");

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
        let canada_km = applicant.site.border_km(Country::Canada);
        if may_be_within(canada_km, ZONE_KM) {
            check_near_canada(applicant, canada_km, out)?;
        }
        check_near_mexico([D_1, D_2], applicant, out)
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
