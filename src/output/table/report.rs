//! A check or a scan as a table for people: the verdict first, and the worst next.

use std::collections::{BTreeMap, BTreeSet};
use std::io::{self, Write};

use crate::output::text::{WIDTH, clipped, fixed, folded, paragraph};
use crate::output::wording::{DISCLAIMER, GRANDFATHERED, edition, screening_mark};
use crate::station::display_name;
use crate::study::Report;
use crate::uncertainty::{Assumption, Verdict};
use crate::units::{counted, grouped};

/// About as many findings as a terminal shows at once.
const SCREEN_ROWS: usize = 30;
/// The columns of a finding's verdict, under which its note is indented, and of each station's name.
const VERDICT_WIDTH: usize = 11;
const NAME_WIDTH: usize = 13;

/// Of many reports, a line for each comes first, and the worst lead.
pub(crate) fn write_all(out: &mut dyn Write, reports: &[Report]) -> io::Result<()> {
    if let [only] = reports {
        return write(out, only);
    }
    let mut sorted: Vec<&Report> = reports.iter().collect();
    sorted.sort_by_key(|report| std::cmp::Reverse(report.verdict));
    for report in &sorted {
        let line = report.subject() + screening_mark(&report.assumptions);
        paragraph(out, &format!("{:<12}", report.verdict.to_string().to_uppercase()), &line)?;
    }
    sorted.iter().try_for_each(|report| writeln!(out, "\n{}", "-".repeat(WIDTH)).and_then(|()| write(out, report)))
}

fn write(out: &mut dyn Write, report: &Report) -> io::Result<()> {
    let verdict = report.verdict.to_string().to_uppercase();
    let lead = format!("{verdict}: {}", if report.assumptions.is_empty() { "" } else { "screening only. " });
    paragraph(out, "", &format!("{lead}{}, under the {}.", report.subject(), edition(report.rules)))?;
    paragraph(out, "", &report.reason())?;
    report.change.iter().try_for_each(|change| paragraph(out, "", &change.message))?;
    match &report.proposal {
        Some(proposal) => {
            let people = proposal.cover.population.zip(proposal.cover.land_km2).map(|(people, land)| {
                format!(
                    ", {} km² of it land, with an estimated {} people",
                    grouped(land.round() as u64),
                    grouped(people)
                )
            });
            let (area, heights, pattern) =
                (grouped(proposal.cover.area_km2.round() as u64), proposal.height_basis, proposal.pattern_basis);
            paragraph(
                out,
                "",
                &format!(
                    "Its 60 dBu contour covers {area} km²{}. Heights: {heights}. Pattern: {pattern}.",
                    people.unwrap_or_default()
                ),
            )?;
        }
        None => {
            paragraph(out, "", GRANDFATHERED)?;
            counts(out, report)?;
        }
    }
    assumptions(out, &report.assumptions)?;
    findings(out, report)?;
    checks(out, report)?;
    let unstudied = report.not_studied.iter().filter(|record| record.could_matter).map(|record| {
        let channel = record.channel.map(|channel| format!(" on channel {channel}")).unwrap_or_default();
        format!(
            "{} ({}){channel}: {}.",
            display_name(&record.call_sign, &record.city, record.facility_id),
            record.service,
            record.reason
        )
    });
    section(out, "Not studied, and could matter", unstudied)?;
    section(out, "Missing from the station files", report.missing.iter())?;
    section(out, "Not checked", report.not_checked.iter())?;
    writeln!(out, "\n{}\n{DISCLAIMER}", folded("", &report.tally()))?;
    section(out, "Remedies", report.remedy_lines().iter())?;
    // A long table has scrolled its first line away.
    if report.proposal.is_none() && report.findings.len() > SCREEN_ROWS {
        writeln!(out, "\n{}", folded("", &(lead + &report.reason())))?;
    }
    Ok(())
}

pub(super) fn assumptions(out: &mut dyn Write, assumptions: &[Assumption]) -> io::Result<()> {
    section(out, "Why it is screening only", assumptions.iter().map(|assumption| &assumption.message))
}

fn section(out: &mut dyn Write, title: &str, items: impl Iterator<Item = impl AsRef<str>>) -> io::Result<()> {
    for (place, item) in items.enumerate() {
        if place == 0 {
            writeln!(out, "\n{title}")?;
        }
        paragraph(out, "  - ", item.as_ref())?;
    }
    Ok(())
}

