//! The features of a GIS file, whatever its format.

use std::path::Path;

use geo::{Coord, Geometry, Polygon};

use crate::crs::Conversion;
use crate::error::{Error, Result};

/// A triangle, with its first point again at the end.
const SMALLEST_RING: usize = 4;

#[derive(Debug, Default)]
pub(super) struct Layer {
    pub(super) features: Vec<Feature>,
    /// Corners of the box that the file says it covers, if it says.
    pub(super) declared_corners: Vec<Coord>,
}

/// One record, in degrees.
#[derive(Debug, Default)]
pub(super) struct Feature {
    /// Names and values, in the file's order.
    pub(super) attributes: Vec<(String, String)>,
    pub(super) polygons: Vec<Polygon>,
    /// The most that it has besides.
    pub(super) other: Other,
}

/// Geometry that is not an area, from the least like one to the most.
#[derive(Debug, Default, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Other {
    #[default]
    Nothing,
    Point,
    Line,
    ClosedLine,
}

impl Other {
    pub(super) fn line(points: &[Coord]) -> Self {
        if points.len() >= SMALLEST_RING && points.first() == points.last() { Self::ClosedLine } else { Self::Line }
    }
}

impl Feature {
    pub(super) fn note(&mut self, other: Other) {
        self.other = self.other.max(other);
    }

    pub(super) fn add(&mut self, geometry: Geometry) {
        match geometry {
            Geometry::Polygon(polygon) if polygon.exterior().0.len() >= SMALLEST_RING => self.polygons.push(polygon),
            Geometry::MultiPolygon(many) => many.into_iter().for_each(|polygon| self.add(polygon.into())),
            Geometry::GeometryCollection(many) => many.into_iter().for_each(|part| self.add(part)),
            Geometry::MultiLineString(many) => many.iter().for_each(|line| self.note(Other::line(&line.0))),
            Geometry::LineString(line) => self.note(Other::line(&line.0)),
            Geometry::Point(_) | Geometry::MultiPoint(_) => self.note(Other::Point),
            _ => self.note(Other::Line),
        }
    }
}

/// A point of a layer as a longitude and latitude.
pub(super) fn degrees(path: &Path, conversion: Option<&Conversion>, point: Coord) -> Result<Coord> {
    let converted = conversion.map_or(Some(point), |conversion| conversion.apply(point));
    converted.filter(|point| point.y.abs() <= 90.0 && point.x.abs() <= 360.0).ok_or_else(|| {
        let Coord { x, y } = point;
        Error::file(path, format!("the point {x}, {y} is not a longitude and latitude. Export the layer in EPSG:4326"))
    })
}
