//! Does this FM station fit here?
//!
//! The FCC accepts an FM application only if it protects its neighbours: by signal contours that do not
//! overlap (47 CFR 73.509 for noncommercial stations, 74.1204 for translators), or by distance (73.207 for
//! commercial stations, 73.807 for LPFM). This crate draws the contours by the FCC's own curves, and
//! applies the rules.
//!
//! Make a [`Study`] from files with a [`Loader`], or from [`Records`]. Ask it to [`check`](Study::check) a
//! proposal, [`scan`](Study::scan) a region, or find the [`channels`](Study::channels) and
//! [`sites`](Study::sites) that fit. A [`Map`] writes the result as maps and layers.
//!
//! Results are an engineering aid. The FCC's own study decides.
#![cfg_attr(
    not(feature = "serve"),
    allow(dead_code, unused_imports, reason = "the whole program's build finds what is truly unused")
)]

mod advice;
mod atlas;
#[cfg(feature = "bench-internals")]
#[doc(hidden)]
pub mod bench;
#[cfg(feature = "cli")]
mod cache;
#[cfg(feature = "cli")]
mod cli;
mod contour;
mod crs;
mod error;
#[cfg(feature = "fetch")]
mod fetch;
mod geodesy;
mod input;
mod limits;
mod output;
mod propagation;
mod rules;
#[cfg(feature = "serve")]
mod server;
mod station;
mod study;
mod terrain;
#[cfg(test)]
mod testing;
mod uncertainty;
mod units;
mod vectors;
mod xml;

/// Runs the README's example as a test.
#[cfg(doctest)]
#[doc = include_str!("../README.md")]
struct Readme;

#[cfg(doctest)]
#[doc = include_str!("../docs/library.md")]
struct LibraryPage;

pub use atlas::{Place, Places, Population};
#[cfg(feature = "cli")]
#[doc(hidden)]
pub use cli::run_program;
pub use contour::Shoreline;
pub use error::{Error, Result};
/// The version of `geo` whose types this crate takes and gives.
pub use geo;
pub use geodesy::Position;
pub use input::{ElevationFile, Loader, PatternFile, Proposals, Towers, read_boundary};
pub use output::{Map, Output};
pub use propagation::Curve;
pub use rules::{Applicants, Change, Check, Edition, Preference};
pub use station::{Band, Class, ElevationPattern, Pattern, Records, Service, Station, Tower};
pub use study::{
    ChannelRow, Channels, Clearance, Competition, Coverage, Design, FairDistribution, Finding, FindingShapes,
    HigherAntenna, Mounting, NotStudied, Options, Outcome, PackedReport, Progress, Rank, Region, Remedies, Report,
    Rival, SitePoint, Sites, Siting, Standing, StationSummary, Step, Study,
};
pub use terrain::Terrain;
pub use uncertainty::{Assumption, AssumptionKind, Grade, Verdict};
