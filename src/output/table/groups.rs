//! Groups of mutually exclusive proposals: a table for people, and a row for each proposal.

use std::collections::{BTreeMap, BTreeSet};
use std::io::{self, Write};

use serde::Serialize;

use super::csv;
use crate::output::text::{WIDTH, clipped, paragraph};
use crate::rules::Preference;
use crate::study::{Competition, Outcome, Report, Standing, StationSummary};
use crate::uncertainty::{Verdict, screening_line};
use crate::units::{counted, grouped};

const NAME_WIDTH: usize = 16;

struct Member<'a> {
    report: &'a Report,
    proposal: &'a StationSummary,
    mutual: &'a Competition,
}

fn members(reports: &[Report]) -> impl Iterator<Item = Member<'_>> {
    reports.iter().filter_map(|report| {
        Some(Member { report, proposal: report.proposal.as_ref()?, mutual: report.mutual.as_ref()? })
    })
}

/// Each group of several, best first, and then the proposals that are alone. Of a plain check it writes nothing.
pub(crate) fn write(out: &mut dyn Write, reports: &[Report]) -> io::Result<()> {
    let mut groups: BTreeMap<usize, Vec<Member<'_>>> = BTreeMap::new();
    members(reports).for_each(|member| groups.entry(member.report.group.unwrap_or(0)).or_default().push(member));
    if groups.is_empty() {
        return Ok(());
    }
    let mut alone = Vec::new();
    for (number, mut members) in groups {
        if let [only] = &members[..] {
            alone.push(format!("{} (group {number})", only.mutual.name));
            continue;
        }
        members.sort_by_key(|member| member.mutual.rank.unwrap_or(usize::MAX));
        writeln!(out, "Group {number}: {} that exclude each other, or may", counted(members.len(), "proposal"))?;
        figures(out, &members)?;
        notes(&members).iter().try_for_each(|note| paragraph(out, "  - ", note))?;
        writeln!(out)?;
    }
    if !alone.is_empty() {
        paragraph(out, "In conflict with no other proposal: ", &format!("{}.", alone.join(", ")))?;
    }
    writeln!(out, "{}\n", "-".repeat(WIDTH))
}

fn figures(out: &mut dyn Write, members: &[Member<'_>]) -> io::Result<()> {
    let mut row = |[rank, name, channel, alone, land, people, first, second, points, standing]: [&str; 10]| {
        let figures = format!("{land:>9}{people:>11}{first:>10}{second:>10}{points:>8}");
        writeln!(out, "{rank:>4}  {name:<NAME_WIDTH$} {channel:>3}  {alone:<10}{figures}  {standing}")
    };
    row(["Rank", "Proposal", "Ch", "Alone", "Land km²", "People", "First", "Second", "Points", "Standing"])?;
    let count = |count: Option<u64>| count.map_or_else(|| "-".to_owned(), grouped);
    for Member { proposal, mutual, .. } in members {
        let mark = if mutual.rank.is_none() || mutual.doubts.is_empty() { "" } else { "?" };
        row([
            &count(mutual.rank.map(|rank| rank as u64)),
            &clipped(&mutual.name, NAME_WIDTH),
            &proposal.channel.to_string(),
            &mutual.verdict_alone.to_string(),
            &count(proposal.cover.land_km2.map(|km2| km2.round() as u64)),
            &count(proposal.cover.population),
            &count(proposal.first_service_population),
            &count(proposal.second_service_population),
            &count(mutual.technical_points.map(u64::from)),
            &format!("{}{mark}", mutual.standing),
        ])?;
    }
    Ok(())
}

/// The outcome, its doubts and each conflict, each once.
fn notes(members: &[Member<'_>]) -> Vec<String> {
    let all = || members.iter().map(|member| member.mutual);
    let conflicts = all().flat_map(|own| {
        own.rivals
            .iter()
            .filter(|rival| rival.proposal > own.proposal)
            .map(|rival| format!("{} with {}: {}, {}.", own.name, rival.name, rival.verdict, rival.rules.join(", ")))
    });
    let doubts = all().flat_map(|own| own.doubts.iter().cloned());
    let assumed = all().filter_map(|own| screening_line(&own.rests_on));
    let (notes, mut said) = (all().map(|own| own.message.clone()).chain(doubts).chain(assumed), BTreeSet::new());
    notes.filter(|note| said.insert(note.clone())).chain(conflicts).collect()
}

#[derive(Default, Serialize)]
struct Row<'a> {
    group: Option<usize>,
    proposal: usize,
    call_sign: &'a str,
    channel: u16,
    city: &'a str,
    state: &'a str,
    verdict: Option<Outcome>,
    verdict_alone: Option<Outcome>,
    rivals: String,
    uncertain_rivals: String,
    standing: Option<Standing>,
    rank: Option<usize>,
    technical_points: Option<u8>,
    preference: Option<Preference>,
    area_km2: f64,
    land_km2: Option<f64>,
    population: Option<u64>,
    first_service_population: Option<u64>,
    second_service_population: Option<u64>,
    message: &'a str,
    doubts: String,
}

/// A row for each proposal, in the order of the file.
pub(crate) fn write_csv(out: &mut dyn Write, reports: &[Report]) -> io::Result<()> {
    csv::write(out, &Vec::from_iter(members(reports).map(row)))
}

fn row(Member { report, proposal, mutual }: Member<'_>) -> Row<'_> {
    let rivals = |verdict: Verdict| {
        let rivals = mutual.rivals.iter().filter(|rival| rival.verdict == verdict);
        Vec::from_iter(rivals.map(|rival| rival.proposal.to_string())).join(" ")
    };
    Row {
        group: report.group,
        proposal: mutual.proposal,
        call_sign: &proposal.call_sign,
        channel: proposal.channel,
        city: &proposal.city,
        state: &proposal.state,
        verdict: Some(report.verdict),
        verdict_alone: Some(mutual.verdict_alone),
        rivals: rivals(Verdict::Prohibited),
        uncertain_rivals: rivals(Verdict::Uncertain),
        standing: Some(mutual.standing),
        rank: mutual.rank,
        technical_points: mutual.technical_points,
        preference: report.fair_distribution.as_ref().map(|fair| fair.preference),
        area_km2: proposal.cover.area_km2,
        land_km2: proposal.cover.land_km2,
        population: proposal.cover.population,
        first_service_population: proposal.first_service_population,
        second_service_population: proposal.second_service_population,
        message: &mutual.message,
        doubts: Vec::from_iter(mutual.doubts.iter().cloned().chain(screening_line(&mutual.rests_on))).join(" "),
    }
}
