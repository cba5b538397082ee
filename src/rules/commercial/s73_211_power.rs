//! 47 CFR 73.211: the least and the greatest facilities. 73.511 applies it to the reserved band.

use crate::error::Result;
use crate::rules::check::Checks;
use crate::rules::rule::Rule;
use crate::rules::tables::s73_211_classes::{Classification, LEAST_KM, LEAST_KW, Limits};
use crate::rules::{Applicant, Application, Bound, Paragraph};
use crate::station::Class;
use crate::uncertainty::{Cases, Cause};
use crate::units::{power_text, to_db};

const A: &Paragraph = &Paragraph::checked("73.211(a)", "Least facilities of each class").bounding(Bound::FromBelow);
const B: &Paragraph =
    &Paragraph::checked("73.211(b)", "Greatest facilities of each class").bounding(Bound::Maximum("class maximum"));
const C: &Paragraph = &Paragraph::checked("73.211(c)", "A station over its maximum that does not grow");
const D: &Paragraph = &Paragraph::checked("73.211(d)", "A Class C station under its least height");

const GRANDFATHERED: &str =
    " The licence is over the maximum too, and neither its ERP nor its 1 mV/m contour grows: 73.211(c).";

pub(crate) struct ClassLimits;

impl Rule for ClassLimits {
    fn binds(&self) -> &'static [Applicant] {
        &[Applicant::Commercial]
    }

    fn paragraphs(&self) -> &'static [&'static Paragraph] {
        &[A, B, C, D]
    }

    fn check(&self, application: &Application<'_>, out: &mut Checks<'_>) -> Result<()> {
        check_limits([A, B], application, out)?;
        check_stated_class(application, out)
    }
}

/// The least that any station may have, and the most that its class may.
pub(crate) fn check_limits(
    [least, most]: [&'static Paragraph; 2],
    application: &Application<'_>,
    out: &mut Checks<'_>,
) -> Result<()> {
    let Classification { facilities, limits, zone } = Classification::of(application.applicant)?;
    let check_of_least =
        out.add(least, Cases::broken_if(facilities.erp_kw < LEAST_KW && facilities.distance_km < LEAST_KM), || {
            let (erp, km) = (power_text(facilities.erp_kw), facilities.distance_km);
            format!(
                "{erp} has a reference distance of {km} km. The minimum of 73.211(a) \
                 is 100 W, or less if that distance is at least {LEAST_KM} km."
            )
        });
    if let Some(check) = check_of_least {
        check.exceeding_by(-to_db(facilities.erp_kw));
    }
    let is_over = facilities.exceed(limits);
    let (cases, note) = if is_over && is_grandfathered(application, limits)? {
        (Cases::EXCEPTED, GRANDFATHERED)
    } else {
        (Cases::broken_if(is_over), "")
    };
    out.add(most, cases, || {
        let placed = if zone == application.applicant.site.zone() { "The site is in" } else { "Its class is of" };
        format!("{} {placed} {} (73.211(b)).{note}", facilities.against(limits), zone.name())
    });
    Ok(())
}

/// Each class above A must outgrow the one below it. A station that has fallen under its class keeps it until it is
/// reclassified, so only a proposal is tested.
fn check_stated_class(application: &Application<'_>, out: &mut Checks<'_>) -> Result<()> {
    let Some(stated) = application.applicant.station.class.filter(|_| application.is_proposal) else { return Ok(()) };
    let derived = Classification::of(application.applicant)?.derived();
    if !derived.is_smaller_than(stated) {
        return Ok(());
    }
    let was_class_c = application.licensed.is_some_and(|licensed| licensed.station.class == Some(Class::C));
    let (cases, note) = if stated == Class::C && was_class_c && application.is_within_licence() {
        (Cases::EXCEPTED, "It may stay Class C until it is reclassified: 73.211(d).")
    } else if stated == Class::C && was_class_c {
        (
            Cases::open(Cause::Discretion),
            "73.211(d) keeps it Class C as it is authorised, but a change may reclassify it.",
        )
    } else {
        (Cases::BROKEN, "Raise them, or give the smaller class.")
    };
    let check = out
        .add(A, cases, || format!("These facilities are Class {derived}, under the least of Class {stated}. {note}"));
    if let Some(check) = check {
        check.numbered(1);
    }
    Ok(())
}

/// Paragraph (c).
fn is_grandfathered(application: &Application<'_>, limits: Limits) -> Result<bool> {
    let Some(licensed) = application.licensed.filter(|_| application.growth.contour_no_greater) else {
        return Ok(false);
    };
    let Classification { facilities, limits: its_own, .. } = Classification::of(licensed)?;
    Ok(facilities.exceed(its_own) && its_own.distance_km <= limits.distance_km)
}
