//! Everything that the maps and layers of a study show.

use std::collections::{BTreeMap, BTreeSet};

use geo::{Area, MultiPolygon};
use rayon::prelude::*;

use crate::atlas::Shape;
use crate::contour::{ContourLevel, ContourPair, Facility, interference_area};
use crate::error::{Result, in_order};
use crate::rules::Edition;
use crate::study::report::finding::{Link, Party};
use crate::study::{Coverage, DrawnZone, Report, ServiceArea, StationSummary, Study};

/// The maps of a scan hold this many findings, which is twice those of New York and Pennsylvania together.
const MOST_FINDINGS: usize = 4000;
const MOST_CONTOURS: usize = 8000;

/// Every contour and finding of a study, with nothing drawn. A nation's shapes would fill a gigabyte, so the layers ask
/// for each as they write it.
#[derive(Debug)]
pub(crate) struct Draft<'a> {
    pub(crate) study: &'a Study,
    report: Option<&'a Report>,
    stations: Vec<Drafted<'a>>,
    /// Each one's place among the stations, and its level.
    pub(crate) contours: Vec<(usize, ContourLevel)>,
    /// For each finding of the report, its places among the contours: the interfering one, then the protected one.
    pub(crate) findings: Vec<[usize; 2]>,
    /// How many of them the maps can hold.
    pub(crate) most_findings: usize,
}

#[derive(Debug)]
enum Drafted<'a> {
    Proposal(Box<Facility>),
    Record(&'a Facility),
}

/// What the maps show: the whole of a draft, or of a [large](Draft::is_large) one every station and the worst findings.
#[derive(Debug, Default)]
pub(crate) struct Drawing {
    /// The proposal, if there is one, comes first.
    pub(crate) stations: Vec<StationSummary>,
    pub(crate) has_proposal: bool,
    pub(crate) contours: Vec<DrawnContour>,
    /// The report's findings, from the first.
    pub(crate) findings: Vec<DrawnOverlap>,
    /// Where the proposal would give first and second service.
    pub(crate) service: Vec<ServiceArea>,
    /// One for each showing that was measured.
    pub(crate) zones: Vec<DrawnZone>,
}

#[derive(Debug, Clone)]
pub(crate) struct DrawnContour {
    /// Its place among the stations.
    pub(crate) station: usize,
    pub(crate) level: ContourLevel,
    pub(crate) shape: Shape,
    pub(crate) cover: Coverage,
}

#[derive(Debug)]
pub(crate) struct DrawnOverlap {
    /// Places among the contours: the interfering one, then the protected one.
    pub(crate) contours: [usize; 2],
    pub(crate) overlap: Option<Shape>,
    /// Where the undesired-to-desired ratio is exceeded.
    pub(crate) interference: Option<(Shape, Coverage)>,
}

/// The contours to draw of each station, each once.
#[derive(Default)]
struct Wanted(BTreeMap<Party, Vec<ContourLevel>>);

impl Wanted {
    fn add(&mut self, party: Party, level: ContourLevel) {
        let levels = self.0.entry(party).or_default();
        if !levels.contains(&level) {
            levels.push(level);
        }
    }

    /// Gives a contour's place among them all.
    fn places(&self) -> impl Fn(Party, ContourLevel) -> usize + Sync + '_ {
        let (mut firsts, mut count) = (BTreeMap::new(), 0);
        for (party, levels) in &self.0 {
            firsts.insert(*party, count);
            count += levels.len();
        }
        move |party, level| firsts[&party] + self.0[&party].iter().take_while(|other| **other != level).count()
    }
}

/// The stations of a report, ready to be drawn.
pub(super) struct Parties<'a> {
    records: &'a [Facility],
    pub(super) proposed: Option<Facility>,
}

impl Parties<'_> {
    fn get(&self, party: Party) -> Option<&Facility> {
        party.map(|index| &self.records[index]).or(self.proposed.as_ref())
    }

    pub(super) fn contours(&self, link: Link) -> Option<ContourPair<'_>> {
        let (interferer, protected) = (self.get(link.interferer)?, self.get(link.protected)?);
        let (interfering, protected_level) = (link.protection.interfering, link.protection.protected);
        Some(ContourPair {
            interferer,
            interfering,
            protected,
            protected_level,
            distance_km: interferer.distance_km(protected),
        })
    }
}

