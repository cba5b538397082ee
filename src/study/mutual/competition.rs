//! How one proposal stands against the others.

use std::fmt;

use serde::Serialize;

use crate::study::Outcome;
use crate::uncertainty::{AssumptionKind, Verdict};

const ALONE: &str = "It conflicts with no other proposal.";
const NOT_RANKED: &str = "Only full-service proposals in the reserved band are ranked, each against others of its \
    kind, and only under today's rules.";

/// How far a proposal gets, by 47 CFR 73.7002(b).
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Standing {
    /// It conflicts with no other proposal.
    Alone,
    /// It wins on first or second service.
    Selected,
    /// It goes on to the point system, which engineering alone cannot decide.
    Points,
    /// It loses on first or second service.
    Eliminated,
    /// The section does not cover it or its rivals, or there is no population to count.
    NotRanked,
}

impl fmt::Display for Standing {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(["alone", "selected", "points", "eliminated", "not ranked"][*self as usize])
    }
}

/// Another proposal that one conflicts with, or may.
#[derive(Debug, Clone, Serialize)]
#[non_exhaustive]
pub struct Rival {
    /// Its place among the proposals, from 1.
    pub proposal: usize,
    /// Its name.
    pub name: String,
    /// The worst result of either against the other: prohibited or uncertain.
    pub verdict: Verdict,
    /// The paragraphs that give those results.
    pub rules: Vec<&'static str>,
}

/// How a proposal stands against the others of [`Study::check_mutual`](crate::Study::check_mutual).
#[derive(Debug, Clone, Serialize)]
#[non_exhaustive]
pub struct Competition {
    /// Its place among the proposals, from 1.
    pub proposal: usize,
    /// Its name, with that place if another has the same.
    pub name: String,
    /// The verdict without the other proposals.
    pub verdict_alone: Outcome,
    /// Those that it conflicts with directly.
    pub rivals: Vec<Rival>,
    /// How far it gets, with the contours as drawn.
    pub standing: Standing,
    /// From 1, among those that it is compared with. Equals share a rank, and other points may change the order.
    pub rank: Option<usize>,
    /// Its points under 47 CFR 73.7003(b)(4), if it goes on to the point system.
    pub technical_points: Option<u8>,
    /// How the comparison goes, and what it leaves undecided.
    pub message: String,
    /// What could change its standing or its points.
    pub doubts: Vec<String>,
    /// What the counts of those compared take on trust.
    pub rests_on: Vec<AssumptionKind>,
}

impl Competition {
    pub(super) fn unranked(place: usize, names: &[String], rivals: Vec<Rival>, verdict_alone: Outcome) -> Self {
        let (standing, message) =
            if rivals.is_empty() { (Standing::Alone, ALONE) } else { (Standing::NotRanked, NOT_RANKED) };
        Self {
            proposal: place + 1,
            name: names[place].clone(),
            verdict_alone,
            rivals,
            standing,
            rank: None,
            technical_points: None,
            message: message.to_owned(),
            doubts: Vec::new(),
            rests_on: Vec::new(),
        }
    }
}
