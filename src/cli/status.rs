//! `fmcontour status`.

use std::path::PathBuf;

use clap::{Arg, ArgGroup, Args, ValueEnum};

use super::console;
use super::data::CacheFolder;
use super::proposal::Tuning;
use super::values;
use crate::atlas;
use crate::cache::argument;
use crate::error::Result;
use crate::fetch::Purpose;
use crate::fetch::status::{self, Question};
use crate::geodesy::Position;
use crate::input::stations::Reading;
use crate::output::json;
use crate::study::Region;

#[derive(Clone, Copy, ValueEnum)]
enum Format {
    Table,
    Json,
}

#[derive(Args)]
#[command(
    group = ArgGroup::new("place").args(["near", "state", "proposal"]),
    mut_arg("channel", |arg| of_the_site(arg).help("Ask about just this channel at the site")),
    mut_arg("frequency", of_the_site)
)]
pub(super) struct Status {
    /// Ask about a site: LAT,LON, or a town such as "Harrisburg, PA"
    #[arg(long, value_name = "PLACE", allow_hyphen_values = true, value_parser = values::point)]
    near: Option<Position>,
    /// Ask about a whole state or territory, such as PA
    #[arg(long, value_name = "CODE")]
    state: Option<String>,
    /// Ask about this proposal
    #[arg(long, value_name = "FILE")]
    proposal: Option<PathBuf>,
    #[command(flatten)]
    cache: CacheFolder,
    /// What standard output carries
    #[arg(long, value_enum, default_value = "table")]
    format: Format,
    #[command(flatten)]
    tuning: Tuning,
}

/// Makes a flag one that goes only with `--near`.
fn of_the_site(flag: Arg) -> Arg {
    flag.requires("near").conflicts_with_all(["state", "proposal"]).help_heading(None)
}

impl Status {
    pub(super) fn run(self) -> Result<()> {
        let status = status::Status::of(&self.cache.require()?, self.question()?)?;
        console::print(|out| match self.format {
            Format::Table => write!(out, "{status}"),
            Format::Json => json(out, &status),
        })
    }

    fn question(&self) -> Result<Option<Question>> {
        if let Some(path) = &self.proposal {
            let flags = format!("--proposal {}", argument(path));
            let purpose = Purpose { proposals: Reading::default().proposals(path)?.0, ..Purpose::default() };
            return Ok(Some(Question {
                name: path.display().to_string(),
                purpose,
                study: format!("check {flags}"),
                flags,
            }));
        }
        if let Some(code) = &self.state {
            let (region, name) = (Region::state(code)?, code.to_uppercase());
            let purpose = Purpose { points: region.probes(), region: Some(region), ..Purpose::default() };
            return Ok(Some(Question {
                flags: format!("--state {name}"),
                study: format!("scan --state {name}"),
                name,
                purpose,
            }));
        }
        let name = |site| atlas::describe(site).unwrap_or_else(|| "The site".to_owned());
        Ok(self.near.map(|site| Question::of_site(name(site), site, self.tuning.channel())))
    }
}
