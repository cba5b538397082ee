//! Akima's bivariate interpolation (ACM Algorithm 474), which the FCC uses on its charts.

use fearless_simd::f64x8;
use fearless_simd::prelude::*;

use super::tables::{HEIGHTS_M, Row};
use crate::units::{KM_PER_MILE, METRES_PER_FOOT};

/// Every height of the tables is a multiple of 50 feet, and every distance nearly one of a mile.
const HEIGHT_STEP_M: f64 = 50.0 * METRES_PER_FOOT;
const DISTANCE_STEP_KM: f64 = KM_PER_MILE;
/// Slopes that change by less than this on both sides of a node are straight, and weigh alike.
const STRAIGHT: f64 = 1e-7;

/// The value at a grid node, and its derivatives: `[z, dz/d distance, dz/d height, cross]`.
type Node = [f64; 4];
const VALUE: usize = 0;
const BY_DISTANCE: usize = 1;
const BY_HEIGHT: usize = 2;

/// A cubic in the share of the way across a cell, lowest power first.
pub(super) type Cubic = [f64; 4];

/// Field against distance and height: one bicubic patch a cell.
pub(super) struct Surface {
    distances_km: Axis,
    heights_m: Axis,
    /// By distance, then height: the cubics in height that multiply each power of distance.
    patches: Vec<[Cubic; 4]>,
}

/// A height as the surface sees it: which band it is in, and how far across.
#[derive(Debug, Clone, Copy)]
pub(super) struct Band {
    pub(super) index: usize,
    pub(super) share: f64,
}

/// Several heights in one band.
#[derive(Clone, Copy)]
pub(super) struct Bands<S: Simd> {
    pub(super) index: usize,
    shares: f64x8<S>,
}

impl<S: Simd> Bands<S> {
    #[inline(always)]
    pub(super) fn evaluate(self, c: &Cubic) -> f64x8<S> {
        ((self.shares * c[3] + c[2]) * self.shares + c[1]) * self.shares + c[0]
    }
}

#[inline]
pub(super) fn evaluate(c: &Cubic, t: f64) -> f64 {
    c[0] + t * (c[1] + t * (c[2] + t * c[3]))
}

impl Surface {
    pub(super) fn new(rows: &[Row]) -> Self {
        let mut distances_km: Vec<f64> = rows.iter().map(|row| row.0).collect();
        let mut heights_m = HEIGHTS_M.to_vec();
        let nodes = nodes(rows, &distances_km);
        // An extra node past each edge serves the samples that fall just off the table.
        let by_height: Vec<_> =
            transposed(&nodes).iter().map(|line| widened(line, &distances_km, BY_DISTANCE)).collect();
        let nodes: Vec<_> = transposed(&by_height).iter().map(|line| widened(line, &heights_m, BY_HEIGHT)).collect();
        for axis in [&mut distances_km, &mut heights_m] {
            let n = axis.len();
            axis.push(axis[n - 1] + axis[n - 2] - axis[n - 3]);
            axis.insert(0, axis[0] - (axis[2] - axis[1]));
        }
        let mut patches = Vec::new();
        for (i, x) in distances_km.windows(2).enumerate() {
            for (j, y) in heights_m.windows(2).enumerate() {
                let corners = [i, i + 1].map(|i| [nodes[i][j], nodes[i][j + 1]]);
                patches.push(patch(corners, x[1] - x[0], y[1] - y[0]));
            }
        }
        let distances_km = Axis::new(&distances_km, DISTANCE_STEP_KM);
        Self { distances_km, heights_m: Axis::new(&heights_m, HEIGHT_STEP_M), patches }
    }

    pub(super) fn bands(&self) -> usize {
        self.heights_m.cells.len()
    }

    #[inline]
    pub(super) fn band(&self, height_m: f64) -> Band {
        self.heights_m.locate(height_m)
    }

    /// `None` unless all are in one band.
    #[inline(always)]
    pub(super) fn bands_of<S: Simd>(&self, heights_m: f64x8<S>) -> Option<Bands<S>> {
        let index = self.band(heights_m.reduce_min()).index;
        let (start_m, per_m) = self.heights_m.cells[index];
        let bands = Bands { index, shares: (heights_m - start_m) * per_m };
        if self.band(heights_m.reduce_max()).index == index { Some(bands) } else { None }
    }

    /// The field at one distance, as a cubic across one band of heights.
    #[inline(always)]
    pub(super) fn across(&self, distance_km: f64, band: usize) -> Cubic {
        let Band { index, share } = self.distances_km.locate(distance_km);
        let patch = &self.patches[index * self.bands() + band];
        let power = |k: usize| evaluate(&[patch[0][k], patch[1][k], patch[2][k], patch[3][k]], share);
        [power(0), power(1), power(2), power(3)]
    }

    #[inline(always)]
    pub(super) fn field_dbu(&self, distance_km: f64, height_m: f64) -> f64 {
        let band = self.band(height_m);
        evaluate(&self.across(distance_km, band.index), band.share)
    }
}

/// An axis whose nodes fall on multiples of one step, so that a table finds a value's cell without a search.
struct Axis {
    /// Each cell's start, and the inverse of its width.
    cells: Vec<(f64, f64)>,
    per_step: f64,
    cell_of_step: Vec<u8>,
}

impl Axis {
    fn new(nodes: &[f64], step: f64) -> Self {
        let inner = &nodes[1..nodes.len() - 1];
        let cell_at = |steps: usize| inner.iter().filter(|node| **node < (steps as f64 + 0.5) * step).count() as u8;
        Self {
            cells: nodes.windows(2).map(|pair| (pair[0], 1.0 / (pair[1] - pair[0]))).collect(),
            per_step: 1.0 / step,
            cell_of_step: (0..=(nodes[nodes.len() - 1] / step) as usize).map(cell_at).collect(),
        }
    }

