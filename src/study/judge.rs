//! The verdict on one pair of contours: their overlap, the rule's exceptions, and the data's doubts.

use geo::{Coord, Distance, Euclidean, Point};

use super::Study;
use crate::atlas::Shape;
use crate::contour::{ContourLevel, Facility, Method, Overlap, Surface, UNIFORM_GUARD_KM, intersect};
use crate::error::Result;
use crate::geodesy::Position;
use crate::rules::existing_overlap::{self, Change};
use crate::rules::{Exceptions, IfOverlapping, Protection, Verdict, water};
use crate::station::PatternBasis;

/// A recovered pattern may be this far out.
const RECOVERED_GUARD_DB: f64 = 1.5;

/// An encounter, with the two stations that it is about.
#[derive(Debug, Clone, Copy)]
pub(super) struct ContourPair<'a> {
    pub(super) interferer: &'a Facility,
    pub(super) protected: &'a Facility,
    pub(super) protection: Protection,
    pub(super) distance_km: f64,
}

pub(super) struct Judgement {
    pub(super) verdict: Verdict,
    pub(super) overlap: Overlap,
    pub(super) note: String,
    /// The paragraph that excuses it.
    pub(super) exception: Option<&'static str>,
    pub(super) change: Option<Change>,
}

/// A pair's interfering and protected levels.
pub(super) type Levels = (ContourLevel, ContourLevel);

/// The contours that settle a finding which rests on a recovered pattern.
pub(super) struct GuardBand {
    /// If these are apart, it is clear whatever the pattern.
    pub(super) full_power: Levels,
    levels: Levels,
    protected_too: bool,
}

impl GuardBand {
    fn shifted(&self, db: f64) -> impl Iterator<Item = Levels> {
        let (interfering, protected) = self.levels;
        std::iter::once((interfering.boosted(db), protected))
            .chain(self.protected_too.then_some((interfering, protected.boosted(db))))
    }

    /// If all of these are apart, it is outside the band, and so clear too.
    pub(super) fn outer(&self) -> impl Iterator<Item = Levels> {
        self.shifted(RECOVERED_GUARD_DB)
    }
}

impl<'a> ContourPair<'a> {
    pub(super) fn new(applicant: &'a Facility, other: &'a Facility, protection: Protection, distance_km: f64) -> Self {
        let (interferer, protected) = protection.parties(applicant, other);
        Self { interferer, protected, protection, distance_km }
    }

    pub(super) fn levels(&self) -> Levels {
        (self.protection.interfering, self.protection.protected)
    }

    /// The gap within which the want of terrain leaves it uncertain, or 0.
    pub(super) fn guard_km(&self) -> f64 {
        let rough = self.protection.forbids() && (self.interferer.wants_terrain() || self.protected.wants_terrain());
        if rough { UNIFORM_GUARD_KM } else { 0.0 }
    }

    /// Whether the contours could come within `within_km`, judged before any terrain is read.
    pub(super) fn could_meet(&self, within_km: f64) -> bool {
        let (interfering, protected) = self.levels();
        self.distance_km - self.interferer.rough_reach_km(interfering) - self.protected.rough_reach_km(protected)
            <= within_km.max(self.guard_km())
    }

    pub(super) fn overlap(
        &self,
        (interfering, protected): Levels,
        within_km: f64,
        method: Method,
    ) -> Result<Option<Overlap>> {
        if method == Method::Fast
            && self.distance_km - self.interferer.reach_km(interfering)? - self.protected.reach_km(protected)?
                > within_km
        {
            return Ok(None);
        }
        Ok(intersect(
            self.interferer.sited_contour(interfering)?,
            self.protected.sited_contour(protected)?,
            within_km,
            method,
        ))
    }

    /// The names of those of the two stations that `which` picks.
    fn names(&self, which: impl Fn(&Facility) -> Result<bool>) -> Result<Option<String>> {
        let mut names = Vec::new();
        for facility in [self.interferer, self.protected] {
            names.extend(which(facility)?.then(|| facility.station.name()));
        }
        Ok((!names.is_empty()).then(|| names.join(" and ")))
    }

    fn with_pattern(&self, basis: PatternBasis) -> Result<Option<String>> {
        self.names(|facility| Ok(facility.antenna()?.basis == basis))
    }

    pub(super) fn guard_band(&self) -> Result<Option<GuardBand>> {
        let recovered =
            |facility: &Facility| facility.antenna().map(|antenna| antenna.basis == PatternBasis::Recovered);
        let (by_interferer, by_protected) = (recovered(self.interferer)?, recovered(self.protected)?);
        let full = |level: ContourLevel, recovered: bool| if recovered { level.at_full_power() } else { level };
        let levels = self.levels();
        let full_power = (full(levels.0, by_interferer), full(levels.1, by_protected));
        Ok((by_interferer || by_protected).then_some(GuardBand { full_power, levels, protected_too: by_protected }))
    }
}

/// Why the data cannot settle a finding.
struct Doubt {
    note: String,
    /// The most that could overlap, where that is known.
    worst: Option<Overlap>,
}

