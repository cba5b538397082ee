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
