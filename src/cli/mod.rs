//! Arguments in; a report and an exit code out.

mod check;
mod community;
mod console;
mod contours;
mod curve;
mod data;
mod exit;
mod export;
#[cfg(feature = "fetch")]
mod fetch;
mod place;
mod proposal;
mod scan;
mod search;
#[cfg(feature = "serve")]
mod serve;
mod showing;
#[cfg(feature = "fetch")]
mod status;
mod towers;
mod values;

#[cfg(not(windows))]
use std::env::args_os;
use std::process::ExitCode;

use clap::{Parser, Subcommand};
#[cfg(windows)]
use wild::args_os;

use crate::advice;
use crate::error::{Error, Result};

/// More threads than any machine has cores are a slip of the finger.
const MOST_THREADS: i64 = 1024;
/// After every command's own flags, and before clap's `--help`.
const LAST_IN_HELP: usize = 900;
const EXAMPLES: &str = "\
Examples:
  fmcontour serve --sample
  fmcontour scan --sample --out out
  fmcontour check --sample --proposal prohibited
  fmcontour fetch stations patterns terrain --near 40.27,-76.89
  fmcontour check --frequency 89.9 --lat 40.27 --lon -76.89 --erp 250W --agl 40m

Results are an engineering aid. The FCC's own study decides.";

/// Does this FM station fit here? Contour and spacing studies under the FCC's rules.
#[derive(Parser)]
#[command(name = "fmcontour", version, after_help = EXAMPLES, max_term_width = 100)]
struct Arguments {
    #[command(subcommand)]
    command: Command,
    /// Threads to use [default: one for each core]
    #[arg(long, global = true, value_name = "N", value_parser = clap::value_parser!(u16).range(1..=MOST_THREADS), display_order = LAST_IN_HELP)]
    threads: Option<u16>,
}

#[derive(Subcommand)]
enum Command {
    /// Open the workbench in your browser: drag the site, and see at once whether it fits
    #[cfg(feature = "serve")]
    Serve(serve::Serve),
    /// Test a proposal against the technical rules of its service
    #[command(after_help = "Exit status: 0 clear, 1 prohibited, 3 unresolved, 2 an error.")]
    Check(check::Check),
    /// Find the conflicts among existing stations
    Scan(scan::Scan),
    /// List the greatest power on each channel at a site
    Channels(search::Channels),
    /// Design the directional antenna that covers the most and still fits
    Pattern(search::Design),
    /// Map where in a region a new station can go
    Sites(search::Sites),
    /// Give stations' contours, radial by radial
    Contours(contours::Contours),
    /// Look up a distance or a field on the FCC's curves
    Curve(curve::Curves),
    /// Write stations as a station table in CSV, with their radial HAATs and patterns
    Export(export::Export),
    /// Download stations, patterns, terrain, census data or towers into the cache
    #[cfg(feature = "fetch")]
    Fetch(fetch::Fetch),
    /// Show what the cache holds, where it is enough for a filing, and what to run next
    #[cfg(feature = "fetch")]
    Status(status::Status),
}

fn run(arguments: Arguments) -> Result<u8> {
    if let Some(threads) = arguments.threads {
        let pool = rayon::ThreadPoolBuilder::new().num_threads(threads.into()).build_global();
        pool.map_err(|cause| {
            Error::Invalid(format!("{threads} threads could not be started: {cause}. Ask for fewer"))
        })?;
    }
    match arguments.command {
        Command::Check(command) => return command.run(),
        Command::Scan(command) => return command.run(),
        #[cfg(feature = "serve")]
        Command::Serve(command) => command.run(),
        Command::Channels(command) => command.run(),
        Command::Pattern(command) => command.run(),
        Command::Sites(command) => command.run(),
        Command::Contours(command) => command.run(),
        Command::Curve(command) => command.run(),
        Command::Export(command) => command.run(),
        #[cfg(feature = "fetch")]
        Command::Fetch(command) => command.run(),
        #[cfg(feature = "fetch")]
        Command::Status(command) => command.run(),
    }
    .map(|()| exit::DONE)
}

/// The whole program. It is public only so that the binary can call it.
#[doc(hidden)]
pub fn run_program() -> ExitCode {
    ExitCode::from(run(Arguments::parse_from(args_os())).unwrap_or_else(|error| {
        console::say(&format!("error: {}.", advice::for_program(&error)));
        exit::FAILED
    }))
}
