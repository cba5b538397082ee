//! Heights at single points near one site, across rasters and their seams.

use std::sync::Arc;

use super::cache::Key;
use super::raster::Block;
use super::{Terrain, Tile};
use crate::atlas;
use crate::error::{Error, Result};
use crate::geodesy::Position;

/// Holds the blocks it has used, so that the cache's lock is taken once a block.
pub(super) struct Sampler<'a> {
    terrain: &'a Terrain,
    /// The rasters that may reach the site's surroundings, finest first.
    pub(super) rasters: Vec<usize>,
    held: Vec<(Key, Arc<Block>)>,
    latest: usize,
}

impl<'a> Sampler<'a> {
    pub(super) fn around(terrain: &'a Terrain, site: Position, radius_km: f64) -> Self {
        let (tall, wide) = site.extent_deg(radius_km);
        let near = |index: &usize| {
            let raster = &terrain.rasters[*index];
            let within = |at: f64, reach: f64, count: usize| at + reach >= -1.0 && at - reach <= count as f64;
            raster.projection.is_some()
                || raster.locate(site).is_some_and(|at| {
                    within(at.x, wide / raster.step.x.abs(), raster.columns)
                        && within(at.y, tall / raster.step.y.abs(), raster.rows)
                })
        };
        Self { terrain, rasters: (0..terrain.rasters.len()).filter(near).collect(), held: Vec::new(), latest: 0 }
    }

    pub(super) fn block(&mut self, key: Key) -> Result<&Block> {
        if self.held.get(self.latest).is_none_or(|held| held.0 != key) {
            self.latest = self.held.iter().position(|held| held.0 == key).unwrap_or(self.held.len());
            if self.latest == self.held.len() {
                self.held.push((key, self.terrain.cache.get(key, || self.terrain.rasters[key.0].decode(key.1))?));
            }
        }
        Ok(&self.held[self.latest].1)
    }

    /// A post and the next three of its cell, where all are in one block; else `None`.
    #[inline]
    fn cell_in_block(&mut self, index: usize, column: f64, row: f64) -> Result<Option<[f32; 4]>> {
        let raster = &self.terrain.rasters[index];
        let (x, y) = (column as u32, row as u32);
        let (wide, tall) = (raster.block.0 as u32, raster.block.1 as u32);
        let inside = column >= 0.0 && row >= 0.0 && x as usize + 1 < raster.columns && y as usize + 1 < raster.rows;
        if !inside || x % wide + 1 == wide || y % tall + 1 == tall {
            return Ok(None);
        }
        let block = self.block((index, (y / tall) as usize * raster.blocks_across() + (x / wide) as usize))?;
        let first = (y % tall) as usize * block.columns + (x % wide) as usize;
        Ok(Some([0, 1, block.columns, block.columns + 1].map(|offset| block.cells.get(first + offset))))
    }

    /// A raster's post, or its nearest if that lies outside. A void is NaN.
    fn post(&mut self, index: usize, column: f64, row: f64) -> Result<f32> {
        let raster = &self.terrain.rasters[index];
        let (x, y) = ((column as usize).min(raster.columns - 1), (row as usize).min(raster.rows - 1));
        let (wide, tall) = raster.block;
        let block = self.block((index, y / tall * raster.blocks_across() + x / wide))?;
        Ok(block.cells.get(y % tall * block.columns + x % wide))
    }

    /// As [`Self::post`], but a post beyond the edge comes from the raster next door.
    fn post_across_seam(&mut self, index: usize, column: f64, row: f64) -> Result<f32> {
        let raster = &self.terrain.rasters[index];
        if !raster.covers((column, row).into())
            && let Some(position) = raster.position(column, row)
            && let Some((_, height_m)) = self.nearest_post(position)?
        {
            return Ok(height_m);
        }
        self.post(index, column, row)
    }

    /// The nearest post that is not void, and where it is.
    pub(super) fn nearest_post(&mut self, position: Position) -> Result<Option<(Position, f32)>> {
        for place in 0..self.rasters.len() {
            let index = self.rasters[place];
            let raster = &self.terrain.rasters[index];
            let Some(at) = raster.locate(position).filter(|at| raster.covers(*at)) else { continue };
            let height_m = self.post(index, at.x.round(), at.y.round())?;
            if !height_m.is_nan() {
                return Ok(raster.position(at.x.round(), at.y.round()).map(|post| (post, height_m)));
            }
        }
        Ok(None)
    }

    /// The bilinear height from the first raster that has one, or `None` in a void on land.
    pub(super) fn height_m(&mut self, position: Position) -> Result<Option<f64>> {
        let mut covered = false;
        for place in 0..self.rasters.len() {
            let index = self.rasters[place];
            let raster = &self.terrain.rasters[index];
            let Some(at) = raster.locate(position).filter(|at| raster.covers(*at)) else { continue };
            covered = true;
            let (column, row) = (at.x.floor(), at.y.floor());
            let posts = match self.cell_in_block(index, column, row)? {
                Some(posts) => posts,
                None => {
                    let mut post = |east: f64, south: f64| self.post_across_seam(index, column + east, row + south);
                    [post(0.0, 0.0)?, post(1.0, 0.0)?, post(0.0, 1.0)?, post(1.0, 1.0)?]
                }
            };
            let [a, b, c, d] = posts.map(f64::from);
            let (x, y) = (at.x - column, at.y - row);
            let height_m = (a + (b - a) * x) * (1.0 - y) + (c + (d - c) * x) * y;
            if !height_m.is_nan() {
                return Ok(Some(height_m));
            }
        }
        // A void by the shore is the sea, where the base map draws the coast a little too far out.
        if !atlas::is_land(position) || (covered && atlas::near_shore(position)) {
            return Ok(Some(atlas::water_level_m(position)));
        }
        if covered {
            return Ok(None);
        }
        let (tile, Position { latitude, longitude }) = (Tile::at(position), position);
        Err(Error::MissingTerrain {
            station: "the site".to_owned(),
            latitude,
            longitude,
            tile: tile.to_string(),
            usgs_tile: tile.usgs_name(),
        })
    }
}
