//! 47 CFR 73.511, with 73.211: the least and the greatest facilities.

use crate::error::Result;
use crate::rules::check::Checks;
use crate::rules::rule::Rule;
use crate::rules::tables::s73_211_classes::{Classification, LEAST_KM, LEAST_KW, Limits};
use crate::rules::{Applicant, Application, Bound, Paragraph};
use crate::uncertainty::Cases;
use crate::units::{power_text, to_db};

pub(crate) const A: &Paragraph = &Paragraph::checked("73.511(a)", "Least power").bounding(Bound::FromBelow);
const B: &Paragraph =
    &Paragraph::checked("73.511(b)", "Greatest facilities, by 73.211").bounding(Bound::Maximum("class maximum"));
const C: &Paragraph = &Paragraph::checked("73.511(c)", "With 73.211(c): a station over its maximum that does not grow");

const GRANDFATHERED: &str =
    " The licence is over the maximum too, and neither its ERP nor its 1 mV/m contour grows: 73.211(c).";

pub(crate) struct PowerAndHeightLimits;

impl Rule for PowerAndHeightLimits {
    fn binds(&self) -> &'static [Applicant] {
        &[Applicant::Noncommercial]
    }

    fn paragraphs(&self) -> &'static [&'static Paragraph] {
        &[A, B, C]
    }

    fn check(&self, application: &Application<'_>, out: &mut Checks<'_>) -> Result<()> {
        let Classification { facilities, limits, zone } = Classification::of(application.applicant)?;
        let least =
            out.add(A, Cases::broken_if(facilities.erp_kw < LEAST_KW && facilities.distance_km < LEAST_KM), || {
                let (erp, km) = (power_text(facilities.erp_kw), facilities.distance_km);
                format!(
                    "{erp} has a reference distance of {km} km. The minimum of 73.211(a) \
                 is 100 W, or less if that distance is at least {LEAST_KM} km."
                )
            });
        if let Some(check) = least {
            check.exceeding_by(-to_db(facilities.erp_kw));
        }
        let is_over = facilities.exceed(limits);
        let (cases, note) = if is_over && is_grandfathered(application, limits)? {
            (Cases::EXCEPTED, GRANDFATHERED)
        } else {
            (Cases::broken_if(is_over), "")
        };
        out.add(B, cases, || {
            format!("{} The site is in {} (73.211(b)).{note}", facilities.against(limits), zone.name())
        });
        Ok(())
    }
}

/// 73.211(c).
fn is_grandfathered(application: &Application<'_>, limits: Limits) -> Result<bool> {
    let Some(licensed) = application.licensed.filter(|_| application.growth.contour_no_greater) else {
        return Ok(false);
    };
    let Classification { facilities, limits: its_own, .. } = Classification::of(licensed)?;
    Ok(facilities.exceed(its_own) && its_own.distance_km <= limits.distance_km)
}
