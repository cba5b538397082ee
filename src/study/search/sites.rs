//! Where in a region a new station can go.

use geo::Coord;
use rayon::prelude::*;

use super::clearance::Clearance;
use super::locality::Locality;
use super::max_power::{Ceiling, Confirm, Search};
use super::pick::Pick;
use super::siting::{SitePoint, Sites, Siting};
use crate::advice::STEP;
use crate::atlas;
use crate::error::{Error, Result, in_order};
use crate::geodesy::{KM_PER_DEGREE, Position};
use crate::limits;
use crate::rules::haat_m;
use crate::station::Station;
use crate::study::gaps::Gaps;
use crate::study::grading::Subject;
use crate::study::proposal::Proposal;
use crate::study::{ChannelRow, Region, Study};
use crate::terrain::write::Grid;
use crate::uncertainty::{Assumption, Grade};
use crate::units::{grouped, rounded};

/// How many sites are listed, and how far apart they must be to count as distinct.
pub(super) const LISTED: usize = 20;
const DISTINCT_KM: f64 = 20.0;

/// The grid is searched in squares of this side, which keeps fine terrain in the cache.
pub(super) const SQUARE_DEG: f64 = 0.5;
/// The points of a square of this side share their neighbours, unless there are too many for one thread to take.
const LOCALITY_KM: f64 = 24.0;
const MOST_POINTS_A_SIDE: usize = 16;

fn grid_over(region: &Region, step_km: f64) -> Result<Grid> {
    let bounds = region.bounds();
    let tall = step_km / KM_PER_DEGREE;
    let step = Coord { x: tall / bounds.center().y.to_radians().cos(), y: -tall };
    let (columns, rows) = ((bounds.width() / step.x).ceil().max(1.0), (bounds.height() / tall).ceil().max(1.0));
    if step_km <= 0.0 || columns * rows > limits::GRID_POINTS as f64 {
        let most = grouped(limits::GRID_POINTS as u64);
        return Err(Error::Invalid(format!(
            "a step of {step_km} km does not give a grid of 1 to {most} points \
             over this region. Give a larger {STEP}, or a smaller region"
        )));
    }
    let origin = bounds.center() - Coord { x: step.x * (columns - 1.0), y: step.y * (rows - 1.0) } / 2.0;
    Ok(Grid { columns: columns as usize, rows: rows as usize, origin, step })
}

impl Grid {
    /// As printed, so that what is printed is what was studied.
    pub(crate) fn position(&self, cell: usize) -> Position {
        let at = Position::wrapped(
            self.origin.y + (cell / self.columns) as f64 * self.step.y,
            self.origin.x + (cell % self.columns) as f64 * self.step.x,
        );
        Position::wrapped(rounded(at.latitude, 5), rounded(at.longitude, 5))
    }

    /// The cells in groups that lie together, in the order to search them.
    pub(super) fn localities(&self, mut cells: Vec<usize>) -> Vec<Vec<usize>> {
        let side = ((LOCALITY_KM / KM_PER_DEGREE / self.step.y.abs()).round() as usize).clamp(1, MOST_POINTS_A_SIDE);
        let square = (SQUARE_DEG / self.step.x / side as f64).ceil() as usize;
        let place = |cell: &usize| {
            let (row, column) = (cell / self.columns / side, cell % self.columns / side);
            (row / square, column / square, row, column)
        };
        cells.sort_by_cached_key(place);
        cells.chunk_by(|a, b| place(a) == place(b)).map(<[usize]>::to_vec).collect()
    }
}

