//! An antenna's site and height: everything about a station that its power and channel leave alone.

use std::sync::{Arc, OnceLock};

use super::Method;
use crate::atlas::{self, Bank, Country, Zone};
use crate::error::{Error, Result};
use crate::geodesy::{Frame, Position, RADIALS};
use crate::propagation::{Curve, Lookup};
use crate::station::{Station, around};
use crate::terrain::{OUTER_KM, SAMPLES, Terrain, mean_m, sample_km};

/// A contour drawn at one height for want of terrain may be this far out.
pub(crate) const UNIFORM_GUARD_KM: f64 = 30.0;
/// No land in North America lies lower.
const LOWEST_GROUND_M: f64 = -90.0;
/// The eight radials of 47 CFR 73.313(d)(1).
const CARDINALS: [usize; 8] = [0, 45, 90, 135, 180, 225, 270, 315];

/// Where a station's radial heights come from.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum HeightBasis {
    Radials,
    Terrain,
    Uniform,
}

impl HeightBasis {
    /// The first basis that the station has, if it has one.
    pub(crate) fn of(station: &Station, with_terrain: bool) -> Option<Self> {
        if !station.radial_haat_m.is_empty() {
            Some(Self::Radials)
        } else if with_terrain {
            Some(Self::Terrain)
        } else {
            station.haat_m.map(|_| Self::Uniform)
        }
    }

    pub(crate) fn name(self) -> &'static str {
        match self {
            Self::Radials => "radials",
            Self::Terrain => "terrain",
            Self::Uniform => "uniform",
        }
    }
}

#[derive(Debug)]
pub(crate) struct Heights {
    pub(crate) haat_m: [f32; RADIALS],
    pub(crate) max_m: f64,
    /// As given, or as worked out from the terrain.
    pub(crate) rcamsl_m: Option<f64>,
}

/// What 73.313(d)(2) needs to know of one of the eight radials.
#[derive(Debug)]
struct Cardinal {
    /// How far out the next United States land lies, where the radial ends over water or abroad.
    land_beyond_km: Option<f64>,
    /// The mean terrain out to the last United States land, if there is any.
    shortened_m: Option<f64>,
}

/// Each fact is worked out when first asked for, and once.
#[derive(Debug)]
pub(crate) struct Site {
    pub(crate) frame: Frame,
    pub(crate) position: Position,
    pub(crate) basis: HeightBasis,
    pub(super) method: Method,
    terrain: Option<Arc<Terrain>>,
    heights: OnceLock<Result<Box<Heights>>>,
    cardinals: OnceLock<Result<Vec<Cardinal>>>,
    zone: OnceLock<Zone>,
    bank: OnceLock<Bank>,
    borders_km: [OnceLock<f64>; 2],
}

impl Site {
    pub(crate) fn new(position: Position, basis: HeightBasis, terrain: Option<&Arc<Terrain>>, method: Method) -> Self {
        Self {
            frame: Frame::at(position),
            position,
            basis,
            method,
            terrain: terrain.filter(|_| basis == HeightBasis::Terrain).cloned(),
            heights: OnceLock::new(),
            cardinals: OnceLock::new(),
            zone: OnceLock::new(),
            bank: OnceLock::new(),
            borders_km: Default::default(),
        }
    }

    pub(crate) fn zone(&self) -> Zone {
        *self.zone.get_or_init(|| Zone::at(self.position))
    }

    pub(crate) fn bank(&self) -> Bank {
        *self.bank.get_or_init(|| Bank::at(self.position))
    }

    pub(crate) fn border_km(&self, country: Country) -> f64 {
        *self.borders_km[country as usize].get_or_init(|| country.distance_km(self.position))
    }

    /// A HAAT that no radial exceeds, found without reading terrain.
    pub(super) fn highest_possible_m(&self, station: &Station) -> f64 {
        match self.basis {
            HeightBasis::Radials => station.radial_haat_m.iter().copied().fold(0.0, f64::max),
            HeightBasis::Terrain => station.rcamsl_m.map_or(f64::MAX, |rcamsl| rcamsl - LOWEST_GROUND_M),
            HeightBasis::Uniform => station.haat_m.unwrap_or(f64::MAX),
        }
    }

