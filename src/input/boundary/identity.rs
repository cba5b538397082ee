//! What a feature's attributes say that it is. Fields are known in any case, and each list is in order of preference.

use crate::atlas::{postal_code, postal_code_of_fips};
use crate::input::layer::Feature;
use crate::units::number;

const NAME: &[&str] =
    &["name", "basename", "placename", "place", "city", "town", "community", "municipality", "namelsad"];
const LONG_NAME: &[&str] = &["namelsad"];
const STATE: &[&str] = &["stusps", "statefp", "state", "st", "statename", "stateabbr", "statefips"];
const ID: &[&str] = &["geoid"];
/// Fields in which two places of one name differ, as a borough does from the township around it.
const KIND: &[&str] = &["placefp", "lsad", "namelsad", "classfp", "class", "type", "county", "countyfp", "adminlevel"];
/// A field of these is never the place's own name.
const NOT_A_NAME: &[&str] = &["state", "county", "country"];

/// In letters alone, so that NAME20 and `state_name` are known.
fn letters(field: &str) -> impl Iterator<Item = char> {
    field.chars().filter(char::is_ascii_alphabetic).map(|letter| letter.to_ascii_lowercase())
}

fn values<'a>(feature: &'a Feature, fields: &'static [&str]) -> impl Iterator<Item = &'a str> {
    let named =
        |wanted: &'static &str| feature.attributes.iter().filter(|(field, _)| letters(field).eq(wanted.chars()));
    fields.iter().flat_map(named).map(|(_, value)| value.trim()).filter(|value| !value.is_empty())
}

/// From a usual field, or else from one such as `MUNI_NAME` or `CITY_NM`.
pub(super) fn name(feature: &Feature) -> Option<&str> {
    let is_name = |(field, value): &&(String, String)| {
        let field: String = letters(field).collect();
        let is_text = !value.trim().is_empty() && number(value).is_none();
        is_text
            && (field.contains("name") || field.ends_with("nm"))
            && !NOT_A_NAME.iter().any(|word| field.contains(word))
    };
    values(feature, NAME).next().or_else(|| feature.attributes.iter().find(is_name).map(|(_, value)| value.trim()))
}

pub(super) fn long_name(feature: &Feature) -> Option<&str> {
    values(feature, LONG_NAME).next()
}

pub(super) fn state(feature: &Feature) -> Option<&'static str> {
    values(feature, STATE).find_map(|value| postal_code(value).or_else(|| postal_code_of_fips(value.parse().ok()?)))
}

pub(super) fn id(feature: &Feature) -> Option<&str> {
    values(feature, ID).next()
}

pub(super) fn kind(feature: &Feature) -> Vec<String> {
    values(feature, KIND).map(str::to_owned).collect()
}

/// The first field that is text and not a number: all that may tell nameless features apart.
pub(super) fn first_text(feature: &Feature) -> Option<&str> {
    feature.attributes.iter().map(|(_, value)| value.trim()).find(|value| !value.is_empty() && number(value).is_none())
}
