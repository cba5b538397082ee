//! Average terrain by radial: 47 CFR 73.313(d).

use geo::Coord;
use wide::f32x4;

use super::Terrain;
use super::raster::Raster;
use super::sampler::Sampler;
use crate::error::{Error, Result};
use crate::geodesy::{COMPASS, EARTH_RADIUS_KM, Frame, Position, RADIALS};

pub(crate) const SAMPLES: usize = 51;
pub(crate) const INNER_KM: f64 = 3.0;
pub(crate) const OUTER_KM: f64 = 16.0;
/// A radial with more void samples than this has no average.
const MOST_VOIDS: usize = 12;
/// A window of more cells than this takes longer to copy than to sample point by point.
const WINDOW_CELLS: usize = 1 << 18;
/// Beyond this latitude the series in [`track`] loses accuracy.
const SERIES_LATITUDE: f64 = 75.0;

pub(crate) fn sample_km(sample: usize) -> f64 {
    INNER_KM + (OUTER_KM - INNER_KM) * sample as f64 / (SAMPLES - 1) as f64
}

/// How longitude and latitude change along a radial: the coefficients of distance, its square and
/// its cube, in degrees and km. This replaces the trigonometry of every sample, and is good to 2 mm.
fn track(site: Position) -> impl Fn(usize) -> [Coord; 3] {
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
             {azimuth}° radial. Add a raster without the gap, with another --terrain",
            samples.len()
        )));
    }
    Ok(samples.iter().flatten().sum::<f64>() / (samples.len() - voids) as f64)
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

impl Terrain {
    /// The mean height from 3 to 16 km on each whole degree of azimuth, in metres above sea level.
    pub(crate) fn average_m(&self, site: Position) -> Result<[f64; RADIALS]> {
        if site.latitude.abs() > SERIES_LATITUDE {
            return self.average_plainly_m(site);
        }
        let mut sampler = Sampler::around(self, site, OUTER_KM);
        if let Some(&finest) = sampler.rasters.first()
            && let Some(window) = Window::copy(&mut sampler, finest, &self.rasters[finest], site)?
            && let Some(means) = window.average_m(site)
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

    /// The plain twin of [`Self::average_m`]: exact trigonometry for every sample.
    pub(crate) fn average_plainly_m(&self, site: Position) -> Result<[f64; RADIALS]> {
        let frame = Frame::at(site);
        by_radial(&mut Sampler::around(self, site, OUTER_KM), |azimuth, km| frame.destination(azimuth as f64, km))
    }

    /// One radial's samples, from 3 km out to 16.
    pub(crate) fn profile_m(&self, site: Position, azimuth: usize) -> Result<[Option<f64>; SAMPLES]> {
        let frame = Frame::at(site);
        profile(&mut Sampler::around(self, site, OUTER_KM), |km| frame.destination(azimuth as f64, km))
    }
}

/// The cells around a site, copied out of their blocks, so that sampling has no branch in it.
///
/// It serves where one geographic raster covers all 16 km without a void, which is the usual case.
struct Window {
    /// Each cell's height at its first post, its slope along the row and down the column, and its twist.
    cells: Vec<f32x4>,
    columns: usize,
    site: Coord,
    step: Coord,
}

/// Radials sampled side by side, in vector instructions.
const LANES: usize = 4;

/// One sample of each lane: its cell of a [`Window`], and how far into that cell it lies.
#[derive(Clone, Copy, Default)]
struct Spots {
    cells: [i32; LANES],
    across: f32x4,
    down: f32x4,
}

impl Window {
    fn copy(sampler: &mut Sampler<'_>, index: usize, raster: &Raster, site: Position) -> Result<Option<Self>> {
        let Some(at) = raster.locate(site).filter(|_| raster.projection.is_none()) else { return Ok(None) };
        let (tall, wide) = site.extent_deg(OUTER_KM + 0.01);
        let reach = Coord { x: wide / raster.step.x.abs(), y: tall / raster.step.y.abs() };
        let (low, high) = (at - reach, at + reach);
        let inside =
            low.x >= 0.0 && low.y >= 0.0 && high.x + 1.0 < raster.columns as f64 && high.y + 1.0 < raster.rows as f64;
        if !inside || 4.0 * (reach.x + 1.0) * (reach.y + 1.0) > WINDOW_CELLS as f64 {
            return Ok(None);
        }
        let (left, top) = (low.x as usize, low.y as usize);
        let (columns, rows) = (high.x as usize + 2 - left, high.y as usize + 2 - top);
        let mut posts = Vec::with_capacity(columns * rows);
        for row in top..top + rows {
            let mut column = left;
            while column < left + columns {
                let block =
                    sampler.block((index, row / raster.block.1 * raster.blocks_across() + column / raster.block.0))?;
                let within = column % raster.block.0;
                let count = (block.columns - within).min(left + columns - column);
                let first = row % raster.block.1 * block.columns + within;
                block.cells.copy(first..first + count, &mut posts);
                column += count;
            }
        }
        if posts.iter().fold(false, |void, post| void | post.is_nan()) {
            return Ok(None);
        }
        let below = posts[columns..].windows(2);
        let cells = posts
            .windows(2)
            .zip(below)
            .map(|(a, b)| f32x4::from_array([a[0], a[1] - a[0], b[0] - a[0], (b[1] - b[0]) - (a[1] - a[0])]))
            .collect();
        Ok(Some(Self { cells, columns, site: at - Coord { x: left as f64, y: top as f64 }, step: raster.step }))
    }

