//! `fmcontour scan`.

use clap::Args;

use super::check::publish;
use super::console::{Printing, Saving};
use super::data::{Data, Extras};
use super::place::Place;
use super::{exit, values};
use crate::error::Result;
use crate::output::{Map, table};
use crate::rules::Applicants;
use crate::study::Outcome;

#[derive(Args)]
pub(super) struct Scan {
    #[command(flatten)]
    place: Place,
    #[command(flatten)]
    data: Data,
    #[command(flatten)]
    printing: Printing,
    /// List near misses too, up to this gap [default: 0]
    #[arg(long, value_name = "DISTANCE", allow_hyphen_values = true, value_parser = values::distance)]
    within: Option<f64>,
    /// Whom to study: all, or any of nce, translator, lpfm and commercial [default: nce,translator]
    #[arg(long, value_name = "KINDS")]
    applicants: Option<Applicants>,
    /// List every finding in the table, and not just what fits on a screen
    #[arg(long)]
    all: bool,
    /// Exit with status 1 if anything is prohibited
    #[arg(long)]
    fail_on_conflict: bool,
    #[command(flatten)]
    saving: Saving,
}

impl Scan {
    pub(super) fn run(self) -> Result<u8> {
        let region = self.place.region()?;
        let mut extras = Extras::default();
        extras.options.within_km = self.within;
        extras.options.applicants = self.applicants.unwrap_or_default();
        let study = self.data.study(extras)?;
        let report = study.scan(region.as_ref())?;
        let inputs: Vec<_> = self.data.paths().into_iter().chain(self.place.region.as_deref()).collect();
        self.saving.save(&inputs, |bundle| Map::write_report(&report, &bundle))?;
        let table = if self.all { table::scan::write_whole } else { table::scan::write_brief };
        publish(std::slice::from_ref(&report), self.printing.format, |out| table(out, &report))?;
        Ok(if self.fail_on_conflict && report.verdict == Outcome::Prohibited { exit::PROHIBITED } else { exit::DONE })
    }
}
