//! The heights at which an antenna is tried on a tower.

use serde::Serialize;

use crate::contour::HeightBasis;
use crate::station::{Station, Tower};
use crate::study::Study;
use crate::study::proposal::Proposal;
use crate::units::rounded;

/// The top reaches furthest, but lower down an antenna may be shielded from a neighbour, or be allowed more power.
const LOWER_SHARES: [f64; 2] = [2.0 / 3.0, 1.0 / 3.0];
/// An antenna is not put lower than this, among trees and roofs, unless the top is.
const LOWEST_M: f64 = 10.0;
/// The register's types that have room only on top: buildings, with or without something on the roof, and the like.
const TOP_ONLY: [&str; 9] = ["B", "BANT", "BMAST", "BPIPE", "BPOLE", "BTWR", "BRIDG", "SILO", "TANK"];
/// The FCC's forms take heights to a tenth of a metre.
const DECIMALS: i32 = 1;
const STEP_M: f64 = 0.1;

/// An antenna on a tower. [`Study::sites_on_towers`] gives one with each site.
#[derive(Debug, Clone, Default, Serialize)]
#[non_exhaustive]
pub struct Mounting {
    /// The tower's registration number.
    pub registration: String,
    /// Its town, as registered.
    pub city: String,
    /// Its state.
    pub state: String,
    /// The FCC's code for its type.
    pub structure_type: String,
    /// Its own height above the ground.
    pub structure_m: f64,
    /// The same, with whatever is mounted on top.
    pub overall_m: Option<f64>,
    /// The ground's height above sea level, as registered.
    pub ground_m: Option<f64>,
    /// The same, by the terrain.
    pub terrain_m: f64,
    /// The antenna's height above the ground.
    pub agl_m: f64,
    /// The antenna's height above sea level, on the higher of the two grounds: too low a one would understate
    /// the interference that it causes.
    pub rcamsl_m: f64,
}

impl Tower {
    /// The greatest height that it surely has.
    fn top_m(&self) -> f64 {
        let top_m = self.overall_m.filter(|m| *m > 0.0).map_or(self.structure_m, |m| m.min(self.structure_m));
        let nearest_m = rounded(top_m, DECIMALS);
        if nearest_m > top_m { rounded(nearest_m - STEP_M, DECIMALS) } else { nearest_m }
    }

    /// From the top down. With a wanted height: just that, or none if the tower is too short.
    pub(super) fn heights_m(&self, wanted_m: Option<f64>) -> Vec<f64> {
        let top_m = self.top_m();
        if let Some(wanted_m) = wanted_m {
            return Vec::from_iter((wanted_m <= top_m).then_some(wanted_m));
        }
        let has_sides = !TOP_ONLY.iter().any(|code| code.eq_ignore_ascii_case(&self.structure_type));
        let lower = LOWER_SHARES.into_iter().map(|share| (share * top_m).round());
        [top_m].into_iter().chain(lower.filter(|m| has_sides && *m >= LOWEST_M)).collect()
    }
}

impl Mounting {
    pub(super) fn new(tower: &Tower, terrain_m: f64, agl_m: f64) -> Self {
        let exact_m = tower.ground_m.map_or(terrain_m, |ground_m| ground_m.max(terrain_m)) + agl_m;
        // Rounding to a millimetre first keeps a sum of tenths from rising by one.
        let rcamsl_m = rounded(rounded(exact_m / STEP_M, 2).ceil() * STEP_M, DECIMALS);
        Self {
            registration: tower.registration.clone(),
            city: tower.city.clone(),
            state: tower.state.clone(),
            structure_type: tower.structure_type.clone(),
            structure_m: rounded(tower.structure_m, 2),
            overall_m: tower.overall_m.map(|m| rounded(m, 2)),
            ground_m: tower.ground_m.map(|m| rounded(m, 2)),
            terrain_m: rounded(terrain_m, DECIMALS),
            agl_m,
            rcamsl_m,
        }
    }

    /// The station, with its antenna at this height.
    pub(super) fn carrying(&self, station: &Station) -> Station {
        let (agl_m, rcamsl_m) = (Some(self.agl_m), Some(self.rcamsl_m));
        Station { agl_m, rcamsl_m, haat_m: None, radial_haat_m: Vec::new(), ..station.clone() }
    }
}

impl Study {
    /// A search's template at a mounting's height, or else at its own. It has yet to be moved to the site.
    pub(super) fn mounted<'a>(&self, template: &Proposal<'a>, mounting: Option<&Mounting>) -> Proposal<'a> {
        template.with(match mounting {
            Some(mounting) => {
                self.options.facility(mounting.carrying(&template.facility.station), HeightBasis::Terrain)
            }
            None => template.facility.varied(|_| ()),
        })
    }
}
