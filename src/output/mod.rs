//! Writers, one file a format. They present results, and leave every judgement to the study.

mod batches;
pub(crate) mod bundle;
pub(crate) mod choice;
mod digest;
mod exhibit;
mod first_service;
pub(crate) mod gis;
mod json;
pub(crate) mod locating;
pub(crate) mod map;
mod mapped;
mod moves;
pub(crate) mod palette;
pub(crate) mod staging;
mod study_map;
pub(crate) mod table;
mod template;
pub(crate) mod text;
mod wording;

pub use choice::Output;
pub(crate) use json::json;
pub use study_map::Map;

/// Large enough that the system is seldom called, and small enough to stay in the processor's cache.
pub(crate) const BUFFER_BYTES: usize = 1 << 16;
