//! Elevation rasters, and the average terrain along a station's radials.

mod average;
mod cache;
mod geotiff;
mod hgt;
mod raster;
mod sampler;
mod tile;
pub(crate) mod write;

use std::io::Read;
use std::path::{Path, PathBuf};

pub(crate) use average::{OUTER_KM, SAMPLES, mean_m, sample_km};
use cache::Cache;
use raster::Raster;
use sampler::Sampler;
pub(crate) use tile::Tile;

use crate::error::{Error, Result};
use crate::geodesy::Position;

/// The most decoded terrain that is kept: room for six whole 1-arc-second tiles.
const CACHE_BYTES: usize = 160 << 20;
/// How deep a folder is searched.
const FOLDER_DEPTH: usize = 6;

/// Ground heights from GeoTIFF and `.hgt` files. Blocks are decoded when first needed.
///
/// ```no_run
/// use fmcontour::{Position, Terrain};
///
/// let terrain = Terrain::open(["N37W122.hgt.gz"])?;
/// let mount_diablo_m = terrain.height_m(Position::new(37.8816, -121.9142)?)?;
/// # Ok::<(), fmcontour::Error>(())
/// ```
#[derive(Debug)]
pub struct Terrain {
    rasters: Vec<Raster>,
    cache: Cache,
}

impl Terrain {
    /// Opens rasters, or folders of them. Where they overlap, the first given is used.
    pub fn open(paths: impl IntoIterator<Item = impl AsRef<Path>>) -> Result<Self> {
        let given: Vec<PathBuf> = paths.into_iter().map(|path| path.as_ref().to_owned()).collect();
        let mut rasters = Vec::new();
        for path in &given {
            if !path.is_dir() {
                rasters.push(open_raster(path)?);
                continue;
            }
            let mut found =
                files_in(path, FOLDER_DEPTH)?.iter().map(|file| open_raster(file)).collect::<Result<Vec<_>>>()?;
            if found.is_empty() {
                return Err(Error::file(
                    path,
                    "this folder holds no .tif, .hgt or .hgt.gz file. Give --terrain \
                     an elevation raster, or run `fmcontour fetch terrain`",
                ));
            }
            found.sort_by(|a, b| a.spacing_km().total_cmp(&b.spacing_km()));
            rasters.append(&mut found);
        }
        Ok(Self { rasters, cache: Cache::new(CACHE_BYTES) })
    }

    /// The ground's height above sea level, bilinear in the first raster that has it. The sea is 0.
    pub fn height_m(&self, position: Position) -> Result<f64> {
        Sampler::around(self, position, 1.0).height_m(position)?.ok_or_else(|| {
            let Position { latitude, longitude } = position;
            Error::Invalid(format!(
                "the terrain is void at {latitude:.4}, {longitude:.4}. Give the \
                 height above sea level, or add a raster without the gap"
            ))
        })
    }

    /// The raster's own post nearest to a point, if any raster has one.
    pub(crate) fn nearest_post(&self, position: Position) -> Result<Option<(Position, f32)>> {
        Sampler::around(self, position, 1.0).nearest_post(position)
    }

    /// The distance between posts in the raster used at a point, if any covers it.
    pub(crate) fn spacing_km(&self, position: Position) -> Option<f64> {
        self.rasters
            .iter()
            .find(|raster| raster.locate(position).is_some_and(|at| raster.covers(at)))
            .map(Raster::spacing_km)
    }

    pub(crate) fn files(&self) -> impl Iterator<Item = &Path> {
        self.rasters.iter().map(|raster| raster.path.as_path())
    }

    /// The first raster in whole metres, as a GeoTIFF. It decodes every block, so it proves the file whole.
    pub(crate) fn compact(&self) -> Result<(write::Grid, Vec<u8>)> {
        let raster = self.rasters.first().ok_or_else(|| Error::Invalid("there is no raster to compact".to_owned()))?;
        let Raster { columns, rows, origin, step, .. } = *raster;
        if raster.projection.is_some() || columns * rows > crate::limits::BLOCK_CELLS {
            return Err(Error::file(&raster.path, "it is not a one-degree tile in longitude and latitude"));
        }
        let mut cells = vec![i16::MIN; columns * rows];
        for index in 0..raster.blocks_across() * rows.div_ceil(raster.block.1) {
            let block = raster.decode(index)?;
            let (left, top) =
                (index % raster.blocks_across() * raster.block.0, index / raster.blocks_across() * raster.block.1);
            for row in 0..raster.block.1.min(rows - top) {
                for column in 0..block.columns {
                    let height_m = block.cells.get(row * block.columns + column);
                    cells[(top + row) * columns + left + column] =
                        if height_m.is_nan() { i16::MIN } else { height_m.round() as i16 };
                }
            }
        }
        let grid = write::Grid { columns, rows, origin, step };
        let bytes = write::geotiff(&grid, &[("Height in metres".to_owned(), cells)])
            .map_err(|cause| Error::write(&raster.path, cause))?;
        Ok((grid, bytes))
    }
}

impl Raster {
    fn spacing_km(&self) -> f64 {
        self.position(0.0, 0.0).zip(self.position(0.0, 1.0)).map_or(f64::INFINITY, |(a, b)| a.distance_km(b))
    }
}

fn files_in(folder: &Path, depth: usize) -> Result<Vec<PathBuf>> {
    let listing = folder
        .read_dir()
        .and_then(|entries| entries.map(|entry| Ok(entry?.path())).collect::<std::io::Result<Vec<_>>>());
    let mut entries = listing.map_err(|cause| Error::read(folder, cause))?;
    entries.sort();
    let mut files = Vec::new();
    for path in entries {
        let name = path.file_name().unwrap_or_default().to_string_lossy().to_lowercase();
        if name.starts_with('.') {
            continue;
        }
        if path.is_dir() && depth > 0 {
            files.append(&mut files_in(&path, depth - 1)?);
        } else if [".tif", ".tiff", ".hgt", ".hgt.gz"].iter().any(|ending| name.ends_with(ending)) {
            files.push(path);
        }
    }
    Ok(files)
}

fn open_raster(path: &Path) -> Result<Raster> {
    let mut start = Vec::new();
    std::fs::File::open(path)
        .and_then(|file| file.take(4).read_to_end(&mut start))
        .map_err(|cause| Error::read(path, cause))?;
    let name = path.to_string_lossy().to_lowercase();
    match start[..] {
        _ if name.ends_with(".hgt") => hgt::open(path, false),
        [0x1f, 0x8b, ..] if name.ends_with(".hgt.gz") => hgt::open(path, true),
        [b'I', b'I', 42 | 43, 0] | [b'M', b'M', 0, 42 | 43] => geotiff::open(path),
        _ => Err(Error::file(
            path,
            "it is not a GeoTIFF, .hgt or .hgt.gz file. Give --terrain an \
             elevation raster, or run `fmcontour fetch terrain`",
        )),
    }
}
