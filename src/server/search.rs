//! Finding a place or a station from what a user types.

use serde::Deserialize;
use serde_json::{Value, json};

use super::reply::{self, Refusal, Reply};
use super::work::Job;
use crate::atlas;
use crate::contour::{Facility, HeightBasis};
use crate::error::quoted;
use crate::geodesy::Position;
use crate::output::table::station_file::StationRow;
use crate::station::{Service, Station};
use crate::units::{Axis, frequency_mhz, power_text};

/// Of each kind.
const MOST_FOUND: usize = 6;
/// Coordinates are at most degrees, minutes, seconds and a letter, twice.
const MOST_COORDINATE_WORDS: usize = 8;

/// `WXYZ: 89.9 MHz, 6 kW, FM, LIC, Harrisburg, PA`.
pub(super) fn about(station: &Station) -> String {
    let tuning = match station.service {
        Service::Tv => format!("channel {}", station.channel),
        _ => format!("{:.1} MHz", frequency_mhz(station.channel)),
    };
    let power = if station.erp_kw > 0.0 { power_text(station.erp_kw) } else { String::new() };
    let facts = [&tuning, &power, station.service.code(), &station.status, &station.city, &station.state];
    format!("{}: {}", station.name(), facts.into_iter().filter(|fact| !fact.is_empty()).collect::<Vec<_>>().join(", "))
}

fn found(label: String, position: Position) -> Value {
    json!({ "label": label, "latitude": position.latitude, "longitude": position.longitude })
}

/// A latitude and then a longitude, with a comma between or else as many words in each.
fn coordinates(text: &str) -> Option<Position> {
    let words: Vec<&str> = text.split_whitespace().collect();
    let (north, east) = match text.split_once(',') {
        Some((north, east)) => (north.to_owned(), east.to_owned()),
        None if words.len().is_multiple_of(2) && words.len() <= MOST_COORDINATE_WORDS => {
            (words[..words.len() / 2].join(" "), words[words.len() / 2..].join(" "))
        }
        None => return None,
    };
    Position::new(Axis::Latitude.parse(&north).ok()?, Axis::Longitude.parse(&east).ok()?).ok()
}

fn stations(facilities: &[Facility], text: &str) -> Vec<Value> {
    let upper = text.to_uppercase();
    let is_named = |station: &Station| station.answers_to(text) || station.call_sign.to_uppercase().starts_with(&upper);
    let records = facilities.iter().map(|facility| &facility.station).enumerate();
    let mut named: Vec<_> = records.filter(|(_, station)| station.is_fm_station() && is_named(station)).collect();
    named.sort_by_key(|(_, station)| (!station.answers_to(text), &station.call_sign, !station.is_licensed()));
    let result = |&(record, station): &(usize, &Station)| {
        let mut result = found(about(station), station.position);
        result["record"] = record.into();
        result
    };
    named.iter().take(MOST_FOUND).map(result).collect()
}

pub(super) fn search(job: &Job) -> Reply {
    #[derive(Deserialize)]
    #[serde(deny_unknown_fields)]
    struct Asked {
        text: String,
    }
    let Asked { text } = job.asked()?;
    let text = text.trim();
    if let Some(position) = coordinates(text) {
        return match atlas::misplacement(position, true) {
            Some(slip) => Err(Refusal::unanswerable(slip)),
            None => {
                let near = atlas::describe(position).map(|place| format!(": {place}")).unwrap_or_default();
                let label = format!("{:.5}, {:.5}{near}", position.latitude, position.longitude);
                reply::json(&json!({ "found": [found(label, position)] }))
            }
        };
    }
    let mut results = job.session.loaded().study.map(|study| stations(study.studied(), text)).unwrap_or_default();
    results.extend(atlas::towns_starting(text).take(MOST_FOUND).map(|(name, position)| found(name, position)));
    if results.is_empty() || text.is_empty() {
        return Err(Refusal::unanswerable(format!(
            "nothing is called {}. Try a town such as Harrisburg, PA, a call sign, or coordinates such as 40.27, -76.89",
            quoted(text)
        )));
    }
    reply::json(&json!({ "found": results }))
}

/// A record that the search found, as a proposal to change it.
pub(super) fn station(job: &Job) -> Reply {
    #[derive(Deserialize)]
    #[serde(deny_unknown_fields)]
    struct Asked {
        record: usize,
    }
    let (Asked { record }, study) = (job.asked()?, job.study()?);
    let facility =
        study.studied().get(record).ok_or_else(|| Refusal::unanswerable("there is no such record. Search again"))?;
    let station = &facility.station;
    // Its pattern may take terrain to recover. Without that it stays unknown, and the check asks for the terrain.
    let row = json!(StationRow::self_contained(facility).unwrap_or_else(|_| StationRow::of(station)));
    let mut keys = vec!["call_sign", "service", "channel", "latitude", "longitude", "erp_kw", "fill_in_for", "pattern"];
    keys.extend((station.contour_protection == Some(true)).then_some("contour_protection"));
    keys.extend(station.is_class_d().then_some("class"));
    keys.extend((row["pattern_basis"] != "non-directional").then_some("pattern_basis"));
    keys.extend(
        ["radial_haat_m", "coarse_radials"].into_iter().filter(|_| facility.site.basis == HeightBasis::Radials),
    );
    let heights = match facility.site.basis {
        HeightBasis::Terrain => ["rcamsl_m", "agl_m", "haat_m"],
        _ => ["haat_m", "rcamsl_m", "agl_m"],
    };
    keys.extend(heights.into_iter().find(|key| !row[key].is_null()));
    let mut proposal: Value =
        keys.into_iter().filter(|key| !row[key].is_null()).map(|key| (key, row[key].clone())).collect();
    proposal["modifies"] = station.facility_id.map_or_else(|| station.call_sign.clone(), |id| id.to_string()).into();
    reply::json(&json!({ "proposal": proposal }))
}
