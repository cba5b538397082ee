//! The points at which a radial's terrain is sampled: 47 CFR 73.313(d)(3).

use geo::Coord;

use crate::advice::FILL_VOID;
use crate::error::{Error, Result};
use crate::geodesy::{COMPASS, EARTH_RADIUS_KM, Position};

/// The rule asks for at least 50 points from 3 to 16 km. With 51 they fall every 260 m.
pub(crate) const SAMPLES: usize = 51;
const INNER_KM: f64 = 3.0;
pub(crate) const OUTER_KM: f64 = 16.0;
/// A radial with more void samples than this, about a quarter, has no average.
const MOST_VOIDS: usize = 12;
/// Beyond this latitude the series in [`track`] loses accuracy.
pub(super) const SERIES_LATITUDE: f64 = 75.0;

pub(crate) fn sample_km(sample: usize) -> f64 {
    INNER_KM + (OUTER_KM - INNER_KM) * sample as f64 / (SAMPLES - 1) as f64
}

/// How longitude and latitude change along a radial: the coefficients of distance, its square and
/// its cube, in degrees and km. This replaces the trigonometry of every sample, and is good to 2 mm.
pub(super) fn track(site: Position) -> impl Fn(usize) -> [Coord; 3] {
    let (tan, sec) = (site.latitude.to_radians().tan(), 1.0 / site.latitude.to_radians().cos());
    let scale = [1, 2, 3].map(|power| EARTH_RADIUS_KM.powi(-power).to_degrees());
    let (bend, compass) = (1.0 + 3.0 * tan * tan, &*COMPASS);
    move |azimuth| {
        let Coord { x: sin, y: cos } = compass[azimuth];
        [
            Coord { x: sec * sin, y: cos } * scale[0],
            Coord { x: sec * sin * cos * tan, y: -sin * sin * tan / 2.0 } * scale[1],
            Coord { x: sec * sin * (cos * cos * bend - sin * sin * tan * tan) / 3.0, y: -cos * sin * sin * bend / 6.0 }
                * scale[2],
        ]
    }
}

/// The mean of a radial's samples that are not void.
pub(crate) fn mean_m(samples: &[Option<f64>], azimuth: usize) -> Result<f64> {
    let voids = samples.iter().filter(|sample| sample.is_none()).count();
    if voids > MOST_VOIDS || voids == samples.len() {
        return Err(Error::Invalid(format!(
            "the terrain is void at {voids} of {} points on land along the \
             {azimuth}° radial. {FILL_VOID}",
            samples.len()
        )));
    }
    Ok(samples.iter().flatten().sum::<f64>() / (samples.len() - voids) as f64)
}
