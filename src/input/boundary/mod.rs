//! Areas in GeoJSON, shapefiles, KML and KMZ: regions, shorelines and the boundaries of places.

pub(crate) mod by_state;
mod dbase;
mod files;
mod identity;
mod kml;
mod places;
mod shapefile;

use std::path::Path;

use geo::{CoordsIter, MultiPolygon, Rect};

use super::layer::{Feature, Layer, Other};
use crate::atlas::{Places, bounds_of};
use crate::error::{Error, Result, quoted};
use crate::units::counted;

/// A warning names this many features, and counts the rest.
const MOST_NAMED: usize = 5;

/// All the polygons of a file.
pub(crate) struct Areas {
    pub(crate) polygons: MultiPolygon,
    /// The box that the file declares, or else the one around them.
    pub(crate) extent: Rect,
    pub(crate) warnings: Vec<String>,
}

pub(crate) fn areas(path: &Path) -> Result<Areas> {
    let (Layer { features, declared_corners }, warnings) = read(path)?;
    let polygons: MultiPolygon = features.into_iter().flat_map(|feature| feature.polygons).collect();
    let extent = bounds_of(polygons.coords_iter().chain(declared_corners));
    Ok(Areas { polygons, extent, warnings })
}

impl Places {
    /// Reads GeoJSON, a shapefile, KML or KMZ, plain or zipped. A place's name and state come from its attributes.
    ///
    /// ```
    /// let town = fmcontour::Places::read("fixtures/areas/town.zip")?;
    /// assert_eq!(town.only()?.state(), Some("PA"));
    /// # Ok::<(), fmcontour::Error>(())
    /// ```
    pub fn read(path: impl AsRef<Path>) -> Result<Self> {
        let path = path.as_ref();
        let (layer, mut warnings) = read(path)?;
        let places = places::gather(path, layer.features, &mut warnings);
        Ok(Self::new(path.to_owned(), places, warnings))
    }
}

/// A layer with an area in it, and a warning of the features that have none.
fn read(path: &Path) -> Result<(Layer, Vec<String>)> {
    let layer = files::layer(path)?;
    let (with_area, without): (Vec<_>, Vec<_>) =
        (1..).zip(&layer.features).partition(|(_, feature)| !feature.polygons.is_empty());
    if let Some(&(number, feature)) = without.iter().find(|(_, feature)| feature.other == Other::ClosedLine) {
        let name = described(number, feature);
        let message =
            format!("{name} is a closed line, which may or may not be an area. Make it a polygon, or delete it");
        return Err(Error::file(path, message));
    }
    if with_area.is_empty() {
        let is_blank = without.iter().all(|(_, feature)| feature.other == Other::Nothing);
        let holds = if is_blank { "no polygon" } else { "points or lines, which enclose no area" };
        return Err(Error::file(path, format!("it holds {holds}. Give a polygon layer")));
    }
    // A point with an area's name is its label.
    let names: std::collections::HashSet<_> =
        with_area.iter().filter_map(|(_, feature)| identity::name(feature)).collect();
    let is_label = |feature: &Feature| {
        feature.other == Other::Point && identity::name(feature).is_some_and(|name| names.contains(name))
    };
    let left_out: Vec<_> = without.into_iter().filter(|(_, feature)| !is_label(feature)).collect();
    let warnings = (!left_out.is_empty()).then(|| left_out_warning(path, &left_out)).into_iter().collect();
    Ok((layer, warnings))
}

fn left_out_warning(path: &Path, features: &[(usize, &Feature)]) -> String {
    let named: Vec<String> =
        features.iter().take(MOST_NAMED).map(|(number, feature)| described(*number, feature)).collect();
    let more = if features.len() > MOST_NAMED { " and others" } else { "" };
    let file = path.file_name().unwrap_or_default().display();
    format!(
        "Left out of {file}, for enclosing no area, {}: {}{more}.",
        counted(features.len(), "feature"),
        named.join(", ")
    )
}

fn described(number: usize, feature: &Feature) -> String {
    identity::name(feature)
        .map_or_else(|| format!("feature {number}"), |name| format!("feature {number} ({})", quoted(name)))
}