impl Report {
    pub(super) fn parties(&self) -> Result<Parties<'_>> {
        let proposal = self.station.as_ref().map(|station| self.study.propose(station)).transpose()?;
        Ok(Parties { records: &self.study.facilities, proposed: proposal.map(|proposal| proposal.facility) })
    }

    /// The applicants' protected contours, and the two contours and the overlap of each finding.
    pub(crate) fn draft(&self) -> Result<Draft<'_>> {
        let Parties { records, mut proposed } = self.parties()?;
        let links = || self.findings.iter().filter_map(|finding| finding.link);
        let mut wanted = Wanted::default();
        for applicant in self.scanned.iter().copied().map(Some).chain(proposed.as_ref().map(|_| None)) {
            wanted.add(applicant, ContourLevel::SERVICE);
        }
        for level in proposed.as_ref().map(Edition::own_levels).transpose()?.into_iter().flatten() {
            wanted.add(None, level);
        }
        for link in links() {
            wanted.add(link.interferer, link.protection.interfering);
            wanted.add(link.protected, link.protection.protected);
        }
        let stations = wanted.0.iter().filter_map(|(party, levels)| {
            let station = match party {
                Some(index) => Drafted::Record(&records[*index]),
                None => Drafted::Proposal(Box::new(proposed.take()?)),
            };
            Some((station, &levels[..]))
        });
        let place = wanted.places();
        let places = |link: Link| {
            [place(link.interferer, link.protection.interfering), place(link.protected, link.protection.protected)]
        };
        Ok(Draft { report: Some(self), findings: links().map(places).collect(), ..Draft::new(&self.study, stations) })
    }

    /// Adds the zones of showings, and what only a check has.
    fn draw_proposal(&self, drawing: &mut Drawing) -> Result<()> {
        if let (Some(fair), Some(station), Some(summary)) = (&self.fair_distribution, &self.station, &self.proposal) {
            drawing.service = self.study.service_areas(&self.study.propose(station)?, fair.counts.drawn)?;
            drawing.stations[0].clone_from(summary);
        }
        drawing.zones = self.showings().map(|(_, showing)| DrawnZone::of(showing)).collect::<Result<_>>()?;
        Ok(())
    }
}

