//! One FCC chart, sampled every half kilometre as the FCC's CURVES program samples it.

use std::ops::RangeInclusive;

use fearless_simd::f64x8;
use fearless_simd::prelude::*;

use super::akima::{Band, Bands, Cubic, Surface, evaluate};
use super::tables::Row;

const STEP_KM: f64 = 0.5;
/// The radials that [`Chart::find_together`] takes, which fill a vector.
pub(super) const TOGETHER: usize = 8;

pub(super) struct Chart {
    pub(super) surface: Surface,
    pub(super) first_km: f64,
    pub(super) last_km: f64,
    count: usize,
    /// By band of heights, then by distance: each sample's field as a cubic across the band.
    samples: Vec<Cubic>,
}

/// Where a field falls on a chart.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) enum Found {
    Above,
    At(f64),
    Below,
}

/// The same of several fields.
pub(super) enum FoundAll<S: Simd> {
    Above,
    At(f64x8<S>),
    /// Some are off the chart, so each must be sought alone.
    Unlike,
}

impl Chart {
    pub(super) fn new(rows: &[Row], span_km: RangeInclusive<f64>) -> Self {
        let (first_km, last_km) = span_km.into_inner();
        let surface = Surface::new(rows);
        let count = ((last_km - first_km) / STEP_KM) as usize + 1;
        let samples: Vec<Cubic> = (0..surface.bands() * count)
            .map(|i| surface.across(first_km + (i % count) as f64 * STEP_KM, i / count))
            .collect();
        Self { surface, first_km, last_km, count, samples }
    }

    /// The distance to a field from 1 kW.
    ///
    /// Each sample is weaker than the last, so the search may start anywhere. It starts at
    /// `hint`, where the last one ended, and steps along the local slope: neighbouring radials
    /// have like answers, so one or two looks usually do. [`Self::find_stepwise`] is its twin.
    #[inline(always)]
    pub(super) fn find(&self, field_dbu: f64, band: Band, hint: &mut usize) -> Found {
        let samples = &self.samples[band.index * self.count..][..self.count];
        let (mut low, mut high) = (0, self.count - 2);
        let mut i = (*hint).min(high);
        loop {
            let (near, far) = (evaluate(&samples[i], band.share), evaluate(&samples[i + 1], band.share));
            let steps = (near - field_dbu) / (near - far);
            *hint = i;
            if field_dbu > near {
                if i == 0 {
                    return Found::Above;
                }
                high = i - 1;
            } else if field_dbu < far {
                if i == self.count - 2 {
                    return Found::Below;
                }
                low = i + 1;
            } else {
                return Found::At(self.first_km + (i as f64 + steps) * STEP_KM);
            }
            i = ((i as f64 + steps) as u32 as usize).min(high).max(low);
        }
    }

    /// The same answers for several radials in one band of heights, which have like distances. It steps in to a sample
    /// that all of them pass, and then out until the last has ended.
    #[inline(always)]
    pub(super) fn find_together<S: Simd>(
        &self,
        fields_dbu: f64x8<S>,
        bands: Bands<S>,
        hint: &mut usize,
    ) -> FoundAll<S> {
        let samples = &self.samples[bands.index * self.count..][..self.count];
        let (mut i, mut near) = (*hint, bands.evaluate(&samples[*hint]));
        while near.simd_lt(fields_dbu).any_true() {
            if i == 0 {
                *hint = 0;
                return if near.simd_lt(fields_dbu).all_true() { FoundAll::Above } else { FoundAll::Unlike };
            }
            i -= 1;
            near = bands.evaluate(&samples[i]);
        }
        let mut steps = f64x8::splat(near.simd, f64::from(i as u32));
        let (mut last, mut going) = ([near, near, steps], near.simd_ge(fields_dbu));
        for sample in &samples[i + 1..] {
            let far = bands.evaluate(sample);
            last = [going.select(near, last[0]), going.select(far, last[1]), going.select(steps, last[2])];
            (near, steps, going) = (far, steps + 1.0, far.simd_ge(fields_dbu));
            if !going.any_true() {
                let [near, far, steps] = last;
                *hint = steps.as_array()[TOGETHER - 1] as u32 as usize;
                return FoundAll::At((steps + (near - fields_dbu) / (near - far)) * STEP_KM + self.first_km);
            }
        }
        FoundAll::Unlike
    }

    /// The inverse of [`Self::find`]: the field that it places at a distance on the chart.
    #[inline(always)]
    pub(super) fn field_placed_at(&self, distance_km: f64, height_m: f64) -> f64 {
        let band = self.surface.band(height_m);
        let steps = (distance_km.max(self.first_km).min(self.last_km) - self.first_km) / STEP_KM;
        let i = (steps as u32 as usize).min(self.count - 2);
        let sample = |i: usize| evaluate(&self.samples[band.index * self.count + i], band.share);
        let (near, far) = (sample(i), sample(i + 1));
        near + (far - near) * (steps - i as f64)
    }

    /// The same answer as [`Self::find`] the plain way: interpolate each sample in turn until one is weaker.
    pub(super) fn find_stepwise(&self, field_dbu: f64, height_m: f64) -> Found {
        let mut near = self.surface.field_dbu(self.first_km, height_m);
        if field_dbu > near {
            return Found::Above;
        }
        for i in 1..self.count {
            let km = self.first_km + i as f64 * STEP_KM;
            let far = self.surface.field_dbu(km, height_m);
            if far <= field_dbu {
                return Found::At(km - STEP_KM * (field_dbu - far) / (near - far));
            }
            near = far;
        }
        Found::Below
    }
}
