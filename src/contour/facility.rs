//! A station as a study sees it: its contours are drawn once for each level, and only when needed.

use std::sync::{Arc, OnceLock};

use geo::Coord;

use super::heights::Heights;
use super::radial::CHORD_SAG;
use super::{Contour, ContourLevel, HeightBasis, Shift, Site, SitedContour};
use crate::atlas::{Population, Shape};
use crate::error::Result;
use crate::geodesy::{RADIALS, azimuth_deg, length};
use crate::propagation::Lookup;
use crate::station::{Antenna, Pattern, PatternBasis, Station, around, field_db};
use crate::units::{from_db, to_db};

/// The least distance that is told from none.
const METRE_KM: f64 = 0.001;

#[derive(Debug)]
pub(crate) struct Facility {
    pub(crate) station: Station,
    pub(crate) site: Arc<Site>,
    /// The ERP in dB above 1 kW.
    pub(crate) erp_dbk: f64,
    /// A HAAT that no radial exceeds.
    pub(crate) highest_possible_m: f64,
    /// Added to every contour, in a supposition about heights that are not known.
    widened_km: f64,
    /// Only then must its heights be read to tell. Every comparison asks.
    may_be_uniform: bool,
    /// The bounds on its 1 mV/m contour, which most comparisons have on one side: the rough one, and the closer.
    service_reach_km: [OnceLock<f64>; 2],
    antenna: OnceLock<Result<StudiedAntenna>>,
    gains_db: OnceLock<Box<[f32; RADIALS]>>,
    contours: OnceLock<Box<Drawn>>,
}

/// The antenna as it is studied, once any published contour has been read.
#[derive(Debug)]
pub(crate) struct StudiedAntenna {
    pub(crate) basis: PatternBasis,
    pub(crate) pattern: Option<Pattern>,
    pub(crate) warning: Option<String>,
}

/// A list that only grows, so that threads share contours without a lock.
#[derive(Debug)]
struct Drawn {
    level: ContourLevel,
    contour: Result<Contour>,
    rest: OnceLock<Box<Drawn>>,
}

impl Facility {
    pub(crate) fn new(station: Station, site: Arc<Site>) -> Self {
        Self {
            erp_dbk: to_db(station.erp_kw),
            highest_possible_m: site.highest_possible_m(&station),
            may_be_uniform: site.basis == HeightBasis::Uniform || station.is_foreign(),
            station,
            site,
            widened_km: 0.0,
            service_reach_km: Default::default(),
            antenna: OnceLock::new(),
            gains_db: OnceLock::new(),
            contours: OnceLock::new(),
        }
    }

    /// The same site and height, with another power, channel or antenna.
    pub(crate) fn varied(&self, change: impl FnOnce(&mut Station)) -> Self {
        let mut station = self.station.clone();
        change(&mut station);
        Self { highest_possible_m: self.highest_possible_m, ..Self::new(station, self.site.clone()) }
    }

    /// The same station with nothing drawn yet. What the copy draws goes when it does.
    pub(crate) fn undrawn(&self) -> Self {
        self.varied(|_| ())
    }

    /// The station as it would be, if its estimates were out by so much.
    pub(crate) fn shifted(&self, by: Shift) -> Result<Self> {
        let site = if by.raised_m == 0.0 {
            self.site.clone()
        } else {
            Arc::new(self.site.raised(&self.station, by.raised_m)?)
        };
        let mut station = self.station.clone();
        if by.pattern_db != 0.0 {
            let (antenna, factor) = (self.antenna()?, from_db(by.pattern_db).sqrt());
            let fields = antenna.pattern.as_ref().map_or([1.0; RADIALS], Pattern::by_degree);
            station.antenna =
                Antenna::Known(Pattern::even(&fields.map(|field| (field * factor).min(1.0)))?, antenna.basis);
        }
        let highest_possible_m = self.highest_possible_m + by.raised_m;
        Ok(Self { highest_possible_m, widened_km: by.widened_km, ..Self::new(station, site) })
    }

