//! Heights for pictures, which decide nothing.

use super::sampler::Sampler;
use super::{POINT_REACH_KM, Terrain};
use crate::geodesy::Position;

impl Terrain {
    /// The heights at some points that lie near each other. A picture leaves a gap wherever a height cannot be had.
    pub(crate) fn heights_to_show_m(&self, positions: &[Position]) -> Vec<Option<f64>> {
        let Some(&middle) = positions.get(positions.len() / 2) else { return Vec::new() };
        let reach_km = positions.iter().map(|position| position.distance_km(middle)).fold(POINT_REACH_KM, f64::max);
        let mut sampler = Sampler::around(&self.mosaic, middle, reach_km);
        if sampler.rasters.is_empty() {
            return vec![None; positions.len()];
        }
        positions.iter().map(|position| sampler.height_m(*position).ok().flatten()).collect()
    }
}
