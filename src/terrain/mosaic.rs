//! Rasters in order of preference, and the blocks decoded from them.

use std::sync::Arc;

use super::block::Block;
use super::cache::{Cache, Key};
use super::raster::Raster;
use crate::error::Result;

/// The most decoded terrain that is kept: room for six whole 1-arc-second tiles.
const CACHE_BYTES: usize = 160 << 20;

#[derive(Debug)]
pub(super) struct Mosaic {
    pub(super) rasters: Vec<Raster>,
    cache: Cache,
}

impl Mosaic {
    pub(super) fn new(rasters: Vec<Raster>) -> Self {
        Self { rasters, cache: Cache::new(CACHE_BYTES) }
    }

    /// Whether the cache may have to drop a block, even if all are in whole metres.
    pub(super) fn outgrows_cache(&self) -> bool {
        let posts = self.rasters.iter().map(|raster| raster.layout.columns * raster.layout.rows);
        posts.sum::<usize>() * size_of::<i16>() > CACHE_BYTES
    }

    pub(super) fn forget(&self) {
        self.cache.clear();
    }

    pub(super) fn block(&self, key @ (raster, block): Key) -> Result<Arc<Block>> {
        self.cache.get(key, || self.rasters[raster].decode(block))
    }
}
