//! The questions that the page asks about a proposal.

use geo::Coord;
use serde::Deserialize;
use serde::de::DeserializeOwned;
use serde_json::{Value, json};

use super::command::command;
use super::reply::{self, Refusal, Reply};
use super::work::Job;
use crate::geodesy::KM_PER_DEGREE;
use crate::input::json_proposal::{self, Fields};
use crate::input::stations::Reading;
use crate::output::Map;
use crate::output::map::heat;
use crate::station::{Antenna, COMMERCIAL_CHANNELS, RESERVED_CHANNELS, Station};
use crate::study::{Clearance, Outcome, Study};
use crate::terrain::write::Grid;

/// A heat map has this many points along its longer side, so 2 km apart on a view of 100 km, and none nearer than this.
const HEAT_POINTS_ACROSS: f64 = 50.0;
const FINEST_HEAT_KM: f64 = 0.1;
/// Its points would be too far apart to stand for the ground between them on a view any larger.
const WIDEST_HEAT_KM: f64 = 600.0;
/// It is made in pieces of this many rows, so that it begins at once and never holds up a check.
const HEAT_ROWS_A_PIECE: usize = 3;
/// Beyond this latitude there is nothing to search.
const HIGHEST_LATITUDE: f64 = 85.0;

#[derive(Deserialize)]
struct Asked<T> {
    proposal: Fields,
    strict: bool,
    #[serde(flatten)]
    more: T,
}

#[derive(Deserialize)]
pub(super) struct Nothing {}

/// A proposal from the page, with the study to put it to and whatever else its route takes.
pub(super) struct Question<T = Nothing> {
    pub(super) study: Study,
    pub(super) station: Station,
    fields: Fields,
    more: T,
}

impl<T: DeserializeOwned> Question<T> {
    pub(super) fn of(job: &Job) -> Result<Self, Refusal> {
        let Asked { proposal, strict, more } = job.asked()?;
        // The page's coordinates are the map's, whatever the datum of the user's files.
        let station = json_proposal::read(&proposal, &Reading::default())?;
        Ok(Self { study: job.study()?.with_strict(strict), station, fields: proposal, more })
    }
}

/// Just what `check --format json` prints.
pub(super) fn check(job: &Job) -> Reply {
    let station = json_proposal::read(&job.asked()?, &Reading::new(job.session.settings.nad27)?)?;
    let mut text = Vec::new();
    crate::output::json(&mut text, &job.study()?.check(&station)?)?;
    Ok(reply::typed(reply::JSON, text))
}

/// The report with its map. It has no remedies, which take longer than all the rest and have routes of their own.
pub(super) fn view(job: &Job) -> Reply {
    let Question { study, station, fields, .. } = Question::<Nothing>::of(job)?;
    let report = study.judge(&station)?;
    let is_held_back = study.options.strict && report.verdict == Outcome::Unresolved;
    let (map, on_trust) = rayon::join(
        || Map::of_report(&report).map(|map| map.live()),
        || is_held_back.then(|| study.with_strict(false).judge(&station).map(|report| report.verdict)).transpose(),
    );
    let ground_m = study.options.terrain.as_ref().and_then(|terrain| terrain.height_m(station.position).ok());
    let pattern = match &station.antenna {
        Antenna::Known(pattern, _) => Some(pattern.by_degree().to_vec()),
        _ => None,
    };
    reply::json(&json!({
        "report": report,
        "map": map?,
        "on_trust": on_trust?,
        "ground_m": ground_m,
        "place": crate::atlas::describe(station.position),
        "pattern": pattern,
        "command": command(&job.session, &fields, study.options.strict),
    }))
}

/// The band that holds the reserved channels, or the commercial ones. For some services that is the whole dial.
pub(super) fn channels(job: &Job) -> Reply {
    #[derive(Deserialize)]
    struct Band {
        commercial: bool,
    }
    let Question { study, station, more: Band { commercial }, .. } = Question::of(job)?;
    let band = if commercial { COMMERCIAL_CHANNELS } else { RESERVED_CHANNELS };
    let channel = station.channel.clamp(*band.start(), *band.end());
    reply::json(&study.channels(&Station { channel, ..station })?)
}

