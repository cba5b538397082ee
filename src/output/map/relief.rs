//! The user's terrain, shaded as if lit from the north-west.

use std::io;

use geo::{Coord, Rect};
use rayon::prelude::*;

use super::png;
use super::scene::Scene;
use crate::geodesy::Position;
use crate::terrain::Terrain;

/// Along a picture's longer side. It is stretched smoothly, and only has to suggest the hills.
const MOST_PIXELS: f64 = 640.0;
/// Pixels finer than this share of the terrain's posts would show only the posts.
const FINEST_POSTS: f64 = 0.7;
/// Shading reads all the terrain in sight, so a window with more posts across than this gets none.
const MOST_POSTS_ACROSS: f64 = 16_000.0;
/// Past this, the terrain is freed after every few rows of squares, as no study needs so much of it at once.
const MOST_POSTS_KEPT: f64 = 4000.0;
const ROWS_OF_SQUARES: usize = 4;
/// Heights are read in squares of this many pixels a side, which keeps few blocks of a raster in use.
const SQUARE: usize = 32;
/// The terrain's spacing is looked for at this many points a side.
const PROBES: usize = 5;

const SHADES: u8 = 16;
const SHADOW: [u8; 3] = [62, 56, 44];
const DARKEST_OPACITY: u8 = 90;
/// The slope that gets three quarters of the darkest shade, in pixels of 1 km. Smaller pixels see steeper ground, as
/// the square root of their size.
const STEEP_AT_1_KM: f64 = 0.09;
/// A slope is shaded by this share of its steepness whichever way it faces, so that lit hillsides show too.
const AMBIENT: f64 = 0.35;

/// A picture of the window on a scene's plane, as a `data:` address. `None` where there is nothing to shade.
pub(crate) fn picture(terrain: &Terrain, scene: &Scene, window: Rect) -> io::Result<Option<String>> {
    let Some(raster) = Raster::over(terrain, scene, window) else { return Ok(None) };
    let shades = raster.shades(&raster.heights_m(terrain));
    if shades.iter().all(|shade| *shade == 0) {
        return Ok(None);
    }
    let [red, green, blue] = SHADOW;
    let palette: Vec<_> = (0..SHADES).map(|shade| [red, green, blue, DARKEST_OPACITY / (SHADES - 1) * shade]).collect();
    png::data_url(&shades, raster.columns, &palette).map(Some)
}

/// The pixels of a picture.
struct Raster<'a> {
    scene: &'a Scene,
    window: Rect,
    columns: usize,
    rows: usize,
    /// On the ground, in the middle.
    pixel_km: f64,
    /// The terrain's posts along the longer side.
    posts: f64,
}

impl<'a> Raster<'a> {
    fn over(terrain: &Terrain, scene: &'a Scene, window: Rect) -> Option<Self> {
        let mut raster = Self { scene, window, columns: PROBES, rows: PROBES, pixel_km: 0.0, posts: 0.0 };
        let probes = (0..PROBES * PROBES).map(|probe| raster.position(probe % PROBES, probe / PROBES));
        let spacing_km = probes.filter_map(|position| terrain.spacing_km(position)).reduce(f64::min)?;
        let longer = window.width().max(window.height());
        let ground_km = longer * scene.ground_km_per_km(window.center());
        raster.posts = ground_km / spacing_km;
        let across = (raster.posts / FINEST_POSTS).min(MOST_PIXELS);
        [raster.columns, raster.rows] =
            [window.width(), window.height()].map(|km| (across * km / longer).ceil() as usize);
        raster.pixel_km = ground_km / across;
        (raster.columns.min(raster.rows) > 1 && raster.posts <= MOST_POSTS_ACROSS).then_some(raster)
    }

    fn position(&self, column: usize, row: usize) -> Position {
        let (east, south) = ((column as f64 + 0.5) / self.columns as f64, (row as f64 + 0.5) / self.rows as f64);
        let Self { window, .. } = self;
        self.scene
            .unproject(Coord { x: window.min().x + east * window.width(), y: window.max().y - south * window.height() })
    }

    /// Row by row, and NaN where the terrain has none.
    fn heights_m(&self, terrain: &Terrain) -> Vec<f64> {
        let mut heights_m = vec![f64::NAN; self.columns * self.rows];
        let band = self.columns * SQUARE;
        for (heights_m, first) in heights_m.chunks_mut(band * ROWS_OF_SQUARES).zip((0..).step_by(ROWS_OF_SQUARES)) {
            let bands = heights_m.par_chunks_mut(band).enumerate();
            bands.for_each(|(place, heights_m)| self.read_band(terrain, (first + place) * SQUARE, heights_m));
            if self.posts > MOST_POSTS_KEPT {
                terrain.forget();
            }
        }
        heights_m
    }

    /// One row of squares, from the row of pixels `top` down.
    fn read_band(&self, terrain: &Terrain, top: usize, heights_m: &mut [f64]) {
        let rows = heights_m.len() / self.columns;
        for left in (0..self.columns).step_by(SQUARE) {
            let columns = left..(left + SQUARE).min(self.columns);
            let pixels: Vec<_> = (0..rows).flat_map(|row| columns.clone().map(move |column| (column, row))).collect();
            let positions: Vec<_> = pixels.iter().map(|&(column, row)| self.position(column, top + row)).collect();
            for ((column, row), height_m) in pixels.into_iter().zip(terrain.heights_to_show_m(&positions)) {
                heights_m[row * self.columns + column] = height_m.unwrap_or(f64::NAN);
            }
        }
    }

    fn shades(&self, heights_m: &[f64]) -> Vec<u8> {
        let steep_m = STEEP_AT_1_KM / self.pixel_km.sqrt() * self.pixel_km * 1000.0;
        let at =
            |column: usize, row: usize| heights_m[row.min(self.rows - 1) * self.columns + column.min(self.columns - 1)];
        let shade = |pixel: usize| {
            let (column, row) = (pixel % self.columns, pixel / self.columns);
            let east_m = (at(column.saturating_sub(1), row) - at(column + 1, row)) / 2.0;
            let south_m = (at(column, row.saturating_sub(1)) - at(column, row + 1)) / 2.0;
            let fall_m = (east_m + south_m) * std::f64::consts::FRAC_1_SQRT_2;
            // NaN becomes 0, which is clear.
            (((fall_m.max(0.0) + AMBIENT * east_m.hypot(south_m)) / steep_m).tanh() * f64::from(SHADES - 1)).round()
                as u8
        };
        (0..heights_m.len()).map(shade).collect()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_side_of_a_ridge_away_from_the_light_is_darkest() {
        let (scene, window) = (Scene::web(), Rect::new((0.0, 0.0), (9.0, 1.0)));
        let raster = Raster { scene: &scene, window, columns: 9, rows: 1, pixel_km: 1.0, posts: 9.0 };
        let shades = raster.shades(&[0.0, 0.0, 0.0, 80.0, 160.0, 80.0, 0.0, 0.0, f64::NAN]);
        let (flat, west, east, void) = (shades[0], shades[3], shades[5], shades[7]);
        assert!(flat == 0 && void == 0 && 0 < west && west < east, "{shades:?}");
    }
}
