//! Results as rows: tables for people, and CSV.

pub(crate) mod csv;
pub(crate) mod groups;
pub(crate) mod report;
pub(crate) mod scan;
pub(crate) mod search;
pub(crate) mod station_file;
mod towers;