pub(super) fn most_power(job: &Job) -> Reply {
    let Question { study, station, .. } = Question::<Nothing>::of(job)?;
    reply::json(&study.most_power(&station)?)
}

pub(super) fn design(job: &Job) -> Reply {
    let Question { study, station, .. } = Question::<Nothing>::of(job)?;
    reply::json(&study.design(&station, Clearance::default())?)
}

pub(super) fn profile(job: &Job) -> Reply {
    #[derive(Deserialize)]
    struct Which {
        finding: usize,
    }
    let Question { study, station, more: Which { finding }, .. } = Question::of(job)?;
    reply::json(&json!({ "radials": study.judge(&station)?.deciding_radials(finding)? }))
}

#[derive(Deserialize)]
struct HeatPiece {
    /// West, south, east and north.
    bounds: [f64; 4],
    piece: usize,
    any_channel: bool,
    /// The most that earlier pieces found, which sets the bands.
    most_kw: f64,
}

fn heat_grid([west, south, east, north]: [f64; 4]) -> Result<Grid, Refusal> {
    let km_per_degree = Coord { x: KM_PER_DEGREE * ((south + north) / 2.0).to_radians().cos(), y: KM_PER_DEGREE };
    let (wide_km, tall_km) = ((east - west).rem_euclid(360.0) * km_per_degree.x, (north - south) * km_per_degree.y);
    if !(wide_km > 0.0 && tall_km > 0.0 && south.abs().max(north.abs()) < HIGHEST_LATITUDE && west.abs() <= 180.0) {
        return Err(Refusal::unanswerable("the bounds are not a box. Give west, south, east and north, in degrees"));
    } else if wide_km.max(tall_km) > WIDEST_HEAT_KM {
        let message =
            format!("the view is {:.0} km across. Zoom in to {WIDEST_HEAT_KM} km or less", wide_km.max(tall_km));
        return Err(Refusal::unanswerable(message));
    }
    let step_km = (wide_km.max(tall_km) / HEAT_POINTS_ACROSS).max(FINEST_HEAT_KM);
    let step = Coord { x: step_km / km_per_degree.x, y: -step_km / km_per_degree.y };
    let [columns, rows] = [wide_km, tall_km].map(|km| (km / step_km).round().max(1.0) as usize);
    Ok(Grid { columns, rows, origin: Coord { x: west, y: north } + step / 2.0, step })
}

pub(super) fn heat(job: &Job) -> Reply {
    let Question { study, station, more: HeatPiece { bounds, piece, any_channel, most_kw }, .. } = Question::of(job)?;
    let whole = heat_grid(bounds)?;
    let (pieces, top) = (whole.rows.div_ceil(HEAT_ROWS_A_PIECE), piece.saturating_mul(HEAT_ROWS_A_PIECE));
    if piece >= pieces {
        return Err(Refusal::unanswerable(format!("this heat map has {pieces} pieces. Count them from 0")));
    }
    let origin = whole.origin + Coord { x: 0.0, y: whole.step.y * top as f64 };
    let grid = Grid { rows: HEAT_ROWS_A_PIECE.min(whole.rows - top), origin, ..whole };
    let found = study.site_points(&grid, &station, any_channel)?;
    let most_kw = found.points.iter().map(|point| point.best.max_erp_kw).fold(most_kw, f64::max);
    let gap: Option<Value> = found.first_failure.map(|error| Refusal::from(error).body());
    reply::json(&json!({
        "heat": heat::cells(&grid, &found.points, &heat::bands_up_to(most_kw)),
        "pieces": pieces,
        "most_kw": most_kw,
        "step_km": -grid.step.y * KM_PER_DEGREE,
        "gap": gap,
    }))
}
