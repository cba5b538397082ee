//! Which proposals exclude each other, read from their reports, and so under whatever rules bind them.

use std::collections::{BTreeMap, BTreeSet};

use super::competition::Rival;
use super::rivals::Rivals;
use crate::study::Report;
use crate::uncertainty::Verdict;

struct Conflict {
    verdict: Verdict,
    rules: BTreeSet<&'static str>,
}

/// Of each proposal, its conflicts by the other's place. One that a rule lays on either is both's.
pub(super) struct Conflicts(Vec<BTreeMap<usize, Conflict>>);

impl Conflicts {
    pub(super) fn among(reports: &[Report], rivals: &Rivals) -> Self {
        let mut conflicts = Self(reports.iter().map(|_| BTreeMap::new()).collect());
        for (own, report) in reports.iter().enumerate() {
            let findings = report.findings.iter().map(|finding| {
                (finding.link.and_then(|link| link.interferer.or(link.protected)), finding.verdict, finding.rule)
            });
            let checks = report.checks.iter().map(|check| (check.other, check.verdict, check.rule));
            for (other, verdict, rule) in findings.chain(checks).filter(|result| result.1.blocks()) {
                let Some(other) = other.and_then(|index| rivals.proposal(index)) else { continue };
                conflicts.add(own, other, verdict, rule);
                conflicts.add(other, own, verdict, rule);
            }
        }
        conflicts
    }

    fn add(&mut self, own: usize, other: usize, verdict: Verdict, rule: &'static str) {
        let conflict = self.0[own].entry(other).or_insert(Conflict { verdict, rules: BTreeSet::new() });
        conflict.verdict = conflict.verdict.max(verdict);
        conflict.rules.insert(rule);
    }

    pub(super) fn of(&self, own: usize, names: &[String]) -> Vec<Rival> {
        let rival = |(other, conflict): (&usize, &Conflict)| Rival {
            proposal: other + 1,
            name: names[*other].clone(),
            verdict: conflict.verdict,
            rules: conflict.rules.iter().copied().collect(),
        };
        self.0[own].iter().map(rival).collect()
    }

    /// The proposals that chains of the conflicts that count join, in the order of the file.
    pub(super) fn groups(&self, counts: impl Fn(usize, usize, Verdict) -> bool) -> Vec<Vec<usize>> {
        let (mut groups, mut is_placed) = (Vec::new(), vec![false; self.0.len()]);
        for first in 0..self.0.len() {
            let (mut members, mut waiting) = (Vec::new(), vec![first]);
            while let Some(own) = waiting.pop() {
                if !std::mem::replace(&mut is_placed[own], true) {
                    members.push(own);
                    let counted = self.0[own].iter().filter(|(other, conflict)| counts(own, **other, conflict.verdict));
                    waiting.extend(counted.map(|(other, _)| *other));
                }
            }
            members.sort_unstable();
            groups.extend((!members.is_empty()).then_some(members));
        }
        groups
    }
}
