//! Downloads, and the cache that keeps them. Nothing else in the crate touches the network.
//!
//! Each download is read through by the program's own reader before it replaces anything.

mod download;
pub(crate) mod patterns;
pub(crate) mod population;
pub(crate) mod stations;
pub(crate) mod terrain;

pub(crate) use crate::cache::{Cache, Kept};
pub(crate) use download::{Client, Server};

use crate::error::{Error, Result};
use crate::output::staging::replace;

/// Stores bytes gzipped, whole or not at all.
fn store_gzipped(path: &std::path::Path, bytes: &[u8]) -> Result<()> {
    use std::io::Write;
    let mut encoder = flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::default());
    replace(path, &encoder.write_all(bytes).and_then(|()| encoder.finish()).map_err(|cause| Error::write(path, cause))?)
}
