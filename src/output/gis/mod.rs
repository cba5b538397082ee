//! Results for GIS programs: layers as GeoJSON and FlatGeobuf, a QGIS project, and KML.

pub(super) mod export;
pub(super) mod flatgeobuf;
mod geojson;
pub(super) mod kml;
pub(super) mod layers;
pub(super) mod overview;
pub(super) mod qgis;
mod snap;
pub(crate) mod system;
