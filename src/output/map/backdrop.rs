//! The ground under an interactive map, as `script/types.js` describes it.

use std::io;

use geo::Rect;
use serde_json::{Value, json};

use super::mercator::{corners, packed, spot};
use super::relief;
use super::scene::Scene;
use crate::terrain::Terrain;

/// The server of The National Map, whose tiles a user may choose as the ground.
pub(crate) const TILE_SERVER: &str = "https://basemap.nationalmap.gov";

pub(crate) fn base_map(window: Rect, tolerance_km: f64, most_places: usize) -> Value {
    let base = Scene::web().base_map(window, tolerance_km, most_places);
    let places: Vec<_> = base.places.iter().map(|town| json!([spot(town.at), town.name, town.population])).collect();
    json!({
        "window": corners(window),
        "land": packed(&base.land),
        "abroad": packed(&base.abroad),
        "counties": packed(&base.counties),
        "states": packed(&base.states),
        "borders": packed(&base.borders),
        "places": places,
    })
}

/// Null where there is nothing to shade.
pub(crate) fn relief(terrain: Option<&Terrain>, window: Rect) -> io::Result<Value> {
    let image = terrain.map(|terrain| relief::picture(terrain, &Scene::web(), window)).transpose()?.flatten();
    Ok(image.map(|image| json!({ "box": corners(window), "image": image })).into())
}
