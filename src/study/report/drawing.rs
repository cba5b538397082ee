//! Everything that the maps and layers of a study show.

use std::collections::BTreeMap;

use geo::Area;
use rayon::prelude::*;

use crate::atlas::Shape;
use crate::contour::{ContourLevel, ContourPair, Facility, interference_area};
use crate::error::{Result, in_order};
use crate::rules::Edition;
use crate::study::report::finding::{Link, Party};
use crate::study::{Coverage, Report, ServiceArea, StationSummary, Study};

#[derive(Debug, Default)]
pub(crate) struct Drawing {
    /// The proposal, if there is one, comes first.
    pub(crate) stations: Vec<StationSummary>,
    pub(crate) has_proposal: bool,
    pub(crate) contours: Vec<DrawnContour>,
    /// One for each finding of the report, in its order.
    pub(crate) findings: Vec<DrawnOverlap>,
    /// Where the proposal would give first and second service.
    pub(crate) service: Vec<ServiceArea>,
}

#[derive(Debug)]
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
    pub(crate) fn draw(&self) -> Result<Drawing> {
        let (study, parties) = (&self.study, self.parties()?);
        let links: Vec<Link> = self.findings.iter().filter_map(|finding| finding.link).collect();
        let mut wanted = Wanted::default();
        for applicant in self.scanned.iter().copied().map(Some).chain(parties.proposed.as_ref().map(|_| None)) {
            wanted.add(applicant, ContourLevel::SERVICE);
        }
        for level in parties.proposed.as_ref().map(Edition::own_levels).transpose()?.into_iter().flatten() {
            wanted.add(None, level);
        }
        for link in &links {
            wanted.add(link.interferer, link.protection.interfering);
            wanted.add(link.protected, link.protection.protected);
        }
        let stations = wanted.0.iter().filter_map(|(party, levels)| Some((parties.get(*party)?, levels.clone())));
        let mut drawing = study.draw_contours(&stations.collect::<Vec<_>>())?;
        drawing.has_proposal = parties.proposed.is_some();
        if let (Some(fair), Some(station), Some(summary)) = (&self.fair_distribution, &self.station, &self.proposal) {
            drawing.service = study.service_areas(&study.propose(station)?, fair.counts.drawn)?;
            drawing.stations[0].clone_from(summary);
        }

        let (place, tick) = (wanted.places(), study.stage("Drawing overlaps", links.len()));
        drawing.findings = in_order(links.par_iter().inspect(|_| tick()).filter_map(|link| {
            let pair = parties.contours(*link)?;
            let places = [place(link.interferer, pair.interfering), place(link.protected, pair.protected_level)];
            Some(study.draw_overlap(&pair, places))
        }))?;
        Ok(drawing)
    }
}

impl Study {
    pub(crate) fn draw_contours(&self, wanted: &[(&Facility, Vec<ContourLevel>)]) -> Result<Drawing> {
        let tick = self.stage("Drawing contours", wanted.len());
        let drawn =
            in_order(wanted.par_iter().enumerate().inspect(|_| tick()).map(|(station, (facility, levels))| {
                let draw = |level: &ContourLevel| {
                    let (shape, area_km2) = (facility.shape(*level)?, facility.contour(*level)?.area_km2());
                    let counted = (level.is_protected() && self.options.population.is_some()).then(|| shape.clone());
                    Ok(DrawnContour { station, level: *level, cover: self.cover_of(area_km2, counted), shape })
                };
                Ok((self.summary(facility)?, levels.iter().map(draw).collect::<Result<Vec<_>>>()?))
            }))?;
        self.counts_are_sound()?;
        let (stations, contours): (_, Vec<_>) = drawn.into_iter().unzip();
        Ok(Drawing { stations, contours: contours.into_iter().flatten().collect(), ..Drawing::default() })
    }

    fn draw_overlap(&self, pair: &ContourPair<'_>, contours: [usize; 2]) -> Result<DrawnOverlap> {
        let Some(overlap) = pair.overlap(0.0)? else {
            return Ok(DrawnOverlap { contours, overlap: None, interference: None });
        };
        let frame = &pair.protected.site.frame;
        let exceeded = interference_area(pair, &overlap.shape)?;
        let interference = (!exceeded.0.is_empty()).then(|| {
            let shape = Shape::from_plane(frame, &exceeded);
            let cover =
                self.cover_of(exceeded.unsigned_area(), self.options.population.as_ref().map(|_| shape.clone()));
            (shape, cover)
        });
        Ok(DrawnOverlap { contours, overlap: Some(Shape::from_plane(frame, &overlap.shape)), interference })
    }
}