    /// Whether another record has its antenna in the same place: at this site, and at this height.
    pub(crate) fn has_antenna_at(&self, other: &Station) -> bool {
        let own = &self.station;
        let heights = [(own.rcamsl_m, other.rcamsl_m), (own.agl_m, other.agl_m), (own.haat_m, other.haat_m)];
        // The first height that either gives is the one that is drawn.
        let deciding = heights.into_iter().find(|(a, b)| a.or(*b).is_some());
        own.position == other.position && deciding.is_none_or(|(a, b)| a == b)
    }

    /// The HAAT of one radial. Where the contour is supposed wider than drawn, it may be anything greater.
    pub(crate) fn radial_haat_m(&self, azimuth: usize) -> Result<f64> {
        Ok(if self.widened_km > 0.0 { f64::INFINITY } else { self.heights()?.haat_m[azimuth].into() })
    }

    /// With its terrain read, so that even its rough bounds are close.
    pub(crate) fn measured(self) -> Result<Self> {
        Ok(Self { highest_possible_m: self.heights()?.max_m, service_reach_km: Default::default(), ..self })
    }

    pub(crate) fn distance_km(&self, other: &Self) -> f64 {
        self.site.frame.distance_km(&other.site.frame)
    }

    /// Where another station's site is on this one's plane.
    pub(crate) fn site_of(&self, other: &Self) -> Coord {
        self.site.frame.project_vector(other.site.frame.up)
    }

    #[inline]
    pub(crate) fn heights(&self) -> Result<&Heights> {
        self.site.heights(&self.station)
    }

    pub(crate) fn height_basis(&self) -> Result<HeightBasis> {
        let is_settled = self.station.published.is_none() && !self.station.is_foreign();
        Ok(if is_settled { self.site.basis } else { self.heights()?.basis })
    }

    /// Whether it is drawn at one height all round.
    #[inline]
    pub(crate) fn is_uniform(&self) -> bool {
        self.may_be_uniform && self.height_basis().is_ok_and(|basis| basis == HeightBasis::Uniform)
    }

    /// Whether that is only for want of terrain.
    #[inline]
    pub(crate) fn wants_terrain(&self) -> bool {
        self.may_be_uniform && (self.station.rcamsl_m.is_some() || self.station.agl_m.is_some()) && self.is_uniform()
    }

    pub(crate) fn is_on_coarse_terrain(&self) -> Result<bool> {
        Ok(self.has_coarse_radials() || (self.site.is_coarse() && self.height_basis()? == HeightBasis::Terrain))
    }

    pub(crate) fn has_coarse_radials(&self) -> bool {
        self.station.has_coarse_radials && self.site.basis == HeightBasis::Radials
    }

    /// Whether its heights would come from terrain that the study may lack. It reads none.
    pub(crate) fn needs_terrain(&self) -> bool {
        let bare = Site::new(self.station.position, HeightBasis::Uniform, None, self.site.method);
        let is_published = || bare.heights(&self.station).is_ok_and(|heights| heights.basis == HeightBasis::Published);
        self.site.basis == HeightBasis::Terrain && !is_published()
    }

    /// The ERP towards an azimuth, in dB above 1 kW.
    pub(crate) fn erp_toward_dbk(&self, azimuth_deg: f64) -> Result<f64> {
        Ok(self.erp_dbk + self.antenna()?.pattern.as_ref().map_or(0.0, |pattern| field_db(pattern.field(azimuth_deg))))
    }

    #[inline]
    pub(crate) fn antenna(&self) -> Result<&StudiedAntenna> {
        self.antenna.get_or_init(|| self.resolve_antenna()).as_ref().map_err(Clone::clone)
    }

    fn resolve_antenna(&self) -> Result<StudiedAntenna> {
        let (recovered, warning) = match self.station.published {
            Some(_) => self.heights().map(|heights| (heights.recovered.clone(), heights.warning.clone()))?,
            None => (None, None),
        };
        let (basis, pattern) = match &self.station.antenna {
            Antenna::NonDirectional => (PatternBasis::NonDirectional, None),
            Antenna::Known(pattern, basis) => (*basis, Some(pattern.clone())),
            Antenna::Unknown if recovered.is_some() => (PatternBasis::Recovered, recovered),
            Antenna::Unknown => (PatternBasis::Unknown, None),
        };
        Ok(StudiedAntenna { basis, pattern, warning })
    }