fn counts(out: &mut dyn Write, report: &Report) -> io::Result<()> {
    let mut by_rule: BTreeMap<&str, [usize; Verdict::WORST_FIRST.len()]> = BTreeMap::new();
    let all = report
        .findings
        .iter()
        .map(|finding| (finding.rule, finding.verdict))
        .chain(report.checks.iter().map(|check| (check.rule, check.verdict)));
    all.for_each(|(rule, verdict)| by_rule.entry(rule).or_default()[verdict as usize] += 1);
    if !by_rule.is_empty() {
        writeln!(out, "\n{:<14}{}", "Rule", Verdict::WORST_FIRST.map(|verdict| format!("{verdict:>12}")).concat())?;
    }
    by_rule.iter().try_for_each(|(rule, counts)| {
        writeln!(
            out,
            "{rule:<14}{}",
            Verdict::WORST_FIRST.map(|verdict| format!("{:>12}", counts[verdict as usize])).concat()
        )
    })
}

fn findings(out: &mut dyn Write, report: &Report) -> io::Result<()> {
    if report.findings.is_empty() {
        let near =
            if report.within_km > 0.0 { format!(", or come within {} km", report.within_km) } else { String::new() };
        return writeln!(out, "\nNo contours overlap{near}.");
    }
    writeln!(
        out,
        "\n{:<11}{:<13}{:<22}{:<21}{:>7}{:>9}{:>8}{:>9}",
        "", "", "Interferer", "Protected", "Apart", "Margin", "Margin", "Overlap"
    )?;
    writeln!(
        out,
        "{:<11}{:<13}{:>21} {:>21}{:>7}{:>9}{:>8}{:>9}",
        "Verdict", "Rule", "ch dBu", "ch dBu", "km", "km", "dB", "km²"
    )?;
    let mut marked = false;
    for finding in &report.findings {
        let bases = [finding.interferer_pattern_basis, finding.protected_pattern_basis];
        let marks = bases.map(|basis| match basis {
            "unknown" => "?",
            "recovered" => "~",
            _ => "",
        });
        marked |= marks != ["", ""];
        let names = finding.names();
        let [from, to] = [0, 1].map(|side| clipped(&names[side], NAME_WIDTH - marks[side].len()) + marks[side]);
        let margin_db = finding.margin_db.map_or_else(|| "inside".to_owned(), |db| fixed(db, 1));
        writeln!(
            out,
            "{:<VERDICT_WIDTH$}{:<13}{from:<NAME_WIDTH$} {:>3} {:>3} {to:<NAME_WIDTH$} {:>3} {:>3}\
             {:>7.1}{:>9.3}{margin_db:>8}{:>9.1}",
            finding.verdict,
            finding.rule,
            finding.interferer_channel,
            finding.interfering_dbu,
            finding.protected_channel,
            finding.protected_dbu,
            finding.distance_km,
            finding.margin_km,
            finding.overlap_km2
        )?;
        let note = finding.full_note();
        if !note.is_empty() && (report.proposal.is_some() || finding.overlap_population.is_some()) {
            paragraph(out, &" ".repeat(VERDICT_WIDTH), &note)?;
        }
    }
    if marked {
        writeln!(out, "? pattern unknown, drawn at full power   ~ pattern recovered from the published contour")?;
    }
    let bases =
        report.findings.iter().flat_map(|finding| [finding.interferer_height_basis, finding.protected_height_basis]);
    writeln!(out, "Heights: {}.", Vec::from_iter(BTreeSet::from_iter(bases)).join(", "))?;
    Ok(())
}

/// A scan lists only the prohibited checks, and those of the files themselves.
fn checks(out: &mut dyn Write, report: &Report) -> io::Result<()> {
    let is_scan = report.proposal.is_none();
    let listed: Vec<_> = report
        .checks
        .iter()
        .filter(|check| !is_scan || check.verdict == Verdict::Prohibited || check.is_gap())
        .collect();
    if !listed.is_empty() {
        writeln!(out, "\nOther rules")?;
    }
    for check in &listed {
        let whose = check
            .call_sign
            .as_deref()
            .filter(|_| is_scan)
            .map(|call| format!("{}: ", display_name(call, "", check.facility_id)));
        paragraph(
            out,
            &format!("{:<11}{:<14}", check.verdict, check.rule),
            &(whose.unwrap_or_default() + &check.message),
        )?;
    }
    if is_scan && report.findings.len() + report.checks.len() > listed.len() {
        let rest = Some(report.checks.len() - listed.len())
            .filter(|rest| *rest > 0)
            .map(|rest| format!(", and {}", counted(rest, "more check")));
        writeln!(out, "\n--format json gives the note on each finding{}.", rest.unwrap_or_default())?;
    }
    Ok(())
}
