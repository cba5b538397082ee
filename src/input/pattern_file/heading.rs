//! What the headings of a maker's table say of its columns.

use super::scale::Scale;
use crate::input::columns::words;

const AZIMUTH: &[&str] = &[
    "azimuth",
    "azimuths",
    "az",
    "azi",
    "azim",
    "bearing",
    "angle",
    "deg",
    "degs",
    "degree",
    "degrees",
    "direction",
    "dir",
    "heading",
    "radial",
];
const FIELD: &[&str] =
    &["field", "fields", "fld", "relativefield", "relfield", "voltage", "emax", "magnitude", "amplitude"];
const POWER: &[&str] = &["power", "pwr", "relativepower", "relpower"];
const LOSS: &[&str] = &["attenuation", "atten", "att", "loss", "down", "suppression"];
const LEVEL: &[&str] = &["dbk", "dbkw", "dbw", "dbm", "dbd", "dbi", "dbu"];
const WATTS: &[&str] = &["w", "watt", "watts"];
const RELATIVE: &[&str] =
    &["relative", "rel", "normalized", "normalised", "norm", "ratio", "relativepower", "relpower"];
const HORIZONTAL: &[&str] = &["h", "hpol", "hor", "horz", "horiz", "horizontal"];
const VERTICAL: &[&str] = &["v", "vpol", "ver", "vert", "vertical"];
/// Words for the pattern above and below the horizon, which is not wanted here.
pub(super) const ELEVATION: &[&str] = &["elevation", "elev", "depression"];

#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Polarisation {
    Unstated,
    Horizontal,
    Vertical,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Meaning {
    Azimuth,
    Stated(Scale),
    /// `Value`, or `H` alone: fields or dB, as the numbers show.
    Bare,
    /// `Gain`: dB if the numbers show it, and otherwise either field or power.
    Gain,
    /// `Power`: relative, or in some unit.
    Power,
    Unknown,
}

#[derive(Debug, Clone)]
pub(super) struct Heading {
    pub(super) text: String,
    pub(super) meaning: Meaning,
    pub(super) polarisation: Polarisation,
}

pub(super) fn has_word(text: &str, names: &[&str]) -> bool {
    words(text).iter().any(|word| names.contains(&word.as_str()))
}

impl Heading {
    pub(super) fn new(text: &str) -> Self {
        let polarisation = match (has_word(text, HORIZONTAL), has_word(text, VERTICAL) && !text.contains("V/m")) {
            (true, false) => Polarisation::Horizontal,
            (false, true) => Polarisation::Vertical,
            _ => Polarisation::Unstated,
        };
        let is_elevation =
            has_word(text, ELEVATION) || (polarisation == Polarisation::Vertical && has_word(text, &["plane"]));
        let meaning = match meaning(text) {
            _ if is_elevation || has_word(text, &["phase"]) => Meaning::Unknown,
            Meaning::Unknown if polarisation != Polarisation::Unstated => Meaning::Bare,
            meaning => meaning,
        };
        Self { text: text.to_owned(), meaning, polarisation }
    }

    /// For a column that the file does not head.
    pub(super) fn implied(meaning: Meaning) -> Self {
        Self { text: String::new(), meaning, polarisation: Polarisation::Unstated }
    }
}

fn meaning(text: &str) -> Meaning {
    let has = |names: &[&str]| has_word(text, names);
    let is_power_ratio = has(&["pmax", "squared"]) || text.contains("^2") || text.contains('²');
    let (power, relative) = (has(POWER) || has(&["erp"]) || is_power_ratio, has(RELATIVE) || is_power_ratio);
    let percent = text.contains('%') || has(&["percent", "pct"]);
    Meaning::Stated(if has(LEVEL) {
        Scale::Level
    } else if has(LOSS) {
        Scale::Loss
    } else if has(&["db", "decibels"]) {
        Scale::Decibels
    } else if percent {
        if power { Scale::PowerPercent } else { Scale::FieldPercent }
    } else if has(&["kw", "kilowatts"]) {
        Scale::Kilowatts
    } else if has(WATTS) {
        Scale::Watts
    } else if power && relative {
        Scale::Power
    } else if has(&["erp"]) || (power && has(&["gain"])) {
        Scale::AnyPower
    } else if text.to_lowercase().contains("v/m") {
        Scale::AnyField
    } else if has(FIELD) {
        Scale::Field
    } else if power {
        return Meaning::Power;
    } else if has(&["gain"]) {
        return Meaning::Gain;
    } else if has(&["value", "values"]) || relative {
        return Meaning::Bare;
    } else {
        return if has(AZIMUTH) { Meaning::Azimuth } else { Meaning::Unknown };
    })
}

/// Words that spaces part, such as `Azimuth Relative Field ERP (kW)`, as `count` headings.
pub(super) fn group_words(header: &[String], count: usize) -> Option<Vec<String>> {
    if header.len() == count && !header.iter().any(|word| word.starts_with(['(', '[']) || has_word(word, RELATIVE)) {
        return Some(header.to_vec());
    }
    let ways = [(true, true), (true, false), (false, true), (false, false)];
    ways.into_iter().map(|(letter_leads, unit_follows)| grouped(header, letter_leads, unit_follows)).find(|headings| {
        headings.len() == count && headings.iter().all(|text| Heading::new(text).meaning != Meaning::Unknown)
    })
}

/// With `letter_leads`, an `H` or a `V` belongs to the word after it. With `unit_follows`, a unit with no brackets
/// belongs to the word before it.
fn grouped(header: &[String], letter_leads: bool, unit_follows: bool) -> Vec<String> {
    let is_unit = |word: &str| {
        [LEVEL, WATTS, &["db", "kw", "deg", "degrees"]].iter().any(|units| has_word(word, units)) || word == "%"
    };
    let mut headings: Vec<String> = Vec::new();
    // Whether the last heading has only words that come before a name.
    let mut open = false;
    for word in header {
        let is_letter = has_word(word, HORIZONTAL) || has_word(word, VERTICAL);
        let bracketed = word.starts_with(['(', '[']);
        let leads =
            !bracketed && ((is_letter && letter_leads) || (has_word(word, RELATIVE) && !has_word(word, &["ratio"])));
        let after_power = headings.last().is_some_and(|last| has_word(last, POWER) || has_word(last, &["erp"]));
        let follows = bracketed
            || word.ends_with([')', ']']) && !word.contains(['(', '['])
            || (is_letter && !letter_leads)
            || (is_unit(word) && unit_follows && !headings.last().is_some_and(|last| last.split(' ').any(is_unit)))
            || (after_power && has_word(word, &["gain"]))
            || (!leads && matches!(meaning(word), Meaning::Unknown | Meaning::Bare) && !has_word(word, &["value"]));
        match headings.last_mut().filter(|_| open || follows) {
            Some(last) => last.extend([" ", word]),
            None => headings.push(word.clone()),
        }
        open = leads || (open && follows);
    }
    headings
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn words_are_grouped_into_as_many_headings_as_there_are_columns() {
        for headings in [
            &["Azimuth", "Relative Field", "ERP (kW)"][..],
            &["Azimuth", "Field", "dB"],
            &["Azimuth", "Field dB"],
            &["Azimuth", "H Field", "V Field"],
            &["Azimuth", "Field H", "Field V"],
            &["Azimuth (deg true)", "Rel. Field", "ERP kW", "ERP dBk"],
            &["Angle", "Field", "Power Gain"],
        ] {
            let header: Vec<String> = headings.join(" ").split(' ').map(str::to_owned).collect();
            assert_eq!(group_words(&header, headings.len()).unwrap(), headings);
        }
    }
}