    #[inline]
    fn locate(&self, value: f64) -> Band {
        let index =
            usize::from(self.cell_of_step[((value * self.per_step) as u32 as usize).min(self.cell_of_step.len() - 1)]);
        Band { index, share: (value - self.cells[index].0) * self.cells[index].1 }
    }
}

/// The bicubic of one cell, from its lower and upper nodes at the near distance and at the far one.
fn patch([near, far]: [[Node; 2]; 2], wide_km: f64, tall_m: f64) -> [Cubic; 4] {
    let along_height = |[low, high]: [Node; 2], part: usize| {
        hermite(low[part], high[part], low[part + BY_HEIGHT], high[part + BY_HEIGHT], tall_m)
    };
    let (z0, z1) = (along_height(near, VALUE), along_height(far, VALUE));
    let (d0, d1) = (along_height(near, BY_DISTANCE), along_height(far, BY_DISTANCE));
    let by_power = [0, 1, 2, 3].map(|k| hermite(z0[k], z1[k], d0[k], d1[k], wide_km));
    [0, 1, 2, 3].map(|power| by_power.map(|cubic| cubic[power]))
}

/// The cubic with these values and derivatives at the two ends of a cell.
fn hermite(z0: f64, z1: f64, d0: f64, d1: f64, width: f64) -> Cubic {
    let (rise, d0, d1) = (z1 - z0, d0 * width, d1 * width);
    [z0, d0, 3.0 * rise - 2.0 * d0 - d1, d0 + d1 - 2.0 * rise]
}

fn transposed<T: Copy>(grid: &[Vec<T>]) -> Vec<Vec<T>> {
    (0..grid[0].len()).map(|j| grid.iter().map(|line| line[j]).collect()).collect()
}

fn slopes(values: &[f64], axis: &[f64]) -> Vec<f64> {
    values.windows(2).zip(axis.windows(2)).map(|(z, x)| (z[1] - z[0]) / (x[1] - x[0])).collect()
}

/// One more value at each end, by linear extrapolation.
fn extended(values: &[f64]) -> Vec<f64> {
    let n = values.len();
    [&[2.0 * values[0] - values[1]], values, &[2.0 * values[n - 1] - values[n - 2]]].concat()
}

/// Each node's derivative along a line, and the weights it gave the slopes before and after it.
fn derivatives(values: &[f64], axis: &[f64]) -> Vec<(f64, [f64; 2])> {
    let weigh = |m: &[f64]| {
        let (a, b) = ((m[3] - m[2]).abs(), (m[1] - m[0]).abs());
        let weights = if a + b < STRAIGHT { [0.5, 0.5] } else { [a / (a + b), b / (a + b)] };
        (weights[0] * m[1] + weights[1] * m[2], weights)
    };
    extended(&extended(&slopes(values, axis))).windows(4).map(weigh).collect()
}

fn nodes(rows: &[Row], distances_km: &[f64]) -> Vec<Vec<Node>> {
    let z: Vec<Vec<f64>> = rows.iter().map(|row| row.1.to_vec()).collect();
    let by_distance: Vec<_> = transposed(&z).iter().map(|line| derivatives(line, distances_km)).collect();
    let by_height: Vec<_> = z.iter().map(|line| derivatives(line, &HEIGHTS_M)).collect();
    let rises: Vec<_> = z.iter().map(|line| extended(&slopes(line, &HEIGHTS_M))).collect();
    let mixed: Vec<_> = transposed(&rises).iter().map(|line| extended(&slopes(line, distances_km))).collect();
    let node = |i: usize, j: usize| {
        let ((dx, wx), (dy, wy)) = (by_distance[j][i], by_height[i][j]);
        let cross = [(0, 0), (0, 1), (1, 0), (1, 1)].iter().map(|&(a, b)| wx[a] * wy[b] * mixed[j + b][i + a]).sum();
        [z[i][j], dx, dy, cross]
    };
    (0..z.len()).map(|i| (0..HEIGHTS_M.len()).map(|j| node(i, j)).collect()).collect()
}

/// A line of nodes with one more at each end. `along` says which derivative runs along it.
fn widened(line: &[Node], axis: &[f64], along: usize) -> Vec<Node> {
    let beyond = |[last, before, third]: [usize; 3]| {
        // The widths are signed, so one formula serves both ends.
        let (w0, w1) = (axis[last] - axis[before], axis[before] - axis[third]);
        let (m0, m1) =
            ((line[last][VALUE] - line[before][VALUE]) / w0, (line[before][VALUE] - line[third][VALUE]) / w1);
        // The two slopes beyond the end carry on the trend of the last two, and the algorithm weighs them by width.
        let (near, far) = (2.0 * m0 - m1, 3.0 * m0 - 2.0 * m1);
        let (p, q) = (1.0 / w0, 1.0 / w1);
        let u = q * (3.0 * p + q);
        let v = 2.0 * p * (p - q) + u;
        let mut node = [0, 1, 2, 3].map(|k| 2.0 * line[last][k] - line[before][k]);
        node[VALUE] = line[last][VALUE] + near * w1;
        node[along] = (v * far + u * near) / (u + v);
        node
    };
    let n = line.len();
    [&[beyond([0, 1, 2])], line, &[beyond([n - 1, n - 2, n - 3])]].concat()
}
