//! The quick way to average terrain, for the usual site.

use geo::Coord;
use wide::f32x4;

use super::layout::{Extent, Layout};
use super::radial::{OUTER_KM, SAMPLES, sample_km, track};
use super::sampler::Sampler;
use crate::error::Result;
use crate::geodesy::{Position, RADIALS};

/// A window of more cells than this takes longer to copy than to sample point by point.
const WINDOW_CELLS: usize = 1 << 18;
/// Keeps the outermost samples inside the window, for all their rounding.
const MARGIN_KM: f64 = 0.01;

/// The cells around a site, copied out of their blocks, so that sampling has no branch in it.
///
/// It serves where one geographic raster covers all 16 km without a void, which is the usual case.
pub(super) struct Window {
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
    pub(super) fn copy(
        sampler: &mut Sampler<'_>,
        raster: usize,
        layout: &Layout,
        site: Position,
    ) -> Result<Option<Self>> {
        let Some(at) = layout.locate(site).filter(|_| layout.projection.is_none()) else { return Ok(None) };
        let (tall, wide) = site.extent_deg(OUTER_KM + MARGIN_KM);
        let reach = Coord { x: wide / layout.step.x.abs(), y: tall / layout.step.y.abs() };
        let (low, high) = (at - reach, at + reach);
        let inside =
            low.x >= 0.0 && low.y >= 0.0 && high.x + 1.0 < layout.columns as f64 && high.y + 1.0 < layout.rows as f64;
        let most_cells = 2.0 * (reach.x + 1.0) * 2.0 * (reach.y + 1.0);
        if !inside || most_cells > WINDOW_CELLS as f64 {
            return Ok(None);
        }
        let (left, top) = (low.x as usize, low.y as usize);
        let (columns, rows) = (high.x as usize + 2 - left, high.y as usize + 2 - top);
        let posts = sampler.posts(raster, Extent { left, top, columns, rows })?;
        if posts.iter().fold(false, |void, post| void | post.is_nan()) {
            return Ok(None);
        }
        let below = posts[columns..].windows(2);
        let cells = posts
            .windows(2)
            .zip(below)
            .map(|(a, b)| f32x4::from_array([a[0], a[1] - a[0], b[0] - a[0], (b[1] - b[0]) - (a[1] - a[0])]))
            .collect();
        Ok(Some(Self { cells, columns, site: at - Coord { x: left as f64, y: top as f64 }, step: layout.step }))
    }

    /// A radial and its mirror image in the meridian cross the same rows, so they are placed together.
    pub(super) fn average_m(&self, site: Position) -> Option<[f64; RADIALS]> {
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
