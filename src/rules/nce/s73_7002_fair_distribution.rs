//! 47 CFR 73.7002: first and second noncommercial service, and the preference that it earns.
//!
//! It decides between applicants and forbids nothing. So it adds no check, and its reach is kept out of the rule
//! book's, where a gap in the station files would leave the verdict open.

use std::fmt;

use serde::Serialize;

use crate::contour::ContourLevel;
use crate::rules::rule::Rule;
use crate::rules::{Applicant, Distance, Paragraph, Reach};
use crate::station::{RESERVED_CHANNELS, Service, Station};

pub(crate) const PREFERENCE: &Paragraph =
    &Paragraph::advisory("73.7002(b)", "First and second noncommercial service, with `--population`");
const TRIBAL: &Paragraph = &Paragraph::not_checked("73.7002(b)", "The priority of a Tribal Applicant");
const C: &Paragraph = &Paragraph::not_checked("73.7002(c)", "Keeping the service that won, for four years");

/// The preference needs this share of the people in the contour, and this many.
pub(crate) const LEAST_PERCENT: u64 = 10;
pub(crate) const LEAST_PEOPLE: u64 = 2000;
/// A lead of this many people, at one level of service, wins.
pub(crate) const DECISIVE_LEAD: u64 = 5000;

pub(crate) struct FairDistributionOfService;

impl Rule for FairDistributionOfService {
    fn binds(&self) -> &'static [Applicant] {
        &[Applicant::Noncommercial]
    }

    fn paragraphs(&self) -> &'static [&'static Paragraph] {
        &[PREFERENCE, TRIBAL, C]
    }
}

/// The level of service for which 47 CFR 73.7002(b) prefers an applicant, from worst to best.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord, Serialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Preference {
    /// First and second service together reach under 10% of its people, or under 2,000.
    #[default]
    None,
    /// Together they reach both.
    Second,
    /// They do, and first service alone reaches 2,000.
    First,
}

impl fmt::Display for Preference {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(["none", "second", "first"][*self as usize])
    }
}

/// The people inside a 60 dBu contour.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub(crate) struct Served {
    pub(crate) population: u64,
    /// Those whom no other station serves.
    pub(crate) first: u64,
    /// Those whom exactly one does.
    pub(crate) second: u64,
}

impl Served {
    pub(crate) fn first_or_second(self) -> u64 {
        self.first + self.second
    }

    pub(crate) fn preference(self) -> Preference {
        let people = self.first_or_second();
        match people >= LEAST_PEOPLE && 100 * people >= LEAST_PERCENT * self.population {
            false => Preference::None,
            true if self.first >= LEAST_PEOPLE => Preference::First,
            true => Preference::Second,
        }
    }

    /// The text can also be read to want the 10% of first service alone, for that level.
    pub(crate) fn preference_read_strictly(self) -> Preference {
        let by_first_alone = Self { second: 0, ..self }.preference();
        by_first_alone.max(self.preference().min(Preference::Second))
    }
}

/// What one of some mutually exclusive applicants is compared on, here and in 73.7003.
#[derive(Debug, Clone, Copy, Default)]
pub(crate) struct Claim {
    /// Applicants for one community share this number.
    pub(crate) community: usize,
    pub(crate) preference: Preference,
    pub(crate) first: u64,
    pub(crate) first_or_second: u64,
    pub(crate) population: u64,
    pub(crate) area_km2: f64,
}

impl Claim {
    pub(crate) fn people_at_its_level(&self) -> u64 {
        match self.preference {
            Preference::None => 0,
            Preference::Second => self.first_or_second,
            Preference::First => self.first,
        }
    }
}

/// The step at which the comparison ends.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Decided {
    OneCommunity,
    NoPreference,
    /// Those at the highest level are one applicant, or are all for one community.
    ByLevel(Preference),
    ByPeople(Preference),
}

/// Who is left after paragraphs (a) and (b). One has won, and several go on to the point system.
pub(crate) struct Threshold {
    /// Places among the claims.
    pub(crate) finalists: Vec<usize>,
    pub(crate) decided: Decided,
}

