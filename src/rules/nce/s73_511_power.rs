//! 47 CFR 73.511, with 73.211: the least and the greatest facilities.

use crate::error::Result;
use crate::rules::check::Checks;
use crate::rules::rule::Rule;
use crate::rules::tables::s73_211_classes::{Classification, LEAST_KM, LEAST_KW};
use crate::rules::{Applicant, Application, Bound, Paragraph};
use crate::uncertainty::Cases;
use crate::units::power_text;

pub(crate) const A: &Paragraph = &Paragraph::checked("73.511(a)", "Least power").bounding(Bound::FromBelow);
const B: &Paragraph =
    &Paragraph::checked("73.511(b)", "Greatest facilities, by 73.211").bounding(Bound::Maximum("class maximum"));
const C: &Paragraph = &Paragraph::not_checked("73.511(c)", "Stations grandfathered in 1984");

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
        out.add(A, Cases::broken_if(facilities.erp_kw < LEAST_KW && facilities.distance_km < LEAST_KM), || {
            let (erp, km) = (power_text(facilities.erp_kw), facilities.distance_km);
            format!(
                "{erp} has a reference distance of {km} km. The minimum of 73.211(a) \
                 is 100 W, or less if that distance is at least {LEAST_KM} km."
            )
        });
        out.add(B, Cases::broken_if(facilities.exceed(limits)), || {
            format!("{} The site is in {} (73.211(b)).", facilities.against(limits), zone.name())
        });
        Ok(())
    }
}
