//! A station as a study sees it: its contours are drawn once for each level, and only when needed.

use std::sync::{Arc, OnceLock};

use geo::Coord;

use super::heights::{Heights, Site};
use super::{Contour, ContourLevel, HeightBasis, SitedContour, recovery};
use crate::atlas::Shape;
use crate::error::Result;
use crate::geodesy::{RADIALS, azimuth_deg, length};
use crate::propagation::{Curve, charted_m};
use crate::station::{Antenna, Class, Pattern, PatternBasis, Service, Station, around};
use crate::units::to_db;

/// A field of 0 is taken as this, so that its gain is finite.
const FAINTEST_FIELD: f64 = 1e-6;

#[derive(Debug)]
pub(crate) struct Facility {
    pub(crate) station: Station,
    pub(crate) site: Arc<Site>,
    /// The ERP in dB above 1 kW.
    pub(crate) erp_dbk: f64,
    /// A HAAT that no radial exceeds.
    pub(crate) highest_possible_m: f64,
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
            station,
            site,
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

    /// With its terrain read, so that even its rough bounds are close.
    pub(crate) fn measured(self) -> Result<Self> {
        Ok(Self { highest_possible_m: self.heights()?.max_m, ..self })
    }

    pub(crate) fn distance_km(&self, other: &Self) -> f64 {
        self.site.frame.distance_km(&other.site.frame)
    }

    /// Where another station's site is on this one's plane.
    pub(crate) fn site_of(&self, other: &Self) -> Coord {
        self.site.frame.project_vector(other.site.frame.up)
    }

    pub(crate) fn heights(&self) -> Result<&Heights> {
        self.site.heights(&self.station)
    }

    /// Whether it is drawn `uniform` only for want of terrain.
    pub(crate) fn wants_terrain(&self) -> bool {
        self.site.basis == HeightBasis::Uniform && (self.station.rcamsl_m.is_some() || self.station.agl_m.is_some())
    }

    /// The overall HAAT: as the record states it, or else as the radials give it.
    pub(crate) fn haat_m(&self) -> Result<f64> {
        self.station.haat_m.map_or_else(|| self.computed_haat_m(), Ok)
    }

    pub(crate) fn computed_haat_m(&self) -> Result<f64> {
        let pattern = self.antenna()?.pattern.as_ref();
        self.site.overall_haat_m(&self.station, |azimuth| {
            self.erp_dbk + pattern.map_or(0.0, |pattern| field_db(pattern.field(azimuth as f64)))
        })
    }

    pub(crate) fn antenna(&self) -> Result<&StudiedAntenna> {
        self.antenna.get_or_init(|| self.resolve_antenna()).as_ref().map_err(Clone::clone)
    }

    /// The level of the contour that the FCC publishes and that translators protect: 47 CFR 74.1204(a).
    pub(crate) fn service_dbu(&self, class: Option<Class>) -> f64 {
        match class.filter(|_| self.station.service == Service::Fm && self.station.channel > 220) {
            Some(Class::B) => 54.0,
            Some(Class::B1) => 57.0,
            _ => 60.0,
        }
    }

