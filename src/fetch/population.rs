//! `fetch population`: the Census Bureau's 2020 block-group centres, for the whole nation.

use std::fmt::Write;
use std::path::Path;

use super::{Client, Kept, Server, store_gzipped};
use crate::error::{Error, Result};
use crate::input::population::points;
use crate::units::{counted, grouped};

const BLOCK_GROUPS: &str = "/geo/docs/reference/cenpop2020/blkgrp/CenPop2020_Mean_BG.txt";

pub(crate) fn fetch(client: &Client<'_>, from: Option<&Path>, force: bool) -> Result<()> {
    let centres = client.obtain(
        from,
        &client.url(Server::Census, BLOCK_GROUPS),
        "`fmcontour fetch population --from FILE`",
        points,
    )?;
    // The census does not change, so a shorter list was cut off.
    let earlier = client
        .cache
        .get(Kept::Population)
        .filter(|_| !force)
        .and_then(|path| points(&path).ok())
        .map_or(0, |points| points.len());
    if centres.len() < earlier {
        let new = counted(centres.len(), "point");
        return Err(Error::Invalid(format!(
            "the new file holds {new}, where the one fetched earlier holds \
             {earlier}. That one is kept. Give --force to replace it"
        )));
    }
    let mut text = "latitude,longitude,population\n".to_owned();
    for (at, people) in &centres {
        let _ = writeln!(text, "{},{},{people}", at.latitude, at.longitude);
    }
    let target = client.cache.path(Kept::Population);
    store_gzipped(&target, text.as_bytes())?;
    let people = grouped(centres.iter().map(|centre| u64::from(centre.1)).sum());
    (client.say)(&format!("Stored {} with {people} people in {}.", counted(centres.len(), "point"), target.display()));
    Ok(())
}
