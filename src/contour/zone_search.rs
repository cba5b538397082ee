//! The search for the point where an interference zone comes nearest the ground.
//!
//! A polar grid finds each dip, and each dip that could be the lowest is then closed in on.

use std::f64::consts::TAU;
use std::ops::RangeInclusive;

use super::ground::Probe;
use super::zone::{InterferenceZone, ZonePoint};
use crate::error::Result;

const FULL_CIRCLE_DEG: f64 = 360.0;
/// The grid has this many points from one post of the terrain to the next, so that no knoll falls between them.
const POINTS_A_POST: f64 = 3.0;
/// Its radials are a multiple of this, so that they take in a pattern's usual azimuths.
const RADIALS_A_ROUND: f64 = 36.0;
const ROUNDS: RangeInclusive<f64> = 1.0..=40.0;
const RINGS: RangeInclusive<f64> = 16.0..=400.0;
/// So many of the lowest dips are closed in on.
const MOST_DIPS: usize = 48;
/// Closing in first tries so many points each way, so many to a step of the grid.
const TRIES: RangeInclusive<i32> = -6..=6;
const TRIES_A_STEP: f64 = 3.0;
/// It then halves its stride until that is this short.
const FINEST_STEP_M: f64 = 0.05;
/// It follows a valley out of its window up to so many times, while that gains this much.
const MOST_MOVES: usize = 4;
const WORTH_MOVING_M: f64 = 0.01;

struct Grid {
    azimuths_deg: Vec<f64>,
    /// Shares of the zone's radius.
    rings: Vec<f64>,
    /// The widest steps between those.
    step: (f64, f64),
}

impl Grid {
    fn over(zone: &InterferenceZone) -> Self {
        let underside = zone.elevation_pattern.underside();
        let points_out = zone.widest_m() * POINTS_A_POST / zone.ground.spacing_m();
        let count = |wanted: f64, range: RangeInclusive<f64>| wanted.ceil().clamp(*range.start(), *range.end());
        let (radials, rings) =
            (RADIALS_A_ROUND * count(TAU * points_out / RADIALS_A_ROUND, ROUNDS), count(points_out, RINGS));
        let tabulated = zone.azimuth_pattern.iter().flat_map(|pattern| pattern.points()).map(|point| point.0);
        let azimuths = (0..radials as usize).map(|radial| radial as f64 * FULL_CIRCLE_DEG / radials);
        let outs = (0..=rings as usize).map(|ring| underside.reach() * (ring as f64 / rings));
        Self {
            azimuths_deg: in_order(azimuths.chain(tabulated)),
            rings: in_order(outs.chain(underside.landmarks.iter().copied())),
            step: (FULL_CIRCLE_DEG / radials, underside.reach() / rings),
        }
    }

    /// The places of the points around one, ring by ring.
    fn around(&self, place: usize) -> impl Iterator<Item = usize> {
        let radials = self.azimuths_deg.len();
        let (ring, radial) = (place / radials, place % radials);
        let rings = ring.saturating_sub(1)..self.rings.len().min(ring + 2);
        rings.flat_map(move |ring| [radials - 1, 0, 1].map(|turn| ring * radials + (radial + turn) % radials))
    }

    /// The points that are lower than all around them, lowest first, each with the least that it might fall to.
    fn dips(&self, points: &[ZonePoint]) -> Vec<(ZonePoint, f64)> {
        let dip = |(place, point): (usize, &ZonePoint)| {
            let mut highest_m = point.clearance_m;
            for other in self.around(place) {
                // Of points that are level with each other, the first stands for all.
                if (points[other].clearance_m, other) < (point.clearance_m, place) {
                    return None;
                }
                highest_m = highest_m.max(points[other].clearance_m);
            }
            Some((*point, point.clearance_m - (highest_m - point.clearance_m)))
        };
        let mut dips: Vec<_> = points.iter().enumerate().filter_map(dip).collect();
        dips.sort_by(|a, b| a.0.clearance_m.total_cmp(&b.0.clearance_m));
        dips.truncate(MOST_DIPS);
        dips
    }
}

