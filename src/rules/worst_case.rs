//! The checks of an application, held to their best and worst cases and to what its licence already has.
//!
//! A rule tests the applicant that it is shown. Here it is shown every applicant that the data allow.

use super::{Application, BindingRules, Check, Wanted, computed_haat_m, haat_m};
use crate::contour::{Facility, HeightBasis};
use crate::error::Result;
use crate::uncertainty::{Cases, Cause, Supposition, Verdict};

/// An excess is no worse than the licence's if it is within this of it, in the rule's own unit.
const EXCESS_ROUNDING: f64 = 1e-3;

impl BindingRules {
    pub(crate) fn checks(&self, application: &Application<'_>, wanted: Wanted) -> Result<Vec<Check>> {
        let mut checks = self.checks_as_drawn(application, wanted)?;
        self.doubt_estimates(application, wanted, &mut checks)?;
        if let Some(by_radials) = with_haat_of_radials(application)? {
            let others = self.checks(&Application { applicant: &by_radials, ..*application }, wanted)?;
            let doubt = || {
                let (stated_m, radials_m) = (haat_m(application.applicant)?, computed_haat_m(&by_radials)?);
                Ok(format!(
                    "The HAAT is given as {stated_m} m, but its radials give {radials_m:.0} m, which would \
                     change this. Leave the HAAT out, or give finer terrain."
                ))
            };
            open_where_they_differ(&mut checks, others, Cause::StatedHaat, wanted, doubt)?;
        }
        if let Some(licensed) = application.licensed.filter(|_| wanted != Wanted::Blocking) {
            self.spare_what_is_licensed(application, licensed, &mut checks)?;
        }
        Ok(checks)
    }

    fn doubt_estimates(&self, application: &Application<'_>, wanted: Wanted, checks: &mut Vec<Check>) -> Result<()> {
        let Application { applicant, primary, caution, community, .. } = *application;
        for supposition in Supposition::all(applicant, primary, caution)? {
            if supposition.only_weakens() && community.is_none() && !checks.iter().any(|check| check.verdict.blocks()) {
                continue;
            }
            let supposed =
                (supposition.applicant(applicant)?, primary.map(|other| supposition.container(other)).transpose()?);
            // Doubt about the estimates does not make a licence's own facilities grow.
            let as_supposed = Application { applicant: &supposed.0, primary: supposed.1.as_ref(), ..*application };
            let doubt = || supposition.cause.explain(&Vec::from_iter([applicant].into_iter().chain(primary)), caution);
            open_where_they_differ(
                checks,
                self.checks_as_drawn(&as_supposed, wanted)?,
                supposition.cause,
                wanted,
                doubt,
            )?;
        }
        Ok(())
    }

    /// A limit that the licence already exceeds, and that the change does not worsen, may be grandfathered or waived.
    fn spare_what_is_licensed(
        &self,
        application: &Application<'_>,
        licensed: &Facility,
        checks: &mut [Check],
    ) -> Result<()> {
        let is_same_channel = licensed.station.channel == application.applicant.station.channel;
        if !(is_same_channel && checks.iter().any(|check| check.verdict == Verdict::Prohibited)) {
            return Ok(());
        }
        let as_licensed =
            licensed.varied(|station| station.fill_in_for.clone_from(&application.applicant.station.fill_in_for));
        let of_licence = Application { applicant: &as_licensed, licensed: None, ..*application };
        let exceeded = self.checks_as_drawn(&of_licence, Wanted::Blocking)?;
        for check in checks.iter_mut().filter(|check| check.verdict == Verdict::Prohibited) {
            let is_no_worse = |was: &Check| match check.excess.zip(was.excess) {
                Some((proposed, licensed)) => proposed <= licensed + EXCESS_ROUNDING,
                None => application.is_within_licence(),
            };
            if exceeded.iter().any(|was| was.is_of_same_test(check) && is_no_worse(was)) {
                let note = "The licence exceeds this limit already, and the change does not worsen it, so it may be \
                    grandfathered or waived.";
                check.reopen(Cases::open(Cause::UnrecordedFact), note);
            }
        }
        Ok(())
    }
}

/// A proposal without the HAAT that it states, where its radials give one of their own.
fn with_haat_of_radials(application: &Application<'_>) -> Result<Option<Facility>> {
    let (applicant, station) = (application.applicant, &application.applicant.station);
    let has_own_radials = match applicant.site.basis {
        HeightBasis::Radials => true,
        HeightBasis::Uniform => false,
        _ => station.rcamsl_m.or(station.agl_m).is_some(),
    };
    // The HAAT of a licence is the FCC's own.
    let is_licensed =
        |licensed: &Facility| licensed.has_antenna_at(station) && licensed.station.haat_m == station.haat_m;
    let is_in_doubt = application.is_proposal && has_own_radials && !application.licensed.is_some_and(is_licensed);
    let differs =
        station.haat_m.filter(|_| is_in_doubt).map(|m| computed_haat_m(applicant).map(|own| own.round() != m.round()));
    Ok(differs.transpose()?.unwrap_or(false).then(|| applicant.varied(|station| station.haat_m = None)))
}

/// Leaves open each test that passes or fails in `checks` and does otherwise in `others`. A test not listed passes.
fn open_where_they_differ(
    checks: &mut Vec<Check>,
    others: Vec<Check>,
    cause: Cause,
    wanted: Wanted,
    doubt: impl Fn() -> Result<String>,
) -> Result<()> {
    let note = || if wanted == Wanted::Blocking { Ok(String::new()) } else { doubt() };
    for check in checks.iter_mut().filter(|check| check.verdict == Verdict::Prohibited) {
        if !others.iter().any(|other| other.is_of_same_test(check) && other.verdict == Verdict::Prohibited) {
            check.reopen(Cases::open(cause), &note()?);
        }
    }
    for mut other in others.into_iter().filter(|other| other.verdict.blocks()) {
        match checks.iter_mut().find(|check| check.is_of_same_test(&other)) {
            Some(check) if check.verdict.blocks() => {}
            Some(check) if cause == Cause::StatedHaat => {
                check.reopen(Cases::open(cause), &format!("{} By the radials: {}", note()?, other.message));
            }
            Some(check) => check.reopen(Cases::open(cause), &note()?),
            None => {
                other.message.insert_str(0, "At worst: ");
                other.reopen(Cases::open(cause), &note()?);
                checks.push(other);
            }
        }
    }
    Ok(())
}
