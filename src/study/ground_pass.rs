//! One pass over the ground for many stations, in an order that decodes little terrain twice and holds little at once.

use rayon::prelude::*;

use super::Study;
use crate::contour::Facility;
use crate::error::{Result, in_order};

/// The most stations that one thread takes at a time.
const STATIONS_A_TASK: usize = 32;
/// Terrain that fits the cache is taken in belts of this many meridians, and freed after each.
const BELT_DEG: i32 = 12;

/// The nearest corner of the one-degree tiles, up one meridian and down the next. Its sites need only those four tiles.
fn corner(facility: &Facility) -> (i32, i32) {
    let position = facility.station.position;
    let (meridian, parallel) = (position.longitude.round() as i32, position.latitude.round() as i32);
    (meridian, if meridian % 2 == 0 { parallel } else { -parallel })
}

impl Study {
    /// Visits some records by their places, having read the heights of those that `wants_heights` marks.
    pub(super) fn over_the_ground<T: Send>(
        &self,
        mut stations: Vec<usize>,
        wants_heights: &[bool],
        visit: impl Fn(usize) -> Result<Option<T>> + Sync,
    ) -> Result<Vec<T>> {
        let terrain = self.options.terrain.as_deref();
        let large = terrain.filter(|terrain| terrain.outgrows_cache());
        let batch = |index: &usize| {
            let (meridian, along) = corner(&self.facilities[*index]);
            if large.is_some() { (meridian, along) } else { (meridian.div_euclid(BELT_DEG), 0) }
        };
        stations.sort_by_cached_key(|index| corner(&self.facilities[*index]));
        let (mut found, tick) = (Vec::new(), self.stage("Reading terrain", stations.len()));
        for together in stations.chunk_by(|a, b| batch(a) == batch(b)) {
            if let Some(terrain) = large {
                let wanted = together.iter().filter(|index| wants_heights[**index]);
                terrain.decode_around(wanted.map(|index| self.facilities[*index].station.position));
            }
            let each = together.par_iter().with_max_len(STATIONS_A_TASK).inspect(|_| tick()).map(|&index| {
                // A failure is kept, and reported if the heights are used.
                _ = wants_heights[index].then(|| self.facilities[index].heights());
                visit(index)
            });
            found.extend(in_order(each)?.into_iter().flatten());
            if let Some(terrain) = terrain.filter(|_| large.is_none()) {
                terrain.forget();
            }
        }
        Ok(found)
    }
}
