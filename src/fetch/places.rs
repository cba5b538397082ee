//! `fetch places`: the Census Bureau's boundaries of every town, kept state by state.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::time::SystemTime;

use geojson::GeometryValue;
use rayon::prelude::*;
use serde_json::json;

use super::client::Client;
use super::lists::is_much_shorter;
use super::servers::Server;
use super::store::gzipped;
use super::summary::{Miss, PLACES, Summary};
use crate::atlas::{Place, Places};
use crate::cache::Kept;
use crate::error::{Error, Result, in_order};
use crate::input::boundary::by_state;
use crate::units::counted;

const BOUNDARIES: &str = "/geo/tiger/GENZ2025/shp/cb_2025_us_place_500k.zip";

/// Stores the boundaries, from the Census Bureau or from files saved by hand.
pub(crate) fn fetch(client: &Client<'_>, from: &[PathBuf], summary: &mut Summary<'_>) {
    summary.add(PLACES, obtain(client, from));
}

fn obtain(client: &Client<'_>, from: &[PathBuf]) -> Result<String, Miss> {
    if !from.is_empty() {
        return Ok(store(client, &from.iter().map(Places::read).collect::<Result<Vec<_>>>()?)?);
    }
    let address = client.address(Server::Census, BOUNDARIES);
    let miss = |why: &dyn ToString| Miss::by_hand(why.to_string(), [&address], "places --from FILE");
    let places = client.read(&address, |path| Places::read(path)).map_err(|failure| miss(&failure))?;
    store(client, &[places]).map_err(|error| miss(&error))
}

/// Each state that the files hold replaces the one kept. The others stay.
fn store(client: &Client<'_>, files: &[Places]) -> Result<String> {
    let (mut states, mut stateless) = (BTreeMap::<&str, Vec<&Place>>::new(), 0);
    for place in files.iter().flat_map(Places::iter) {
        match place.state() {
            Some(state) => states.entry(state).or_default().push(place),
            None => stateless += 1,
        }
    }
    if states.is_empty() {
        return Err(Error::Invalid("no place in it is in the United States. Check that it is the right file".into()));
    }
    let (folder, force) = (client.cache.path(Kept::Places), client.settings.force);
    if !force {
        in_order(states.par_iter().map(|(state, places)| no_fewer(&folder, state, places.len())))?;
    }
    in_order(states.par_iter().map(|(state, places)| {
        gzipped(&by_state::file(&folder, state), layer(state, places).as_bytes(), SystemTime::now())
    }))?;
    files.iter().flat_map(Places::warnings).for_each(|warning| (client.say)(&format!("warning: {warning}")));
    let size =
        format!("{} in {}", counted(states.values().map(Vec::len).sum(), "place"), counted(states.len(), "state"));
    Ok(if stateless == 0 { size } else { format!("{size}. In no state, and so left out: {stateless}") })
}

fn no_fewer(folder: &Path, state: &str, count: usize) -> Result<()> {
    let earlier = Places::read(by_state::file(folder, state)).map_or(0, |places| places.iter().count());
    if is_much_shorter(count, earlier) {
        return Err(Error::Invalid(format!(
            "the new boundaries hold {} in {state}, where those fetched earlier hold {earlier}. Those are kept. \
             Give --force to replace them",
            counted(count, "place")
        )));
    }
    Ok(())
}

/// GeoJSON under the Census Bureau's names for the fields.
fn layer(state: &str, places: &[&Place]) -> String {
    let feature = |place: &&Place| {
        let properties =
            json!({ "NAME": place.name(), "NAMELSAD": place.long_name, "STUSPS": state, "GEOID": place.id });
        json!({ "type": "Feature", "properties": properties, "geometry": GeometryValue::from(place.boundary()) })
    };
    json!({ "type": "FeatureCollection", "features": Vec::from_iter(places.iter().map(feature)) }).to_string()
}
