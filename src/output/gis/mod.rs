//! Results for GIS programs: GeoJSON layers, a QGIS project, and KML.

pub(crate) mod geojson;
pub(super) mod kml;
pub(super) mod layers;
pub(super) mod qgis;
mod snap;