    /// Each radial's power against the ERP, in dB. `None` is full power all round.
    pub(crate) fn gains_db(&self) -> Result<Option<&[f32; RADIALS]>> {
        let tabulate = |pattern: &Pattern| Box::new(pattern.by_degree().map(|field| field_db(field) as f32));
        Ok(self.antenna()?.pattern.as_ref().map(|pattern| &**self.gains_db.get_or_init(|| tabulate(pattern))))
    }

    /// The greatest ERP in any direction.
    pub(crate) fn peak_erp_kw(&self) -> f64 {
        match &self.station.antenna {
            Antenna::Known(pattern, PatternBasis::Given) => self.station.erp_kw * pattern.peak().powi(2),
            _ => self.station.erp_kw,
        }
    }

    pub(crate) fn erp_toward_kw(&self, azimuth_deg: f64) -> Result<f64> {
        Ok(self.station.erp_kw
            * self.antenna()?.pattern.as_ref().map_or(1.0, |pattern| pattern.field(azimuth_deg).powi(2)))
    }

    /// The field at any point of the site's plane, on a level's curve and at its facilities.
    pub(crate) fn field(&self, level: ContourLevel) -> Result<impl Fn(Coord) -> f64> {
        let at = self.field_at(level)?;
        Ok(move |point| at(azimuth_deg(point), length(point)))
    }

    /// The same, at any azimuth and distance.
    pub(crate) fn field_at(&self, level: ContourLevel) -> Result<impl Fn(f64, f64) -> f64> {
        let (heights, gains_db) = (self.heights()?, self.gains_db()?);
        let erp_dbk = self.erp_dbk + level.boost_db;
        Ok(
            #[inline(always)]
            move |azimuth_deg: f64, km: f64| {
                let gain_db = gains_db.map_or(0.0, |gains| level.gain_db(around(gains, azimuth_deg)));
                let haat_m = heights.charted_m(azimuth_deg, level.raised_m);
                erp_dbk + gain_db + level.curve.field_from_1kw_dbu(haat_m, km.max(METRE_KM))
            },
        )
    }

    /// The field from 1 kW that stands for a level at this station's full power.
    pub(crate) fn needed_from_1kw_dbu(&self, level: ContourLevel) -> f64 {
        level.dbu - level.boost_db - self.erp_dbk
    }

    /// A distance that the contour does not exceed, found without reading terrain.
    pub(crate) fn rough_reach_km(&self, level: ContourLevel) -> f64 {
        self.bound_km(level, self.highest_possible_m, &self.service_reach_km[0])
    }

    /// A closer bound, from the highest radial.
    pub(crate) fn reach_km(&self, level: ContourLevel) -> Result<f64> {
        Ok(self.bound_km(level, self.heights()?.max_m, &self.service_reach_km[1]))
    }

    fn bound_km(&self, level: ContourLevel, highest_m: f64, of_service: &OnceLock<f64>) -> f64 {
        let km = || {
            level.curve.bound_km(self.needed_from_1kw_dbu(level), highest_m + level.raised_m) + self.widened_km.max(0.0)
        };
        if level == ContourLevel::SERVICE { *of_service.get_or_init(km) } else { km() }
    }

    /// Draws a contour without keeping it.
    pub(crate) fn draw(&self, level: ContourLevel) -> Result<Contour> {
        let contour = Contour::draw(level, &self.heights()?.haat_m, self.erp_dbk_by_radial(level)?, self.site.method)
            .map_err(|error| error.of_station(&self.station.name()))?;
        Ok(if self.widened_km == 0.0 { contour } else { contour.widened(self.widened_km) })
    }

