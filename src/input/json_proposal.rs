//! A proposal as a JSON object, with the keys of the station table. It is read just as the same keys in TOML are.

use std::path::Path;

use serde_json::Value;

use super::columns::{self, Key};
use super::stations::Reading;
use crate::error::{Error, Result, quoted};
use crate::station::Station;

pub(crate) type Fields = serde_json::Map<String, Value>;

/// A null is a blank, and a proposal with no call sign is `NEW`.
pub(crate) fn read(fields: &Fields, reading: &Reading) -> Result<Station> {
    let mut given = toml::Table::new();
    for (key, value) in fields.iter().filter(|(_, value)| !value.is_null()) {
        let cell = toml::Value::try_from(value).ok().filter(|cell| !cell.is_table()).ok_or_else(|| {
            Error::Invalid(format!("{} has a value that no cell could. Give text, a number or a list", quoted(key)))
        })?;
        given.insert(key.clone(), cell);
    }
    if !given.keys().any(|key| matches!(columns::identify(key), Ok(Some((Key::CallSign, _))))) {
        given.insert(Key::CallSign.name().to_owned(), "NEW".into());
    }
    match reading.proposals_in(Path::new("proposal.toml"), given.to_string().as_bytes()) {
        Ok((mut stations, _)) if stations.len() == 1 => Ok(stations.remove(0)),
        Ok(_) => Err(Error::Invalid("this is not one proposal. Give one JSON object".to_owned())),
        // There is no file, and so no line, to point to.
        Err(Error::File { message, .. }) => Err(Error::Invalid(message)),
        Err(error) => Err(error),
    }
}
