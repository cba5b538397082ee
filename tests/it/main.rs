//! The program and the library, as their users meet them. Every station made up here is invented.
#![allow(clippy::unwrap_used, clippy::expect_used, clippy::panic, reason = "a test fails by panicking")]

mod borders;
mod boundaries;
mod changes;
mod channel_6;
mod commands;
mod exceptions;
mod fetch;
mod fetch_failures;
mod fill_ins;
mod grades;
mod inputs;
mod library;
mod network;
mod outputs;
mod pattern_files;
mod patterns;
mod properties;
mod reference;
mod reference_verdicts;
mod released;
mod rules_1983;
mod rules_current;
mod samples;
mod search;
mod server;
mod status;
mod support;
mod tables;
mod terrain;
mod terrain_files;
mod terrain_reference;
mod translators;
mod verdicts;
mod workbench;
mod workbook;
