//! What the map shows under a study, for whatever part of the country is in view.

use geo::{Intersects, Rect};
use serde::Deserialize;
use serde_json::json;

use super::reply::{self, Refusal, Reply};
use super::search::about;
use super::work::Job;
use crate::output::map::{backdrop, mercator};

/// The page asks for twice its view each way. So this is a third of a pixel on a large screen.
const TOLERANCES_ACROSS: f64 = 8000.0;
const MOST_PLACES: usize = 1200;
/// Where more stations than this are in the window, none is marked.
const MOST_STATIONS: usize = 1500;
/// Four times round the Earth, in the map's metres.
const FURTHEST_M: f64 = 1.6e8;

fn window(job: &Job) -> Result<Rect, Refusal> {
    #[derive(Deserialize)]
    #[serde(deny_unknown_fields)]
    struct Asked {
        window: [f64; 4],
    }
    let sides @ [left, top, right, bottom] = job.asked::<Asked>()?.window;
    if right - left < 1.0 || bottom - top < 1.0 || sides.iter().any(|side| side.abs() > FURTHEST_M) {
        return Err(Refusal::unanswerable("the window is not a box. Give left, top, right and bottom, in metres"));
    }
    Ok(mercator::window(sides))
}

pub(super) fn base_map(job: &Job) -> Reply {
    let (window, study) = (window(job)?, job.session.loaded().study);
    let stations = study.iter().flat_map(|study| study.studied()).map(|facility| &facility.station);
    let placed = stations.map(|station| (station, mercator::project(station.position)));
    let inside: Vec<_> = placed.filter(|(_, at)| window.intersects(at)).collect();
    let marks = inside.iter().filter(|_| inside.len() <= MOST_STATIONS).map(|(station, at)| {
        json!({ "at": mercator::spot(*at), "name": station.name(), "about": about(station), "proposal": false })
    });
    let tolerance_km = window.width().max(window.height()) / TOLERANCES_ACROSS;
    let backdrop = backdrop::base_map(window, tolerance_km, MOST_PLACES);
    reply::json(&json!({ "backdrop": backdrop, "stations": marks.collect::<Vec<_>>() }))
}

pub(super) fn relief(job: &Job) -> Reply {
    let terrain = job.session.loaded().study.and_then(|study| study.options.terrain);
    reply::json(&json!({ "relief": backdrop::relief(terrain.as_deref(), window(job)?)? }))
}
