//! A check as a table for people: the verdict first, and the worst next.

use std::collections::BTreeSet;
use std::io::{self, Write};

use crate::output::text::{WIDTH, clipped, fixed, folded, paragraph};
use crate::output::wording::{DISCLAIMER, edition, screening_mark};
use crate::station::display_name;
use crate::study::{Finding, Report};
use crate::uncertainty::Assumption;
use crate::units::grouped;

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
    if let Some(proposal) = &report.proposal {
        let people = proposal.cover.population.zip(proposal.cover.land_km2).map(|(people, land)| {
            format!(", {} km² of it land, with an estimated {} people", grouped(land.round() as u64), grouped(people))
        });
        let (area, people) = (grouped(proposal.cover.area_km2.round() as u64), people.unwrap_or_default());
        let (heights, pattern) = (proposal.height_basis, proposal.pattern_basis);
        paragraph(
            out,
            "",
            &format!("Its 60 dBu contour covers {area} km²{people}. Heights: {heights}. Pattern: {pattern}."),
        )?;
    }
    assumptions(out, &report.assumptions)?;
    findings(out, report, &report.findings, true)?;
    checks(out, report)?;
    section(out, "Noncommercial service", report.service_lines().iter())?;
    gaps(out, report)?;
    section(out, "Remedies", report.remedy_lines().iter())
}

/// The records that were not studied, and could matter.
pub(super) fn unstudied(report: &Report) -> impl Iterator<Item = String> {
    report.not_studied.iter().filter(|record| record.could_matter).map(|record| {
        let channel = record.channel.map(|channel| format!(" on channel {channel}")).unwrap_or_default();
        let name = display_name(&record.call_sign, &record.city, record.facility_id);
        format!("{name} ({}){channel}: {}.", record.service, record.reason)
    })
}

/// All that the study left out.
pub(super) fn gaps(out: &mut dyn Write, report: &Report) -> io::Result<()> {
    section(out, "Not studied, and could matter", unstudied(report))?;
    section(out, "Missing from the station files", report.missing.iter())?;
    section(out, "Not checked", report.not_checked.iter())?;
    writeln!(out, "\n{}\n{DISCLAIMER}", folded("", &report.tally()))
}

pub(super) fn assumptions(out: &mut dyn Write, assumptions: &[Assumption]) -> io::Result<()> {
    section(out, "Why it is screening only", assumptions.iter().map(|assumption| &assumption.message))
}

pub(super) fn section(
    out: &mut dyn Write,
    title: &str,
    items: impl Iterator<Item = impl AsRef<str>>,
) -> io::Result<()> {
    for (place, item) in items.enumerate() {
        if place == 0 {
            writeln!(out, "\n{title}")?;
        }
        paragraph(out, "  - ", item.as_ref())?;
    }
    Ok(())
}

/// `listed` are some of the report's.
pub(super) fn findings(out: &mut dyn Write, report: &Report, listed: &[Finding], with_notes: bool) -> io::Result<()> {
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
    for finding in listed {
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
        if with_notes && !note.is_empty() && (report.proposal.is_some() || finding.overlap_population.is_some()) {
            paragraph(out, &" ".repeat(VERDICT_WIDTH), &note)?;
        }
    }
    if marked {
        writeln!(out, "? pattern unknown, drawn at full power   ~ pattern recovered from the published contour")?;
    }
    let bases = listed.iter().flat_map(|finding| [finding.interferer_height_basis, finding.protected_height_basis]);
    writeln!(out, "Heights: {}.", Vec::from_iter(BTreeSet::from_iter(bases)).join(", "))?;
    Ok(())
}

pub(super) fn checks(out: &mut dyn Write, report: &Report) -> io::Result<()> {
    for (place, check) in report.told_checks().iter().enumerate() {
        if place == 0 {
            writeln!(out, "\nOther rules")?;
        }
        paragraph(out, &format!("{:<11}{:<13} ", check.verdict, check.rule), &check.message)?;
    }
    Ok(())
}
