//! Elevation rasters, and the average terrain along a station's radials.

mod average;
mod block;
mod cache;
mod compact;
mod display;
mod folder;
mod geokeys;
mod geotiff;
mod hgt;
mod layout;
mod mosaic;
mod radial;
mod raster;
mod sampler;
mod sea;
mod tile;
mod window;
pub(crate) mod write;

use std::path::Path;

use mosaic::Mosaic;
pub(crate) use radial::{OUTER_KM, SAMPLES, mean_m, sample_km};
use raster::Raster;
use sampler::Sampler;
pub(crate) use tile::Tile;

use crate::error::{Error, Result};
use crate::geodesy::{Position, RADIALS};

/// The posts around one point lie within this distance, in the coarsest terrain that is of any use.
const POINT_REACH_KM: f64 = 1.0;

/// Ground heights from GeoTIFF and `.hgt` files. Blocks are decoded when first needed.
///
/// ```
/// use fmcontour::{Position, Terrain};
///
/// // An invented plain in Kansas.
/// let terrain = Terrain::open(["fixtures/format-1/cache/terrain"])?;
/// assert_eq!(terrain.height_m(Position::new(38.5, -98.5)?)?, 500.0);
/// # Ok::<(), fmcontour::Error>(())
/// ```
#[derive(Debug)]
pub struct Terrain {
    mosaic: Mosaic,
}

impl Terrain {
    /// Opens rasters, or folders of them. Where they overlap, the first given is used.
    pub fn open(paths: impl IntoIterator<Item = impl AsRef<Path>>) -> Result<Self> {
        let mut rasters = Vec::new();
        for path in paths {
            match path.as_ref() {
                folder if folder.is_dir() => rasters.append(&mut folder::rasters(folder)?),
                file => rasters.push(Raster::open(file)?),
            }
        }
        Ok(Self { mosaic: Mosaic::new(rasters) })
    }

    /// The ground's height above sea level, bilinear in the first raster that has it. The sea is 0.
    pub fn height_m(&self, position: Position) -> Result<f64> {
        Sampler::around(&self.mosaic, position, POINT_REACH_KM).height_m(position)?.ok_or_else(|| {
            let Position { latitude, longitude } = position;
            Error::Invalid(format!(
                "the terrain is void at {latitude:.4}, {longitude:.4}. Give the \
                 height above sea level, or add a raster without the gap"
            ))
        })
    }

    /// The raster's own post nearest to a point, if any raster has one.
    pub(crate) fn nearest_post(&self, position: Position) -> Result<Option<(Position, f32)>> {
        Sampler::around(&self.mosaic, position, POINT_REACH_KM).nearest_post(position)
    }

    /// The distance between posts in the raster used at a point, if any covers it.
    pub(crate) fn spacing_km(&self, position: Position) -> Option<f64> {
        let mut layouts = self.mosaic.rasters.iter().map(|raster| &raster.layout);
        layouts.find(|layout| layout.covering(position).is_some()).map(|layout| layout.spacing_km())
    }

    /// The mean height from 3 to 16 km on each whole degree of azimuth, in metres above sea level.
    pub(crate) fn average_m(&self, site: Position) -> Result<[f64; RADIALS]> {
        average::quickly_m(&self.mosaic, site)
    }

    /// The plain twin of [`Self::average_m`]: exact trigonometry for every sample.
    pub(crate) fn average_plainly_m(&self, site: Position) -> Result<[f64; RADIALS]> {
        average::plainly_m(&self.mosaic, site)
    }

    /// One radial's samples, from 3 km out to 16.
    pub(crate) fn profile_m(&self, site: Position, azimuth: usize) -> Result<[Option<f64>; SAMPLES]> {
        average::profile_m(&self.mosaic, site, azimuth)
    }

    /// The file itself, or the files of a folder that are named as rasters.
    pub(crate) fn files_under(path: &Path) -> Result<Vec<std::path::PathBuf>> {
        if path.is_dir() { folder::files(path) } else { Ok(vec![path.to_owned()]) }
    }

    pub(crate) fn files(&self) -> impl Iterator<Item = &Path> {
        self.mosaic.rasters.iter().map(|raster| raster.path.as_path())
    }

    /// The first raster in whole metres, as a GeoTIFF. It decodes every block, so it proves the file whole.
    pub(crate) fn compact(&self) -> Result<(write::Grid, Vec<u8>)> {
        let raster =
            self.mosaic.rasters.first().ok_or_else(|| Error::Invalid("there is no raster to compact".to_owned()))?;
        compact::compact(raster)
    }
}
