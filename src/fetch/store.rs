//! Putting a file in the cache.

use std::io::Write;
use std::path::Path;
use std::time::SystemTime;

use flate2::Compression;
use flate2::write::GzEncoder;

use crate::error::{Error, Result};
use crate::output::staging::replace_dated;

/// Stores bytes gzipped, whole or not at all.
pub(super) fn gzipped(path: &Path, bytes: &[u8], date: SystemTime) -> Result<()> {
    let mut encoder = GzEncoder::new(Vec::new(), Compression::default());
    let packed = encoder.write_all(bytes).and_then(|()| encoder.finish()).map_err(|cause| Error::write(path, cause))?;
    replace_dated(path, &packed, date)
}
