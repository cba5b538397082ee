//! The quick way to average terrain, for the usual site.

use std::cell::Cell;

use fearless_simd::prelude::*;
use fearless_simd::{Level, dispatch, f32x4, f32x16, i32x16, u32x16};
use geo::Coord;

use super::layout::{Extent, Layout};
use super::radial::{OUTER_KM, SAMPLES, sample_km, track};
use super::sampler::Sampler;
use crate::error::Result;
use crate::geodesy::{Position, RADIALS};
use crate::vectors;

/// A window of more cells than this takes longer to copy than to sample point by point.
const WINDOW_CELLS: usize = 1 << 18;
/// Keeps the outermost samples inside the window, for all their rounding.
const MARGIN_KM: f64 = 0.01;

/// The cells around a site, copied out of their blocks, so that sampling has no branch in it.
///
/// It serves where one geographic raster covers all 16 km without a void, which is the usual case.
pub(super) struct Window {
    /// Each cell's height at its first post and its slope along the row; then its slope down the column and its twist.
    /// There is always room for the largest window, so that a mask can stand in for a test of bounds.
    halves: Vec<[f32; 2]>,
    count: usize,
    columns: usize,
    site: Coord,
    step: Coord,
}

const HALVES: usize = 2 * WINDOW_CELLS;
type Halves = [[f32; 2]; HALVES];

thread_local! {
    /// The last window's room, which the next one takes. Only as much of it as is used takes up memory.
    static SPARE: Cell<Vec<[f32; 2]>> = const { Cell::new(Vec::new()) };
}

impl Drop for Window {
    fn drop(&mut self) {
        SPARE.set(std::mem::take(&mut self.halves));
    }
}

/// Radials sampled side by side, in vector instructions.
const LANES: usize = 16;
const EASTERN: usize = 0;
const WESTERN: usize = 1;

/// One sample of each lane and of its mirror image: the first half of its cell of a [`Window`], and how far into that cell it lies.
#[derive(Clone, Copy, Default)]
#[repr(C, align(64))]
struct Spots {
    /// East of the site, and west.
    across: [[f32; LANES]; 2],
    down: [f32; LANES],
    /// The low and the high bits, apart. Most windows need only the low, which no index can overrun.
    low: [[u16; LANES]; 2],
    high: [[u16; LANES]; 2],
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
        let count = posts.len() - columns - 1;
        let halves = Some(SPARE.take()).filter(|spare| !spare.is_empty()).unwrap_or_else(|| vec![[0.0; 2]; HALVES]);
        let site = at - Coord { x: left as f64, y: top as f64 };
        let mut window = Self { halves, count, columns, site, step: layout.step };
        let Some(cells) = window.halves.as_chunks_mut().0.get_mut(..count) else { return Ok(None) };
        let is_whole = vectors::widest(
            #[inline(always)]
            || fill(cells, &posts, columns),
        );
        Ok(is_whole.then_some(window))
    }

    /// The mean on each radial, unless a sample falls outside the window.
    pub(super) fn average_m(&self, site: Position, level: Level) -> Option<[f64; RADIALS]> {
        dispatch!(level, simd => self.average_with_m(simd, site))
    }

    /// A radial and its mirror image in the meridian cross the same rows, so they are placed together.
    #[inline(always)]
    fn average_with_m<S: Simd>(&self, simd: S, site: Position) -> Option<[f64; RADIALS]> {
        let (track, halves) = (track(site), self.halves.first_chunk()?);
        let (mut most, is_large) = (u32x16::splat(simd, 0), 2 * self.count > usize::from(u16::MAX));
        let (columns, start_x, start_y) = (self.columns as f32, self.site.x as f32, self.site.y as f32);
        let distances_km: [f32; SAMPLES] = std::array::from_fn(|sample| sample_km(sample) as f32);
        let mut samples = [Spots::default(); SAMPLES];
        let mut means = [0.0; RADIALS];
        for first in (0..=RADIALS / 2).step_by(LANES) {
            let (east, south) = self.terms(&track, first);
            for (spots, km) in samples.iter_mut().zip(distances_km) {
                let (offset, y) = (along(simd, &east, km), along(simd, &south, km) + start_y);
                let row: f32x16<S> = y.to_int::<i32x16<S>>().to_float();
                let row_start: i32x16<S> = (row * columns).to_int();
                let (eastern, western) = (place(offset + start_x, row_start), place(-offset + start_x, row_start));
                most = most.max(eastern.0).max(western.0);
                (spots.across, spots.down) = ([eastern.1, western.1], (y - row).to_array());
                eastern.0.narrow(western.0).store_slice(spots.low.as_flattened_mut());
                if is_large {
                    (eastern.0 >> u16::BITS).narrow(western.0 >> u16::BITS).store_slice(spots.high.as_flattened_mut());
                }
            }
            for side in [WESTERN, EASTERN] {
                let sums = if is_large {
                    sums_m::<S, true>(simd, halves, &samples, side)
                } else {
                    sums_m::<S, false>(simd, halves, &samples, side)
                };
                for (sum, azimuth) in sums.into_iter().zip(first..=RADIALS / 2) {
                    means[if side == WESTERN { (RADIALS - azimuth) % RADIALS } else { azimuth }] = f64::from(sum);
                }
            }
        }
        means.iter_mut().for_each(|sum| *sum /= SAMPLES as f64);
        ((most.reduce_max() as usize) < 2 * self.count).then_some(means)
    }

    /// The terms of each lane's [`track`], in columns and in rows.
    #[inline(always)]
    fn terms(&self, track: &impl Fn(usize) -> [Coord; 3], first: usize) -> ([[f32; LANES]; 3], [[f32; LANES]; 3]) {
        let (mut degrees, mut east, mut south) = ([[[0.0; LANES]; 3]; 2], [[0.0; LANES]; 3], [[0.0; LANES]; 3]);
        for azimuth in first..first + LANES {
            let lane = azimuth - first;
            for (power, term) in track(azimuth).into_iter().enumerate() {
                (degrees[0][power][lane], degrees[1][power][lane]) = term.x_y();
            }
        }
        for (terms, degrees, step) in [(&mut east, &degrees[0], self.step.x), (&mut south, &degrees[1], self.step.y)] {
            for (term, degrees) in terms.as_flattened_mut().iter_mut().zip(degrees.as_flattened()) {
                *term = (degrees / step) as f32;
            }
        }
        (east, south)
    }
}

