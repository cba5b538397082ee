//! The order of mutually exclusive proposals, as far as engineering decides it.

use std::collections::BTreeSet;

use super::claims::Claims;
use super::competition::{Competition, Standing};
use super::conflicts::Conflicts;
use crate::error::Result;
use crate::rules::{
    Claim, DECISIVE_LEAD, Decided, OTHER_POINTS, PREFERENCE, Preference, TECHNICAL, Threshold, technical_points,
};
use crate::study::assumption_texts::some_of;
use crate::study::{Outcome, Report, Study};
use crate::uncertainty::Verdict;
use crate::units::{counted, grouped};

const NO_PEOPLE: &str =
    "Ranking needs to know where people live. Give --population, or run `fmcontour fetch population`.";
const TRIBAL: &str = "A Tribal Applicant's priority would come before all this.";
const UNSURE_GROUP: &str = "Only an uncertain conflict joins some of these proposals, so they may not all compete.";
const UNSURE_COMMUNITY: &str = "A proposal names no community, and is taken to serve one of its own. Within one \
    community only points count. Give each a city and a state.";
const TOGETHER: &str = "If first and second service together are compared next, not all of these go on to points.";
const WATER: &str = "The areas leave out water, and the points would differ with it.";

/// How far one claim gets, and its points if it gets as far as those.
fn result(claims: &[Claim], own: usize) -> (Standing, Option<u8>) {
    let finalists = Threshold::of(claims).finalists;
    let others = finalists.iter().filter(|other| **other != own).map(|other| &claims[*other]);
    match finalists.len() {
        _ if !finalists.contains(&own) => (Standing::Eliminated, None),
        1 => (Standing::Selected, None),
        _ => (Standing::Points, Some(technical_points(&claims[own], others))),
    }
}

/// Proposals that 73.7002 compares with each other.
struct Contest<'a> {
    claims: &'a Claims,
    names: Vec<String>,
    threshold: Threshold,
    results: Vec<(Standing, Option<u8>)>,
}

impl<'a> Contest<'a> {
    fn new(claims: &'a Claims, names: Vec<String>) -> Self {
        let results = (0..names.len()).map(|own| result(&claims.drawn, own)).collect();
        Self { claims, names, threshold: Threshold::of(&claims.drawn), results }
    }

    /// Those left go by their points, and those who lost by their service.
    fn rank(&self, own: usize) -> usize {
        let merit = |place: usize| match (self.results[place], &self.claims.drawn[place]) {
            ((Standing::Eliminated, _), claim) => (false, claim.preference, claim.people_at_its_level()),
            ((_, points), _) => (true, Preference::None, points.unwrap_or(0).into()),
        };
        1 + (0..self.names.len()).filter(|other| merit(*other) > merit(own)).count()
    }

    fn named(&self, places: &[usize]) -> String {
        some_of(&places.iter().map(|place| self.names[*place].clone()).collect())
    }

    fn threshold_text(&self) -> String {
        let Threshold { finalists, decided } = &self.threshold;
        let (names, lead) = (self.named(finalists), grouped(DECISIVE_LEAD));
        match (decided, finalists.len()) {
            (Decided::OneCommunity, _) => format!("All are for one community, so {PREFERENCE} does not apply."),
            (Decided::NoPreference, _) => format!("None earns the preference of {PREFERENCE}."),
            (Decided::ByLevel(level), 1) => {
                format!("{names} wins by {PREFERENCE}: it alone earns the preference for {level} service.")
            }
            (Decided::ByLevel(level), _) => {
                format!("Only {names} earn the preference of {PREFERENCE} for {level} service, all for one community.")
            }
            (Decided::ByPeople(level), 1) => {
                format!(
                    "{names} wins by {PREFERENCE}: at the level of {level} service it leads by {lead} people or more."
                )
            }
            (Decided::ByPeople(level), _) => {
                format!("{names} earn the preference of {PREFERENCE} for {level} service, under {lead} people apart.")
            }
        }
    }

