//! Items that are made in parallel and written in order, so that a long list is never held whole.

use rayon::prelude::*;

/// What `make` gives for each place under `count`, made `batch` at a time.
pub(super) fn in_batches<T: Send>(
    count: usize,
    batch: usize,
    make: impl Fn(usize) -> T + Sync,
) -> impl Iterator<Item = T> {
    let made = move |first: usize| (first..count.min(first + batch)).into_par_iter().map(&make).collect::<Vec<_>>();
    (0..count).step_by(batch).flat_map(made)
}
