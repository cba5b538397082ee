//! Whether a change leaves a station's facilities no greater than its licence has them.

use super::computed_haat_m;
use crate::contour::{ContourLevel, Facility};
use crate::error::Result;
use crate::geodesy::RADIALS;
use crate::propagation::Curve;
use crate::station::{Antenna, PatternBasis};

/// A power may be this much over its licence's, for the rounding of a pattern to three figures.
const POWER_ROUNDING: f64 = 1.002;
/// A reach may be this much over its licence's: the metre to which contours are compared.
const REACH_ROUNDING_KM: f64 = 0.001;

/// A proposal against the licence that it changes. Each is true only where it is sure.
#[derive(Debug, Clone, Copy, Default)]
pub(crate) struct Growth {
    /// It keeps its channel, and raises neither its power in any direction nor its reference distance.
    pub(crate) facilities_no_greater: bool,
    /// It keeps its channel, and raises neither its ERP nor its 1 mV/m contour anywhere.
    pub(crate) contour_no_greater: bool,
}

impl Growth {
    pub(crate) fn between(licensed: &Facility, proposed: &Facility) -> Result<Self> {
        let (was, is) = (&licensed.station, &proposed.station);
        if was.channel != is.channel || proposed.peak_erp_kw() > licensed.peak_erp_kw() * POWER_ROUNDING {
            return Ok(Self::default());
        }
        // The same antenna is no greater, however little is known of it.
        let same_antenna = was.antenna == is.antenna && was.antenna != Antenna::Unknown;
        if same_antenna && licensed.has_antenna_at(is) && was.radial_haat_m == is.radial_haat_m {
            return Ok(Self { facilities_no_greater: true, contour_no_greater: true });
        }
        let is_pattern_known = !matches!(licensed.antenna()?.basis, PatternBasis::Unknown | PatternBasis::Recovered);
        let are_heights_known = !licensed.wants_terrain() && !proposed.wants_terrain();
        Ok(Self {
            facilities_no_greater: is_pattern_known
                && (are_heights_known
                    || (was.position == is.position
                        && is.rcamsl_m.zip(was.rcamsl_m).is_some_and(|(is, was)| is <= was)))
                && has_no_more_power(licensed, proposed)?
                && reach_km(proposed)? <= reach_km(licensed)? + REACH_ROUNDING_KM,
            contour_no_greater: is_pattern_known
                && are_heights_known
                && proposed.lies_within(ContourLevel::SERVICE, licensed, ContourLevel::SERVICE)?,
        })
    }
}

fn has_no_more_power(licensed: &Facility, proposed: &Facility) -> Result<bool> {
    for azimuth in (0..RADIALS).map(|azimuth| azimuth as f64) {
        if proposed.erp_toward_kw(azimuth)? > licensed.erp_toward_kw(azimuth)? * POWER_ROUNDING {
            return Ok(false);
        }
    }
    Ok(true)
}

/// By the radials of each, so that the two are measured alike.
fn reach_km(facility: &Facility) -> Result<f64> {
    Curve::F50_50.distance_km(facility.peak_erp_kw(), computed_haat_m(facility)?, ContourLevel::SERVICE.dbu)
}
