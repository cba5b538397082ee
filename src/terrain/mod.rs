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
mod plausible;
mod radial;
mod raster;
mod recognise;
mod refusal;
mod sampler;
mod source;
mod tile;
mod twins;
mod water;
mod window;
pub(crate) mod write;

use std::collections::{BTreeSet, HashSet};
use std::path::Path;

use mosaic::Mosaic;
pub(crate) use radial::{OUTER_KM, SAMPLES, mean_m, sample_km};
use rayon::prelude::*;
use sampler::Sampler;
pub(crate) use tile::Tile;

use crate::atlas;
use crate::error::{Error, Result};
use crate::geodesy::{Frame, Position, RADIALS};

/// The posts around one point lie within this distance, in the coarsest terrain that is of any use.
const POINT_REACH_KM: f64 = 1.0;
/// Terrain is fit for a filing if its posts are no further apart than this.
pub(crate) const FILING_POSTS_ARC_SECONDS: f64 = 10.0;
/// The same along a meridian, with an arc-second rounded up to 31 m.
pub(crate) const FINE_SPACING_KM: f64 = FILING_POSTS_ARC_SECONDS * 0.031;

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
    warnings: Vec<String>,
}

impl Terrain {
    /// Opens rasters, or folders or zips of them. Where they overlap, the first given is used.
    pub fn open(paths: impl IntoIterator<Item = impl AsRef<Path>>) -> Result<Self> {
        let (mut rasters, mut warnings) = (Vec::new(), Vec::new());
        for path in paths {
            rasters.append(&mut folder::rasters(path.as_ref(), &mut warnings)?);
        }
        Ok(Self { mosaic: Mosaic::new(rasters), warnings })
    }

    /// The files that were left out, such as masks and hillshades, and any that is in doubt.
    ///
    /// ```
    /// let terrain = fmcontour::Terrain::open(["fixtures/terrain/with_mask"])?;
    /// assert!(terrain.warnings()[0].contains("Invented_N40_W077_EDM.tif"));
    /// # Ok::<(), fmcontour::Error>(())
    /// ```
    pub fn warnings(&self) -> &[String] {
        &self.warnings
    }

    /// The ground's height above sea level, bilinear in the first raster that has it.
    /// Open water is at its surface: 0 for the sea.
    pub fn height_m(&self, position: Position) -> Result<f64> {
        Sampler::around(&self.mosaic, position, POINT_REACH_KM).height_m(position)?.ok_or_else(|| {
            let Position { latitude, longitude } = position;
            Error::Invalid(format!(
                "the terrain is void at {latitude:.4}, {longitude:.4}. Give the \
                 height above sea level, or add a raster without the gap"
            ))
        })
    }

    /// The same, for many points within so far of a site. A void is `None`.
    pub(crate) fn heights_around(&self, site: Position, within_km: f64) -> impl FnMut(Position) -> Result<Option<f64>> {
        let mut sampler = Sampler::around(&self.mosaic, site, within_km + POINT_REACH_KM);
        move |position| sampler.height_m(position)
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

    /// Whether fine rasters cover a site and the ends of all its radials.
    pub(crate) fn is_fine_around(&self, site: Position) -> bool {
        let frame = Frame::at(site);
        let mut points = (0..RADIALS).map(|azimuth| frame.destination(azimuth as f64, OUTER_KM)).chain([site]);
        let is_fine = |point| self.spacing_km(point).is_some_and(|km| km <= FINE_SPACING_KM);
        // No raster is needed over open water.
        is_fine(site) && points.all(|point| is_fine(point) || !atlas::is_land(point))
    }

    pub(crate) fn has_coarse_part(&self) -> bool {
        self.mosaic.rasters.iter().any(|raster| raster.layout.spacing_km() > FINE_SPACING_KM)
    }

    /// The mean height from 3 to 16 km on each whole degree of azimuth, in metres above sea level.
    pub(crate) fn average_m(&self, site: Position) -> Result<[f64; RADIALS]> {
        average::quickly_m(&self.mosaic, site)
    }

    /// The plain twin of [`Self::average_m`]: exact trigonometry for every sample.
    pub(crate) fn average_plainly_m(&self, site: Position) -> Result<[f64; RADIALS]> {
        average::plainly_m(&self.mosaic, site)
    }

    pub(crate) fn outgrows_cache(&self) -> bool {
        self.mosaic.outgrows_cache()
    }

    /// Frees the blocks that have been decoded. Any that is wanted again is decoded again.
    pub(crate) fn forget(&self) {
        self.mosaic.forget();
    }

    /// Decodes side by side the tiles around some sites that can only be decoded whole, which each thread would
    /// otherwise wait for in turn. One that fails is reported when it is used.
    pub(crate) fn decode_around(&self, sites: impl Iterator<Item = Position>) {
        let near = sites.flat_map(|site| Sampler::around(&self.mosaic, site, OUTER_KM).rasters);
        let whole: BTreeSet<usize> = near.filter(|raster| self.mosaic.rasters[*raster].is_packed_tile()).collect();
        whole.par_iter().for_each(|raster| _ = self.mosaic.block((*raster, 0)));
    }

    /// One radial's samples, from 3 km out to 16.
    pub(crate) fn profile_m(&self, site: Position, azimuth: usize) -> Result<[Option<f64>; SAMPLES]> {
        average::profile_m(&self.mosaic, site, azimuth)
    }

    /// The file itself, or the files of a folder that may be terrain. The rest are named in `warnings`.
    pub(crate) fn files_under(path: &Path, warnings: &mut Vec<String>) -> Result<Vec<std::path::PathBuf>> {
        if path.is_dir() { folder::files(path, warnings) } else { Ok(vec![path.to_owned()]) }
    }

    /// Each once, though a zip may hold many rasters.
    pub(crate) fn files(&self) -> impl Iterator<Item = &Path> {
        let mut seen = HashSet::new();
        self.mosaic.rasters.iter().map(|raster| raster.source.file.as_path()).filter(move |file| seen.insert(*file))
    }

    /// The one raster in whole metres, as a GeoTIFF. It decodes every block, so it proves the file whole.
    pub(crate) fn compact(&self) -> Result<(write::Grid, Vec<u8>)> {
        match &self.mosaic.rasters[..] {
            [] => Err(Error::Invalid("there is no raster to compact".to_owned())),
            [raster] => compact::compact(raster),
            [first, ..] => {
                Err(Error::file(&first.source.file, "it holds several rasters. Unzip it and give the folder"))
            }
        }
    }
}
