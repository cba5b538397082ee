//! GeoJSON as QGIS saves it: points for stations, and polygons for regions, land and communities.

use std::path::Path;

use geo::{CoordsIter, Geometry, MapCoords};
use geojson::{Feature, GeoJson, JsonValue};

use super::columns::{self, Key};
use super::layer::{self, Layer, degrees};
use super::table::{Table, too_many};
use crate::advice;
use crate::crs::{self, Conversion, GEOGRAPHIC};
use crate::error::{Error, Result};
use crate::geodesy::Position;
use crate::limits;
use crate::units::Axis;

/// Coordinates in the properties that are further than this from the point contradict it.
const AGREEMENT_KM: f64 = 0.05;

struct Document {
    features: Vec<Feature>,
    bbox: Option<Vec<f64>>,
    conversion: Option<Conversion>,
}

pub(super) fn recognise(text: &str) -> bool {
    text.trim_start().starts_with('{')
}

impl Document {
    fn parse(path: &Path, text: &str) -> Result<Self> {
        let refuse = |line, cause: &dyn std::fmt::Display| {
            Error::line(path, line, format!("this is not GeoJSON: {cause}. Export it again as GeoJSON"))
        };
        let json: JsonValue = serde_json::from_str(text).map_err(|error| refuse(error.line(), &error))?;
        // RFC 7946 has only longitude and latitude, but QGIS still writes other systems this way.
        let name =
            json.pointer("/crs/properties/name").and_then(JsonValue::as_str).filter(|name| !name.ends_with("CRS84"));
        let name = name
            .filter(|name| !name.rsplit(':').next().and_then(|code| code.parse().ok()).is_some_and(crs::is_geographic));
        let conversion = name.map(|name| Conversion::new(name, GEOGRAPHIC, "this layer")).transpose();
        let conversion = conversion.map_err(|why| Error::file(path, format!("{why}. Or export it in EPSG:4326")))?;
        let (features, bbox) = match serde_json::from_str(text).map_err(|error| refuse(error.line().max(1), &error))? {
            GeoJson::FeatureCollection(collection) => (collection.features, collection.bbox),
            GeoJson::Feature(feature) => (vec![feature], None),
            GeoJson::Geometry(geometry) => (vec![geometry.into()], None),
        };
        if features.len() > limits::RECORDS {
            return Err(too_many(path, 1));
        }
        Ok(Self { features, bbox, conversion })
    }

    fn geometry(&self, path: &Path, feature: &Feature) -> Result<Option<Geometry>> {
        let Some(geometry) = &feature.geometry else { return Ok(None) };
        let geometry = Geometry::<f64>::try_from(geometry).map_err(|cause| Error::read(path, cause))?;
        geometry.try_map_coords(|point| degrees(path, self.conversion.as_ref(), point)).map(Some)
    }
}

/// Each point is a row, numbered by its feature.
pub(super) fn table(path: &Path, text: &str) -> Result<Table> {
    let document = Document::parse(path, text)?;
    let mut rows = Vec::new();
    for (index, feature) in document.features.iter().enumerate() {
        let refuse = |message: &str| Error::file(path, format!("feature {}: {message}", index + 1));
        let mut pairs = attributes(feature);
        let mut take = |key: Key| {
            let place = pairs
                .iter()
                .position(|pair| matches!(columns::identify(&pair.0), Ok(Some((found, _))) if found == key))?;
            Some(pairs.remove(place).1)
        };
        let stated = take(Key::Latitude).zip(take(Key::Longitude));
        let (latitude, longitude) = match document.geometry(path, feature)? {
            None => stated.unwrap_or_default(),
            Some(geometry) if geometry.coords_count() == 1 => {
                let point = Position::from_coord(geometry.coords_iter().next().unwrap_or_default());
                let stated = stated.and_then(|(latitude, longitude)| {
                    Position::new(Axis::Latitude.parse(&latitude).ok()?, Axis::Longitude.parse(&longitude).ok()?).ok()
                });
                if stated.is_some_and(|stated| stated.distance_km(point) > AGREEMENT_KM) {
                    return Err(refuse(
                        "its point is not where its latitude and longitude \
                         say. If it was moved, delete those two fields",
                    ));
                }
                (point.latitude.to_string(), point.longitude.to_string())
            }
            Some(_) => {
                return Err(refuse(&format!(
                    "it is not a point. Stations are a point layer; {}",
                    advice::AREA_IS_REGION
                )));
            }
        };
        pairs.extend([("latitude".to_owned(), latitude), ("longitude".to_owned(), longitude)]);
        rows.push((index + 1, pairs));
    }
    Ok(Table::from_pairs(path, rows))
}

fn attributes(feature: &Feature) -> Vec<(String, String)> {
    feature.properties_iter().map(|(name, value)| (name.clone(), cell(value))).collect()
}

fn cell(value: &JsonValue) -> String {
    match value {
        JsonValue::Null => String::new(),
        JsonValue::String(text) => text.clone(),
        JsonValue::Array(items) => items.iter().map(cell).collect::<Vec<_>>().join(" "),
        other => other.to_string(),
    }
}

/// The features as areas.
pub(super) fn layer(path: &Path, text: &str) -> Result<Layer> {
    let document = Document::parse(path, text)?;
    let mut layer = Layer::default();
    for source in &document.features {
        let mut feature = layer::Feature { attributes: attributes(source), ..Default::default() };
        document.geometry(path, source)?.into_iter().for_each(|geometry| feature.add(geometry));
        layer.features.push(feature);
    }
    if let Some(&[west, south, east, north] | &[west, south, _, east, north, _]) = document.bbox.as_deref() {
        for corner in [(west, south), (east, north)] {
            layer.declared_corners.push(degrees(path, document.conversion.as_ref(), corner.into())?);
        }
    }
    Ok(layer)
}
