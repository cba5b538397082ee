//! An antenna's height above the average terrain on each radial.

use crate::geodesy::RADIALS;
use crate::propagation::charted_m;
use crate::station::{Pattern, Station};

/// The eight radials of 47 CFR 73.313(d)(1).
pub(crate) const CARDINALS: [usize; 8] = [0, 45, 90, 135, 180, 225, 270, 315];

/// Where a station's radial heights come from.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum HeightBasis {
    Radials,
    Published,
    Terrain,
    Uniform,
}

impl HeightBasis {
    /// The first basis that the station has, if it has one, leaving aside a published contour, which may be rejected.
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
            Self::Published => "published",
            Self::Terrain => "terrain",
            Self::Uniform => "uniform",
        }
    }
}

#[derive(Debug, Clone)]
pub(crate) struct Heights {
    pub(crate) basis: HeightBasis,
    pub(crate) haat_m: [f32; RADIALS],
    pub(crate) max_m: f64,
    /// As given, or as worked out from the terrain.
    pub(crate) rcamsl_m: Option<f64>,
    /// An unknown pattern, worked back from the published contour on these heights.
    pub(super) recovered: Option<Pattern>,
    /// How the published contour disagrees with the record.
    pub(super) warning: Option<String>,
}

impl Heights {
    pub(super) fn new(basis: HeightBasis, haat_m: [f32; RADIALS], rcamsl_m: Option<f64>) -> Self {
        let max_m = haat_m.iter().fold(f32::MIN, |max, haat| if *haat > max { *haat } else { max }).into();
        Self { basis, haat_m, max_m, rcamsl_m, recovered: None, warning: None }
    }

    /// The height that the charts use towards an azimuth, linear between those of the radials.
    #[inline]
    pub(crate) fn charted_m(&self, azimuth_deg: f64, raised_m: f64) -> f64 {
        let index = (azimuth_deg as u32 as usize).min(RADIALS - 1);
        let on = |radial: usize| charted_m(f64::from(self.haat_m[radial]) + raised_m);
        let (before, after) = (on(index), on(super::radial::next(index)));
        before + (after - before) * (azimuth_deg - index as f64)
    }
}
