//! 47 CFR 73.315(a): the 70 dBu contour must cover the whole community.

use crate::contour::ContourLevel;
use crate::error::Result;
use crate::rules::check::Checks;
use crate::rules::community::Covered;
use crate::rules::paragraph::Concerns;
use crate::rules::rule::Rule;
use crate::rules::{Applicant, Application, Bound, Paragraph};
use crate::uncertainty::{Cases, Cause};

const A: &Paragraph = &Paragraph::checked("73.315(a)", "70 dBu over the whole community, with `--community`")
    .bounding(Bound::FromBelow)
    .left_to_applicant_if(
        |station| station.community.is_none(),
        Concerns::Proposal,
        "73.315 coverage of the community: give --community",
    );
const B: &Paragraph = &Paragraph::not_checked("73.315(b)", "Line of sight to the community")
    .left_to_applicant(Concerns::Applicant, "73.315(b) line of sight to the community");

pub(crate) const CITY_GRADE: ContourLevel = ContourLevel::protected(70.0);
/// The whole, but for floating point.
const WHOLE_SHARE: f64 = 1.0 - 1e-9;
/// The FCC has taken this much of the area or the people as substantial compliance.
const SUBSTANTIAL_SHARE: f64 = 0.8;

pub(crate) struct CityGradeCoverage;

impl Rule for CityGradeCoverage {
    fn binds(&self) -> &'static [Applicant] {
        &[Applicant::Commercial]
    }

    fn paragraphs(&self) -> &'static [&'static Paragraph] {
        &[A, B]
    }

    fn check(&self, application: &Application<'_>, out: &mut Checks<'_>) -> Result<()> {
        let Some(community) = application.community else { return Ok(()) };
        let contour = application.applicant.shape(CITY_GRADE)?;
        let covered = Covered::of(community, &contour, application.population);
        let best_share = covered.people.map_or(0.0, |(share, _)| share).max(covered.area_share);
        // The share is summed in slices, which a thin arm of the boundary could slip between.
        let (cases, note) = if covered.area_share >= WHOLE_SHARE && contour.holds_corners_of(community) {
            (Cases::MET, "")
        } else if best_share >= SUBSTANTIAL_SHARE {
            (Cases::open(Cause::Discretion), " It falls short, but the FCC may accept 80% of the area or the people.")
        } else {
            (Cases::BROKEN, "")
        };
        let check =
            out.add(A, cases, || format!("The 70 dBu contour covers {}. It needs the whole.{note}", covered.text()));
        if let Some(check) = check {
            check.exceeding_by(1.0 - covered.area_share);
        }
        Ok(())
    }
}
