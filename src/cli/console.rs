//! The terminal: only results go to standard output, so that it can be piped.

use std::collections::BTreeSet;
use std::io::{self, BufWriter, Write};
use std::path::{Path, PathBuf};

use clap::{Args, ValueEnum};
use indicatif::{ProgressBar, ProgressFinish, ProgressStyle};

use crate::error::{Error, Result};
use crate::output::BUFFER_BYTES;
use crate::output::bundle::Bundle;
use crate::output::choice::{Choice, Output};
use crate::output::gis::system::Crs;
use crate::output::staging::Folder;
use crate::output::text::folded;
use crate::study::Progress;
use crate::uncertainty::Assumption;

#[derive(Debug, Clone, Copy, PartialEq, Eq, ValueEnum)]
pub(super) enum Format {
    Table,
    Json,
    Csv,
}

#[derive(Args)]
#[command(next_help_heading = "Output")]
pub(super) struct Printing {
    /// What standard output carries
    #[arg(long, value_enum, default_value = "table")]
    pub(super) format: Format,
}

#[derive(Args)]
#[command(next_help_heading = "Output")]
pub(super) struct Saving {
    /// Write maps, layers and tables into this folder
    #[arg(long, value_name = "DIR")]
    pub(super) out: Option<PathBuf>,
    /// Write only these: map, html, svg, kml, geojson, fgb, project, raster, report, csv, exhibit [default: all]
    #[arg(long, value_name = "KINDS", requires = "out", value_delimiter = ',')]
    write: Vec<Output>,
    /// Write the layers in this system, such as EPSG:26918 (needs the proj feature)
    #[arg(long, value_name = "EPSG:CODE", requires = "out", value_parser = super::values::crs)]
    crs: Option<Crs>,
}

impl Saving {
    /// With `--out`, lets `write` fill the folder, and then puts the files in place.
    pub(super) fn save(&self, inputs: &[&Path], write: impl FnOnce(Bundle<'_>) -> Result<()>) -> Result<()> {
        let Some(target) = &self.out else { return Ok(()) };
        save(target, &self.write, inputs, |bundle| write(bundle.in_system(self.crs.as_ref())))
    }
}

/// No `kinds` is all of them.
pub(super) fn save(
    target: &Path,
    kinds: &[Output],
    inputs: &[&Path],
    write: impl FnOnce(Bundle<'_>) -> Result<()>,
) -> Result<()> {
    let folder = Folder::new(target)?;
    write(Bundle::new(&folder, if kinds.is_empty() { Choice::All } else { Choice::Only(kinds) }))?;
    folder.commit(inputs)?;
    say(&format!("Wrote the results to {}", target.display()));
    Ok(())
}

/// A reader that closes the pipe has all that it wants, so that ends quietly.
pub(super) fn print(write: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> Result<()> {
    let mut out = BufWriter::with_capacity(BUFFER_BYTES, io::stdout().lock());
    match write(&mut out).and_then(|()| out.flush()) {
        Err(cause) if cause.kind() != io::ErrorKind::BrokenPipe => {
            Err(cause.downcast::<Error>().unwrap_or_else(|cause| Error::write("standard output", cause)))
        }
        _ => Ok(()),
    }
}

/// There is nowhere left to report a failure to write here.
pub(super) fn say(text: &str) {
    let _ = writeln!(io::stderr(), "{text}");
}

/// A CSV has no place for the grade.
pub(super) fn warn_of_grade(format: Format, assumptions: &[Assumption]) {
    let told = assumptions.iter().filter(|_| format == Format::Csv);
    warn(told.map(|assumption| format!("This is screening only. {}", assumption.message)));
}

/// Each different warning, once.
pub(super) fn warn(warnings: impl IntoIterator<Item = impl AsRef<str>>) {
    let mut said = BTreeSet::new();
    for warning in warnings.into_iter().filter(|warning| said.insert(warning.as_ref().to_owned())) {
        // Folding would break a command or a name across lines for a program that reads this.
        say(&if io::IsTerminal::is_terminal(&io::stderr()) {
            folded("warning: ", warning.as_ref())
        } else {
            format!("warning: {}", warning.as_ref())
        });
    }
}

/// Shows a study's steps on a bar. Each stage clears it on ending, so that nothing is printed across it.
pub(super) fn progress() -> Progress {
    let bar = progress_bar("{percent:>3}%, {eta} left");
    Progress::new(move |step| {
        if step.done == step.total {
            bar.finish_and_clear();
        } else if step.done > 0 {
            bar.inc(1);
        } else {
            bar.reset();
            bar.set_length(step.total as u64);
            bar.set_message(step.stage);
        }
    })
}

/// It draws only on a terminal. `counts` is its template for what is done and what is left.
pub(super) fn progress_bar(counts: &str) -> ProgressBar {
    let style = ProgressStyle::with_template(&format!("{{msg:24}} {{bar:36}} {counts}"))
        .unwrap_or_else(|_| ProgressStyle::default_bar());
    ProgressBar::no_length().with_style(style).with_finish(ProgressFinish::AndClear)
}