impl Study {
    /// `None` where the pair is clear by `within_km` or more. `licensed` is the facility that the applicant changes.
    pub(super) fn judge(
        &self,
        pair: &ContourPair<'_>,
        within_km: f64,
        licensed: Option<&Facility>,
    ) -> Result<Option<Judgement>> {
        let method = self.options.method;
        let mut overlap = pair.overlap(pair.levels(), within_km.max(pair.guard_km()), method)?;
        let doubt = if pair.protection.forbids() { self.doubt(pair, overlap.as_ref())? } else { None };
        if doubt.is_some() && overlap.is_none() {
            overlap = pair.overlap(pair.levels(), f64::MAX, method)?;
        }
        let Some(overlap) = overlap else { return Ok(None) };
        let mut judged =
            Judgement { verdict: Verdict::Clear, overlap, note: String::new(), exception: None, change: None };
        if doubt.is_none() && !judged.overlap.exists() {
            return Ok((judged.overlap.margin_km < within_km).then_some(judged));
        }
        (judged.verdict, judged.note) = match pair.protection.if_overlapping {
            IfOverlapping::Secondary => (
                Verdict::Advisory,
                "The other station is secondary, so no rule here forbids \
                 this. It may have to move, or accept the interference."
                    .to_owned(),
            ),
            IfOverlapping::Foreign => (
                Verdict::Advisory,
                "The other station is foreign. A treaty governs it, and treaty contours are not computed.".to_owned(),
            ),
            IfOverlapping::Excused(paragraph, condition) => {
                judged.exception = Some(paragraph);
                (Verdict::Excused, format!("{condition}: {paragraph}."))
            }
            IfOverlapping::Prohibited(exceptions) => self.weigh(pair, exceptions, doubt, licensed, &mut judged)?,
        };
        Ok(Some(judged))
    }

    fn doubt(&self, pair: &ContourPair<'_>, overlap: Option<&Overlap>) -> Result<Option<Doubt>> {
        let overlap_at = |levels| pair.overlap(levels, 0.0, self.options.method);
        if overlap.is_some_and(|overlap| overlap.margin_km.abs() < pair.guard_km()) {
            let names = pair.names(|facility| Ok(facility.wants_terrain()))?.unwrap_or_default();
            let note = format!(
                "Without terrain, {names} had one height on every radial, which can \
                 be {UNIFORM_GUARD_KM} km out. Give --terrain to settle it."
            );
            return Ok(Some(Doubt { note, worst: None }));
        }
        let overlapping = overlap.filter(|overlap| overlap.exists());
        let band = pair.guard_band()?;
        if let Some(overlap) = overlapping
            && let Some(names) = pair.with_pattern(PatternBasis::Unknown)?
        {
            let note = format!(
                "The antenna pattern of {names} is unknown, so it is drawn at \
                 full power all round. Give --patterns to settle it."
            );
            return Ok(Some(Doubt {
                note,
                worst: if let Some(band) = band { overlap_at(band.full_power)? } else { Some(overlap.clone()) },
            }));
        }
        let Some(band) = band else { return Ok(None) };
        let Some(worst) = overlap_at(band.full_power)? else { return Ok(None) };
        for levels in band.shifted(if overlapping.is_some() { -RECOVERED_GUARD_DB } else { RECOVERED_GUARD_DB }) {
            if overlap_at(levels)?.is_some() != overlapping.is_some() {
                let names = pair.with_pattern(PatternBasis::Recovered)?.unwrap_or_default();
                let note = format!(
                    "The pattern of {names} is an estimate from its published contour, \
                     and this is within {RECOVERED_GUARD_DB} dB of touching. \
                     Give the LMS tables with --patterns to settle it."
                );
                return Ok(Some(Doubt { note, worst: Some(worst) }));
            }
        }
        Ok(None)
    }