    fn message(&self) -> String {
        let mut scores = self.results.iter().zip(&self.names).filter_map(|(result, name)| Some((result.1?, name)));
        let points = match scores.find(|(points, _)| *points > 0) {
            _ if self.threshold.finalists.len() == 1 => return format!("{} {TRIBAL}", self.threshold_text()),
            Some((points, name)) => format!("{name} gets {}", counted(points.into(), "point")),
            None => "none gets a point".to_owned(),
        };
        let tribal = if self.threshold.decided == Decided::OneCommunity { "" } else { TRIBAL };
        let text =
            format!("They go on to points, and {points} for area and people by {TECHNICAL}. {OTHER_POINTS} {tribal}");
        format!("{} {}", self.threshold_text(), text.trim_end())
    }

    /// Whether applicants that are equal in first service differ decisively in first and second together.
    fn differs_together(&self) -> bool {
        let people = || self.threshold.finalists.iter().map(|place| self.claims.drawn[*place].first_or_second);
        self.threshold.decided == Decided::ByPeople(Preference::First)
            && people().max().zip(people().min()).is_some_and(|(most, least)| most - least >= DECISIVE_LEAD)
    }

    fn doubts(&self, own: usize) -> Vec<String> {
        let differs = |claims: &[Claim]| result(claims, own) != self.results[own];
        let by_service = matches!(self.threshold.decided, Decided::ByLevel(_) | Decided::ByPeople(_));
        let counts = format!("The doubts about who is served could change how {} stands.", self.names[own]);
        let doubts = [
            (by_service && !self.claims.knows_communities).then(|| UNSURE_COMMUNITY.to_owned()),
            self.claims.extremes(own).any(|claims| differs(&claims)).then_some(counts),
            (self.results[own].0 == Standing::Points && self.differs_together()).then(|| TOGETHER.to_owned()),
            differs(&self.claims.with_water).then(|| WATER.to_owned()),
        ];
        doubts.into_iter().flatten().collect()
    }
}

impl Study {
    /// A proposal of another kind is no party to a comparison, and so joins no two that are.
    pub(super) fn rank_rivals(&self, reports: &[Report], conflicts: &Conflicts, all: &mut [Competition]) -> Result<()> {
        let stations = reports.iter().filter_map(|report| report.station.as_ref());
        let is_covered: Vec<bool> = stations.map(|station| self.may_earn_preference(station)).collect::<Result<_>>()?;
        let sure = conflicts.groups(|a, b, verdict| is_covered[a] && is_covered[b] && verdict == Verdict::Prohibited);
        for members in conflicts.groups(|a, b, _| is_covered[a] && is_covered[b]).iter().filter(|group| group.len() > 1)
        {
            let prohibited =
                members.iter().map(|member| &all[*member]).filter(|each| each.verdict_alone == Outcome::Prohibited);
            let prohibited = BTreeSet::from_iter(prohibited.map(|each| each.name.clone()));
            let mut doubts = Vec::from_iter((!sure.contains(members)).then(|| UNSURE_GROUP.to_owned()));
            doubts.extend((!prohibited.is_empty()).then(|| {
                format!("Prohibited even alone, and so unlikely to stay in the comparison: {}.", some_of(&prohibited))
            }));
            rank(members, reports, &doubts, all);
        }
        Ok(())
    }
}

/// `doubts` are those of all the members.
fn rank(members: &[usize], reports: &[Report], doubts: &[String], all: &mut [Competition]) {
    let reports = Vec::from_iter(members.iter().map(|member| &reports[*member]));
    let Some(claims) = Claims::of(&reports) else {
        for member in members {
            (all[*member].message, all[*member].doubts) = (NO_PEOPLE.to_owned(), doubts.to_vec());
        }
        return;
    };
    let contest = Contest::new(&claims, members.iter().map(|member| all[*member].name.clone()).collect());
    let assumed = reports.iter().flat_map(|report| &report.fair_distribution).flat_map(|fair| &fair.rests_on);
    let (rests_on, message) = (BTreeSet::from_iter(assumed.copied()), contest.message());
    for (own, member) in members.iter().enumerate() {
        let competition = &mut all[*member];
        (competition.standing, competition.technical_points) = contest.results[own];
        (competition.rank, competition.message) = (Some(contest.rank(own)), message.clone());
        competition.doubts = [doubts, &contest.doubts(own)].concat();
        competition.rests_on = rests_on.iter().copied().collect();
    }
}
