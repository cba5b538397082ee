//! Average terrain by radial: 47 CFR 73.313(d).

use super::mosaic::Mosaic;
use super::radial::{OUTER_KM, SAMPLES, SERIES_LATITUDE, mean_m, sample_km, track};
use super::sampler::Sampler;
use super::window::Window;
use crate::error::Result;
use crate::geodesy::{Frame, Position, RADIALS};
use crate::vectors;

pub(super) fn quickly_m(mosaic: &Mosaic, site: Position) -> Result<[f64; RADIALS]> {
    if site.latitude.abs() > SERIES_LATITUDE {
        return plainly_m(mosaic, site);
    }
    let mut sampler = Sampler::around(mosaic, site, OUTER_KM);
    if let Some(&finest) = sampler.rasters.first()
        && let Some(window) = Window::copy(&mut sampler, finest, &mosaic.rasters[finest].layout, site)?
        && let Some(means) = window.average_m(site, vectors::level())
    {
        return Ok(means);
    }
    let tracks: Vec<_> = (0..RADIALS).map(track(site)).collect();
    by_radial(&mut sampler, |azimuth, km| {
        let [a, b, c] = tracks[azimuth];
        let offset = (a + (b + c * km) * km) * km;
        Position::wrapped(site.latitude + offset.y, site.longitude + offset.x)
    })
}

pub(super) fn plainly_m(mosaic: &Mosaic, site: Position) -> Result<[f64; RADIALS]> {
    let frame = Frame::at(site);
    by_radial(&mut Sampler::around(mosaic, site, OUTER_KM), |azimuth, km| frame.destination(azimuth as f64, km))
}

pub(super) fn profile_m(mosaic: &Mosaic, site: Position, azimuth: usize) -> Result<[Option<f64>; SAMPLES]> {
    let frame = Frame::at(site);
    profile(&mut Sampler::around(mosaic, site, OUTER_KM), |km| frame.destination(azimuth as f64, km))
}

fn profile(sampler: &mut Sampler<'_>, point: impl Fn(f64) -> Position) -> Result<[Option<f64>; SAMPLES]> {
    let mut samples = [None; SAMPLES];
    for (index, sample) in samples.iter_mut().enumerate() {
        *sample = sampler.height_m(point(sample_km(index)))?;
    }
    Ok(samples)
}

fn by_radial(sampler: &mut Sampler<'_>, point: impl Fn(usize, f64) -> Position) -> Result<[f64; RADIALS]> {
    let mut means = [0.0; RADIALS];
    for (azimuth, mean) in means.iter_mut().enumerate() {
        *mean = mean_m(&profile(sampler, |km| point(azimuth, km))?, azimuth)?;
    }
    Ok(means)
}
