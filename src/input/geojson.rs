//! GeoJSON as QGIS saves it: points for stations, and polygons for regions, land and communities.

use std::path::Path;

use geo::{Coord, CoordsIter, Geometry, LineString, MapCoords, MultiPolygon, Polygon, Rect};
use geojson::{Feature, GeoJson, JsonValue};

use super::columns::{self, Key};
use super::table::{Table, too_many};
use super::{archive, text};
use crate::advice;
use crate::atlas::bounds_of;
use crate::crs::{self, Conversion, GEOGRAPHIC};
use crate::error::{Error, Result};
use crate::geodesy::Position;
use crate::limits;
use crate::units::Axis;

/// Coordinates in the properties that are further than this from the point contradict it.
const AGREEMENT_KM: f64 = 0.05;

struct Layer {
    features: Vec<Feature>,
    bbox: Option<Vec<f64>>,
    conversion: Option<Conversion>,
}

pub(super) fn recognise(text: &str) -> bool {
    text.trim_start().starts_with('{')
}

impl Layer {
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

    fn degrees(&self, path: &Path, point: Coord) -> Result<Coord> {
        let converted = self.conversion.as_ref().map_or(Some(point), |conversion| conversion.apply(point));
        converted.filter(|point| point.y.abs() <= 90.0 && point.x.abs() <= 360.0).ok_or_else(|| {
            Error::file(
                path,
                format!(
                    "the point {}, {} is not a longitude and latitude. Export the layer in EPSG:4326",
                    point.x, point.y
                ),
            )
        })
    }

    fn geometry(&self, path: &Path, feature: &Feature) -> Result<Option<Geometry>> {
        let Some(geometry) = &feature.geometry else { return Ok(None) };
        let geometry = Geometry::<f64>::try_from(geometry).map_err(|cause| Error::read(path, cause))?;
        geometry.try_map_coords(|point| self.degrees(path, point)).map(Some)
    }
}

/// Each point is a row, numbered by its feature.
pub(super) fn table(path: &Path, text: &str) -> Result<Table> {
    let layer = Layer::parse(path, text)?;
    let mut rows = Vec::new();
    for (index, feature) in layer.features.iter().enumerate() {
        let refuse = |message: &str| Error::file(path, format!("feature {}: {message}", index + 1));
        let mut pairs: Vec<(String, String)> =
            feature.properties_iter().map(|(name, value)| (name.clone(), cell(value))).collect();
        let mut take = |key: Key| {
            let place = pairs
                .iter()
                .position(|pair| matches!(columns::identify(&pair.0), Ok(Some((found, _))) if found == key))?;
            Some(pairs.remove(place).1)
        };
        let stated = take(Key::Latitude).zip(take(Key::Longitude));
        let (latitude, longitude) = match layer.geometry(path, feature)? {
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

fn cell(value: &JsonValue) -> String {
    match value {
        JsonValue::Null => String::new(),
        JsonValue::String(text) => text.clone(),
        JsonValue::Array(items) => items.iter().map(cell).collect::<Vec<_>>().join(" "),
        other => other.to_string(),
    }
}

/// Every polygon of a file, and the box that the file declares or else the one around them.
pub(crate) fn polygons(path: &Path) -> Result<(MultiPolygon, Rect)> {
    let (name, bytes) = archive::only_file(path)?;
    let layer = Layer::parse(&name, &text::decode(&name, &bytes)?)?;
    let mut queue = layer
        .features
        .iter()
        .map(|feature| layer.geometry(&name, feature))
        .filter_map(Result::transpose)
        .collect::<Result<Vec<_>>>()?;
    let mut polygons: Vec<Polygon> = Vec::new();
    while let Some(geometry) = queue.pop() {
        match geometry {
            Geometry::Polygon(polygon) => polygons.push(polygon),
            Geometry::MultiPolygon(many) => polygons.extend(many),
            Geometry::GeometryCollection(many) => queue.extend(many),
            _ => {
                return Err(Error::file(
                    &name,
                    "it holds points or lines, which enclose no area. Give a polygon layer",
                ));
            }
        }
    }
    polygons.retain(|polygon| LineString::coords_count(polygon.exterior()) >= 4);
    if polygons.is_empty() {
        return Err(Error::file(&name, "it holds no polygon. Give a polygon layer"));
    }
    let polygons = MultiPolygon(polygons);
    let declared = match layer.bbox.as_deref() {
        Some(&[west, south, east, north]) => {
            vec![layer.degrees(&name, (west, south).into())?, layer.degrees(&name, (east, north).into())?]
        }
        _ => Vec::new(),
    };
    let extent = bounds_of(polygons.coords_iter().chain(declared));
    Ok((polygons, extent))
}
