//! Writers, one file a format. They present results, and leave every judgement to the study.

pub(crate) mod bundle;
mod exhibit;
pub(crate) mod gis;
mod map;
pub(crate) mod staging;
pub(crate) mod table;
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
