//! Heights at single points near one site, across rasters and their seams.

use std::sync::Arc;

use super::block::Block;
use super::cache::Key;
use super::layout::{Extent, Layout};
use super::mosaic::Mosaic;
use super::tile::Tile;
use crate::atlas;
use crate::error::{Error, Result};
use crate::geodesy::Position;

/// Holds the blocks it has used, so that the cache's lock is taken once a block.
pub(super) struct Sampler<'a> {
    mosaic: &'a Mosaic,
    /// The rasters that may reach the site's surroundings, finest first.
    pub(super) rasters: Vec<usize>,
    held: Vec<(Key, Arc<Block>)>,
    latest: usize,
}

impl<'a> Sampler<'a> {
    pub(super) fn around(mosaic: &'a Mosaic, site: Position, radius_km: f64) -> Self {
        let (tall, wide) = site.extent_deg(radius_km);
        let near = |index: &usize| {
            let layout = &mosaic.rasters[*index].layout;
            let within = |at: f64, reach: f64, count: usize| at + reach >= -1.0 && at - reach <= count as f64;
            layout.projection.is_some()
                || layout.locate(site).is_some_and(|at| {
                    within(at.x, wide / layout.step.x.abs(), layout.columns)
                        && within(at.y, tall / layout.step.y.abs(), layout.rows)
                })
        };
        Self { mosaic, rasters: (0..mosaic.rasters.len()).filter(near).collect(), held: Vec::new(), latest: 0 }
    }

    fn layout(&self, index: usize) -> &'a Layout {
        &self.mosaic.rasters[index].layout
    }

    #[inline]
    fn block(&mut self, key: Key) -> Result<&Block> {
        if self.held.get(self.latest).is_none_or(|held| held.0 != key) {
            self.latest = self.held.iter().position(|held| held.0 == key).unwrap_or(self.held.len());
            if self.latest == self.held.len() {
                self.held.push((key, self.mosaic.block(key)?));
            }
        }
        Ok(&self.held[self.latest].1)
    }

    /// A post and the next three of its cell, where all are in one block; else `None`.
    #[inline]
    fn cell_in_block(&mut self, index: usize, column: f64, row: f64) -> Result<Option<[f32; 4]>> {
        let layout = self.layout(index);
        let (x, y) = (column as u32, row as u32);
        let (wide, tall) = (layout.block_columns as u32, layout.block_rows as u32);
        let inside = column >= 0.0 && row >= 0.0 && x as usize + 1 < layout.columns && y as usize + 1 < layout.rows;
        if !inside || x % wide + 1 == wide || y % tall + 1 == tall {
            return Ok(None);
        }
        let block = self.block((index, (y / tall) as usize * layout.blocks_across() + (x / wide) as usize))?;
        let first = (y % tall) as usize * block.columns + (x % wide) as usize;
        let (cells, below) = (&block.cells, first + block.columns);
        Ok(Some([cells.get(first), cells.get(first + 1), cells.get(below), cells.get(below + 1)]))
    }

    /// A raster's post, or its nearest if that lies outside. A void is NaN.
    fn post(&mut self, index: usize, column: f64, row: f64) -> Result<f32> {
        let layout = self.layout(index);
        let (x, y) = ((column as usize).min(layout.columns - 1), (row as usize).min(layout.rows - 1));
        let block = self.block((index, layout.block_at(x, y)))?;
        Ok(block.cells.get(y % layout.block_rows * block.columns + x % layout.block_columns))
    }

    /// A rectangle of a raster's posts, row by row. A void is NaN.
    pub(super) fn posts(&mut self, index: usize, extent: Extent) -> Result<Vec<f32>> {
        let (layout, right) = (self.layout(index), extent.left + extent.columns);
        let (mut posts, bottom) = (vec![0.0; extent.columns * extent.rows], extent.top + extent.rows);
        for top in (extent.top - extent.top % layout.block_rows..bottom).step_by(layout.block_rows) {
            for left in (extent.left - extent.left % layout.block_columns..right).step_by(layout.block_columns) {
                let block = self.block((index, layout.block_at(left, top)))?;
                let (from, to) = (left.max(extent.left), right.min(left + block.columns));
                for row in top.max(extent.top)..bottom.min(top + layout.block_rows) {
                    let out = &mut posts[(row - extent.top) * extent.columns + from - extent.left..][..to - from];
                    block.cells.copy((row - top) * block.columns + from - left, out);
                }
            }
        }
        Ok(posts)
    }

    /// As [`Self::post`], but a post beyond the edge comes from the raster next door.
    fn post_across_seam(&mut self, index: usize, column: f64, row: f64) -> Result<f32> {
        let layout = self.layout(index);
        if !layout.covers((column, row).into())
            && let Some(position) = layout.position(column, row)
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
            let layout = self.layout(index);
            let Some(at) = layout.covering(position) else { continue };
            let height_m = self.post(index, at.x.round(), at.y.round())?;
            if !height_m.is_nan() {
                return Ok(layout.position(at.x.round(), at.y.round()).map(|post| (post, height_m)));
            }
        }
        Ok(None)
    }

    /// The bilinear height from the first raster that has one, or `None` in a void on land.
    pub(super) fn height_m(&mut self, position: Position) -> Result<Option<f64>> {
        let mut covered = false;
        for place in 0..self.rasters.len() {
            let index = self.rasters[place];
            let layout = self.layout(index);
            let Some(at) = layout.covering(position) else { continue };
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
