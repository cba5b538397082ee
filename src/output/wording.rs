//! The sentences and labels that the outputs share.

use std::collections::BTreeSet;

use super::text::{SHORT_NAME_CHARS, clipped, fixed};
use crate::contour::ContourLevel;
use crate::rules::{Check, Edition, MadeShowing};
use crate::station::{Source, display_name};
use crate::study::{Finding, HigherAntenna, Outcome, Report, Sites, StationSummary};
use crate::uncertainty::{Assumption, AssumptionKind, Verdict};
use crate::units::{counted, grouped, power_text, rounded};

/// The whole reserved band. `channels` lists the rest.
const MOST_CHANNELS_NAMED: usize = 20;
pub(super) const DISCLAIMER: &str = "An engineering aid: the FCC's own study decides.";
pub(super) const INCOMPLETE: &str = "* The station files lack something that could lower this: see the warnings.";
pub(super) const GRANDFATHERED: &str = "A scan asks what each station would be told if it applied today. \
    Overlap between licensed stations is often grandfathered or waived.";

/// Follows a verdict or an answer whose grade is screening.
pub(super) fn screening_mark(assumptions: &[Assumption]) -> &'static str {
    if assumptions.is_empty() { "" } else { " (screening only)" }
}

/// Why a grade is screening, and what would cure it, each in a few words. None of them is the user's.
pub(super) fn screening(assumptions: &[Assumption]) -> Option<[String; 2]> {
    let each = |words: fn(AssumptionKind) -> &'static str| {
        let mut said = BTreeSet::new();
        let all = assumptions.iter().map(|assumption| words(assumption.kind));
        Vec::from_iter(all.filter(|words| said.insert(*words))).join(", ")
    };
    let (why, cure) = (each(AssumptionKind::name), each(AssumptionKind::cure));
    (!assumptions.is_empty()).then(|| [format!("Screening only: {why}."), format!("To file on it: {cure}.")])
}

/// `WXYZ, 73.507(a): 44 of 72 km`.
pub(super) fn spacing_label(check: &Check) -> String {
    let [actual_km, required_km] = [check.actual_km, check.required_km].map(Option::unwrap_or_default);
    let other = clipped(&check.other_name, SHORT_NAME_CHARS);
    format!("{other}, {}: {actual_km} of {required_km} km", check.rule)
}

/// `WXYZ: least clearance 12.3 m`.
pub(super) fn clearance_label(showing: &MadeShowing) -> String {
    format!("{}: least clearance {} m", clipped(&showing.other_name, SHORT_NAME_CHARS), fixed(showing.clearance_m(), 1))
}

pub(super) fn edition(rules: Edition) -> &'static str {
    match rules {
        Edition::Current => "current rules (47 CFR, early 2025)",
        Edition::Of1983 => "1983 rules",
    }
}

pub(super) fn contour_label(station: &StationSummary, level: ContourLevel) -> String {
    let estimate = match station.pattern_basis {
        _ if level.is_presumed => " (at class maximum)".to_owned(),
        "unknown" | "recovered" => format!(" (pattern {})", station.pattern_basis),
        _ => String::new(),
    };
    format!("{} {} dBu{estimate}", station.name, rounded(level.dbu, 1))
}

/// `NEW, channel 210 (89.9 MHz), Class A, 6 kW at 100 m HAAT`.
pub(super) fn facilities(station: &StationSummary) -> String {
    let kind = match (station.service, &station.class) {
        ("FX", _) => "translator".to_owned(),
        ("FM", Some(class)) => format!("Class {class}"),
        ("FL", _) => "LPFM".to_owned(),
        (service, _) => service.to_owned(),
    };
    let (power, antenna) =
        (power_text(station.erp_kw), if station.pattern_basis == "non-directional" { "" } else { " directional" });
    let frequency =
        if station.service == "TV" { String::new() } else { format!(" ({:.1} MHz)", station.frequency_mhz) };
    format!(
        "{}, channel {}{frequency}, {kind}, {power}{antenna} at {} m HAAT",
        station.name,
        station.channel,
        fixed(station.haat_m, 0)
    )
}

