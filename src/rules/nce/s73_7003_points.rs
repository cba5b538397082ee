//! 47 CFR 73.7003: the point system, of which engineering decides one paragraph.

use super::s73_7002_fair_distribution::Claim;
use crate::rules::rule::Rule;
use crate::rules::{Applicant, Paragraph};

pub(crate) const TECHNICAL: &Paragraph =
    &Paragraph::advisory("73.7003(b)(4)", "Points for area and population, with `--mutual`");
const OTHERS: &Paragraph =
    &Paragraph::not_checked("73.7003(b)(1)-(3), (c)", "Points for localism and ownership, and tie-breakers");

/// What no study of facilities can tell.
pub(crate) const OTHER_POINTS: &str = "Engineering cannot decide the rest: 3 points for an established local \
    applicant, and 2 for diversity of ownership or a state-wide network.";

/// The points for covering so many per cent more area, and more people, than the next best. The most come first.
const POINTS: [(u8, u32); 2] = [(2, 25), (1, 10)];

pub(crate) struct PointSystem;

impl Rule for PointSystem {
    fn binds(&self) -> &'static [Applicant] {
        &[Applicant::Noncommercial]
    }

    fn paragraphs(&self) -> &'static [&'static Paragraph] {
        &[TECHNICAL, OTHERS]
    }
}

/// One applicant's points against the others that reach the point system. It must lead each of them in both measures.
pub(crate) fn technical_points<'a>(own: &Claim, others: impl Iterator<Item = &'a Claim> + Clone) -> u8 {
    let leads_by = |percent: u32| {
        let exceeds = |own: f64, other: f64| own > other && 100.0 * own >= f64::from(100 + percent) * other;
        let leads = |other: &Claim| {
            exceeds(own.area_km2, other.area_km2) && exceeds(own.population as f64, other.population as f64)
        };
        others.clone().all(leads)
    };
    POINTS.into_iter().find(|(_, percent)| leads_by(*percent)).map_or(0, |(points, _)| points)
}

#[cfg(test)]
mod tests {
    use super::*;

    fn points(own: (f64, u64), others: &[(f64, u64)]) -> u8 {
        let claim = |(area_km2, population): (f64, u64)| Claim { area_km2, population, ..Claim::default() };
        technical_points(&claim(own), Vec::from_iter(others.iter().copied().map(claim)).iter())
    }

    #[test]
    fn a_point_needs_a_tenth_more_of_both_and_two_a_quarter() {
        for (own, expected) in [
            ((1100.0, 11_000), 1),
            ((1099.999, 11_000), 0),
            ((1100.0, 10_999), 0),
            ((1250.0, 12_500), 2),
            ((1249.999, 12_500), 1),
            ((1250.0, 12_499), 1),
            ((9000.0, 10_000), 0),
        ] {
            assert_eq!(points(own, &[(1000.0, 10_000)]), expected, "{own:?}");
        }
    }

    #[test]
    fn the_next_best_may_be_another_applicant_in_each_measure() {
        assert_eq!(points((1250.0, 12_500), &[(1000.0, 500), (10.0, 11_000)]), 1);
        assert_eq!(points((1250.0, 0), &[(1000.0, 0)]), 0);
    }
}