impl Study {
    /// The most non-directional power at each point of a grid over a region.
    ///
    /// ```
    /// use fmcontour::{Options, Outcome, Position, Records, Region, Siting, Station, Study};
    ///
    /// let (study, centre) = (Study::new(Records::sample()?, Options::default()), Position::new(40.8351, -76.2126)?);
    /// let mut station = Station::new("NEW", 201, centre, 0.1);
    /// station.haat_m = Some(90.0);
    /// let best = study.sites(&Region::near(centre, 5.0)?, &Siting::new(station.clone()))?.sites.remove(0);
    /// station.position = Position::new(best.latitude, best.longitude)?;
    /// (station.channel, station.erp_kw) = (best.best.channel, best.best.max_erp_kw);
    /// assert_eq!(study.check(&station)?.verdict, Outcome::Clear);
    /// # Ok::<(), fmcontour::Error>(())
    /// ```
    pub fn sites(&self, region: &Region, siting: &Siting) -> Result<Sites> {
        let grid = grid_over(region, siting.step_km)?;
        let usable =
            |cell: &usize| region.contains(grid.position(*cell)) && atlas::is_domestic_land(grid.position(*cell));
        let cells: Vec<usize> = (0..grid.columns * grid.rows).into_par_iter().filter(usable).collect();
        let Some(first) = cells.first().map(|cell| grid.position(*cell)) else {
            return Err(Error::Invalid(format!(
                "no point of the grid is on United States land. Check the region, or give a smaller {STEP}"
            )));
        };
        let (template, channels) = self.template_of(Station { position: first, ..siting.template.clone() }, siting)?;

        let tick = self.stage("Searching sites", cells.len());
        let search = |cells: &Vec<usize>| {
            let found = self.sites_together(&template, &grid, cells, &channels).into_iter().inspect(|_| tick());
            found.collect::<Result<_>>().map(Gaps::set_apart)
        };
        let (points, gaps) = Gaps::set_apart(in_order(grid.localities(cells).par_iter().with_max_len(1).map(search))?);
        let mut points: Vec<SitePoint> = points.into_iter().flatten().collect();
        points.sort_by_cached_key(|point| point.cell);

        let best = |pick| self.best_sites(&template, &grid, &points, &channels, pick);
        let lists = [best(Pick::Outright)?, best(Pick::Conditional)?];
        let found = self.sites_found(siting, &template, channels, grid, (points, gaps), lists)?;
        self.with_areas(found, region, &template.facility.station)
    }

    /// The proposal that is moved from site to site, and the channels to try it on.
    pub(super) fn template_of(&self, station: Station, siting: &Siting) -> Result<(Proposal<'_>, Vec<u16>)> {
        let channels = siting.channel.map_or_else(|| self.dial(&station, siting.band), |channel| Ok(vec![channel]))?;
        let template = Station { channel: channels[0], ..station };
        self.require_rank(&Station { channel: channels[channels.len() - 1], ..template.clone() })?;
        Ok((self.propose_for_search(&template)?, channels))
    }

    pub(super) fn sites_found(
        &self,
        siting: &Siting,
        template: &Proposal<'_>,
        channels: Vec<u16>,
        grid: Grid,
        (points, gaps): (Vec<SitePoint>, Gaps),
        [sites, conditional_sites]: [Vec<SitePoint>; 2],
    ) -> Result<Sites> {
        let mut warnings = self.gap_warnings(&gaps);
        warnings.append(&mut self.warnings([&template.facility])?);
        warnings.append(&mut self.rank_warnings_of_sites(template, &sites)?);
        let assumptions =
            self.assumptions_of_sites(template, if sites.is_empty() { &conditional_sites } else { &sites })?;
        Ok(Sites {
            grade: Grade::of(&assumptions),
            assumptions,
            schema: crate::study::report::SCHEMA,
            rules: self.options.rules,
            service: siting.template.service.code(),
            agl_m: siting.template.agl_m,
            haat_m: siting.template.haat_m,
            step_km: Some(siting.step_km),
            points_studied: points.len(),
            points_open: points.iter().filter(|point| point.best.max_erp_kw > 0.0).count(),
            points_incomplete: points.iter().filter(|point| point.best.incomplete).count(),
            rank: self.rank(),
            sites,
            points_conditional: points
                .iter()
                .filter(|point| point.best.max_erp_kw == 0.0 && point.hoped_reach.is_some())
                .count(),
            conditional_sites,
            areas: Vec::new(),
            channels,
            warnings,
            grid,
            points,
            study: self.clone(),
        })
    }