impl<'a> Draft<'a> {
    fn new<'b>(study: &'a Study, wanted: impl Iterator<Item = (Drafted<'a>, &'b [ContourLevel])>) -> Self {
        let mut draft = Self {
            study,
            report: None,
            stations: Vec::new(),
            contours: Vec::new(),
            findings: Vec::new(),
            most_findings: MOST_FINDINGS,
        };
        for (place, (station, levels)) in wanted.enumerate() {
            draft.stations.push(station);
            draft.contours.extend(levels.iter().map(|level| (place, *level)));
        }
        draft
    }

    pub(crate) fn of_contours(study: &'a Study, wanted: &[(&'a Facility, Vec<ContourLevel>)]) -> Self {
        Self::new(study, wanted.iter().map(|(facility, levels)| (Drafted::Record(facility), &levels[..])))
    }

    fn has_proposal(&self) -> bool {
        matches!(self.stations.first(), Some(Drafted::Proposal(_)))
    }

    /// Whether it is more than a map can hold. A check is always drawn whole, for its exhibit.
    pub(crate) fn is_large(&self) -> bool {
        !self.has_proposal() && (self.findings.len() > self.most_findings || self.contours.len() > MOST_CONTOURS)
    }

    /// Lends some stations to be drawn. A large draft lends copies, so that their contours are not kept.
    fn lend<T, const N: usize>(&self, stations: [usize; N], draw: impl FnOnce([&Facility; N]) -> T) -> T {
        let facilities = stations.map(|station| match &self.stations[station] {
            Drafted::Proposal(facility) => &**facility,
            Drafted::Record(facility) => facility,
        });
        if self.is_large() { draw(facilities.map(Facility::undrawn).each_ref()) } else { draw(facilities) }
    }

    pub(crate) fn contour(&self, index: usize) -> Result<DrawnContour> {
        let (station, level) = self.contours[index];
        self.lend([station], |[facility]| {
            let (shape, area_km2) = (facility.shape(level)?, facility.contour(level)?.area_km2());
            let counted = (level.is_protected() && self.study.options.population.is_some()).then(|| shape.clone());
            Ok(DrawnContour { station, level, cover: self.cover_of(area_km2, counted)?, shape })
        })
    }

    fn cover_of(&self, area_km2: f64, counted: Option<Shape>) -> Result<Coverage> {
        let cover = self.study.cover_of(area_km2, counted);
        self.study.counts_are_sound().map(|()| cover)
    }

    /// What `draw` makes of the place where a finding's contours meet, or `None` if they are apart.
    pub(crate) fn intersection<T>(
        &self,
        finding: usize,
        draw: impl FnOnce(&Intersection<'_>) -> T,
    ) -> Result<Option<T>> {
        let [(from, interfering), (to, protected_level)] = self.findings[finding].map(|contour| self.contours[contour]);
        self.lend([from, to], |[interferer, protected]| {
            let distance_km = interferer.distance_km(protected);
            let pair = ContourPair { interferer, interfering, protected, protected_level, distance_km };
            Ok(pair.overlap(0.0)?.map(|overlap| draw(&Intersection { draft: self, pair, plane: overlap.shape })))
        })
    }

    /// The places of the contours that the maps show. Of a large draft: those of these findings, or with none the first.
    fn mapped_contours(&self, findings: &[[usize; 2]]) -> Vec<usize> {
        match findings {
            _ if !self.is_large() => (0..self.contours.len()).collect(),
            [] => (0..MOST_CONTOURS).collect(),
            _ => BTreeSet::from_iter(findings.iter().flatten().copied()).into_iter().collect(),
        }
    }

    pub(crate) fn draw(&self) -> Result<Drawing> {
        let count = if self.is_large() { self.findings.len().min(self.most_findings) } else { self.findings.len() };
        let mapped = self.mapped_contours(&self.findings[..count]);

        let tick = self.study.stage("Drawing contours", self.stations.len() + mapped.len());
        let summary = |station| self.lend([station], |[facility]| self.study.summary(facility));
        let stations = in_order((0..self.stations.len()).into_par_iter().inspect(|_| tick()).map(summary))?;
        let contours = in_order(mapped.par_iter().inspect(|_| tick()).map(|index| self.contour(*index)))?;

        let tick = self.study.stage("Drawing overlaps", count);
        let findings = in_order((0..count).into_par_iter().inspect(|_| tick()).map(|finding| {
            let (overlap, interference) =
                self.intersection(finding, |met| (met.overlap(), met.interference()))?.unzip();
            Ok(DrawnOverlap {
                contours: self.findings[finding].map(|contour| mapped.partition_point(|other| *other < contour)),
                overlap,
                interference: interference.transpose()?.flatten(),
            })
        }))?;
        let mut drawing =
            Drawing { stations, has_proposal: self.has_proposal(), contours, findings, ..Drawing::default() };
        self.report.map(|report| report.draw_proposal(&mut drawing)).transpose()?;
        self.study.counts_are_sound().map(|()| drawing)
    }
}

/// Two contours that overlap.
pub(crate) struct Intersection<'a> {
    draft: &'a Draft<'a>,
    pair: ContourPair<'a>,
    /// The overlap, on the protected station's plane.
    plane: MultiPolygon,
}

impl Intersection<'_> {
    pub(crate) fn overlap(&self) -> Shape {
        Shape::from_plane(&self.pair.protected.site.frame, &self.plane)
    }

    /// Where the undesired-to-desired ratio is exceeded.
    pub(crate) fn interference(&self) -> Result<Option<(Shape, Coverage)>> {
        let exceeded = interference_area(&self.pair, &self.plane)?;
        if exceeded.0.is_empty() {
            return Ok(None);
        }
        let shape = Shape::from_plane(&self.pair.protected.site.frame, &exceeded);
        let counted = self.draft.study.options.population.as_ref().map(|_| shape.clone());
        Ok(Some((shape, self.draft.cover_of(exceeded.unsigned_area(), counted)?)))
    }
}
