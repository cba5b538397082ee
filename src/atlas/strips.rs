//! Centres of population in strips of latitude, each from west to east. A strip is made ready when first asked about.

use std::fmt;
use std::ops::RangeInclusive;
use std::sync::OnceLock;

use geo::Rect;

use crate::error::{Error, Result};
use crate::geodesy::Position;

/// A strip is 3.5 km tall, so even a small contour's box wastes little of those that it meets.
const STRIPS_A_DEGREE: f64 = 32.0;

/// A point and its people.
pub(crate) type Centre = (Position, u32);

/// Gives the centres of one strip, by its place among the strips, from west to east.
type Reader = Box<dyn Fn(usize) -> Result<Vec<Centre>> + Send + Sync>;

pub(crate) struct Strips {
    /// The number of the southernmost, from the equator.
    first: i32,
    longitudes: RangeInclusive<f64>,
    strips: Vec<OnceLock<Result<Vec<Centre>>>>,
    read: Reader,
}

fn strip_at(latitude: f64) -> i32 {
    (latitude * STRIPS_A_DEGREE).floor() as i32
}

/// The number of the first strip, and each strip's centres in their given order.
pub(crate) fn cut(centres: &[Centre]) -> (i32, Vec<Vec<Centre>>) {
    let numbers = centres.iter().map(|centre| strip_at(centre.0.latitude));
    let Some((first, last)) = numbers.clone().min().zip(numbers.clone().max()) else { return (0, Vec::new()) };
    let mut strips = vec![Vec::new(); (last - first) as usize + 1];
    numbers.zip(centres).for_each(|(number, centre)| strips[(number - first) as usize].push(*centre));
    (first, strips)
}

pub(crate) fn west_to_east(mut centres: Vec<Centre>) -> Vec<Centre> {
    centres.sort_by(|a, b| a.0.longitude.total_cmp(&b.0.longitude));
    centres
}

impl Strips {
    pub(crate) fn of(centres: &[Centre]) -> Self {
        let (first, strips) = cut(centres);
        Self::lazy(first, strips.len(), -180.0..=180.0, Box::new(move |place| Ok(west_to_east(strips[place].clone()))))
    }

    /// No strip is read for a box that misses `longitudes`.
    pub(crate) fn lazy(first: i32, count: usize, longitudes: RangeInclusive<f64>, read: Reader) -> Self {
        Self { first, longitudes, strips: (0..count).map(|_| OnceLock::new()).collect(), read }
    }

    /// A strip that cannot be read has nobody, and [`Self::failure`] then says why.
    fn strip(&self, place: usize) -> &[Centre] {
        self.strips[place].get_or_init(|| (self.read)(place)).as_deref().unwrap_or_default()
    }

    pub(crate) fn failure(&self) -> Option<&Error> {
        self.strips.iter().find_map(|strip| strip.get()?.as_ref().err())
    }

    /// Reads every strip.
    pub(crate) fn all(&self) -> Result<Vec<Centre>> {
        let centres = (0..self.strips.len()).flat_map(|place| self.strip(place)).copied().collect();
        self.failure().cloned().map_or(Ok(centres), Err)
    }

    /// The centres in a box or on its edge. Its longitudes may run past the antimeridian.
    pub(super) fn within(&self, window: Rect) -> impl Iterator<Item = Centre> {
        let (low, high) = (window.min(), window.max());
        let place = |number: i32| (number.saturating_sub(self.first).max(0) as usize).min(self.strips.len());
        let places = place(strip_at(low.y))..place(strip_at(high.y).saturating_add(1));
        let spans = [0.0, 360.0, -360.0].into_iter().map(move |turn| (low.x + turn, high.x + turn));
        let spans = spans.filter(|(west, east)| west <= self.longitudes.end() && east >= self.longitudes.start());
        let runs = spans.flat_map(move |(west, east)| {
            places.clone().map(move |place| {
                let strip = self.strip(place);
                let from_west = &strip[strip.partition_point(|centre| centre.0.longitude < west)..];
                &from_west[..from_west.partition_point(|centre| centre.0.longitude <= east)]
            })
        });
        runs.flatten().copied().filter(move |centre| (low.y..=high.y).contains(&centre.0.latitude))
    }
}

impl fmt::Debug for Strips {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Strips").field("first", &self.first).field("count", &self.strips.len()).finish_non_exhaustive()
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;

    proptest! {
        #![proptest_config(crate::testing::seeded(40))]

        /// Everything is on a lattice, so that centres fall on the edges of boxes and of strips.
        #[test]
        fn a_box_across_the_antimeridian_holds_what_testing_each_centre_finds(
            points in prop::collection::vec((-20..20, -20..20), 200),
            (south, west, tall, wide) in (-25..25, -25..25, 0..30, 0..30),
        ) {
            let degrees = |steps: i32| f64::from(steps) / 64.0;
            let centres = (0..).zip(&points).map(|(id, (y, x))| (Position::wrapped(degrees(*y), 180.0 + degrees(*x)), id));
            let strips = Strips::of(&Vec::from_iter(centres));
            let is_inside = |(y, x): &(i32, i32)| (south..=south + tall).contains(y) && (west..=west + wide).contains(x);
            let expected = Vec::from_iter((0..).zip(&points).filter(|point| is_inside(point.1)).map(|point| point.0));
            for meridian in [180.0, -180.0] {
                let corner = |y, x| (meridian + degrees(x), degrees(y));
                let window = Rect::new(corner(south, west), corner(south + tall, west + wide));
                let mut found = Vec::from_iter(strips.within(window).map(|centre| centre.1));
                found.sort_unstable();
                prop_assert_eq!(&found, &expected);
            }
        }
    }
}
