//! An antenna's site and height: everything about a station that its power and channel leave alone.

use std::sync::{Arc, OnceLock};

use super::Method;
use super::heights::{CARDINALS, HeightBasis, Heights};
use super::published::{self, Witness};
use super::recovery;
use crate::advice;
use crate::atlas::{self, Bank, Country, Zone};
use crate::error::{Error, Result};
use crate::geodesy::{Frame, Position, RADIALS};
use crate::propagation::{Curve, Lookup};
use crate::station::{Antenna, PatternBasis, PublishedContour, Station, around};
use crate::terrain::{FINE_SPACING_KM, OUTER_KM, SAMPLES, Terrain, mean_m, sample_km};
use crate::units::to_db;

/// No land in North America lies lower.
const LOWEST_GROUND_M: f64 = -90.0;
/// Land is looked for this far along a radial, which is where the F(50,50) curves end.
const FURTHEST_LAND_KM: u32 = 300;
/// 50 µV/m.
const REACHES_LAND_DBU: f64 = 34.0;

/// Where United States land lies along one of the eight radials.
#[derive(Debug, Clone)]
pub(crate) struct Cardinal {
    /// How far out the next United States land lies, where the radial ends over water or abroad.
    land_beyond_km: Option<f64>,
    /// The mean terrain out to the last United States land, if there is any.
    pub(crate) shortened_m: Option<f64>,
}

impl Cardinal {
    #[inline]
    pub(crate) fn may_be_cut(&self) -> bool {
        self.land_beyond_km.is_some()
    }

    /// 47 CFR 73.313(d)(2): a radial that ends over open water or abroad is cut at the last United States land,
    /// unless the 34 dBu contour reaches such land further out.
    pub(crate) fn is_cut(&self, erp_dbk: f64, haat_m: f64) -> bool {
        let reach_km =
            || Lookup::new(Curve::F50_50).distance_km(REACHES_LAND_DBU - erp_dbk, haat_m).unwrap_or(f64::MAX);
        self.land_beyond_km.is_some_and(|land_km| reach_km() < land_km)
    }
}

/// Each fact is worked out when first asked for, and once.
#[derive(Debug, Clone)]
pub(crate) struct Site {
    pub(crate) frame: Frame,
    pub(crate) position: Position,
    /// What the heights rest on unless a published contour gives them. [`Heights`] says which it was.
    pub(crate) basis: HeightBasis,
    takes_published_heights: bool,
    pub(super) method: Method,
    terrain: Option<Arc<Terrain>>,
    /// The study's terrain, whatever the heights rest on.
    pub(super) ground: Option<Arc<Terrain>>,
    heights: OnceLock<Result<Box<Heights>>>,
    cardinals: OnceLock<Result<Vec<Cardinal>>>,
    is_coarse: OnceLock<bool>,
    ground_level_m: OnceLock<Option<f32>>,
    zone: OnceLock<Zone>,
    bank: OnceLock<Bank>,
    inland_km: OnceLock<f32>,
    borders_km: [OnceLock<f64>; 2],
}

impl Site {
    pub(crate) fn new(position: Position, basis: HeightBasis, terrain: Option<&Arc<Terrain>>, method: Method) -> Self {
        Self {
            frame: Frame::at(position),
            position,
            basis,
            takes_published_heights: basis != HeightBasis::Radials,
            is_coarse: OnceLock::new(),
            ground_level_m: OnceLock::new(),
            method,
            terrain: terrain.filter(|_| basis == HeightBasis::Terrain).cloned(),
            ground: terrain.cloned(),
            heights: OnceLock::new(),
            cardinals: OnceLock::new(),
            zone: OnceLock::new(),
            bank: OnceLock::new(),
            inland_km: OnceLock::new(),
            borders_km: Default::default(),
        }
    }

    /// For a station that is to be compared with a proposal, on the same terrain.
    pub(crate) fn without_published_heights(self) -> Self {
        Self { takes_published_heights: false, ..self }
    }

    /// The same site, with its antenna higher by so much.
    pub(super) fn raised(&self, station: &Station, by_m: f64) -> Result<Self> {
        let was = self.heights(station)?;
        let haat_m = was.haat_m.map(|haat_m| haat_m + by_m as f32);
        let heights =
            Heights { haat_m, max_m: was.max_m + by_m, rcamsl_m: was.rcamsl_m.map(|m| m + by_m), ..was.clone() };
        Ok(Self { heights: OnceLock::from(Ok(Box::new(heights))), ..self.clone() })
    }

