//! Everything that the maps and layers of a study show.

use std::collections::BTreeMap;

use geo::Area;
use rayon::prelude::*;

use crate::atlas::Shape;
use crate::contour::{ContourLevel, Facility, interference_area};
use crate::error::{Result, in_order};
use crate::station::Station;
use crate::study::judge::ContourPair;
use crate::study::report::Party;
use crate::study::{Coverage, Report, StationSummary, Study};

#[derive(Debug, Default)]
pub(crate) struct Drawing {
    /// The proposal, if there is one, comes first.
    pub(crate) stations: Vec<StationSummary>,
    pub(crate) has_proposal: bool,
    pub(crate) contours: Vec<DrawnContour>,
    /// One for each finding of the report, in its order.
    pub(crate) findings: Vec<DrawnOverlap>,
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

impl Study {
    /// The applicants' protected contours, and the two contours and the overlap of each finding.
    pub(crate) fn draw(&self, report: &Report, proposal: Option<&Station>) -> Result<Drawing> {
        let proposed = proposal.map(|station| self.propose(station)).transpose()?.map(|proposal| proposal.facility);
        let facility = |party: Party| party.map(|index| &self.facilities[index]).or(proposed.as_ref());
        let links: Vec<_> = report.findings.iter().filter_map(|finding| finding.link).collect();
        let mut levels: BTreeMap<Party, Vec<ContourLevel>> =
            report.scanned.iter().map(|index| (Some(*index), vec![ContourLevel::SERVICE])).collect();
        levels.extend(proposed.iter().map(|_| (None, vec![ContourLevel::SERVICE])));
        // Returns the level's place among its station's.
        let mut want = |party: Party, level: ContourLevel| {
            let known = levels.entry(party).or_default();
            if !known.contains(&level) {
                known.push(level);
            }
            (party, known.iter().position(|other| *other == level).unwrap_or(0))
        };
        let places: Vec<_> = links
            .iter()
            .map(|link| {
                [want(link.interferer, link.protection.interfering), want(link.protected, link.protection.protected)]
            })
            .collect();
        let mut firsts = BTreeMap::new();
        levels.iter().fold(0, |first, (party, levels)| {
            firsts.insert(*party, first);
            first + levels.len()
        });
        let mut drawing = self.draw_contours(
            &levels.into_iter().filter_map(|(party, levels)| Some((facility(party)?, levels))).collect::<Vec<_>>(),
        )?;
        drawing.has_proposal = proposed.is_some();

        let tick = self.stage("Drawing overlaps", links.len());
        drawing.findings = in_order(links.par_iter().zip(places).inspect(|_| tick()).filter_map(|(link, places)| {
            let (interferer, protected) = (facility(link.interferer)?, facility(link.protected)?);
            let pair = ContourPair {
                interferer,
                protected,
                protection: link.protection,
                distance_km: interferer.distance_km(protected),
            };
            Some(self.draw_overlap(&pair, places.map(|(party, place)| firsts[&party] + place)))
        }))?;
        Ok(drawing)
    }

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
        let (stations, contours): (_, Vec<_>) = drawn.into_iter().unzip();
        Ok(Drawing { stations, contours: contours.into_iter().flatten().collect(), ..Drawing::default() })
    }

    fn draw_overlap(&self, pair: &ContourPair<'_>, contours: [usize; 2]) -> Result<DrawnOverlap> {
        let Some(overlap) = pair.overlap(pair.levels(), 0.0, self.options.method)? else {
            return Ok(DrawnOverlap { contours, overlap: None, interference: None });
        };
        let frame = &pair.protected.site.frame;
        let ratio_db = pair.protection.interfering.dbu - pair.protection.protected.dbu;
        let exceeded = interference_area(pair.interferer, pair.protected, ratio_db, &overlap.shape)?;
        let interference = (!exceeded.0.is_empty()).then(|| {
            let shape = Shape::from_plane(frame, &exceeded);
            let cover =
                self.cover_of(exceeded.unsigned_area(), self.options.population.as_ref().map(|_| shape.clone()));
            (shape, cover)
        });
        Ok(DrawnOverlap { contours, overlap: Some(Shape::from_plane(frame, &overlap.shape)), interference })
    }
}
