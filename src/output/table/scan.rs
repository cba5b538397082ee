//! A scan as a table for people. Unless it is wanted whole, it fits a screen: conflicts first, and the rest summed up.

use std::collections::BTreeMap;
use std::io::{self, Write};

use super::report::{assumptions, checks, findings, gaps, section, unstudied};
use crate::output::digest::Told;
use crate::output::text::{WIDTH, clipped, folded, paragraph};
use crate::output::wording::{DISCLAIMER, GRANDFATHERED, edition, screening, screening_mark};
use crate::rules::Check;
use crate::study::Report;
use crate::uncertainty::Verdict;
use crate::units::{counted, grouped};

/// What a screen has room for, of findings, of other conflicts, and of records that were not studied.
const MOST_FINDINGS: usize = 12;
const MOST_CHECKS: usize = 5;
const MOST_UNSTUDIED: usize = 3;
/// The columns of a check's verdict and rule.
const LEAD_WIDTH: usize = 24;

fn headline(out: &mut dyn Write, report: &Report) -> io::Result<()> {
    let (among, rules) = (counted(report.applicants, "station"), edition(report.rules));
    let mark = screening_mark(&report.assumptions);
    paragraph(out, "", &format!("{} among {among}{mark}, under the {rules}.", report.conflicts_text()))?;
    paragraph(out, "", &report.doubts_text())
}

pub(crate) fn write_brief(out: &mut dyn Write, report: &Report) -> io::Result<()> {
    headline(out, report)?;
    paragraph(out, "", GRANDFATHERED)?;
    let conflicts = report.findings.partition_point(|finding| finding.verdict == Verdict::Prohibited);
    let listed =
        if report.findings.len() <= MOST_FINDINGS { report.findings.len() } else { conflicts.min(MOST_FINDINGS) };
    if listed > 0 || report.findings.is_empty() {
        findings(out, report, &report.findings[..listed], false)?;
    }
    let short: Vec<&Check> = report.checks.iter().take_while(|check| check.verdict == Verdict::Prohibited).collect();
    for (place, check) in short.iter().take(MOST_CHECKS).enumerate() {
        writeln!(out, "{}{}", if place == 0 { "\n" } else { "" }, on_one_line(check))?;
    }
    let unlisted = conflicts.saturating_sub(listed) + short.len().saturating_sub(MOST_CHECKS);
    if unlisted > 0 {
        writeln!(out, "And {}.", counted(unlisted, "more conflict"))?;
    }
    summary(out, report)?;
    let left_out = unstudied(report).count().saturating_sub(MOST_UNSTUDIED);
    let more = (left_out > 0).then(|| format!("And {}.", counted(left_out, "more record")));
    section(out, "Not studied, and could matter", unstudied(report).take(MOST_UNSTUDIED).chain(more))?;
    section(out, "Missing from the station files", report.missing.iter())?;
    writeln!(out)?;
    screening(&report.assumptions).iter().try_for_each(|sentences| paragraph(out, "", &sentences.join(" ")))?;
    writeln!(out, "--all lists every finding, and the rules that were not checked.")?;
    paragraph(out, "", &format!("{} {DISCLAIMER}", report.tally()))
}

/// A check's first sentences, as far as a line holds them.
fn on_one_line(check: &Check) -> String {
    let Told { verdict, rule, message } = Told::of_station(check);
    let room = WIDTH - LEAD_WIDTH;
    let ends = message.match_indices(". ").map(|(at, _)| at + 1).chain([message.len()]);
    let end = ends.take_while(|end| message[..*end].chars().count() <= room).last().unwrap_or(message.len());
    let text = match (check.required_km, check.actual_km, message.split_once(": ")) {
        (Some(required), Some(actual), Some((whose, _))) if actual < required => {
            format!("{whose} is {actual:.0} km from {}, and needs {required:.0} km.", check.other_name)
        }
        _ => message[..end].to_owned(),
    };
    clipped(&format!("{verdict:<11}{rule:<12} {text}"), WIDTH)
}

/// All that is no conflict, by its count.
fn summary(out: &mut dyn Write, report: &Report) -> io::Result<()> {
    let lead = |count: usize, verdict: Verdict| format!("{:>7} {verdict:<11}", grouped(count as u64));
    let mut lines: Vec<_> =
        report.doubts().iter().map(|doubt| folded(&lead(doubt.count, Verdict::Uncertain), &doubt.text)).collect();
    for (verdict, text) in [
        (Verdict::Excused, "Allowed by an exception.".to_owned()),
        (Verdict::Advisory, format!("Worth knowing, under {}.", rules_of(report, Verdict::Advisory))),
        (Verdict::Clear, format!("Apart, but by under {} km.", report.within_km)),
    ] {
        lines.extend((report.count(verdict) > 0).then(|| folded(&lead(report.count(verdict), verdict), &text)));
    }
    if lines.is_empty() { Ok(()) } else { writeln!(out, "\n{}", lines.join("\n")) }
}

fn rules_of(report: &Report, verdict: Verdict) -> String {
    let counts = counts(report);
    Vec::from_iter(counts.iter().filter(|(_, counts)| counts[verdict as usize] > 0).map(|(rule, _)| *rule)).join(", ")
}

/// Of each rule, by verdict.
fn counts(report: &Report) -> BTreeMap<&str, [usize; Verdict::WORST_FIRST.len()]> {
    let mut by_rule: BTreeMap<&str, [usize; Verdict::WORST_FIRST.len()]> = BTreeMap::new();
    let findings = report.findings.iter().map(|finding| (finding.rule, finding.verdict));
    let all = findings.chain(report.checks.iter().map(|check| (check.rule, check.verdict)));
    all.for_each(|(rule, verdict)| by_rule.entry(rule).or_default()[verdict as usize] += 1);
    by_rule
}

pub(crate) fn write_whole(out: &mut dyn Write, report: &Report) -> io::Result<()> {
    headline(out, report)?;
    paragraph(out, "", GRANDFATHERED)?;
    for (place, (rule, counts)) in counts(report).into_iter().enumerate() {
        if place == 0 {
            writeln!(out, "\n{:<14}{}", "Rule", Verdict::WORST_FIRST.map(|verdict| format!("{verdict:>12}")).concat())?;
        }
        writeln!(
            out,
            "{rule:<14}{}",
            Verdict::WORST_FIRST.map(|verdict| format!("{:>12}", counts[verdict as usize])).concat()
        )?;
    }
    assumptions(out, &report.assumptions)?;
    findings(out, report, &report.findings, true)?;
    checks(out, report)?;
    writeln!(out, "\n--format json gives the note on each finding, and each advisory.")?;
    gaps(out, report)?;
    // A long table has scrolled its first lines away.
    if report.findings.len() > MOST_FINDINGS {
        writeln!(out)?;
        headline(out, report)?;
    }
    Ok(())
}