    fn moved<'a>(&self, template: &Proposal<'a>, position: Position) -> Result<Proposal<'a>> {
        let station = Station { position, ..template.facility.station.clone() };
        Ok(template.with(self.options.facility(station, template.facility.site.basis).measured()?))
    }

    fn assumptions_of_sites(&self, template: &Proposal<'_>, sites: &[SitePoint]) -> Result<Vec<Assumption>> {
        let mut answers = Vec::new();
        for (place, (channel, erp_kw)) in ChannelRow::best_answers(sites.iter().map(|site| &site.best)) {
            let SitePoint { latitude, longitude, tower, .. } = &sites[place];
            let proposal =
                self.moved(&self.mounted(template, tower.as_deref()), Position::wrapped(*latitude, *longitude))?;
            let fitted = proposal.facility.varied(|station| (station.channel, station.erp_kw) = (channel, erp_kw));
            answers.push(proposal.with(fitted));
        }
        let answers = answers.iter().chain(sites.is_empty().then_some(template));
        Ok(self.assumptions(&Vec::from_iter(
            answers.map(|each| Subject { applicant: &each.facility, proposal: Some(each) }),
        )))
    }

    /// The proposal at a point of the grid, and the most that it may have there with no neighbours.
    fn placed<'a>(&self, template: &Proposal<'a>, at: Position, channels: &[u16]) -> Result<(Proposal<'a>, Ceiling)> {
        let proposal = self.moved(template, at)?;
        let ceiling = Search::new(self, &proposal, Clearance::default()).ceiling(channels[0])?;
        Ok((proposal, ceiling))
    }

    /// Searches some cells that lie together.
    pub(super) fn sites_together(
        &self,
        template: &Proposal<'_>,
        grid: &Grid,
        cells: &[usize],
        channels: &[u16],
    ) -> Vec<Result<(SitePoint, Gaps)>> {
        let placed: Vec<_> = cells.iter().map(|cell| self.placed(template, grid.position(*cell), channels)).collect();
        let proposals: Vec<&Proposal<'_>> = placed.iter().flatten().map(|(proposal, _)| proposal).collect();
        let top_kw = placed.iter().flatten().map(|(_, ceiling)| ceiling.erp_kw).fold(0.0, f64::max);
        let locality = Locality::of(self, &proposals, channels, top_kw);
        let search = |(cell, placed): (&usize, &Result<(Proposal<'_>, Ceiling)>)| {
            let (proposal, ceiling) = placed.as_ref().map_err(Clone::clone)?;
            self.best_channel(
                Search::within(self, proposal, locality.as_ref()),
                *ceiling,
                *cell,
                channels,
                Confirm::RoughOnly,
                Pick::Outright,
            )
        };
        cells.iter().zip(&placed).map(search).collect()
    }

    /// Searches one cell by itself.
    pub(super) fn site(
        &self,
        template: &Proposal<'_>,
        grid: &Grid,
        cell: usize,
        channels: &[u16],
        confirm: Confirm,
        pick: Pick,
    ) -> Result<(SitePoint, Gaps)> {
        let (proposal, ceiling) = self.placed(template, grid.position(cell), channels)?;
        self.best_channel(Search::new(self, &proposal, Clearance::default()), ceiling, cell, channels, confirm, pick)
    }

    fn best_channel(
        &self,
        mut search: Search<'_>,
        ceiling: Ceiling,
        cell: usize,
        channels: &[u16],
        confirm: Confirm,
        pick: Pick,
    ) -> Result<(SitePoint, Gaps)> {
        let (proposal, position) = (search.proposal, search.proposal.facility.station.position);
        let answers = search.answers(channels, ceiling, confirm)?;
        let (outright, conditional) = (Pick::Outright.best(&answers), Pick::Conditional.best(&answers));
        let hoped = (conditional.conditional_kw > outright.outright.erp_kw)
            .then(|| search.variant(conditional.channel, conditional.conditional_kw));
        let answer = if pick == Pick::Conditional { conditional } else { outright };
        let fitted = search.fitted(answer.channel, &answer.outright);
        let (best, gaps) = search.row(answer, confirm)?;
        let served = self.ranked_service(proposal, fitted.as_ref())?;
        let point = SitePoint {
            latitude: position.latitude,
            longitude: position.longitude,
            place: None,
            haat_m: rounded(haat_m(fitted.as_ref().unwrap_or(&proposal.facility))?, 1),
            best,
            hoped_reach: hoped.map(|hoped| search.reach_of(Some(&hoped))).transpose()?,
            first_service_population: served.map(|served| served.first),
            second_service_population: served.map(|served| served.second),
            tower: None,
            cell,
            erp_kw: answers.iter().map(|answer| answer.outright.erp_kw as f32).collect(),
        };
        Ok((point, gaps))
    }

    /// In the order of the study's ranking. The rules confirm each.
    fn best_sites(
        &self,
        template: &Proposal<'_>,
        grid: &Grid,
        points: &[SitePoint],
        channels: &[u16],
        pick: Pick,
    ) -> Result<Vec<SitePoint>> {
        let better = |a: &SitePoint, b: &SitePoint| pick.order(self.rank(), a, b);
        let mut ranked: Vec<&SitePoint> = points.iter().filter(|point| pick.is_open(point)).collect();
        ranked.sort_by(|a, b| better(a, b));
        let mut listed: Vec<SitePoint> = Vec::new();
        for candidate in ranked {
            let position = grid.position(candidate.cell);
            if listed.len() < LISTED
                && listed.iter().all(|site| grid.position(site.cell).distance_km(position) >= DISTINCT_KM)
            {
                let (site, _) = self.site(template, grid, candidate.cell, channels, Confirm::Every, pick)?;
                listed.extend(pick.is_open(&site).then(|| SitePoint { place: atlas::describe(position), ..site }));
            }
        }
        listed.sort_by(better);
        Ok(listed)
    }
}