impl Finding {
    /// The interferer's name and the protected station's, each with its status unless that is a licence.
    pub(super) fn names(&self) -> [String; 2] {
        let sides = [
            (&self.interferer_call, self.interferer_facility_id, &self.interferer_status),
            (&self.protected_call, self.protected_facility_id, &self.protected_status),
        ];
        sides.map(|(call, id, status)| {
            let name = display_name(call, "", id);
            if status.is_empty() || status == "LIC" { name } else { format!("{name} {status}") }
        })
    }

    /// Its note, with the people and land in it where they were counted.
    pub(super) fn full_note(&self) -> String {
        let people = self
            .overlap_population
            .zip(self.overlap_land_km2)
            .zip(self.protected_population)
            .filter(|_| self.margin_km < 0.0);
        let people = people.map(|((inside, land), all)| {
            format!(
                " An estimated {} of the protected contour's {} people, on {land:.1} km² of land.",
                grouped(inside),
                grouped(all)
            )
        });
        format!("{}{}", self.note, people.unwrap_or_default()).trim_start().to_owned()
    }
}

impl Report {
    /// What was studied.
    pub(super) fn subject(&self) -> String {
        self.proposal.as_ref().map_or_else(|| format!("Scan of {}", counted(self.applicants, "station")), facilities)
    }

    /// Why the verdict is what it is.
    pub(super) fn reason(&self) -> String {
        let mut parts = Vec::new();
        // Lesser verdicts are worth a word only where nothing blocks.
        let told = |verdict: &&Verdict| {
            if self.verdict == Outcome::Clear { **verdict != Verdict::Clear } else { verdict.blocks() }
        };
        for verdict in Verdict::WORST_FIRST.iter().filter(told) {
            let counts = [
                (self.findings.iter().filter(|f| f.verdict == *verdict).count(), "finding"),
                (self.checks.iter().filter(|c| c.verdict == *verdict).count(), "check"),
            ];
            parts.extend(
                counts
                    .into_iter()
                    .filter(|count| count.0 > 0)
                    .map(|(count, noun)| counted(count, &format!("{verdict} {noun}"))),
            );
        }
        let likely = self.findings.iter().filter(|finding| finding.almost_surely_prohibited).count();
        parts.extend((likely > 0).then(|| format!("{likely} of the uncertain findings almost surely prohibited")));
        let unstudied = self.not_studied.iter().filter(|record| record.could_matter).count();
        parts
            .extend((unstudied > 0).then(|| format!("{} not studied that could matter", counted(unstudied, "record"))));
        parts.extend((!self.missing.is_empty()).then(|| "station files that look incomplete".to_owned()));
        match (self.verdict, parts.join(", ")) {
            (Outcome::Clear, notes) if notes.is_empty() => "No rule that was checked forbids it.".to_owned(),
            (Outcome::Clear, notes) => format!("No rule that was checked forbids it. Note {notes}."),
            (_, causes) => format!("{}{}.", causes[..1].to_uppercase(), &causes[1..]),
        }
    }

    /// How many records were read, and what became of them.
    pub(super) fn tally(&self) -> String {
        let mut text =
            format!("{} read: {} studied", counted(self.records_read, "record"), grouped(self.records_studied as u64));
        if !self.not_studied.is_empty() {
            text += &format!(", {} not studied", self.not_studied.len());
        }
        let left_out: Vec<String> = self.left_out.iter().map(|(rule, count)| format!("{rule} {count}")).collect();
        if left_out.is_empty() { text + "." } else { format!("{text}; left out: {}.", left_out.join(", ")) }
    }