    pub(super) fn heights(&self, station: &Station) -> Result<&Heights> {
        let heights = self
            .heights
            .get_or_init(|| self.measure(station).map(Box::new).map_err(|error| error.of_station(&station.name())));
        heights.as_deref().map_err(Clone::clone)
    }

    fn measure(&self, station: &Station) -> Result<Heights> {
        let no_height = || Error::Invalid("it has no HAAT. Give one, or give --terrain".to_owned());
        let mut rcamsl_m = station.rcamsl_m;
        let haat_m: [f32; RADIALS] = match (&self.terrain, self.basis) {
            (_, HeightBasis::Radials) => {
                std::array::from_fn(|azimuth| around(&station.radial_haat_m, azimuth as f64) as f32)
            }
            (None, _) => [station.haat_m.ok_or_else(no_height)? as f32; RADIALS],
            (Some(terrain), _) => {
                let ground_m = match self.method {
                    Method::Fast => terrain.average_m(self.position)?,
                    Method::Plain => terrain.average_plainly_m(self.position)?,
                };
                let antenna_m = match (station.rcamsl_m, station.agl_m) {
                    (Some(rcamsl_m), _) => rcamsl_m,
                    (None, Some(agl_m)) => terrain.height_m(self.position)? + agl_m,
                    (None, None) => {
                        station.haat_m.ok_or_else(no_height)?
                            + CARDINALS.iter().map(|k| ground_m[*k]).sum::<f64>() / 8.0
                    }
                };
                rcamsl_m = Some(antenna_m);
                ground_m.map(|ground| (antenna_m - ground) as f32)
            }
        };
        let max_m = haat_m.iter().fold(f32::MIN, |max, haat| if *haat > max { *haat } else { max }).into();
        Ok(Heights { haat_m, max_m, rcamsl_m })
    }

    /// The overall HAAT, by 47 CFR 73.313(d).
    ///
    /// Under (d)(2) a radial that ends over open water or abroad is cut at the last United States
    /// land, or dropped if it has none, unless the 34 dBu contour reaches such land further out.
    pub(super) fn overall_haat_m(&self, station: &Station, erp_dbk: impl Fn(usize) -> f64) -> Result<f64> {
        let heights = self.heights(station)?;
        let whole = CARDINALS.map(|azimuth| f64::from(heights.haat_m[azimuth]));
        let cardinals = self.cardinals.get_or_init(|| self.survey_cardinals()).as_deref().map_err(Clone::clone)?;
        let (mut sum, mut count) = (0.0, 0.0);
        for (index, cardinal) in cardinals.iter().enumerate() {
            let reach_km = || {
                Lookup::new(Curve::F50_50)
                    .distance_km(34.0 - erp_dbk(CARDINALS[index]), whole[index])
                    .unwrap_or(f64::MAX)
            };
            let haat_m = match cardinal.land_beyond_km {
                Some(km) if reach_km() < km => {
                    heights.rcamsl_m.zip(cardinal.shortened_m).map(|(antenna, ground)| antenna - ground)
                }
                _ => Some(whole[index]),
            };
            sum += haat_m.unwrap_or(0.0);
            count += f64::from(haat_m.is_some());
        }
        Ok(if count > 0.0 { sum / count } else { whole.iter().sum::<f64>() / 8.0 })
    }

    /// Empty where there is no terrain profile to cut.
    fn survey_cardinals(&self) -> Result<Vec<Cardinal>> {
        let Some(terrain) = &self.terrain else { return Ok(Vec::new()) };
        let survey = |azimuth: usize| {
            let at_home = |km: f64| atlas::is_domestic_land(self.frame.destination(azimuth as f64, km));
            if at_home(OUTER_KM) {
                return Ok(Cardinal { land_beyond_km: None, shortened_m: None });
            }
            let beyond = (2 * OUTER_KM as u32..=600).map(|half_km| f64::from(half_km) / 2.0).find(|km| at_home(*km));
            let last = (0..SAMPLES).rev().find(|sample| at_home(sample_km(*sample)));
            let shortened_m =
                last.map(|last| mean_m(&terrain.profile_m(self.position, azimuth)?[..=last], azimuth)).transpose()?;
            Ok(Cardinal { land_beyond_km: Some(beyond.unwrap_or(f64::INFINITY)), shortened_m })
        };
        CARDINALS.into_iter().map(survey).collect()
    }
}
