//! Decoded blocks, kept up to a fixed size.

use std::sync::{Arc, Mutex, OnceLock, PoisonError};

use lru::LruCache;

use super::block::Block;
use crate::error::Result;

/// A raster's place in the list, and a block's place in the raster.
pub(super) type Key = (usize, usize);
/// Filled by the first thread to want it, while any others wait.
type Slot = Arc<OnceLock<Result<Arc<Block>>>>;

#[derive(Debug)]
pub(super) struct Cache {
    budget_bytes: usize,
    state: Mutex<State>,
}

#[derive(Debug)]
struct State {
    slots: LruCache<Key, (Slot, usize)>,
    bytes: usize,
}

impl Cache {
    pub(super) fn new(budget_bytes: usize) -> Self {
        Self { budget_bytes, state: Mutex::new(State { slots: LruCache::unbounded(), bytes: 0 }) }
    }

    pub(super) fn clear(&self) {
        let mut state = self.state.lock().unwrap_or_else(PoisonError::into_inner);
        state.slots.clear();
        state.bytes = 0;
    }

    pub(super) fn get(&self, key: Key, decode: impl FnOnce() -> Result<Block>) -> Result<Arc<Block>> {
        let lock = || self.state.lock().unwrap_or_else(PoisonError::into_inner);
        let slot = lock().slots.get_or_insert(key, Default::default).0.clone();
        let mut decoded_here = false;
        let block = slot.get_or_init(|| {
            decoded_here = true;
            decode().map(Arc::new)
        });
        if let (true, Ok(block)) = (decoded_here, block) {
            let mut state = lock();
            let replaced = state.slots.put(key, (slot.clone(), block.bytes())).map_or(0, |old| old.1);
            state.bytes = state.bytes + block.bytes() - replaced;
            while state.bytes > self.budget_bytes && state.slots.len() > 1 {
                state.bytes -= state.slots.pop_lru().map_or(0, |(_, (_, bytes))| bytes);
            }
        }
        block.clone()
    }
}

#[cfg(test)]
mod tests {
    use super::super::block::Cells;
    use super::*;

    #[test]
    fn the_least_recently_used_block_goes_first() {
        let cache = Cache::new(250);
        let mut decoded = Vec::new();
        for block in [0, 1, 0, 2, 0, 1] {
            let decode = || {
                decoded.push(block);
                Ok(Block { columns: 50, cells: Cells::Whole(vec![0; 50]) })
            };
            cache.get((0, block), decode).unwrap();
            assert!(cache.state.lock().unwrap().bytes <= 250);
        }
        assert_eq!(decoded, [0, 1, 2, 1]);
    }
}
