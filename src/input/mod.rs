//! Readers, one file a format. Each file is recognised by its content.

pub(crate) mod am_query;
mod amounts;
mod archive;
pub(crate) mod block_file;
pub(crate) mod blocks;
pub(crate) mod boundary;
mod cells;
mod census_blocks;
mod columns;
mod contour_points;
mod coordinates;
pub(crate) mod curve_batch;
mod document;
mod fm_query;
mod geojson;
pub(crate) mod json_proposal;
mod layer;
pub(crate) mod lms;
mod loader;
mod mistakes;
mod pattern_file;
pub(crate) mod patterns;
pub(crate) mod population;
pub(crate) mod protection_flags;
mod readers;
pub(crate) mod sample;
mod station_row;
mod station_values;
pub(crate) mod stations;
mod table;
#[cfg(test)]
mod tests;
mod text;
mod toml_proposal;
pub(crate) mod towers;
mod workbook;

pub(crate) use archive::{Member, source};
pub(crate) use contour_points::{count_contours, is_contour_points};
pub(crate) use fm_query::whole_text as fm_query_text;
pub use loader::Loader;
pub(crate) use loader::{STALE_DAYS, age_days};
pub use pattern_file::{ElevationFile, PatternFile};
pub use readers::{Proposals, read_boundary};
pub(crate) use text::tidy;
pub use towers::Towers;