    /// A radial and its mirror image in the meridian cross the same rows, so they are placed together.
    fn average_m(&self, site: Position) -> Option<[f64; RADIALS]> {
        let track = track(site);
        let [columns, start_x, start_y] =
            [self.columns as f64, self.site.x, self.site.y].map(|value| f32x4::splat(value as f32));
        let distances_km: [f32x4; SAMPLES] = std::array::from_fn(|sample| f32x4::splat(sample_km(sample) as f32));
        let (mut eastern, mut western) = ([Spots::default(); SAMPLES], [Spots::default(); SAMPLES]);
        let mut means = [0.0; RADIALS];
        for first in (0..=RADIALS / 2).step_by(LANES) {
            let (mut east, mut south) = ([[0.0; LANES]; 3], [[0.0; LANES]; 3]);
            for lane in 0..LANES {
                for (power, term) in track(first + lane).into_iter().enumerate() {
                    (east[power][lane], south[power][lane]) =
                        ((term.x / self.step.x) as f32, (term.y / self.step.y) as f32);
                }
            }
            let along = |terms: &[[f32; LANES]; 3], km: f32x4| {
                let [a, b, c] = [0, 1, 2].map(|power| f32x4::from_array(terms[power]));
                km * a + (km * km) * (b + km * c)
            };
            for ((eastern, western), km) in eastern.iter_mut().zip(&mut western).zip(&distances_km) {
                let (offset, y) = (along(&east, *km), start_y + along(&south, *km));
                let row = f32x4::from_i32x4(y.fast_trunc_int());
                let (row_start, down) = ((row * columns).fast_trunc_int(), y - row);
                let spots = |x: f32x4| {
                    let column = x.fast_trunc_int();
                    Spots { cells: (row_start + column).to_array(), across: x - f32x4::from_i32x4(column), down }
                };
                (*eastern, *western) = (spots(start_x + offset), spots(start_x - offset));
            }
            let (eastern, western) = (self.mean_m(&eastern)?, self.mean_m(&western)?);
            for (lane, azimuth) in (first..=RADIALS / 2).take(LANES).enumerate() {
                means[(RADIALS - azimuth) % RADIALS] = western[lane];
                means[azimuth] = eastern[lane];
            }
        }
        Some(means)
    }

    /// The mean of each lane's bilinear heights, unless a sample falls outside the window.
    fn mean_m(&self, samples: &[Spots; SAMPLES]) -> Option<[f64; LANES]> {
        let mut sums = f32x4::ZERO;
        for Spots { cells, across, down } in samples {
            let cell = |lane: usize| self.cells.get(cells[lane] as u32 as usize).copied();
            let [height, by_x, by_y, twist] = f32x4::transpose([cell(0)?, cell(1)?, cell(2)?, cell(3)?]);
            sums += height + by_x * *across + (by_y + twist * *across) * *down;
        }
        Some(sums.to_array().map(|sum| f64::from(sum) / SAMPLES as f64))
    }
}
