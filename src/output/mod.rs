//! Writers, one file a format. They present results, and leave every judgement to the study.

pub(crate) mod bundle;
pub(crate) mod csv;
mod exhibit;
pub(crate) mod folder;
pub(crate) mod geojson;
mod heat;
mod kml;
mod labels;
mod layers;
mod page;
mod polar;
mod qgis;
pub(crate) mod report_table;
mod scene;
pub(crate) mod search_table;
mod snap;
pub(crate) mod station_file;
mod svg;
mod template;
mod wording;

use std::io::{self, Write};

use serde::Serialize;
pub(crate) use wording::folded;

pub(crate) fn json(out: &mut dyn Write, value: &impl Serialize) -> io::Result<()> {
    // The serialiser makes many tiny writes, which are slow through a trait object.
    let mut out = io::BufWriter::with_capacity(1 << 16, out);
    serde_json::to_writer_pretty(&mut out, value)?;
    writeln!(out)?;
    out.flush()
}