    /// The ERP that a level is drawn with on each radial, in dB above 1 kW.
    pub(crate) fn erp_dbk_by_radial(&self, level: ContourLevel) -> Result<impl Fn(usize) -> f64> {
        let (erp_dbk, gains_db) = (self.erp_dbk + level.boost_db, self.gains_db()?);
        Ok(move |azimuth: usize| erp_dbk + gains_db.map_or(0.0, |gains| level.gain_db(gains[azimuth].into())))
    }

    /// A distance towards another station that a contour surely reaches, found without drawing it.
    pub(super) fn sure_reach_km(&self, level: ContourLevel, other: &Self) -> Result<f64> {
        let (haat_m, erp_dbk, mut lookup) =
            (&self.heights()?.haat_m, self.erp_dbk_by_radial(level)?, Lookup::new(level.curve));
        let before = azimuth_deg(self.site_of(other)) as usize % RADIALS;
        let [a, b] = [before, (before + 1) % RADIALS]
            .map(|k| level.radius_km(&mut lookup, erp_dbk(k), haat_m[k], self.site.method));
        Ok(f64::from(a?.min(b?)) * CHORD_SAG)
    }

    pub(crate) fn contour(&self, level: ContourLevel) -> Result<&Contour> {
        let mut slot = &self.contours;
        loop {
            let drawn =
                slot.get_or_init(|| Box::new(Drawn { level, contour: self.draw(level), rest: OnceLock::new() }));
            if drawn.level == level {
                return drawn.contour.as_ref().map_err(Clone::clone);
            }
            slot = &drawn.rest;
        }
    }

    pub(crate) fn sited_contour(&self, level: ContourLevel) -> Result<SitedContour<'_>> {
        Ok(SitedContour { frame: &self.site.frame, contour: self.contour(level)? })
    }

    pub(crate) fn shape(&self, level: ContourLevel) -> Result<Shape> {
        Ok(Shape::from_plane(&self.site.frame, &self.contour(level)?.polygon()))
    }

    /// The people inside one of its contours, counted on its own plane: quicker than by its shape.
    pub(crate) fn people_inside(&self, contour: &Contour, population: &Population) -> u64 {
        let centres = population.around(self.station.position, contour.max_km);
        let inside = centres.filter(|(position, _)| contour.contains(self.site.frame.project(*position)));
        inside.map(|(_, people)| u64::from(people)).sum()
    }

    /// Whether one of its contours lies wholly inside one of another station's, to a metre.
    pub(crate) fn lies_within(&self, level: ContourLevel, other: &Self, other_level: ContourLevel) -> Result<bool> {
        let (transfer, outer) = (self.site.frame.to(&other.site.frame), other.contour(other_level)?);
        let inside = |vertex: &Coord| {
            let point = transfer.apply(*vertex);
            length(point) <= outer.radius_km(azimuth_deg(point)) + METRE_KM
        };
        Ok(self.contour(level)?.vertices().iter().all(inside))
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::contour::Method;
    use crate::geodesy::Position;

    /// 47 CFR 73.211 puts the 60 dBu contour of 6 kW at 100 m at 28 km, and of 50 kW at 150 m at 52 km.
    #[test]
    fn a_contour_can_be_drawn_at_another_power_and_height() {
        let position = Position::wrapped(40.0, -98.0);
        let mut station = Station { haat_m: Some(100.0), ..Station::new("NEW", 210, position, 6.0) };
        station.set_pattern("1 0.2".parse().unwrap());
        let facility = Facility::new(station, Arc::new(Site::new(position, HeightBasis::Uniform, None, Method::Fast)));
        let level = ContourLevel::SERVICE.boosted(to_db(50.0 / 6.0)).at_full_power().raised(50.0);
        let contour = facility.contour(level).unwrap();
        assert_eq!(facility.contour(ContourLevel::SERVICE).unwrap().max_km.round(), 28.0);
        assert_eq!((contour.min_km.round(), contour.max_km.round()), (52.0, 52.0));
        assert!(facility.rough_reach_km(level).min(facility.reach_km(level).unwrap()) >= contour.max_km);
        assert!((facility.field_at(level).unwrap()(180.0, contour.max_km) - 60.0).abs() < 0.01);
    }
}
