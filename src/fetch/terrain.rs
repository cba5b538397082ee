//! `fetch terrain`: one-degree tiles from USGS 3DEP, or from Terrain Tiles where 3DEP has none.

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};

use geo::Rect;

use super::download::failure;
use super::{Client, Kept, Server};
use crate::atlas;
use crate::error::{Error, Result};
use crate::geodesy::Position;
use crate::output::staging::replace;
use crate::terrain::{OUTER_KM, Terrain, Tile};

/// The usual size of a 3DEP tile.
pub(crate) const TILE_MB: usize = 50;
/// A radial's last point also needs the cells around it.
const CELL_KM: f64 = 0.1;
/// A one-degree tile, with the cells by which it overlaps its neighbours.
const LARGEST_TILE_DEG: f64 = 1.1;

impl Tile {
    fn centre(self) -> Position {
        Position::wrapped(f64::from(self.south) + 0.5, f64::from(self.west) + 0.5)
    }

    fn has_land(self) -> bool {
        let (west, south) = (f64::from(self.west), f64::from(self.south));
        atlas::is_land(self.centre())
            || atlas::LAND.edges_in(Rect::new((west, south), (west + 1.0, south + 1.0))).next().is_some()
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

fn path(client: &Client<'_>, tile: Tile) -> PathBuf {
    client.cache.path(Kept::Terrain).join(format!("{tile}.tif"))
}

pub(crate) fn is_kept(client: &Client<'_>, tile: Tile) -> bool {
    path(client, tile).is_file()
}

/// Decodes a whole raster, and gives its tile and its compact form: whole metres, in a tiled GeoTIFF.
fn compacted(file: &Path) -> Result<(Tile, Vec<u8>)> {
    let (grid, bytes) = Terrain::open([file])?.compact()?;
    let (wide, tall) = (grid.step.x * grid.columns as f64, -grid.step.y * grid.rows as f64);
    if wide > LARGEST_TILE_DEG || !(0.0..=LARGEST_TILE_DEG).contains(&tall) {
        return Err(Error::file(file, "it is not a one-degree tile. Give it to --terrain instead"));
    }
    Ok((Tile::at(Position::wrapped(grid.origin.y - tall / 2.0, grid.origin.x + wide / 2.0)), bytes))
}

/// Keeps a tile that was saved by hand.
pub(crate) fn import(client: &Client<'_>, file: &Path) -> Result<()> {
    let (tile, bytes) = compacted(file)?;
    replace(&path(client, tile), &bytes)?;
    (client.say)(&format!("Stored {tile}."));
    Ok(())
}

pub(crate) fn fetch(client: &Client<'_>, tile: Tile) -> Result<()> {
    let (usgs, by_hand) = (tile.usgs_name(), "`fmcontour fetch terrain --from FILE`");
    let first = client.url(Server::Usgs, &format!("/StagedProducts/Elevation/1/TIFF/current/{usgs}/USGS_1_{usgs}.tif"));
    let second =
        client.url(Server::Tiles, &format!("/elevation-tiles-prod/skadi/{}/{tile}.hgt.gz", &tile.to_string()[..3]));
    for (url, credit) in
        [(&first, "USGS 3DEP"), (&second, "Terrain Tiles (Mapzen, on AWS Open Data; credit it where you publish)")]
    {
        let Some(mut download) = client.find(url, by_hand)? else { continue };
        // An .hgt tile is placed by its name.
        if url == &second {
            download.rename(&format!("{tile}.hgt.gz"))?;
        }
        let (found, bytes) = compacted(&download.path).map_err(|error| download.rejected(&error))?;
        if found != tile {
            return Err(failure(url, &format!("the reply is tile {found}, not {tile}. Check --base-url")));
        }
        replace(&path(client, tile), &bytes)?;
        (client.say)(&format!("Stored {tile} from {credit}, in {:.1} MB.", bytes.len() as f64 / 1e6));
        return Ok(());
    }
    if tile.has_land() {
        return Err(failure(
            &first,
            &format!(
                "neither this server nor {second} has tile {tile} (404). Give a raster of your own with --terrain"
            ),
        ));
    }
    (client.say)(&format!("{tile} is open water, and has no tile."));
    Ok(())
}