impl Threshold {
    pub(crate) fn of(claims: &[Claim]) -> Self {
        let is_one_community =
            |places: &[usize]| places.windows(2).all(|two| claims[two[0]].community == claims[two[1]].community);
        let mut finalists = Vec::from_iter(0..claims.len());
        if is_one_community(&finalists) {
            return Self { finalists, decided: Decided::OneCommunity };
        }
        let level = claims.iter().map(|claim| claim.preference).max().unwrap_or_default();
        if level == Preference::None {
            return Self { finalists, decided: Decided::NoPreference };
        }
        finalists.retain(|place| claims[*place].preference == level);
        if is_one_community(&finalists) {
            return Self { finalists, decided: Decided::ByLevel(level) };
        }
        let most = finalists.iter().map(|place| claims[*place].people_at_its_level()).max().unwrap_or(0);
        finalists.retain(|place| most - claims[*place].people_at_its_level() < DECISIVE_LEAD);
        Self { finalists, decided: Decided::ByPeople(level) }
    }
}

/// Whether a record is of the kind whose service counts, whatever its channel, and more than an application.
pub(crate) fn may_give_service(record: &Station) -> bool {
    record.is_full_service() && !record.is_foreign() && !["APP", "AMD"].contains(&record.status.as_str())
}

/// The stations whose service counts.
pub(crate) fn reach_of_service() -> Vec<Reach> {
    let distance = Distance::Contours { own: ContourLevel::SERVICE, theirs: ContourLevel::SERVICE };
    RESERVED_CHANNELS.flat_map(|channel| Reach::around(channel, &[0], &[Service::Fm], |_| Some(distance))).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Of applicants given by their community, and their first and second service among 20,000 people.
    fn finalists(applicants: &[(usize, u64, u64)]) -> Vec<usize> {
        let claim = |&(community, first, second): &(usize, u64, u64)| Claim {
            community,
            preference: Served { population: 20_000, first, second }.preference(),
            first,
            first_or_second: first + second,
            ..Claim::default()
        };
        Threshold::of(&Vec::from_iter(applicants.iter().map(claim))).finalists
    }

    #[test]
    fn first_service_to_2000_beats_any_second_service() {
        assert_eq!(finalists(&[(0, 2000, 0), (1, 1999, 18_000)]), [0]);
        assert_eq!(finalists(&[(0, 1999, 1), (1, 1999, 18_000)]), [1]);
        assert_eq!(finalists(&[(0, 1999, 0), (1, 0, 2000)]), [1]);
        assert_eq!(finalists(&[(0, 1999, 0), (1, 0, 0)]), [0, 1]);
    }

    #[test]
    fn a_lead_of_5000_wins_and_only_those_within_it_go_on() {
        assert_eq!(finalists(&[(0, 7000, 0), (1, 2000, 9000)]), [0]);
        assert_eq!(finalists(&[(0, 6999, 0), (1, 2000, 9000)]), [0, 1]);
        assert_eq!(finalists(&[(0, 1000, 6000), (1, 0, 2000)]), [0]);
        assert_eq!(finalists(&[(0, 1000, 5999), (1, 0, 2000)]), [0, 1]);
        assert_eq!(finalists(&[(0, 4000, 0), (1, 9000, 0), (2, 4001, 0), (3, 0, 20_000)]), [1, 2]);
    }

    #[test]
    fn service_does_not_choose_within_one_community() {
        assert_eq!(finalists(&[(0, 20_000, 0), (0, 0, 0)]), [0, 1]);
        assert_eq!(finalists(&[(0, 20_000, 0), (0, 2000, 0), (1, 0, 9000)]), [0, 1]);
        assert_eq!(finalists(&[(0, 20_000, 0), (0, 2000, 0), (1, 2000, 0)]), [0]);
    }

    #[test]
    fn read_strictly_the_first_level_needs_a_tenth_of_its_own() {
        let read = |first| Served { population: 50_000, first, second: 9000 }.preference_read_strictly();
        assert_eq!([4999, 5000].map(read), [Preference::Second, Preference::First]);
    }

    #[test]
    fn the_preference_needs_a_tenth_of_the_people_and_2000() {
        for (population, first, second, expected) in [
            (20_000, 2000, 0, Preference::First),
            (20_001, 2000, 0, Preference::None),
            (1999, 1999, 0, Preference::None),
            (20_000, 1999, 1, Preference::Second),
            (20_000, 0, 2000, Preference::Second),
            (10_000, 1000, 999, Preference::None),
            (50_000, 2000, 3000, Preference::First),
            (50_000, 2000, 2999, Preference::None),
            (0, 0, 0, Preference::None),
        ] {
            assert_eq!(Served { population, first, second }.preference(), expected, "{population} {first} {second}");
        }
    }
}
