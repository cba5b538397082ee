//! Results as JSON.

use std::io::{self, Write};

use serde::{Serialize, Serializer};
use serde_json::{Map, Value};

use super::batches::in_batches;

/// Fields by name, in their order.
pub(super) type Properties = Map<String, Value>;

pub(crate) fn json(out: &mut dyn Write, value: &impl Serialize) -> io::Result<()> {
    // The serialiser makes many tiny writes, which are slow through a trait object.
    let mut out = io::BufWriter::with_capacity(super::BUFFER_BYTES, out);
    serde_json::to_writer_pretty(&mut out, value)?;
    writeln!(out)?;
    out.flush()
}

/// A list whose items are made as it is written, a few at a time in parallel, so that it is never held whole.
pub(super) struct Streamed<'a> {
    count: usize,
    item: Box<dyn Fn(usize) -> Value + Sync + 'a>,
}

impl<'a> Streamed<'a> {
    const BATCH: usize = 256;

    pub(super) fn new(count: usize, item: impl Fn(usize) -> Value + Sync + 'a) -> Self {
        Self { count, item: Box::new(item) }
    }

    pub(super) fn is_empty(&self) -> bool {
        self.count == 0
    }
}

impl Serialize for Streamed<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_seq(in_batches(self.count, Self::BATCH, &self.item))
    }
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
