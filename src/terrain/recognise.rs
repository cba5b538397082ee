//! What a file is, as far as its name and its first bytes tell.

use super::source::Source;

/// Little- and big-endian, of TIFF and of BigTIFF.
const TIFF_SIGNATURES: [&[u8]; 4] = [b"II*\0", b"MM\0*", b"II+\0", b"MM\0+"];

/// A format's name, its extensions, and the bytes that it may start with.
type Format = (&'static str, &'static [&'static str], &'static [&'static [u8]]);

/// Elevation formats that GDAL reads and this crate does not.
const UNREAD: &[Format] = &[
    ("an ERDAS Imagine raster", &["img"], &[b"EHFA_HEADER_TAG"]),
    ("an ArcGrid raster", &["adf"], &[b"GRID1.2"]),
    ("a GridFloat raster", &["flt"], &[]),
    ("a BIL raster", &["bil", "bip", "bsq"], &[]),
    ("an ESRI ASCII grid", &["asc"], &[b"ncols", b"NCOLS"]),
    ("a DTED tile", &["dt0", "dt1", "dt2"], &[b"UHL1"]),
    ("a USGS DEM file", &["dem"], &[]),
    ("an SDTS transfer", &["ddf"], &[]),
    ("a netCDF or HDF file", &["nc", "nc4", "h5", "hdf"], &[b"CDF\x01", b"CDF\x02", b"\x89HDF"]),
    ("a Surfer or GMT grid", &["grd"], &[b"DSAA", b"DSBB", b"DSRB"]),
    ("a SAGA grid", &["sdat"], &[]),
    ("a JPEG 2000 raster", &["jp2"], &[b"\0\0\0\x0cjP  "]),
    ("a GeoPackage", &["gpkg"], &[b"SQLite format 3"]),
    ("a GDAL virtual raster", &["vrt"], &[b"<VRTDataset"]),
    ("an XYZ grid", &["xyz"], &[]),
];

/// Archives that are not opened: a tar, or one archive inside another.
const ARCHIVES: [&str; 7] = ["tar", "tgz", "7z", "bz2", "xz", "gz", "zip"];

/// The last word in the name of a layer that comes with terrain, or is made from it, but is not heights.
/// The short ones are those of the Copernicus, ASTER and ALOS downloads.
const COMPANIONS: &[(&str, &[&str])] = &[
    ("a mask", &["mask", "msk", "edm", "flm", "wbm", "wam", "swb"]),
    ("a layer of quality figures", &["hem", "acm", "num", "stk", "err", "error", "uncertainty", "count"]),
    ("a hillshade", &["hs", "shade", "shaded"]),
    ("a layer of slopes", &["slope", "aspect", "roughness", "curvature", "tri", "tpi"]),
];

pub(super) fn is_tiff(start: &[u8]) -> bool {
    TIFF_SIGNATURES.iter().any(|signature| start.starts_with(signature))
}

/// Whether its name says that it is in a format that is read.
pub(super) fn is_named_as_raster(source: &Source) -> bool {
    ["tif", "tiff", "hgt"].contains(&source.extension().as_str())
}

/// The format's name and the fix, for one that may hold terrain but is not read.
pub(super) fn unread(source: &Source, start: &[u8]) -> Option<String> {
    let extension = source.extension();
    let by_content = UNREAD.iter().find(|format| format.2.iter().any(|signature| start.starts_with(signature)));
    match by_content.or_else(|| UNREAD.iter().find(|format| format.1.contains(&extension.as_str()))) {
        Some((format, ..)) => Some(format!("it is {format}, which is not read. {}", convert(source, ""))),
        None if ["las", "laz"].contains(&extension.as_str()) => {
            Some("it is a lidar point cloud, which is not read. Download the same area's DEM".to_owned())
        }
        None => {
            ARCHIVES.contains(&extension.as_str()).then(|| "it is an archive that is not opened. Unpack it".to_owned())
        }
    }
}

/// The sentence that gives the command to make a readable GeoTIFF. Any `options` end in a space.
pub(super) fn convert(source: &Source, options: &str) -> String {
    format!(
        "Convert it with `gdal_translate {options}-co COMPRESS=DEFLATE -co TILED=YES {} terrain.tif`",
        source.gdal_name()
    )
}

/// Why its name says that it is not heights, if it does.
pub(super) fn companion(source: &Source) -> Option<String> {
    let words = source.words();
    let last = words.last()?.as_str();
    let by_last_word = COMPANIONS.iter().find(|kind| kind.1.contains(&last)).map(|kind| kind.0);
    let kind = by_last_word.or_else(|| words.concat().contains("hillshade").then_some("a hillshade"))?;
    Some(format!("its name says that it is {kind}, and not heights. If it does hold heights, rename it"))
}
