//! The built-in base map. `scripts/build_atlas.py` makes the file and describes its layout.

use std::sync::LazyLock;

use geo::{Coord, Intersects, Polygon, Rect};

use super::area::{Area, bounds_of};
use crate::geodesy::longitude_near;

static FILE: &[u8] = include_bytes!("atlas.bin");
/// Coordinates are whole numbers of these steps, each about 11 m.
const STEPS_PER_DEGREE: f64 = 1e4;
/// A number is written seven bits to a byte, lowest first. The eighth bit says that another byte follows.
const DIGIT_BITS: u32 = 7;
const MORE: u8 = 1 << DIGIT_BITS;

pub(crate) static LAND: LazyLock<Vec<Feature>> = LazyLock::new(|| layer("land"));
/// States and territories by postal code, then other countries by name.
pub(crate) static REGIONS: LazyLock<Vec<Feature>> = LazyLock::new(|| layer("regions"));
pub(crate) static STATE_LINES: LazyLock<Vec<Feature>> = LazyLock::new(|| layer("state_lines"));
pub(crate) static COUNTY_LINES: LazyLock<Vec<Feature>> = LazyLock::new(|| layer("county_lines"));
pub(crate) static BORDERS: LazyLock<Vec<Feature>> = LazyLock::new(|| layer("borders"));
/// The borders and coasts of Canada and Mexico, as far as they lie near the United States.
pub(super) static OUTLINES: LazyLock<Vec<Feature>> = LazyLock::new(|| layer("outlines"));
/// The most populous first.
pub(crate) static PLACES: LazyLock<Vec<Feature>> = LazyLock::new(|| layer("places"));

/// A named set of rings, lines or points, in degrees.
pub(crate) struct Feature {
    pub(crate) name: &'static str,
    /// Of a place. 0 where it is not known.
    pub(crate) population: usize,
    pub(crate) paths: Vec<Vec<Coord>>,
}

impl Feature {
    /// Its rings that may enter a box, whose longitudes may run past the antimeridian.
    pub(crate) fn rings_in(&self, window: Rect) -> impl Iterator<Item = Polygon> {
        self.paths.iter().filter_map(move |ring| {
            let bounds = bounds_of(ring.iter().copied());
            let shift = Coord { x: longitude_near(bounds.center().x, window.center().x) - bounds.center().x, y: 0.0 };
            let enters = Rect::new(bounds.min() + shift, bounds.max() + shift).intersects(&window);
            enters.then(|| Polygon::new(ring.iter().map(|point| *point + shift).collect(), Vec::new()))
        })
    }
}

/// Features of rings, each a shape of its own.
pub(super) fn indexed(features: &[Feature]) -> Area {
    Area::new(features.iter().map(|feature| feature.paths.iter().map(Vec::as_slice)))
}

struct Cursor(&'static [u8]);

impl Cursor {
    fn unsigned(&mut self) -> usize {
        let length = self.0.iter().position(|byte| byte & MORE == 0).map_or(self.0.len(), |last| last + 1);
        let (digits, rest) = self.0.split_at(length);
        self.0 = rest;
        digits.iter().rev().fold(0, |value, byte| value << DIGIT_BITS | usize::from(byte & !MORE))
    }

    fn signed(&mut self) -> i64 {
        let zigzag = self.unsigned() as i64;
        (zigzag >> 1) ^ -(zigzag & 1)
    }

    fn bytes(&mut self) -> &'static [u8] {
        let length = self.unsigned();
        let (bytes, rest) = self.0.split_at(length);
        self.0 = rest;
        bytes
    }

    fn path(&mut self) -> Vec<Coord> {
        let (mut x, mut y) = (0, 0);
        let point = |cursor: &mut Self| (cursor.signed(), cursor.signed());
        (0..self.unsigned())
            .map(|_| {
                let step = point(self);
                (x, y) = (x + step.0, y + step.1);
                Coord { x: x as f64 / STEPS_PER_DEGREE, y: y as f64 / STEPS_PER_DEGREE }
            })
            .collect()
    }

    fn feature(&mut self) -> Feature {
        let name = std::str::from_utf8(self.bytes()).unwrap_or_default();
        Feature { name, population: self.unsigned(), paths: (0..self.unsigned()).map(|_| self.path()).collect() }
    }
}

fn layer(name: &str) -> Vec<Feature> {
    let mut file = Cursor(FILE);
    let found = (0..file.unsigned()).map(|_| (file.bytes(), file.bytes())).find(|layer| layer.0 == name.as_bytes());
    let mut layer = Cursor(found.unwrap_or_default().1);
    (0..layer.unsigned()).map(|_| layer.feature()).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_layer_is_there_in_under_four_megabytes() {
        assert!(FILE.len() <= 4_000_000);
        for layer in [&LAND, &REGIONS, &STATE_LINES, &COUNTY_LINES, &BORDERS, &OUTLINES, &PLACES] {
            assert!(layer.iter().any(|feature| !feature.paths.is_empty()));
        }
        assert_eq!(REGIONS.iter().filter(|region| region.name.len() == 2).count(), 56);
    }
}
