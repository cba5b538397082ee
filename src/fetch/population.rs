//! `fetch population`: the Census Bureau's 2020 block-group centres, for the whole nation.

use std::fmt::Write;
use std::path::Path;
use std::time::SystemTime;

use super::client::Client;
use super::servers::Server;
use super::store::gzipped;
use super::summary::{Miss, POPULATION, Summary};
use crate::cache::Kept;
use crate::error::{Error, Result};
use crate::input::population::{Located, STATE_COLUMN, located, points};
use crate::units::{counted, grouped};

const BLOCK_GROUPS: &str = "/geo/docs/reference/cenpop2020/blkgrp/CenPop2020_Mean_BG.txt";

/// Stores the centres, from the Census Bureau or from a file saved by hand.
pub(crate) fn fetch(client: &Client<'_>, from: Option<&Path>, summary: &mut Summary<'_>) {
    summary.add(POPULATION, obtain(client, from));
}

fn obtain(client: &Client<'_>, from: Option<&Path>) -> Result<String, Miss> {
    if let Some(file) = from {
        return Ok(store(client, &located(file)?)?);
    }
    let address = client.address(Server::Census, BLOCK_GROUPS);
    let miss = |why: &dyn ToString| Miss::by_hand(why.to_string(), [&address], "population --from FILE");
    let centres = client.read(&address, located).map_err(|failure| miss(&failure))?;
    store(client, &centres).map_err(|error| miss(&error))
}

fn store(client: &Client<'_>, centres: &[Located]) -> Result<String> {
    let (target, size) = (client.cache.path(Kept::Population), counted(centres.len(), "point"));
    // The census does not change, so a shorter list was cut off.
    let earlier = if client.settings.force { 0 } else { points(&target).map_or(0, |points| points.len()) };
    if centres.len() < earlier {
        return Err(Error::Invalid(format!(
            "the new file holds {size}, where the one fetched earlier holds \
             {earlier}. That one is kept. Give --force to replace it"
        )));
    }
    let mut text = format!("latitude,longitude,population,{STATE_COLUMN}\n");
    for Located { centre: (at, people), state } in centres {
        let _ = writeln!(text, "{},{},{people},{}", at.latitude, at.longitude, state.unwrap_or_default());
    }
    gzipped(&target, text.as_bytes(), SystemTime::now())?;
    Ok(format!("{size} with {} people", grouped(centres.iter().map(|point| u64::from(point.centre.1)).sum())))
}
