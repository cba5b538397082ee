//! `fmcontour scan`.

use std::io::{self, Write};

use clap::Args;

use super::check::{publish, warn};
use super::console::{self, Format, Printing, Saving};
use super::data::{Data, Extras};
use super::place::Place;
use super::{exit, values};
use crate::error::Result;
use crate::output::{Map, table};
use crate::rules::Applicants;
use crate::study::{Finding, Outcome, PackedReport};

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
        let packed = study.scan_packed(region.as_ref())?;
        let fails = self.fail_on_conflict && packed.without_findings().verdict == Outcome::Prohibited;
        if self.printing.format == Format::Csv && self.saving.out.is_none() {
            warn(std::slice::from_ref(packed.without_findings()), Format::Csv);
            console::print(|out| write_csv(out, &packed))?;
        } else {
            let report = packed.unpack()?;
            let inputs: Vec<_> = self.data.paths().into_iter().chain(self.place.region.as_deref()).collect();
            self.saving.save(&inputs, |bundle| Map::write_report(&report, &bundle))?;
            let table = if self.all { table::scan::write_whole } else { table::scan::write_brief };
            publish(std::slice::from_ref(&report), self.printing.format, |out| table(out, &report))?;
        }
        Ok(if fails { exit::PROHIBITED } else { exit::DONE })
    }
}

/// A batch at a time, so that the findings are never all unpacked.
fn write_csv(out: &mut dyn Write, packed: &PackedReport) -> io::Result<()> {
    table::csv::write::<Finding>(out, &[])?;
    packed.batches().try_for_each(|batch| table::csv::append(out, &batch.map_err(io::Error::other)?))
}
