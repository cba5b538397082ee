//! What the cache holds, and how old it is.

use std::collections::BTreeMap;
use std::path::Path;

use indicatif::DecimalBytes;
use serde::Serialize;

use super::stations;
use super::summary::{AM, BLOCKS, FLAGS, LICENSED, PLACES, POPULATION, PUBLISHED, TERRAIN, TOWERS};
use crate::cache::{Cache, Kept};
use crate::geodesy::KM_PER_DEGREE;
use crate::input::boundary::by_state;
use crate::input::{self, age_days};
use crate::terrain::FILING_POSTS_ARC_SECONDS;
use crate::terrain::Tile;
use crate::units::counted;

const ARC_SECONDS_PER_DEGREE: f64 = 3600.0;

/// One kind of data.
#[derive(Serialize)]
pub(crate) struct Holding {
    pub(super) name: &'static str,
    /// Its size in words. `None` if the cache has none.
    pub(super) holds: Option<String>,
    pub(super) date: Option<String>,
    pub(super) age_days: Option<u64>,
}

impl Holding {
    fn of(name: &'static str, path: Option<&Path>, holds: impl FnOnce(&Path) -> String) -> Self {
        let date = path.and_then(|path| input::source("", path, false).date);
        Self { name, holds: path.map(holds), date, age_days: path.and_then(age_days) }
    }
}

/// The cache's tiles, by how they can be used.
#[derive(Default, Serialize)]
pub(crate) struct HeldTiles {
    #[serde(serialize_with = "names")]
    pub(super) fine: Vec<Tile>,
    #[serde(serialize_with = "names")]
    pub(super) coarse: Vec<Tile>,
    /// Clips, and files that cannot be opened.
    #[serde(serialize_with = "names")]
    pub(super) faulty: Vec<Tile>,
}

pub(super) fn names<S: serde::Serializer>(tiles: &[Tile], serializer: S) -> Result<S::Ok, S::Error> {
    serializer.collect_seq(tiles.iter().map(Tile::to_string))
}

impl HeldTiles {
    pub(super) fn of(cache: &Cache) -> Self {
        let files = cache.path(Kept::Terrain).read_dir().into_iter().flatten().flatten();
        let tiles = files.filter_map(|file| file.file_name().to_str()?.strip_suffix(".tif")?.parse::<Tile>().ok());
        let mut held = Self::default();
        for (tile, spacing_km) in BTreeMap::from_iter(tiles.map(|tile| (tile, cache.tile_spacing_km(tile)))) {
            let arc_seconds = spacing_km.map(|km| (km / KM_PER_DEGREE * ARC_SECONDS_PER_DEGREE).round());
            match arc_seconds {
                Some(spacing) if spacing <= FILING_POSTS_ARC_SECONDS => held.fine.push(tile),
                Some(_) => held.coarse.push(tile),
                None => held.faulty.push(tile),
            }
        }
        held
    }

    fn words(&self) -> String {
        let mut words = counted(self.fine.len() + self.coarse.len() + self.faulty.len(), "tile");
        for (tiles, fault) in [(&self.coarse, "coarse"), (&self.faulty, "partial or damaged")] {
            words.extend((!tiles.is_empty()).then(|| format!(", {} {fault}", tiles.len())));
        }
        words
    }
}

pub(super) fn holdings(cache: &Cache, tiles: &HeldTiles) -> Vec<Holding> {
    let size = |path: &Path| DecimalBytes(path.metadata().map_or(0, |metadata| metadata.len())).to_string();
    let by_size = |name, kept| Holding::of(name, cache.get(kept).as_deref(), size);
    let lists = stations::held(cache).map(|(name, held)| {
        let (path, count) = held.unzip();
        Holding::of(name, path.as_deref(), |_| counted(count.unwrap_or_default(), "record"))
    });
    let others = [
        by_size(AM, Kept::Am),
        by_size(LICENSED, Kept::Patterns),
        by_size(PUBLISHED, Kept::Contours),
        Holding::of(TERRAIN, cache.get(Kept::Terrain).as_deref(), |_| tiles.words()),
        by_size(POPULATION, Kept::Population),
        Holding::of(BLOCKS, cache.get(Kept::Blocks).as_deref(), |_| cache.block_words()),
        Holding::of(PLACES, cache.get(Kept::Places).as_deref(), |folder| {
            counted(by_state::open(folder).map_or(0, |places| places.states().count()), "state")
        }),
        by_size(TOWERS, Kept::Towers),
        by_size(FLAGS, Kept::Flags),
    ];
    lists.into_iter().chain(others).collect()
}
