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

/// As a table or a layer holds them: a list of phrases becomes one text.
pub(super) fn properties(value: &impl Serialize) -> Properties {
    let Ok(Value::Object(mut fields)) = serde_json::to_value(value) else { return Map::new() };
    for field in fields.values_mut() {
        if let Value::Array(phrases) = field {
            *field = Vec::from_iter(phrases.iter().filter_map(Value::as_str)).join("; ").into();
        }
    }
    fields
}
