//! 47 CFR 73.515: the 1 mV/m contour must cover half the community, or half its people.

use crate::contour::ContourLevel;
use crate::error::Result;
use crate::rules::{Application, Checks, Rule, Verdict};
use crate::station::PatternBasis;
use crate::units::grouped;

pub(crate) const RULE: Rule = Rule { checks, ..Rule::NOTHING };

/// A rule that more power can cure.
pub(crate) const COVERAGE: &str = "73.515";

fn checks(application: &Application<'_>, out: &mut Checks<'_>) -> Result<()> {
    let Some(community) = application.community.filter(|_| application.applicant.station.is_full_service()) else {
        return Ok(());
    };
    let contour = application.applicant.shape(ContourLevel::SERVICE)?;
    let area = community.share_in(contour.index());
    let people = application.population.map(|population| {
        let count = |covered: bool| {
            population
                .inside(community)
                .filter(|centre| !covered || contour.contains(centre.0))
                .map(|centre| u64::from(centre.1))
                .sum::<u64>()
        };
        (count(true), count(false))
    });
    let people = people.filter(|(_, all)| *all > 0);
    let met = area >= 0.5 || people.is_some_and(|(covered, all)| 2 * covered >= all);
    let rough =
        application.applicant.wants_terrain() || application.applicant.antenna()?.basis == PatternBasis::Unknown;
    let (verdict, note) = match (met, people) {
        _ if rough => (Verdict::Uncertain, " The contour is approximate: give terrain and the antenna's pattern."),
        (true, _) => (Verdict::Clear, ""),
        (false, Some(_)) => (Verdict::Prohibited, ""),
        // No share of the people can lie in a contour that misses the community.
        (false, None) if area == 0.0 => (Verdict::Prohibited, ""),
        (false, None) => (
            Verdict::Uncertain,
            " Its people may still be covered: give --population, with points inside the community.",
        ),
    };
    out.add(COVERAGE, verdict, || {
        let of_people = people.map(|(covered, all)| {
            format!(" and an estimated {:.1}% of its {} people", 100.0 * covered as f64 / all as f64, grouped(all))
        });
        format!(
            "The 60 dBu contour covers {:.1}% of the community's area{}. It needs 50% of either.{note}",
            100.0 * area,
            of_people.unwrap_or_default()
        )
    });
    Ok(())
}
