//! What a place needs fetched, and how large that is.

use std::collections::BTreeSet;

use serde::{Deserialize, Serialize};
use serde_json::json;

use super::reply::{self, Refusal, Reply};
use super::session::{Session, locked};
use super::work::Job;
use crate::cache::{Cache, Kept};
use crate::error::Result;
use crate::fetch::Purpose;
use crate::fetch::terrain::{TILE_MB, Tiles};
use crate::input::json_proposal::{self, Fields};
use crate::input::stations::Reading;
use crate::station::{COMMERCIAL_CHANNELS, Station};
use crate::terrain::Tile;
use crate::units::counted;

/// In the order of fetching: the stations and their published contours decide which terrain is needed.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub(super) enum Kind {
    Stations,
    Patterns,
    Population,
    Terrain,
}

/// The place that terrain is for.
#[derive(Deserialize)]
pub(super) struct Wish {
    proposal: Option<Fields>,
    /// Whether to cover the neighbours on every channel of its band, and not just on its own.
    #[serde(default)]
    whole_band: bool,
}

impl Wish {
    pub(super) fn proposal(&self) -> Result<Option<Station>> {
        self.proposal.as_ref().map(|fields| json_proposal::read(fields, &Reading::default())).transpose()
    }

    /// The proposal's own tiles, and its neighbours' once there are stations.
    pub(super) fn tiles(&self, session: &Session, cache: &Cache) -> Result<BTreeSet<Tile>> {
        let Some(proposal) = self.proposal()? else { return Ok(BTreeSet::new()) };
        let _turn = locked(&session.loading);
        let study = cache.study(&session.settings.stations)?;
        let channels = match self.whole_band {
            false => vec![Some(proposal.channel)],
            true if proposal.in_reserved_band() => vec![None],
            true => COMMERCIAL_CHANNELS.map(Some).collect(),
        };
        // A user will go on to try other powers and heights here, so the site is taken at its largest too.
        let mut purpose = Purpose { points: vec![proposal.position], proposals: vec![proposal], ..Purpose::default() };
        let mut tiles = BTreeSet::new();
        for channel in channels {
            purpose.channel = channel;
            tiles.append(&mut purpose.tiles(study.as_ref())?);
            purpose.proposals.clear();
        }
        Ok(tiles)
    }
}

pub(super) fn cache(session: &Session) -> Result<&Cache, Refusal> {
    let uncached = || Refusal::unanswerable("this workbench uses no fetched data. Start it without --no-cache");
    session.settings.cache.as_ref().ok_or_else(uncached)
}

pub(super) fn list(job: &Job) -> Reply {
    let (wish, cache): (Wish, _) = (job.asked()?, cache(&job.session)?);
    let held = |kinds: &[Kept]| kinds.iter().find_map(|kept| crate::input::source("", &cache.get(*kept)?, false).date);
    let has_stations = cache.get(Kept::Stations).is_some() || !job.session.settings.stations.is_empty();
    let terrain =
        wish.tiles(&job.session, cache).map(|needed| (Tiles::new(cache, false).need(&needed).len(), needed.len()));
    let (terrain_wanted, terrain_size) = match terrain {
        Err(error) => (false, crate::advice::for_program(&error)),
        Ok((_, 0)) => (false, "Choose a place first".to_owned()),
        Ok((0, needed)) if has_stations => (false, format!("Has the {} needed", counted(needed, "tile"))),
        Ok((wanted, _)) if has_stations => (true, format!("{} MB, in {}", wanted * TILE_MB, counted(wanted, "tile"))),
        Ok((wanted, _)) => (
            true,
            format!(
                "{} MB for the site, and {TILE_MB} MB for each tile with a neighbour: often 600 MB in all",
                wanted * TILE_MB
            ),
        ),
    };
    let whole = |kind, size: &str, held: Option<String>| json!({ "kind": kind, "size": size, "wanted": held.is_none(), "held": held });
    reply::json(&json!({
        "folder": cache.root().display().to_string(),
        "needs": [
            whole(Kind::Stations, "13 MB", held(&[Kept::Stations])),
            whole(Kind::Patterns, "65 MB, and three LMS tables", held(&[Kept::Patterns, Kept::Contours])),
            whole(Kind::Population, "10 MB", held(&[Kept::Population])),
            { "kind": Kind::Terrain, "size": terrain_size, "wanted": terrain_wanted, "held": null },
        ],
    }))
}
