//! A long report in few words: its conflicts, its doubts by their cause, and what it says many times said once.

use std::collections::BTreeMap;

use serde::Serialize;

use crate::rules::Check;
use crate::station::display_name;
use crate::study::Report;
use crate::uncertainty::{Cause, Verdict};
use crate::units::{counted, grouped};

/// The uncertain results that have one cause.
#[derive(Debug, Serialize)]
pub(super) struct Doubt {
    #[serde(skip)]
    pub(super) cause: Option<Cause>,
    pub(super) findings: usize,
    pub(super) count: usize,
    /// The cause, and its cure.
    pub(super) text: String,
}

/// A check, or several that say the same.
#[derive(Debug, Serialize)]
pub(super) struct Told {
    pub(super) verdict: Verdict,
    pub(super) rule: &'static str,
    pub(super) message: String,
}

fn cause_and_cure(cause: Option<Cause>) -> String {
    match cause {
        Some(Cause::NoTerrain) => "There is no terrain. Run `fmcontour fetch terrain`, or give --terrain.",
        Some(Cause::UnknownPattern) => {
            "An antenna's pattern is unknown. Run `fmcontour fetch patterns`, or give --patterns."
        }
        Some(Cause::RecoveredPattern) => "A pattern is only an estimate. Run `fmcontour fetch patterns --source lms`.",
        Some(Cause::StatedHaat) => "The stated HAAT is not the terrain's. Check the height.",
        Some(Cause::Shore) => "The base map's shore is too near to tell land from water. Give --land.",
        Some(Cause::Border | Cause::River) => {
            "A border or a river is too near for the base map. Measure it on a better map."
        }
        Some(Cause::NoPopulation) => "People must be counted. Run `fmcontour fetch population`, or give --population.",
        Some(Cause::MissingRecord) => "The station files lack a record. Run `fmcontour fetch stations`.",
        Some(Cause::UnrecordedFact) => "It turns on a fact that no file holds. See the station's filings.",
        Some(Cause::Discretion) => "The FCC or another country decides it case by case.",
        Some(Cause::Showing) => "A showing lacks an input, or its heights disagree. See its note.",
        Some(Cause::Assumed(kind)) => return format!("It rests on {}. To settle it, {}.", kind.name(), kind.cure()),
        None => "Each has a reason of its own, in its note.",
    }
    .to_owned()
}

/// What is left of a check's message without its other station and its figures.
fn gist(check: &Check) -> String {
    // Each showing has figures of its own.
    if check.showing.is_some() {
        return check.message.clone();
    }
    let message =
        if check.other_name.is_empty() { check.message.clone() } else { check.message.replace(&check.other_name, "") };
    message.replace(|c: char| c.is_ascii_digit(), "")
}

impl Told {
    /// The nearest in full, and the rest by name.
    fn of_same(mut same: Vec<&Check>) -> Self {
        same.sort_by(|a, b| a.actual_km.unwrap_or(0.0).total_cmp(&b.actual_km.unwrap_or(0.0)));
        let others =
            same[1..].iter().map(|check| format!("{} ({:.0} km)", check.other_name, check.actual_km.unwrap_or(0.0)));
        let others = Some(others.collect::<Vec<_>>().join(", ")).filter(|list| !list.is_empty());
        let likewise = others.map(|list| format!(" Likewise {list}.")).unwrap_or_default();
        Self { verdict: same[0].verdict, rule: same[0].rule, message: format!("{}{likewise}", same[0].message) }
    }

    /// One of a scan's, which must say whose it is.
    pub(super) fn of_station(check: &Check) -> Self {
        let whose = check.call_sign.as_deref().map(|call| format!("{}: ", display_name(call, "", check.facility_id)));
        Self { verdict: check.verdict, rule: check.rule, message: whose.unwrap_or_default() + &check.message }
    }
}

impl Report {
    /// How many findings and checks have a verdict.
    pub(super) fn count(&self, verdict: Verdict) -> usize {
        let verdicts = self.findings.iter().map(|finding| finding.verdict);
        verdicts.chain(self.checks.iter().map(|check| check.verdict)).filter(|each| *each == verdict).count()
    }

