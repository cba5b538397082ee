//! One FCC chart, sampled every half kilometre as the FCC's CURVES program samples it.

use std::ops::RangeInclusive;

use fearless_simd::f64x8;
use fearless_simd::prelude::*;

use super::akima::{Band, Cubic, Surface, evaluate};
use super::tables::Row;

const STEP_KM: f64 = 0.5;
/// The samples that [`Chart::find_all`] looks at together, which fill a vector.
const WINDOW: usize = 8;

pub(super) struct Chart {
    pub(super) surface: Surface,
    pub(super) first_km: f64,
    pub(super) last_km: f64,
    count: usize,
    /// By band of heights, then by distance: each sample's field as a cubic across the band.
    samples: Vec<Cubic>,
    /// The same, by power.
    terms: [Vec<f64>; 4],
}

/// Where a field falls on a chart.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) enum Found {
    Above,
    At(f64),
    Below,
}

impl Chart {
    pub(super) fn new(rows: &[Row], span_km: RangeInclusive<f64>) -> Self {
        let (first_km, last_km) = span_km.into_inner();
        let surface = Surface::new(rows);
        let count = ((last_km - first_km) / STEP_KM) as usize + 1;
        let samples: Vec<Cubic> = (0..surface.bands() * count)
            .map(|i| surface.across(first_km + (i % count) as f64 * STEP_KM, i / count))
            .collect();
        let terms = [0, 1, 2, 3].map(|power| samples.iter().map(|cubic| cubic[power]).collect());
        Self { surface, first_km, last_km, count, samples, terms }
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

    /// The same answer to each of a run of like questions whose distance is still NaN. It stays so where the field is above
    /// the chart. `None` if one is below it.
    ///
    /// The stronger of a few samples are counted all at once, so there is nothing to guess until an answer leaves those.
    #[inline(always)]
    pub(super) fn find_all<S: Simd>(
        &self,
        simd: S,
        fields_dbu: &[f64],
        bands: &[Band],
        km: &mut [f64],
        mut hint: usize,
    ) -> Option<()> {
        let all = self.samples.len();
        let (a, b, c, d) = (&self.terms[0][..all], &self.terms[1][..all], &self.terms[2][..all], &self.terms[3][..all]);
        let mut first = self.window_around(hint);
        for ((&field_dbu, &band), km) in fields_dbu.iter().zip(bands).zip(km).filter(|(_, km)| km.is_nan()) {
            let at = band.index * self.count + first;
            let inner = f64x8::from_slice(simd, &c[at..at + WINDOW])
                + f64x8::from_slice(simd, &d[at..at + WINDOW]) * band.share;
            let outer = f64x8::from_slice(simd, &b[at..at + WINDOW]) + inner * band.share;
            let samples_dbu = f64x8::from_slice(simd, &a[at..at + WINDOW]) + outer * band.share;
            let stronger = samples_dbu.simd_ge(field_dbu).to_bitmask().trailing_ones() as usize;
            if (1..WINDOW).contains(&stronger) {
                let (near, far) = (samples_dbu.as_array()[stronger - 1], samples_dbu.as_array()[stronger]);
                let steps = (near - field_dbu) / (near - far);
                *km = self.first_km + (f64::from((first + stronger - 1) as u32) + steps) * STEP_KM;
            } else if first + stronger > 0 {
                hint = first + stronger.saturating_sub(1);
                match self.find(field_dbu, band, &mut hint) {
                    Found::At(found_km) => *km = found_km,
                    Found::Above => {}
                    Found::Below => return None,
                }
                first = self.window_around(hint);
            }
        }
        Some(())
    }

    #[inline(always)]
    fn window_around(&self, sample: usize) -> usize {
        sample.saturating_sub(WINDOW / 2 - 1).min(self.count - WINDOW)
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
