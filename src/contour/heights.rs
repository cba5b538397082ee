//! An antenna's site and height: everything about a station that its power and channel leave alone.

use std::sync::{Arc, OnceLock};

use super::Method;
use crate::advice::GIVE_HAAT_OR_TERRAIN;
use crate::atlas::{self, Bank, Country, Zone};
use crate::error::{Error, Result};
use crate::geodesy::{Frame, Position, RADIALS};
use crate::propagation::charted_m;
use crate::station::{Station, around};
use crate::terrain::{OUTER_KM, SAMPLES, Terrain, mean_m, sample_km};

/// No land in North America lies lower.
const LOWEST_GROUND_M: f64 = -90.0;
/// Land is looked for this far along a radial, which is where the F(50,50) curves end.
const FURTHEST_LAND_KM: u32 = 300;
/// The eight radials of 47 CFR 73.313(d)(1).
pub(crate) const CARDINALS: [usize; 8] = [0, 45, 90, 135, 180, 225, 270, 315];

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

impl Heights {
    /// The height that the charts use towards an azimuth, linear between those of the radials.
    #[inline]
    pub(crate) fn charted_m(&self, azimuth_deg: f64, raised_m: f64) -> f64 {
        let index = (azimuth_deg as u32 as usize).min(RADIALS - 1);
        let on = |radial: usize| charted_m(f64::from(self.haat_m[radial]) + raised_m);
        let (before, after) = (on(index), on(super::radial::next(index)));
        before + (after - before) * (azimuth_deg - index as f64)
    }
}

/// Where United States land lies along one of the eight radials.
#[derive(Debug)]
pub(crate) struct Cardinal {
    /// How far out the next United States land lies, where the radial ends over water or abroad.
    pub(crate) land_beyond_km: Option<f64>,
    /// The mean terrain out to the last United States land, if there is any.
    pub(crate) shortened_m: Option<f64>,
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
        let no_height = || Error::Invalid(format!("it has no HAAT. {GIVE_HAAT_OR_TERRAIN}"));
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
                            + CARDINALS.iter().map(|k| ground_m[*k]).sum::<f64>() / CARDINALS.len() as f64
                    }
                };
                rcamsl_m = Some(antenna_m);
                ground_m.map(|ground| (antenna_m - ground) as f32)
            }
        };
        let max_m = haat_m.iter().fold(f32::MIN, |max, haat| if *haat > max { *haat } else { max }).into();
        Ok(Heights { haat_m, max_m, rcamsl_m })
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
