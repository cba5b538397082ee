//! Which one-degree tiles a study needs, and which of them the cache holds whole.

use std::collections::BTreeSet;
use std::path::PathBuf;
use std::sync::Arc;

use geo::Rect;

use crate::atlas;
use crate::cache::{Cache, Kept};
use crate::error::{Error, Result};
use crate::geodesy::{KM_PER_DEGREE, Position};
use crate::input::Loader;
use crate::station::Station;
use crate::study::{Options, Region, Study};
use crate::terrain::{OUTER_KM, Terrain, Tile};

/// A radial's last point also needs the cells around it.
const CELL_KM: f64 = 0.1;
/// A region is known by points spread over it, and a site may lie this far from the nearest.
pub(super) const REGION_SLACK_KM: f64 = 30.0;
/// Some publishers leave a tile's last row and column to its neighbour, so it may stop this many posts short.
const EDGE_POSTS: f64 = 1.5;

impl Tile {
    /// The point at these shares of its height and width, from its south-west corner.
    pub(super) fn point(self, north: f64, east: f64) -> Position {
        Position::wrapped(f64::from(self.south) + north, f64::from(self.west) + east)
    }

    pub(super) fn centre(self) -> Position {
        self.point(0.5, 0.5)
    }

    pub(super) fn has_land(self) -> bool {
        let (west, south) = (f64::from(self.west), f64::from(self.south));
        atlas::is_land(self.centre())
            || atlas::LAND.edges_in(Rect::new((west, south), (west + 1.0, south + 1.0))).next().is_some()
    }

    /// The distance between a raster's posts, if it reaches all four corners of this tile.
    pub(super) fn spacing_km_in(self, raster: &Terrain) -> Option<f64> {
        let spacing_km = raster.spacing_km(self.centre())?;
        let near = EDGE_POSTS * spacing_km / KM_PER_DEGREE;
        let corners = [(near, near), (near, 1.0 - near), (1.0 - near, near), (1.0 - near, 1.0 - near)];
        corners.iter().all(|&(north, east)| raster.spacing_km(self.point(north, east)).is_some()).then_some(spacing_km)
    }
}

impl Cache {
    pub(super) fn tile_path(&self, tile: Tile) -> PathBuf {
        self.path(Kept::Terrain).join(format!("{tile}.tif"))
    }

    /// The distance between a tile's posts, if the cache holds it whole. An earlier version also kept clips.
    pub(crate) fn tile_spacing_km(&self, tile: Tile) -> Option<f64> {
        tile.spacing_km_in(&Terrain::open([self.tile_path(tile)]).ok()?)
    }

    /// The study that a command would make of the cache, or of it and these station files. `None` without stations.
    pub(crate) fn study(&self, stations: &[PathBuf]) -> Result<Option<Study>> {
        let loader = Loader {
            stations: if stations.is_empty() { Vec::from_iter(self.get(Kept::Stations)) } else { stations.to_vec() },
            fetched: stations.is_empty(),
            is_whole: stations.is_empty() && self.has_whole_lists(),
            terrain: Vec::from_iter(self.get(Kept::Terrain)),
            patterns: [Kept::Patterns, Kept::Contours, Kept::Flags]
                .into_iter()
                .filter_map(|kept| self.get(kept))
                .collect(),
            ..Loader::default()
        };
        // A station that would be drawn on terrain is known as such even before there is any.
        let options = Options { terrain: Some(Arc::new(Terrain::open(None::<PathBuf>)?)), ..Options::default() };
        (!loader.stations.is_empty()).then(|| loader.load(options)).transpose()
    }
}

/// The tiles with land that lie within `slack_km` of these sites' radials. A site's own tile is
/// always among them, since it may be on an island that the base map lacks.
pub(crate) fn tiles_around(sites: &[Position], slack_km: f64) -> BTreeSet<Tile> {
    let mut tiles = BTreeSet::new();
    for window in sites.iter().map(|site| site.window(OUTER_KM + CELL_KM + slack_km)) {
        for south in window.min().y.floor() as i32..=window.max().y.floor() as i32 {
            let wests = window.min().x.floor() as i32..=window.max().x.floor() as i32;
            tiles.extend(wests.map(|west| Tile::at(Tile { south, west }.centre())));
        }
    }
    tiles.retain(|tile| tile.has_land());
    tiles.extend(sites.iter().filter(|_| slack_km == 0.0).map(|site| Tile::at(*site)));
    tiles
}

/// What the user means to study.
#[derive(Default)]
pub(crate) struct Purpose {
    pub(crate) proposals: Vec<Station>,
    /// Where a new station may go: one site, or points spread over the region.
    pub(crate) points: Vec<Position>,
    pub(crate) region: Option<Region>,
    /// The new station's, if it is chosen.
    pub(crate) channel: Option<u16>,
}

impl Purpose {
    pub(crate) fn is_empty(&self) -> bool {
        self.proposals.is_empty() && self.points.is_empty()
    }

    pub(crate) fn sites(&self) -> impl Iterator<Item = Position> {
        self.proposals.iter().map(|proposal| proposal.position).chain(self.points.iter().copied())
    }

    pub(crate) fn proposals_tiles(&self) -> BTreeSet<Tile> {
        tiles_around(&Vec::from_iter(self.proposals.iter().map(|proposal| proposal.position)), 0.0)
    }

    /// Its own tiles, and with a study its neighbours'.
    pub(crate) fn tiles(&self, study: Option<&Study>) -> Result<BTreeSet<Tile>> {
        let mut tiles = self.proposals_tiles();
        tiles.append(&mut tiles_around(&self.points, if self.region.is_some() { REGION_SLACK_KM } else { 0.0 }));
        if let Some(study) = study {
            tiles.append(&mut tiles_around(&self.neighbours(study)?, 0.0));
        }
        Ok(tiles)
    }

    fn neighbours(&self, study: &Study) -> Result<Vec<Position>> {
        let mut sites = study.sites_for_search(&self.points, self.channel);
        sites.extend(self.region.iter().flat_map(|region| study.sites_for_scan(region)));
        for proposal in &self.proposals {
            sites.append(&mut match study.sites_for_proposal(proposal) {
                Err(Error::MissingTerrain { .. }) => study.sites_for_unmeasured(proposal),
                needed => needed?,
            });
        }
        Ok(sites)
    }
}
