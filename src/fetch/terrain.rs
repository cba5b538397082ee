//! `fetch terrain`: one-degree tiles from USGS 3DEP, or from Terrain Tiles where 3DEP has none.

use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};

use super::client::Client;
use super::download::Failure;
use super::servers::{Address, Server};
use super::summary::{Miss, Summary, TERRAIN};
use crate::cache::Cache;
use crate::error::{Error, Result};
use crate::geodesy::Position;
use crate::output::staging::replace;
use crate::terrain::{Terrain, Tile};
use crate::units::counted;

/// The usual size of a 3DEP tile.
pub(crate) const TILE_MB: usize = 50;
const BY_HAND: &str = "terrain --from FOLDER";
/// A one-degree tile, with the cells by which it overlaps its neighbours.
const LARGEST_TILE_DEG: f64 = 1.1;
/// A tile is searched for gaps at this many points a side.
const PROBES: u32 = 50;
/// Radar surveys leave small gaps in mountains. More than this share of a tile is a clip, padded with no-data.
const MOST_VOID: f64 = 0.01;
/// Two copies of a tile whose posts differ by less than this ratio are equally fine.
const SAME_SPACING: f64 = 1.01;

/// A raster that has been read through, in the form that the cache keeps.
struct Compacted {
    tile: Tile,
    bytes: Vec<u8>,
    spacing_km: f64,
    /// The share of the tile that is land with no height.
    void: f64,
}

impl Compacted {
    fn of(file: &Path) -> Result<Self> {
        let raster = Terrain::open([file])?;
        let not_a_tile = |what: &str| Error::file(file, format!("it is {what}. Give it to --terrain instead"));
        if raster.files().count() > 1 {
            return Err(Error::file(file, "it holds several rasters. Unzip it, and give the folder"));
        }
        let (grid, bytes) = raster.compact()?;
        let (wide, tall) = (grid.step.x * grid.columns as f64, -grid.step.y * grid.rows as f64);
        if wide > LARGEST_TILE_DEG || !(0.0..=LARGEST_TILE_DEG).contains(&tall) {
            return Err(not_a_tile("not a one-degree tile"));
        }
        let tile = Tile::at(Position::wrapped(grid.origin.y - tall / 2.0, grid.origin.x + wide / 2.0));
        let spacing_km =
            tile.spacing_km_in(&raster).ok_or_else(|| not_a_tile(&format!("only a part of tile {tile}")))?;
        Ok(Self { tile, bytes, spacing_km, void: void_share(tile, &raster) })
    }

    fn is_clip(&self) -> bool {
        self.void > MOST_VOID
    }

    fn store(&self, client: &Client<'_>, source: &str) -> Result<()> {
        replace(&client.cache.tile_path(self.tile), &self.bytes)?;
        (client.say)(&format!("Stored {} from {source}, in {:.1} MB.", self.tile, self.bytes.len() as f64 / 1e6));
        Ok(())
    }
}

fn void_share(tile: Tile, raster: &Terrain) -> f64 {
    let share = |step: u32| (f64::from(step) + 0.5) / f64::from(PROBES);
    let points = (0..PROBES * PROBES).map(|index| tile.point(share(index / PROBES), share(index % PROBES)));
    points.filter(|point| raster.height_m(*point).is_err()).count() as f64 / f64::from(PROBES * PROBES)
}

/// Keeps the tiles that were saved by hand: files, or folders of them.
pub(crate) fn import(client: &Client<'_>, from: &[PathBuf], summary: &mut Summary<'_>) {
    let (mut outcomes, mut warnings) = (Vec::new(), Vec::new());
    for path in from {
        match Terrain::files_under(path, &mut warnings) {
            Ok(files) => outcomes.extend(files.iter().map(|file| import_one(client, file))),
            Err(error) => outcomes.push(Err(error)),
        }
    }
    warnings.iter().for_each(|warning| (client.say)(warning));
    let stored = outcomes.iter().flatten().collect::<BTreeSet<_>>().len();
    if stored > 0 {
        summary.add(TERRAIN, Ok(format!("{} from your files", counted(stored, "tile"))));
    }
    outcomes.into_iter().filter_map(Result::err).for_each(|error| summary.add(TERRAIN, Err(error.into())));
}

fn import_one(client: &Client<'_>, file: &Path) -> Result<Tile> {
    let new = Compacted::of(file)?;
    let tile = new.tile;
    if new.is_clip() {
        let percent = 100.0 * new.void;
        let why =
            format!("it is only a part of tile {tile}, as {percent:.0}% has no heights. Give it to --terrain instead");
        return Err(Error::file(file, why));
    }
    match client.cache.tile_spacing_km(tile) {
        Some(kept_km) if kept_km * SAME_SPACING < new.spacing_km && !client.settings.force => {
            (client.say)(&format!("{} is coarser than the {tile} that is kept. --force stores it.", file.display()));
        }
        _ => new.store(client, &file.display().to_string())?,
    }
    Ok(tile)
}