/// The first half of each lane's cell, and how far across that it lies. One before the window is a huge number.
#[inline(always)]
fn place<S: Simd>(x: f32x16<S>, row_start: i32x16<S>) -> (u32x16<S>, [f32; LANES]) {
    let column: i32x16<S> = x.to_int();
    let cell = row_start + column;
    ((cell + cell).bitcast(), (x - column.to_float::<f32x16<S>>()).to_array())
}

/// The sum of each lane's bilinear heights.
#[inline(always)]
fn sums_m<S: Simd, const LARGE: bool>(
    simd: S,
    halves: &Halves,
    samples: &[Spots; SAMPLES],
    side: usize,
) -> [f32; LANES] {
    let mut sums = f32x16::splat(simd, 0.0);
    for spots in samples {
        let cells = Gather::<LARGE> { halves, low: &spots.low[side], high: &spots.high[side] };
        let first = cells.four(simd, 0).deinterleave(cells.four(simd, 1));
        let last = cells.four(simd, 2).deinterleave(cells.four(simd, 3));
        let ((height, by_y), (by_x, twist)) = (first.0.deinterleave(last.0), first.1.deinterleave(last.1));
        let (across, down) =
            (f32x16::load_array_ref(simd, &spots.across[side]), f32x16::load_array_ref(simd, &spots.down));
        sums += height + by_x * across + (by_y + twist * across) * down;
    }
    sums.to_array()
}

/// The cell of each lane.
struct Gather<'a, const LARGE: bool> {
    halves: &'a Halves,
    low: &'a [u16; LANES],
    high: &'a [u16; LANES],
}

impl<const LARGE: bool> Gather<'_, LARGE> {
    #[inline(always)]
    fn four<S: Simd>(&self, simd: S, quarter: usize) -> f32x16<S> {
        let lane = 4 * quarter;
        let first = self.one(simd, lane).combine(self.one(simd, lane + 1));
        first.combine(self.one(simd, lane + 2).combine(self.one(simd, lane + 3)))
    }

    #[inline(always)]
    fn one<S: Simd>(&self, simd: S, lane: usize) -> f32x4<S> {
        let low = usize::from(self.low[lane]);
        let first = if LARGE { (usize::from(self.high[lane]) << u16::BITS | low) & (HALVES - 2) } else { low };
        f32x4::from_slice(simd, self.halves[first..first + 2].as_flattened())
    }
}

/// Fills in the cells between rows of posts, and says whether none is void.
#[inline(always)]
fn fill(cells: &mut [[[f32; 2]; 2]], posts: &[f32], columns: usize) -> bool {
    let count = cells.len();
    let from = |first: usize| &posts[first..][..count];
    let (a, b, c, d) = (from(0), from(1), from(columns), from(columns + 1));
    for k in 0..count {
        cells[k] = [[a[k], b[k] - a[k]], [c[k] - a[k], (d[k] - c[k]) - (b[k] - a[k])]];
    }
    !posts.iter().fold(false, |void, post| void | post.is_nan())
}

/// How far each lane's radial has gone, in columns or rows, given the terms of its [`track`].
#[inline(always)]
fn along<S: Simd>(simd: S, [a, b, c]: &[[f32; LANES]; 3], km: f32) -> f32x16<S> {
    let (a, b, c) = (f32x16::load_array_ref(simd, a), f32x16::load_array_ref(simd, b), f32x16::load_array_ref(simd, c));
    a * km + (b + c * km) * (km * km)
}
