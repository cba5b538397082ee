//! What the maps and the layers are made from.

use serde_json::{Value, json};

use super::wording;
use crate::atlas::Shape;
use crate::geodesy::Position;
use crate::rules::{Check, Edition};
use crate::station::Source;
use crate::study::{Draft, Drawing, DrawnOverlap, Report, Sites};
use crate::terrain::Terrain;
use crate::uncertainty::{Assumption, Verdict};
use crate::units::{counted, grouped};

/// A scan with more findings than this would be a thicket if every contour were drawn.
pub(super) const MOST_DRAWN_WHOLE: usize = 40;

/// Anything that has a map: a check, a scan, a site search, or contours alone.
pub(crate) struct Mapped<'a> {
    /// All of the study, for the layers.
    pub(crate) draft: &'a Draft<'a>,
    /// What the maps show, which of a large study is only a part.
    pub(crate) drawing: &'a Drawing,
    pub(crate) report: Option<&'a Report>,
    pub(crate) sites: Option<&'a Sites>,
    /// The terrain to shade.
    pub(crate) ground: Option<&'a Terrain>,
    pub(crate) rules: Edition,
    pub(crate) inputs: &'a [Source],
    pub(crate) warnings: &'a [String],
}

impl<'a> Mapped<'a> {
    pub(super) fn title(&self) -> String {
        let contours = || format!("Contours of {}", counted(self.drawing.stations.len(), "station"));
        self.report.map(Report::subject).or(self.sites.map(Sites::subject)).unwrap_or_else(contours)
    }

    /// The answer, to stand before the reason.
    pub(super) fn answer(&self) -> Option<String> {
        let answer = |report: &Report| {
            if self.is_scan() { report.conflicts_text() } else { report.verdict.to_string().to_uppercase() }
        };
        self.report.map(answer)
    }

    pub(super) fn reason(&self) -> String {
        let reason = |report: &Report| if self.is_scan() { report.doubts_text() } else { report.reason() };
        self.report.map(reason).or(self.sites.map(Sites::reason)).unwrap_or_default()
    }

    pub(super) fn assumptions(&self) -> &'a [Assumption] {
        self.report
            .map(|report| &report.assumptions[..])
            .or(self.sites.map(|sites| &sites.assumptions[..]))
            .unwrap_or_default()
    }

    /// The reason, and the grade if it is screening.
    pub(super) fn about(&self) -> String {
        Vec::from_iter(
            [self.report.map_or_else(|| self.reason(), Report::reason)]
                .into_iter()
                .chain(wording::screening(self.assumptions()).into_iter().flatten()),
        )
        .join(" ")
    }

    /// What the proposal covers, where people were counted.
    pub(super) fn coverage(&self) -> Option<String> {
        let cover = self.report?.proposal.as_ref()?.cover;
        Some(format!(
            "In the 60 dBu contour: about {} people, on {} km² of land.",
            grouped(cover.population?),
            grouped(cover.land_km2?.round() as u64)
        ))
    }

    pub(super) fn terrain(&self) -> String {
        wording::terrain_source(self.inputs, &self.drawing.stations)
    }

    /// A site search that has a raster, as one of towers does not.
    pub(super) fn grid_search(&self) -> Option<&'a Sites> {
        self.sites.filter(|sites| !sites.is_of_towers())
    }

    pub(super) fn is_scan(&self) -> bool {
        self.report.is_some_and(|report| report.proposal.is_none())
    }

    pub(super) fn is_crowded(&self) -> bool {
        self.is_scan() && self.draft.findings.len() > MOST_DRAWN_WHOLE
    }

    /// The findings that a map opens on, which come first: all of them, unless it is crowded. Then its conflicts, or
    /// with none its worst.
    pub(super) fn featured(&self) -> &'a [DrawnOverlap] {
        let findings = &self.drawing.findings[..];
        match self.conflicts() {
            _ if !self.is_crowded() => findings,
            0 => &findings[..MOST_DRAWN_WHOLE.min(findings.len())],
            conflicts => &findings[..conflicts.min(findings.len())],
        }
    }

    /// What a reader must be told of a large study, by a map that holds only so many of its findings and contours.
    pub(super) fn held_to(&self, findings: usize, contours: usize) -> Option<String> {
        let count = |count: usize| grouped(count as u64);
        let part = match self.draft.findings.len() {
            0 => format!("the first {} of its {} contours", count(contours), count(self.draft.contours.len())),
            all if all == findings => "the contours of its findings".to_owned(),
            all => format!("the worst {} of its {} findings", count(findings), count(all)),
        };
        let unseen = self.conflicts().saturating_sub(findings);
        let unseen =
            if unseen > 0 { format!(", and leaves out {} that are prohibited", count(unseen)) } else { String::new() };
        self.draft.is_large().then(|| {
            format!(
                "This study is large. This map holds only {part}{unseen}. The layers and the QGIS project hold it all."
            )
        })
    }

    /// How many findings are prohibited.
    pub(super) fn conflicts(&self) -> usize {
        self.report
            .map_or(0, |report| report.findings.partition_point(|finding| finding.verdict == Verdict::Prohibited))
    }

    /// The areas of first and second service, or to locate in: each with its key, and its outline in a map's own terms.
    pub(super) fn shadings(&self, outline: impl Fn(&Shape) -> Value) -> Vec<Value> {
        let shading = |style: &str, label: String, shape: &Shape| json!({ "style": style, "label": label, "paths": outline(shape) });
        let service = self.drawing.service.iter().map(|area| shading(&area.style(), area.label(), &area.shape));
        let to_locate = self.sites.into_iter().flat_map(Sites::featured_areas);
        service.chain(to_locate.map(|area| shading(area.style(), area.label(), &area.shape()))).collect()
    }

    /// The checks that require a distance, each with its two sites.
    pub(super) fn spacings(&self) -> impl Iterator<Item = (&'a Check, [Position; 2])> {
        let checks =
            self.report.into_iter().flat_map(|report| &report.checks).filter(|check| check.required_km.is_some());
        checks.filter_map(|check| Some((check, check.sites[..].try_into().ok()?)))
    }
}

impl Drawing {
    pub(super) fn role(&self, station: usize) -> &'static str {
        if self.is_proposal(station) { "proposal" } else { "station" }
    }

    pub(super) fn is_proposal(&self, station: usize) -> bool {
        self.has_proposal && station == 0
    }
}
