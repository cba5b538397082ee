//! A proposal as a TOML file, with the keys of the station CSV.

use std::path::Path;

use toml::Value;

use super::columns::{self, Key};
use super::coordinates;
use super::table::Table;
use crate::error::{Error, Result, quoted};

/// Whether the first line that is not a comment sets a key or opens a table.
pub(super) fn recognise(text: &str) -> bool {
    let first = text.lines().map(str::trim).find(|line| !line.is_empty() && !line.starts_with('#')).unwrap_or_default();
    let is_key = |key: &str| {
        !key.is_empty()
            && key != "sep"
            && !key.contains([',', ';', '\t'])
            && (key.starts_with('"') || !key.contains(' '))
    };
    first.split_once('=').is_some_and(|(key, _)| is_key(key.trim()))
        || (first.starts_with('[') && first.ends_with(']') && is_key(first))
}

/// The line that sets a key.
pub(super) fn line_of(text: &str, key: &str) -> usize {
    text.lines()
        .position(|line| line.split('=').next().is_some_and(|name| name.trim().trim_matches('"') == key))
        .map_or(1, |index| index + 1)
}

pub(super) fn table(path: &Path, text: &str) -> Result<Table> {
    let keys: toml::Table = text.parse().map_err(|error: toml::de::Error| {
        let line = error.span().map_or(0, |span| text.bytes().take(span.start).filter(|byte| *byte == b'\n').count());
        let shown = quoted(text.lines().nth(line).unwrap_or_default());
        Error::line(
            path,
            line + 1,
            format!(
                "{shown} is not TOML: {}. Write key = value, with straight quotes around text and units",
                error.message().trim()
            ),
        )
    })?;
    let mut pairs = Vec::new();
    for (key, value) in &keys {
        // A misspelt key would silently change the proposal.
        if !matches!(columns::role(key), Ok(Some(_))) && !matches!(coordinates::part(key), Some((Some(_), _))) {
            return Err(Error::line(
                path,
                line_of(text, key),
                format!("{} is not a key of a proposal. The keys are {}", quoted(key), columns::all_names()),
            ));
        }
        pairs.push((key.clone(), cell(value, " ")));
    }
    // A proposal's bays are always meant for a showing, which a table's are only beside their spacing.
    let has =
        |wanted: Key| keys.keys().any(|key| matches!(columns::identify(key), Ok(Some((key, _))) if key == wanted));
    if has(Key::Bays) && !has(Key::BaySpacing) {
        pairs.push((Key::BaySpacing.name().to_owned(), String::new()));
    }
    Ok(Table::from_pairs(path, vec![(1, pairs)]))
}

/// A list becomes its values with spaces between, and a list within it an `azimuth:field` pair.
fn cell(value: &Value, separator: &str) -> String {
    match value {
        Value::String(text) => text.clone(),
        Value::Array(items) => items.iter().map(|item| cell(item, ":")).collect::<Vec<_>>().join(separator),
        other => other.to_string(),
    }
}
