//! 47 CFR 73.515: the 1 mV/m contour must cover half the community, or half its people.

use crate::contour::ContourLevel;
use crate::error::Result;
use crate::rules::check::Checks;
use crate::rules::community::Covered;
use crate::rules::paragraph::Concerns;
use crate::rules::rule::Rule;
use crate::rules::{Applicant, Application, Bound, Paragraph};
use crate::uncertainty::{Cases, Cause};

const SECTION: &Paragraph = &Paragraph::checked("73.515", "Coverage of the community, with `--community`")
    .bounding(Bound::FromBelow)
    .left_to_applicant_if(
        |station| station.community.is_none(),
        Concerns::Proposal,
        "73.515 coverage of the community: give --community",
    );

const LEAST_SHARE: f64 = 0.5;

pub(crate) struct CommunityCoverage;

impl Rule for CommunityCoverage {
    fn binds(&self) -> &'static [Applicant] {
        &[Applicant::Noncommercial]
    }

    fn paragraphs(&self) -> &'static [&'static Paragraph] {
        &[SECTION]
    }

    fn check(&self, application: &Application<'_>, out: &mut Checks<'_>) -> Result<()> {
        let Some(community) = application.community else { return Ok(()) };
        let contour = application.applicant.shape(ContourLevel::SERVICE)?;
        let covered = Covered::of(community, &contour, application.population);
        let cases = cases(&covered, || application.caution.about_count(application.population, community));
        let check = out.add(SECTION, cases, || {
            let note = match cases.cause() {
                None => "",
                Some(Cause::NoPopulation) => {
                    " Its people may still be covered: give --population, with points inside the community."
                }
                Some(_) => " Block groups are too coarse to rely on: count by census block.",
            };
            format!("The 60 dBu contour covers {}. It needs 50% of either.{note}", covered.text())
        });
        if let Some(check) = check {
            check.exceeding_by(LEAST_SHARE - covered.area_share);
        }
        Ok(())
    }
}

fn cases(covered: &Covered, doubt: impl FnOnce() -> Option<Cause>) -> Cases {
    match covered.people {
        _ if covered.area_share >= LEAST_SHARE => Cases::MET,
        // No share of the people can lie in a contour that misses the community.
        _ if covered.area_share == 0.0 => Cases::BROKEN,
        Some((share, _)) => Cases::broken_if(share < LEAST_SHARE).or_open(doubt()),
        None => Cases::open(Cause::NoPopulation),
    }
}