    fn resolve_antenna(&self) -> Result<StudiedAntenna> {
        let station = &self.station;
        let published = station.published.as_ref().filter(|_| self.site.basis != HeightBasis::Uniform);
        let recovered = || {
            let gains = |published| {
                Ok(recovery::gains_db(
                    published,
                    self.service_dbu(station.class),
                    station.erp_kw,
                    &self.heights()?.haat_m,
                ))
            };
            published.map(|published| gains(published)).transpose()
        };
        let (basis, pattern, warning) = match &station.antenna {
            Antenna::NonDirectional => (PatternBasis::NonDirectional, None, None),
            Antenna::Known(pattern, PatternBasis::Licensed) => (
                PatternBasis::Licensed,
                Some(pattern.clone()),
                recovered()?.and_then(|gains| recovery::disagreement(pattern, &gains)),
            ),
            Antenna::Known(pattern, basis) => (*basis, Some(pattern.clone()), None),
            Antenna::Unknown => match recovered()?.map(|gains| recovery::pattern(&gains)) {
                Some(Ok(pattern)) => (PatternBasis::Recovered, Some(pattern), None),
                Some(Err(peak_db)) => {
                    let why = format!(
                        "its published contour peaks {peak_db:+.1} dB from its power, so \
                         it is of other facilities. The pattern stays unknown"
                    );
                    (PatternBasis::Unknown, None, Some(why))
                }
                None => (PatternBasis::Unknown, None, None),
            },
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

    /// The field on a curve, at any point of the site's plane.
    pub(crate) fn field(&self, curve: Curve) -> Result<impl Fn(Coord) -> f64> {
        let at = self.field_at(curve)?;
        Ok(move |point| at(azimuth_deg(point), length(point)))
    }

    /// The field on a curve, at any azimuth and distance.
    pub(crate) fn field_at(&self, curve: Curve) -> Result<impl Fn(f64, f64) -> f64> {
        let (heights, gains_db) = (self.heights()?, self.gains_db()?);
        Ok(move |azimuth_deg: f64, km: f64| {
            let gain_db = gains_db.map_or(0.0, |gains| around(gains, azimuth_deg));
            self.erp_dbk + gain_db + curve.field_from_1kw_dbu(heights.charted_m(azimuth_deg), km.max(0.001))
        })
    }

    /// The field from 1 kW that stands for a level at this station's full power.
    pub(crate) fn needed_from_1kw_dbu(&self, level: ContourLevel) -> f64 {
        level.dbu - level.boost_db - self.erp_dbk
    }

    /// A distance that the contour does not exceed, found without reading terrain.
    pub(crate) fn rough_reach_km(&self, level: ContourLevel) -> f64 {
        level.curve.bound_km(self.needed_from_1kw_dbu(level), self.highest_possible_m)
    }

    /// A closer bound, from the highest radial.
    pub(crate) fn reach_km(&self, level: ContourLevel) -> Result<f64> {
        Ok(level.curve.bound_km(self.needed_from_1kw_dbu(level), self.heights()?.max_m))
    }

    /// Draws a contour without keeping it.
    pub(crate) fn draw(&self, level: ContourLevel) -> Result<Contour> {
        let gains_db = self.gains_db()?.filter(|_| !level.all_round);
        let erp_dbk =
            |azimuth: usize| self.erp_dbk + level.boost_db + gains_db.map_or(0.0, |gains| gains[azimuth].into());
        Contour::draw(level, &self.heights()?.haat_m, erp_dbk, self.site.method)
            .map_err(|error| error.of_station(&self.station.name()))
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

    /// Whether one of its contours lies wholly inside one of another station's, to a metre.
    pub(crate) fn lies_within(&self, level: ContourLevel, other: &Self, other_level: ContourLevel) -> Result<bool> {
        let (transfer, outer) = (self.site.frame.to(&other.site.frame), other.contour(other_level)?);
        let inside = |vertex: &Coord| {
            let point = transfer.apply(*vertex);
            length(point) <= outer.radius_km(azimuth_deg(point)) + 0.001
        };
        Ok(self.contour(level)?.vertices().iter().all(inside))
    }
}

fn field_db(field: f64) -> f64 {
    field.max(FAINTEST_FIELD).ln() * (20.0 / std::f64::consts::LN_10)
}

impl Heights {
    /// The height that the charts use towards an azimuth, linear between those of the radials.
    #[inline]
    pub(crate) fn charted_m(&self, azimuth_deg: f64) -> f64 {
        let index = (azimuth_deg as u32 as usize).min(RADIALS - 1);
        let (before, after) =
            (charted_m(self.haat_m[index].into()), charted_m(self.haat_m[super::radial::next(index)].into()));
        before + (after - before) * (azimuth_deg - index as f64)
    }
}