    /// Whether the terrain is coarse at the site or at the end of any of its eight radials.
    pub(super) fn is_coarse(&self) -> bool {
        *self.is_coarse.get_or_init(|| {
            let ends = CARDINALS.into_iter().map(|azimuth| self.frame.destination(azimuth as f64, OUTER_KM));
            let spacings_km = ends.chain([self.position]).filter_map(|point| self.terrain.as_ref()?.spacing_km(point));
            spacings_km.fold(0.0, f64::max) > FINE_SPACING_KM
        })
    }

    /// The height of the ground at the site, where its heights come from terrain.
    pub(crate) fn ground_level_m(&self) -> Option<f64> {
        let measure = || Some(self.terrain.as_ref()?.height_m(self.position).ok()? as f32);
        self.ground_level_m.get_or_init(measure).map(f64::from)
    }

    pub(crate) fn zone(&self) -> Zone {
        *self.zone.get_or_init(|| Zone::at(self.position))
    }

    pub(crate) fn bank(&self) -> Bank {
        *self.bank.get_or_init(|| Bank::at(self.position))
    }

    /// Everything this near is land, by the base map.
    pub(super) fn inland_km(&self) -> f64 {
        f64::from(*self.inland_km.get_or_init(|| atlas::inland_km(self.position) as f32))
    }

    pub(crate) fn border_km(&self, country: Country) -> f64 {
        *self.borders_km[country as usize].get_or_init(|| country.distance_km(self.position))
    }

    /// A HAAT that no radial exceeds, found without reading terrain.
    pub(super) fn highest_possible_m(&self, station: &Station) -> f64 {
        let by_ground_m = station.rcamsl_m.map_or(f64::MAX, |rcamsl| rcamsl - LOWEST_GROUND_M);
        match self.basis {
            HeightBasis::Radials => station.radial_haat_m.iter().copied().fold(0.0, f64::max),
            HeightBasis::Uniform if station.published.is_none() => station.haat_m.unwrap_or(f64::MAX),
            _ => by_ground_m.max(station.haat_m.unwrap_or(0.0)),
        }
    }

    #[inline]
    pub(super) fn heights(&self, station: &Station) -> Result<&Heights> {
        let heights = self
            .heights
            .get_or_init(|| self.measure(station).map(Box::new).map_err(|error| error.of_station(&station.name())));
        heights.as_deref().map_err(Clone::clone)
    }

    fn measure(&self, station: &Station) -> Result<Heights> {
        let own = self.own_heights(station);
        let lacks_terrain = matches!(own, Err(Error::MissingTerrain { .. }));
        if let Some(heights) =
            self.published_heights(station, own.as_ref().ok()).filter(|_| own.is_ok() || lacks_terrain)
        {
            return Ok(heights);
        }
        // The usual terrain stops at the border, and a treaty's contours reach far beyond it.
        if lacks_terrain && station.is_foreign() && station.haat_m.is_some() {
            return uniform(station);
        }
        let mut heights = own?;
        if let Some(published) = station.published.as_ref().filter(|_| heights.basis != HeightBasis::Uniform) {
            self.compare(station, published, &mut heights);
        }
        Ok(heights)
    }

    /// By the record's radials, the terrain or its one HAAT.
    fn own_heights(&self, station: &Station) -> Result<Heights> {
        if self.basis == HeightBasis::Radials {
            let haat_m = std::array::from_fn(|azimuth| around(&station.radial_haat_m, azimuth as f64) as f32);
            return Ok(Heights::new(self.basis, haat_m, station.rcamsl_m));
        }
        let Some(terrain) = &self.terrain else { return uniform(station) };
        let ground_m = match self.method {
            Method::Fast => terrain.average_m(self.position)?,
            Method::Plain => terrain.average_plainly_m(self.position)?,
        };
        let antenna_m = match (station.rcamsl_m, station.agl_m) {
            (Some(rcamsl_m), _) => rcamsl_m,
            (None, Some(agl_m)) => terrain.height_m(self.position)? + agl_m,
            (None, None) => listed_m(station)? + self.counted_ground_m(station, &ground_m)?,
        };
        Ok(Heights::new(self.basis, ground_m.map(|ground| (antenna_m - ground) as f32), Some(antenna_m)))
    }

