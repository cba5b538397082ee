//! 47 CFR 73.811: an LPFM station's least and greatest facilities.

use crate::contour::ContourLevel;
use crate::error::Result;
use crate::propagation::Curve;
use crate::rules::check::Checks;
use crate::rules::rule::Rule;
use crate::rules::{Applicant, Application, Bound, Paragraph, haat_m};
use crate::uncertainty::{Cases, Cause};
use crate::units::{power_text, to_db};

const A: &Paragraph =
    &Paragraph::checked("73.811(a)", "Greatest LPFM power, by height").bounding(Bound::Maximum("LPFM maximum"));
const B: &Paragraph = &Paragraph::checked("73.811(b)", "Least LPFM power, by height").bounding(Bound::FromBelow);

/// Paragraph (a): the most power at the reference height, and the reach that is allowed from higher up.
pub(crate) const MOST_KW: f64 = 0.1;
pub(crate) const REFERENCE_HAAT_M: f64 = 30.0;
pub(crate) const MOST_KM: f64 = 5.6;
/// The FCC reads that distance to one decimal: 100 W at 30 m itself reaches 5.64 km.
const ROUNDING_KM: f64 = 0.05;
/// It licenses whole watts at whole metres, and has rounded a limit up by as much as this.
const ROUNDING_KW: f64 = 0.0005;
/// Paragraph (a): nothing less is authorised.
pub(crate) const LEAST_KW: f64 = 0.001;
/// Paragraph (a): nor anything beyond that power at this height.
const HIGHEST_HAAT_M: f64 = 450.0;
/// Paragraph (b): the least power at the reference height, and the reach that is needed from higher up.
const LEAST_AT_REFERENCE_KW: f64 = 0.05;
const LEAST_KM: f64 = 4.7;

pub(crate) struct LowPowerLimits;

impl Rule for LowPowerLimits {
    fn binds(&self) -> &'static [Applicant] {
        &[Applicant::LowPower]
    }

    fn paragraphs(&self) -> &'static [&'static Paragraph] {
        &[A, B]
    }

    fn check(&self, application: &Application<'_>, out: &mut Checks<'_>) -> Result<()> {
        let (erp_kw, haat_m) = (application.applicant.peak_erp_kw(), haat_m(application.applicant)?);
        let km = service_km(erp_kw, haat_m)?;
        let facts = || format!("{} at {:.0} m HAAT reaches {km:.2} km.", power_text(erp_kw), haat_m.round() + 0.0);
        let cases = against_maximum(erp_kw, haat_m)?;
        let most = out.add(A, cases, || {
            let rounding =
                cases.cause().map_or("", |_| " It is over by no more than the FCC has at times rounded away.");
            format!(
                "{} The most is 100 W at {REFERENCE_HAAT_M} m, or less power from higher up to {MOST_KM} km, and \
                 1 W at {HIGHEST_HAAT_M} m.{rounding}",
                facts()
            )
        });
        if let Some(check) = most {
            check.exceeding_by(km - MOST_KM);
        }
        let is_too_weak = if haat_m <= REFERENCE_HAAT_M { erp_kw < LEAST_AT_REFERENCE_KW } else { km < LEAST_KM };
        let least = out.add(B, Cases::broken_if(is_too_weak || erp_kw < LEAST_KW), || {
            format!(
                "{} The least is 50 W at {REFERENCE_HAAT_M} m, or what reaches {LEAST_KM} km, and never under 1 W.",
                facts()
            )
        });
        if let Some(check) = least {
            check.exceeding_by(-to_db(erp_kw));
        }
        Ok(())
    }
}

fn service_km(erp_kw: f64, haat_m: f64) -> Result<f64> {
    Curve::F50_50.distance_km(erp_kw, haat_m, ContourLevel::SERVICE.dbu)
}

fn against_maximum(erp_kw: f64, haat_m: f64) -> Result<Cases> {
    let reaches_too_far = |erp_kw, haat_m| service_km(erp_kw, haat_m).map(|km| km >= MOST_KM + ROUNDING_KM);
    Ok(if erp_kw > MOST_KW || haat_m.round() > HIGHEST_HAAT_M {
        Cases::BROKEN
    } else if !reaches_too_far(erp_kw, haat_m)? {
        Cases::MET
    } else if erp_kw > LEAST_KW && !reaches_too_far(erp_kw - ROUNDING_KW, haat_m.floor())? {
        Cases::open(Cause::Discretion)
    } else {
        Cases::BROKEN
    })
}