    /// A scan's answer. It is of licensed stations, so it speaks of conflicts and not of what is prohibited.
    pub(super) fn conflicts_text(&self) -> String {
        match self.count(Verdict::Prohibited) {
            0 => "No conflict found".to_owned(),
            conflicts => counted(conflicts, "conflict"),
        }
    }

    /// What a scan leaves open.
    pub(super) fn doubts_text(&self) -> String {
        let uncertain = self.count(Verdict::Uncertain);
        let unstudied = self.not_studied.iter().filter(|record| record.could_matter).count();
        let likely = self.findings.iter().filter(|finding| finding.almost_surely_prohibited).count();
        let likely = if likely > 0 {
            format!(", {} of them almost surely conflicts", grouped(likely as u64))
        } else {
            String::new()
        };
        let parts = [
            (uncertain > 0).then(|| format!("The data leave {} uncertain{likely}.", counted(uncertain, "result"))),
            (unstudied > 0).then(|| format!("{} that could matter went unstudied.", counted(unstudied, "record"))),
            (!self.missing.is_empty()).then(|| "The station files look incomplete.".to_owned()),
        ];
        let text = parts.into_iter().flatten().collect::<Vec<_>>().join(" ");
        if text.is_empty() { "Nothing is left uncertain.".to_owned() } else { text }
    }

    /// The commonest first.
    pub(super) fn doubts(&self) -> Vec<Doubt> {
        let findings = self.findings.iter().map(|finding| (finding.verdict, finding.cause, true));
        let all = findings.chain(self.checks.iter().map(|check| (check.verdict, check.cause, false)));
        let mut doubts: Vec<Doubt> = Vec::new();
        for (_, cause, is_finding) in all.filter(|each| each.0 == Verdict::Uncertain) {
            let place = doubts.iter().position(|doubt| doubt.cause == cause).unwrap_or_else(|| {
                doubts.push(Doubt { cause, findings: 0, count: 0, text: cause_and_cure(cause) });
                doubts.len() - 1
            });
            doubts[place].count += 1;
            doubts[place].findings += usize::from(is_finding);
        }
        doubts.sort_by_key(|doubt| std::cmp::Reverse(doubt.count));
        doubts
    }

    /// A scan's advisory checks, as one for each rule.
    pub(super) fn advisories_by_rule(&self) -> Vec<Told> {
        let mut by_rule: BTreeMap<&'static str, Vec<&Check>> = BTreeMap::new();
        for check in self.checks.iter().filter(|check| check.verdict == Verdict::Advisory) {
            by_rule.entry(check.rule).or_default().push(check);
        }
        let told = |(rule, same): (_, Vec<&Check>)| {
            let subject =
                same[0].paragraph.and_then(|paragraph| paragraph.subject.split(". ").next()).unwrap_or_default();
            Told { verdict: Verdict::Advisory, rule, message: format!("{subject}: {}.", counted(same.len(), "case")) }
        };
        by_rule.into_iter().map(told).collect()
    }

    /// The checks, with repeated advisories merged. No check that bears on the verdict is merged with another.
    pub(super) fn told_checks(&self) -> Vec<Told> {
        if self.proposal.is_none() {
            let others = self.checks.iter().filter(|check| check.verdict != Verdict::Advisory);
            return others.map(Told::of_station).chain(self.advisories_by_rule()).collect();
        }
        let mut groups: Vec<Vec<&Check>> = Vec::new();
        for check in &self.checks {
            let may_merge = |check: &Check| check.verdict == Verdict::Advisory && check.actual_km.is_some();
            let is_same = |first: &Check| may_merge(first) && first.rule == check.rule && gist(first) == gist(check);
            match groups.iter_mut().find(|group| may_merge(check) && is_same(group[0])) {
                Some(group) => group.push(check),
                None => groups.push(vec![check]),
            }
        }
        groups.into_iter().map(Told::of_same).collect()
    }
}