    /// A forbidden overlap, or a doubtful one, against the exceptions that could excuse it.
    fn weigh(
        &self,
        pair: &ContourPair<'_>,
        exceptions: &Exceptions,
        doubt: Option<Doubt>,
        licensed: Option<&Facility>,
        judged: &mut Judgement,
    ) -> Result<(Verdict, String)> {
        let certain = doubt.is_none();
        // Water excuses only if it would hold all that could overlap.
        let (mut outcome, worst) = match doubt {
            Some(Doubt { note, worst }) => ((Verdict::Uncertain, note), worst),
            None => ((Verdict::Prohibited, String::new()), None),
        };
        let mut consider = |paragraph: &'static str, (verdict, note): (Verdict, String), judged: &mut Judgement| {
            if verdict < outcome.0 {
                judged.exception = (verdict == Verdict::Excused).then_some(paragraph);
                outcome = (verdict, note);
            } else if outcome.0 != Verdict::Excused {
                outcome.1 = format!("{} {note}", outcome.1).trim_start().to_owned();
            }
        };
        if let Some(paragraph) = exceptions.water
            && let Some(overlap) = worst.as_ref().or(certain.then_some(&judged.overlap))
            && let Some((verdict, note)) = water::judge(paragraph, self.surface(pair, overlap)?)
        {
            let unbounded = certain && verdict == Verdict::Excused && !self.stays_at_sea(pair)?;
            let rough = || {
                (
                    Verdict::Uncertain,
                    format!(
                        "{note} But a contour here is an estimate, and could bring it \
                         ashore. Terrain and licensed patterns would settle it."
                    ),
                )
            };
            consider(paragraph, if unbounded { rough() } else { (verdict, note.clone()) }, judged);
        }
        if let Some((paragraph, licensed)) = exceptions.existing.zip(licensed)
            && let Some(result) = self.against_licence(pair, paragraph, licensed, judged)?
        {
            let unproven = exceptions.existing_if.filter(|_| result.0 == Verdict::Excused);
            let unproven =
                unproven.map(|condition| (Verdict::Uncertain, format!("{} It holds only if {condition}.", result.1)));
            consider(paragraph, unproven.unwrap_or(result), judged);
        }
        Ok(outcome)
    }

    /// Whether an overlap that is drawn over water stays there, whatever its estimates hide.
    fn stays_at_sea(&self, pair: &ContourPair<'_>) -> Result<bool> {
        let full_power = pair
            .guard_band()?
            .map(|band| pair.overlap(band.full_power, 0.0, self.options.method))
            .transpose()?
            .flatten();
        Ok(pair.guard_km() == 0.0
            && full_power
                .map(|worst| self.surface(pair, &worst))
                .transpose()?
                .is_none_or(|surface| surface == Surface::Water))
    }

    fn surface(&self, pair: &ContourPair<'_>, overlap: &Overlap) -> Result<Surface> {
        let (evidence, frame) = (self.land_evidence(), &pair.protected.site.frame);
        // Nearly every overlap is inland, which one vertex shows.
        let first = overlap.shape.iter().find_map(|polygon| polygon.exterior().0.first());
        if first.is_some_and(|vertex| evidence.surface_at(frame.unproject(*vertex)) == Surface::Land) {
            return Ok(Surface::Land);
        }
        let shape = Shape::from_plane(frame, &overlap.shape);
        // A transmitter that the base map puts on land is on land, however near the shore.
        let ashore =
            |site: Position| shape.contains(site) && evidence.shoreline.is_none() && crate::atlas::is_land(site);
        if ashore(pair.interferer.station.position) || ashore(pair.protected.station.position) {
            return Ok(Surface::Land);
        }
        evidence.surface_of(&shape)
    }

    /// The same encounter with the licensed facility in the applicant's place.
    fn against_licence(
        &self,
        pair: &ContourPair<'_>,
        paragraph: &str,
        licensed: &Facility,
        judged: &mut Judgement,
    ) -> Result<Option<(Verdict, String)>> {
        let (applicant, other) = pair.protection.parties(pair.interferer, pair.protected);
        if licensed.station.channel != applicant.station.channel {
            return Ok(judged
                .overlap
                .exists()
                .then(|| (Verdict::Prohibited, format!("{paragraph} does not cover a change of channel."))));
        }
        let was = ContourPair::new(licensed, other, pair.protection, licensed.distance_km(other));
        let before = was.overlap(was.levels(), 0.0, self.options.method)?;
        let from_site =
            |overlap: &Overlap| overlap.exists().then(|| Euclidean.distance(&Point(Coord::zero()), &overlap.shape));
        let closer_km = before
            .as_ref()
            .and_then(from_site)
            .zip(from_site(&judged.overlap))
            .map_or(0.0, |(before, after)| before - after);
        let change = Change {
            before_km2: before.map_or(0.0, |overlap| overlap.area_km2),
            after_km2: judged.overlap.area_km2,
            closer_km,
        };
        let (verdict, note) = existing_overlap::judge(paragraph, &change);
        judged.change = Some(change);

        // A contour that stays inside the licensed one can add no overlap, however little is known of the neighbour.
        let level = pair.protection.levels().0;
        let basis = licensed.antenna()?.basis;
        let same_antenna = applicant.station.antenna == licensed.station.antenna && basis != PatternBasis::Unknown;
        let licence_known = same_antenna || !matches!(basis, PatternBasis::Unknown | PatternBasis::Recovered);
        let no_wider = licence_known
            && applicant.lies_within(level, licensed, level)?
            && (!licensed.wants_terrain() || applicant.station.rcamsl_m == licensed.station.rcamsl_m);
        if !judged.overlap.exists() {
            return Ok(no_wider.then(|| {
                (
                    Verdict::Excused,
                    format!("The contour stays within the licensed one, so any overlap exists already: {paragraph}."),
                )
            }));
        }
        let rough = was.guard_km() > 0.0
            || was.guard_band()?.is_some()
            || was.with_pattern(PatternBasis::Unknown)?.is_some()
            || pair.guard_km() > 0.0;
        if verdict == Verdict::Excused && rough && !no_wider {
            return Ok(Some((
                Verdict::Uncertain,
                format!("{note} But both areas rest on estimates: terrain and licensed patterns would settle it."),
            )));
        }
        Ok(Some((verdict, note)))
    }
}