fn in_order(values: impl Iterator<Item = f64>) -> Vec<f64> {
    let mut values: Vec<f64> = values.collect();
    values.sort_by(f64::total_cmp);
    values.dedup();
    values
}

impl InterferenceZone {
    /// Where it comes nearest the ground, or goes furthest under it. `None` if it is boundless.
    pub(crate) fn lowest(&self) -> Result<Option<ZonePoint>> {
        (!self.is_boundless()).then(|| self.search(None)).transpose()
    }

    /// Whether it stays at least so high above the ground.
    pub(crate) fn clears(&self, height_m: f64) -> Result<bool> {
        Ok(!self.is_boundless() && self.search(Some(height_m))?.clearance_m >= height_m)
    }

    /// With `enough_m`, it does no more than tell whether any point is lower than that.
    fn search(&self, enough_m: Option<f64>) -> Result<ZonePoint> {
        let (grid, mut ground_m) = (Grid::over(self), self.ground.probe(self.widest_m()));
        let settles = |point: ZonePoint| enough_m.is_some_and(|m| point.clearance_m < m);
        let mut points = Vec::with_capacity(grid.rings.len() * grid.azimuths_deg.len());
        for out in &grid.rings {
            for azimuth_deg in &grid.azimuths_deg {
                let point = self.underside_at(&mut ground_m, *azimuth_deg, *out)?;
                if settles(point) {
                    return Ok(point);
                }
                points.push(point);
            }
        }
        let mut lowest = points[0];
        for (dip, least_m) in grid.dips(&points) {
            let could_matter = least_m <= enough_m.unwrap_or(lowest.clearance_m) && !settles(lowest);
            let bottom = if could_matter { self.close_in(&mut ground_m, dip, grid.step)? } else { dip };
            lowest = if bottom.clearance_m < lowest.clearance_m { bottom } else { lowest };
        }
        Ok(lowest)
    }

    /// Finds the lowest point on each azimuth that it tries, and so can follow a valley that runs aslant.
    fn close_in(&self, ground_m: &mut Probe<'_>, mut best: ZonePoint, grid_step: (f64, f64)) -> Result<ZonePoint> {
        let (reach, widest_m) = (self.elevation_pattern.underside().reach(), self.widest_m());
        let (finest_deg, finest_out) = ((FINEST_STEP_M / widest_m).to_degrees(), reach * FINEST_STEP_M / widest_m);
        for _ in 0..MOST_MOVES {
            let from = best;
            best = lowest_along(from.azimuth_deg, (grid_step.0, finest_deg), |azimuth_deg| {
                lowest_along(from.out, (grid_step.1, finest_out), |out| {
                    self.underside_at(ground_m, azimuth_deg.rem_euclid(FULL_CIRCLE_DEG), out.clamp(0.0, reach))
                })
            })?;
            let steps = ((best.azimuth_deg - from.azimuth_deg) / grid_step.0, (best.out - from.out) / grid_step.1);
            if steps.0.abs().max(steps.1.abs()) < 1.0 || from.clearance_m - best.clearance_m < WORTH_MOVING_M {
                break;
            }
        }
        Ok(best)
    }
}

/// The lowest of the points that `at` gives around `middle`, which is kept if none is lower.
fn lowest_along(
    middle: f64,
    (grid_step, finest): (f64, f64),
    mut at: impl FnMut(f64) -> Result<ZonePoint>,
) -> Result<ZonePoint> {
    let (mut best, mut stride) = ((middle, at(middle)?), grid_step / TRIES_A_STEP);
    let mut tries = TRIES;
    loop {
        let from = best.0;
        for place in tries.filter(|step| *step != 0).map(|step| from + f64::from(step) * stride) {
            let point = at(place)?;
            if point.clearance_m < best.1.clearance_m - f64::from(f32::EPSILON) {
                best = (place, point);
            }
        }
        if stride <= finest {
            return Ok(best.1);
        }
        (tries, stride) = (-1..=1, stride / 2.0);
    }
}
