//! 47 CFR 73.515: the 1 mV/m contour must cover half the community, or half its people.

use crate::atlas::{Population, Shape};
use crate::contour::ContourLevel;
use crate::error::Result;
use crate::rules::check::Checks;
use crate::rules::paragraph::Concerns;
use crate::rules::rule::Rule;
use crate::rules::{Applicant, Application, Bound, Paragraph};
use crate::uncertainty::{Cases, Cause, Caution};
use crate::units::grouped;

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
        let cases = covered.cases(application.caution, application.population);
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

/// How much of a community a contour covers.
struct Covered {
    area_share: f64,
    /// The share of its people and their number, where any were counted.
    people: Option<(f64, u64)>,
}

impl Covered {
    fn of(community: &Shape, contour: &Shape, population: Option<&Population>) -> Self {
        let (mut covered, mut all) = (0, 0);
        for (centre, people) in population.into_iter().flat_map(|population| population.inside(community)) {
            all += u64::from(people);
            covered += if contour.contains(centre) { u64::from(people) } else { 0 };
        }
        Self {
            area_share: community.share_in(contour.index()),
            people: (all > 0).then(|| (covered as f64 / all as f64, all)),
        }
    }

    fn cases(&self, caution: Caution, population: Option<&Population>) -> Cases {
        match self.people {
            _ if self.area_share >= LEAST_SHARE => Cases::MET,
            // No share of the people can lie in a contour that misses the community.
            _ if self.area_share == 0.0 => Cases::BROKEN,
            Some((share, _)) => Cases::broken_if(share < LEAST_SHARE).or_open(caution.about_count(population)),
            None => Cases::open(Cause::NoPopulation),
        }
    }

    fn text(&self) -> String {
        let of_people = self
            .people
            .map(|(share, all)| format!(" and an estimated {:.1}% of its {} people", 100.0 * share, grouped(all)));
        format!("{:.1}% of the community's area{}", 100.0 * self.area_share, of_people.unwrap_or_default())
    }
}