    /// The average terrain that a filed HAAT is measured from, which leaves out what 73.313(d)(2) cuts.
    fn counted_ground_m(&self, station: &Station, ground_m: &[f64; RADIALS]) -> Result<f64> {
        let mean_m = |grounds_m: &[f64]| grounds_m.iter().sum::<f64>() / grounds_m.len() as f64;
        let whole_m = CARDINALS.map(|azimuth| ground_m[azimuth]);
        if station.is_foreign() {
            return Ok(mean_m(&whole_m));
        }
        let antenna_m = listed_m(station)? + mean_m(&whole_m);
        let counted = |(cardinal, whole_m): (&Cardinal, f64)| {
            if cardinal.is_cut(to_db(station.erp_kw), antenna_m - whole_m) {
                cardinal.shortened_m
            } else {
                Some(whole_m)
            }
        };
        let counted_m: Vec<f64> = self.cardinals()?.iter().zip(whole_m).filter_map(counted).collect();
        Ok(mean_m(if counted_m.is_empty() { &whole_m } else { &counted_m }))
    }

    /// The FCC's heights, where the pattern is known and the published contour is of these facilities.
    fn published_heights(&self, station: &Station, own: Option<&Heights>) -> Option<Heights> {
        let published = station.published.as_ref().filter(|_| self.takes_published_heights)?;
        let pattern = match &station.antenna {
            Antenna::NonDirectional => None,
            antenna => Some(antenna.exact_pattern()?),
        };
        let on_terrain = own.filter(|own| own.basis == HeightBasis::Terrain);
        let witness = match on_terrain {
            Some(own) => Witness::Terrain(&own.haat_m),
            None => Witness::ListedHaat(station.haat_m?),
        };
        let haat_m = published::heights_m(published, to_db(station.erp_kw), pattern, &witness)?;
        let heights =
            Heights::new(HeightBasis::Published, haat_m, on_terrain.map_or(station.rcamsl_m, |own| own.rcamsl_m));
        self.is_possible(station, &heights).then_some(heights)
    }

    fn is_possible(&self, station: &Station, heights: &Heights) -> bool {
        heights.max_m <= self.highest_possible_m(station)
    }

    /// What a published contour says of the pattern, on the station's own heights.
    fn compare(&self, station: &Station, published: &PublishedContour, heights: &mut Heights) {
        let gains_db = || recovery::gains_db(published, station.erp_kw, &heights.haat_m);
        match &station.antenna {
            Antenna::Known(pattern, PatternBasis::Licensed) => {
                heights.warning = recovery::disagreement(pattern, &gains_db())
            }
            Antenna::Unknown => match recovery::pattern(&gains_db()) {
                Ok(pattern) => {
                    let lifted = recovery::lifted(published, station.erp_kw, heights);
                    if self.takes_published_heights && self.is_possible(station, &lifted) {
                        *heights = lifted;
                    }
                    heights.recovered = Some(pattern);
                }
                Err(why) => heights.warning = Some(why),
            },
            _ => {}
        }
    }

    /// The eight radials, or none where there is no terrain profile to cut.
    pub(crate) fn cardinals(&self) -> Result<&[Cardinal]> {
        self.cardinals.get_or_init(|| self.survey_cardinals()).as_deref().map_err(Clone::clone)
    }

    fn survey_cardinals(&self) -> Result<Vec<Cardinal>> {
        let Some(terrain) = &self.terrain else { return Ok(Vec::new()) };
        let survey = |azimuth: usize| {
            let at_home = |km: f64| atlas::is_domestic_land(self.frame.destination(azimuth as f64, km));
            if at_home(OUTER_KM) {
                return Ok(Cardinal { land_beyond_km: None, shortened_m: None });
            }
            let beyond = (2 * OUTER_KM as u32..=2 * FURTHEST_LAND_KM)
                .map(|half_km| f64::from(half_km) / 2.0)
                .find(|km| at_home(*km));
            let last = (0..SAMPLES).rev().find(|sample| at_home(sample_km(*sample)));
            let shortened_m =
                last.map(|last| mean_m(&terrain.profile_m(self.position, azimuth)?[..=last], azimuth)).transpose()?;
            Ok(Cardinal { land_beyond_km: Some(beyond.unwrap_or(f64::INFINITY)), shortened_m })
        };
        CARDINALS.into_iter().map(survey).collect()
    }
}

fn listed_m(station: &Station) -> Result<f64> {
    station.haat_m.ok_or_else(|| Error::Invalid(format!("it has no HAAT. {}", advice::GIVE_HAAT_OR_TERRAIN)))
}

fn uniform(station: &Station) -> Result<Heights> {
    Ok(Heights::new(HeightBasis::Uniform, [listed_m(station)? as f32; RADIALS], station.rcamsl_m))
}