    /// What would be accepted instead, a sentence each.
    pub(super) fn remedy_lines(&self) -> Vec<String> {
        let Some(remedies) = &self.remedies else { return Vec::new() };
        let mark = |incomplete: bool| if incomplete { ", files incomplete" } else { "" };
        let doubt = if remedies.incomplete { ", but the station files are incomplete" } else { "" };
        let power = remedies.max_erp_kw.map(|erp_kw| match erp_kw {
            0.0 => format!("No power clears on this channel with this antenna. The limit is {}.", remedies.limited_by),
            _ => format!(
                "On this channel with this antenna, {} would clear{doubt}. The limit is {}.",
                power_text(erp_kw),
                remedies.limited_by
            ),
        });
        let mut open: Vec<String> = remedies
            .open_channels
            .iter()
            .take(MOST_CHANNELS_NAMED)
            .map(|row| format!("{} ({}{})", row.channel, power_text(row.max_erp_kw), mark(row.incomplete)))
            .collect();
        let unnamed = remedies.open_channels.len() - open.len();
        open.extend((unnamed > 0).then(|| format!("and {unnamed} more")));
        let channels = match &remedies.failure {
            Some(failure) => format!("The search for remedies stopped: {failure}."),
            None if open.is_empty() => "No other channel is open at this site to a non-directional antenna.".to_owned(),
            None => format!("Channels open at this site, non-directional: {}.", open.join(", ")),
        };
        power.into_iter().chain(remedies.higher_antenna.as_ref().map(higher_antenna)).chain([channels]).collect()
    }
}

fn higher_antenna(higher: &HigherAntenna) -> String {
    let heights = [(higher.agl_m, "above ground"), (higher.rcamsl_m, "above sea level"), (higher.haat_m, "HAAT")];
    let heights = Vec::from_iter(heights.into_iter().filter_map(|(m, name)| Some(format!("{} m {name}", m?))));
    let (raise_m, power) = (higher.raise_m, power_text(higher.erp_kw));
    format!("With the antenna {raise_m} m higher, at {}, {power} would clear.", heights.join(" and "))
}

/// Where the heights came from, for a title block.
pub(super) fn terrain_source(inputs: &[Source], stations: &[StationSummary]) -> String {
    let files: Vec<&str> =
        inputs.iter().filter(|source| source.role == "terrain").map(|source| source.name.as_str()).collect();
    let uses = |basis: &str| stations.iter().any(|station| station.height_basis == basis);
    let rasters = match files[..] {
        [] => uses("terrain").then(|| "elevation rasters".to_owned()),
        [_] | [_, _] => Some(files.join(", ")),
        [first, ..] => Some(format!("{first} and {} more", files.len() - 1)),
    };
    let others = [
        ("published", "the FCC's published contours"),
        ("radials", "radial HAATs in the station file"),
        ("uniform", "one HAAT all round where there is no terrain"),
    ];
    let parts: Vec<String> = rasters
        .into_iter()
        .chain(others.into_iter().filter(|other| uses(other.0)).map(|other| other.1.to_owned()))
        .collect();
    if parts.is_empty() { "none".to_owned() } else { parts.join("; ") }
}

impl Sites {
    pub(super) fn subject(&self) -> String {
        let channels = match self.channels[..] {
            [only] => format!("channel {only}"),
            [first, .., last] => format!("channels {first}-{last}"),
            [] => String::new(),
        };
        let height = self
            .agl_m
            .map(|m| format!("{} m above ground", fixed(m, 0)))
            .or(self.haat_m.map(|m| format!("{} m HAAT", fixed(m, 0))));
        format!(
            "{} for a new {} on {channels}, at {}",
            if self.is_of_towers() { "Towers" } else { "Sites" },
            match self.service {
                "FX" => "translator",
                "FL" => "LPFM station",
                _ => "station",
            },
            height.as_deref().unwrap_or("each one's best height")
        )
    }

    pub(super) fn reason(&self) -> String {
        let doubtful = Some(self.points_incomplete)
            .filter(|count| *count > 0)
            .map(|count| format!(" At {} of them the station files are incomplete.", grouped(count as u64)));
        let studied = match (self.step_km, self.agl_m) {
            (Some(km), _) => format!("{} on a {km} km grid", counted(self.points_studied, "point")),
            (None, Some(_)) => format!("{} of that height or more", counted(self.points_studied, "tower")),
            (None, None) => counted(self.points_studied, "tower"),
        };
        let hopeful = Some(self.points_conditional)
            .filter(|count| *count > 0)
            .map(|count| format!(", and {} more on conditions", grouped(count as u64)));
        let (open, hopeful) = (grouped(self.points_open as u64), hopeful.unwrap_or_default());
        format!("{open} of {studied} can take one{hopeful}.{}", doubtful.unwrap_or_default())
    }
}