/// The tiles of one run, and what has become of each.
pub(crate) struct Tiles<'a> {
    cache: &'a Cache,
    /// Whether tiles that the cache holds are downloaded again.
    afresh: bool,
    needed: BTreeSet<Tile>,
    settled: BTreeMap<Tile, Result<(), Miss>>,
}

impl<'a> Tiles<'a> {
    pub(crate) fn new(cache: &'a Cache, afresh: bool) -> Self {
        Self { cache, afresh, needed: BTreeSet::new(), settled: BTreeMap::new() }
    }

    /// Notes that these are needed. Gives those that are neither kept nor yet tried.
    pub(crate) fn need(&mut self, tiles: &BTreeSet<Tile>) -> Vec<Tile> {
        let new = tiles.iter().copied().filter(|tile| self.needed.insert(*tile));
        let (kept, wanted): (Vec<Tile>, _) =
            new.partition(|tile| !self.afresh && self.cache.tile_spacing_km(*tile).is_some());
        self.settled.extend(kept.into_iter().map(|tile| (tile, Ok(()))));
        wanted
    }

    pub(crate) fn kept(&self) -> usize {
        self.settled.values().flatten().count()
    }

    /// Downloads each tile, whatever becomes of the others.
    pub(crate) fn download(&mut self, client: &Client<'_>, tiles: &[Tile]) {
        self.settled.extend(tiles.iter().map(|tile| (*tile, fetch_one(client, *tile))));
    }

    /// `outcome` says whether every needed tile was found and tried.
    pub(crate) fn report(self, outcome: Result<()>, summary: &mut Summary<'_>) {
        if self.kept() > 0 {
            summary.add(TERRAIN, Ok(format!("{} of {} needed", self.kept(), counted(self.needed.len(), "tile"))));
        }
        for miss in self.settled.into_values().filter_map(Result::err).chain(outcome.err().map(Miss::from)) {
            summary.add(TERRAIN, Err(miss));
        }
    }
}

fn fetch_one(client: &Client<'_>, tile: Tile) -> Result<(), Miss> {
    let (usgs, name) = (tile.usgs_name(), tile.to_string());
    let first =
        client.address(Server::Usgs, &format!("/StagedProducts/Elevation/1/TIFF/current/{usgs}/USGS_1_{usgs}.tif"));
    let second = client.address(Server::Tiles, &format!("/elevation-tiles-prod/skadi/{}/{name}.hgt.gz", &name[..3]));
    let from_usgs = match download(client, &first, tile) {
        Ok(whole) if !whole.is_clip() => return Ok(whole.store(client, "USGS 3DEP")?),
        // 3DEP stops partway across some tiles of Alaska.
        Ok(_) => Failure::Absent,
        Err(Failure::Absent) => Failure::Absent,
        // Amazon's servers may say this of a file that they lack. A tile that is kept may be the better one.
        Err(Failure::Refused) if client.cache.tile_spacing_km(tile).is_none() => Failure::Refused,
        Err(failure) => return Err(Miss::by_hand(failure, [&first], BY_HAND)),
    };
    match (download(client, &second, tile), from_usgs) {
        (Ok(found), _) => {
            Ok(found.store(client, "Terrain Tiles (Mapzen, on AWS Open Data; credit it where you publish)")?)
        }
        (Err(_), Failure::Refused) => Err(Miss::by_hand(Failure::Refused, [&first], BY_HAND)),
        (Err(Failure::Absent), _) if !tile.has_land() => {
            (client.say)(&format!("{tile} is open water, and has no tile."));
            Ok(())
        }
        (Err(Failure::Absent), _) => {
            let why = "neither server has a whole tile (404). A raster of your own goes with --terrain";
            Err(Miss::by_hand(why, [&first, &second], BY_HAND))
        }
        (Err(failure), _) => Err(Miss::by_hand(failure, [&second], BY_HAND)),
    }
}

fn download(client: &Client<'_>, address: &Address, tile: Tile) -> Result<Compacted, Failure> {
    let mut download = client.download(address)?;
    // An .hgt tile is placed by its name.
    if address.server == Server::Tiles {
        download.rename(&format!("{tile}.hgt.gz"))?;
    }
    match Compacted::of(&download.path).map_err(|error| Failure::rejected(&error))? {
        found if found.tile == tile => Ok(found),
        found => Err(Failure::Lasting(format!("the reply is tile {}, not {tile}. Check --base-url", found.tile))),
    }
}
