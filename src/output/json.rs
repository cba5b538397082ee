//! Results as JSON.

use std::io::{self, Write};

use serde::Serialize;
use serde_json::{Map, Value};

/// Fields by name, in their order.
pub(super) type Properties = Map<String, Value>;

pub(crate) fn json(out: &mut dyn Write, value: &impl Serialize) -> io::Result<()> {
    // The serialiser makes many tiny writes, which are slow through a trait object.
    let mut out = io::BufWriter::with_capacity(super::BUFFER_BYTES, out);
    serde_json::to_writer_pretty(&mut out, value)?;
    writeln!(out)?;
    out.flush()
}

pub(super) fn properties(value: &impl Serialize) -> Properties {
    match serde_json::to_value(value) {
        Ok(Value::Object(map)) => map,
        _ => Map::new(),
    }
}
