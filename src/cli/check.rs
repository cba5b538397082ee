//! `fmcontour check`.

use std::io::{self, Write};

use clap::Args;
use rayon::prelude::*;

use super::console::{self, Format, Printing, Saving};
use super::data::Data;
use super::proposal::{Power, Siting, Tuning};
use super::{exit, values};
use crate::error::{Result, in_order};
use crate::output::Map;
use crate::output::bundle::Bundle;
use crate::output::json;
use crate::output::table::{self, csv};
use crate::output::text::NAME_CHARS;
use crate::station::Station;
use crate::study::{Outcome, Report, Study};

#[derive(Args)]
pub(super) struct Check {
    #[command(flatten)]
    siting: Siting,
    #[command(flatten)]
    tuning: Tuning,
    #[command(flatten)]
    power: Power,
    #[command(flatten)]
    data: Data,
    #[command(flatten)]
    printing: Printing,
    /// List near misses too, up to this gap [default: 25km]
    #[arg(long, value_name = "DISTANCE", allow_hyphen_values = true, value_parser = values::distance)]
    within: Option<f64>,
    /// The proposals of the file also meet each other. Those that conflict are grouped and ranked
    #[arg(long, requires = "proposal", help_heading = "Proposal")]
    mutual: bool,
    #[command(flatten)]
    saving: Saving,
}

impl Check {
    pub(super) fn run(self) -> Result<u8> {
        let (proposals, mut extras) = self.siting.proposals(&self.data, self.tuning.channel(), Some(&self.power))?;
        (extras.options.within_km, extras.hash_all) = (self.within, self.saving.out.is_some());
        let inputs: Vec<_> = self.data.paths().into_iter().chain(extras.files.iter().map(|file| file.1)).collect();
        let study = self.data.study(extras)?;
        let reports = if self.mutual { study.check_mutual(&proposals)? } else { check_each(&study, &proposals)? };
        self.saving.save(&inputs, |bundle| save(&proposals, &reports, bundle))?;
        publish(&reports, self.printing.format, |out| {
            table::groups::write(out, &reports)?;
            table::report::write_all(out, &reports)
        })?;
        Ok(match reports.iter().map(|report| report.verdict).max() {
            Some(Outcome::Clear) => exit::DONE,
            Some(Outcome::Prohibited) => exit::PROHIBITED,
            _ => exit::UNRESOLVED,
        })
    }
}

fn check_each(study: &Study, proposals: &[Station]) -> Result<Vec<Report>> {
    let tick = (proposals.len() > 1).then(|| study.stage("Checking proposals", proposals.len()));
    in_order(
        proposals.par_iter().map(|proposal| study.check(proposal)).inspect(|_| tick.iter().for_each(|tick| tick())),
    )
}

fn is_mutual(reports: &[Report]) -> bool {
    reports.iter().any(|report| report.group.is_some())
}

/// Of many proposals, each gets a numbered subfolder.
fn save(proposals: &[Station], reports: &[Report], mut bundle: Bundle<'_>) -> Result<()> {
    for (place, (proposal, report)) in proposals.iter().zip(reports).enumerate() {
        if reports.len() > 1 {
            let name: String = proposal
                .call_sign
                .chars()
                .take(NAME_CHARS)
                .map(|c| if c.is_ascii_alphanumeric() { c } else { '-' })
                .collect();
            bundle.prefix = format!("{:03}-{name}/", place + 1);
        }
        Map::write_report(report, &bundle)?;
    }
    if reports.len() > 1 {
        bundle.prefix.clear();
        bundle.file("report.json", |out| write(out, reports, Format::Json))?;
        bundle.file("findings.csv", |out| write(out, reports, Format::Csv))?;
    }
    if is_mutual(reports) {
        bundle.file("groups.csv", |out| table::groups::write_csv(out, reports))?;
    }
    Ok(())
}

/// Prints the reports of a check or a scan, after their warnings.
pub(super) fn publish(
    reports: &[Report],
    format: Format,
    table: impl FnOnce(&mut dyn Write) -> io::Result<()>,
) -> Result<()> {
    warn(reports, format);
    console::print(|out| match format {
        Format::Table => table(out),
        Format::Csv if is_mutual(reports) => table::groups::write_csv(out, reports),
        _ => write(out, reports, format),
    })
}

/// Says on standard error what the format has no room for.
pub(super) fn warn(reports: &[Report], format: Format) {
    // The table has a section of its own for what is missing.
    console::warn(
        reports
            .iter()
            .flat_map(|report| &report.warnings[if format == Format::Table { report.missing.len() } else { 0 }..]),
    );
    console::warn_of_grade(format, &Vec::from_iter(reports.iter().flat_map(|report| report.assumptions.clone())));
    if format == Format::Csv && !is_mutual(reports) {
        // The CSV holds findings alone, and a short list of them must not pass for a clear study.
        let beyond = |report: &&Report| {
            report.checks.iter().any(|check| check.verdict.blocks())
                || report.not_studied.iter().any(|record| record.could_matter)
        };
        console::warn(reports.iter().filter(beyond).map(|report| {
            format!(
                "The study is {}, for reasons besides these findings. The table and the JSON give them.",
                report.verdict
            )
        }));
    }
}

/// As JSON or CSV.
fn write(out: &mut dyn Write, reports: &[Report], format: Format) -> io::Result<()> {
    match (format, reports) {
        (Format::Json, [only]) => json(out, only),
        (Format::Csv, [first, rest @ ..]) => {
            csv::write(out, &first.findings)?;
            rest.iter().try_for_each(|report| csv::append(out, &report.findings))
        }
        _ => json(out, &reports),
    }
}
