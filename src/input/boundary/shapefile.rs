//! ESRI shapefiles: the shapes of the `.shp`, the attributes of the `.dbf` and the system of the `.prj`.
//!
//! The `shapefile` crate passes over a table's deleted rows, which would put names on the wrong shapes.

use std::path::{Path, PathBuf};

use geo::coordinate_position::{CoordPos, coord_pos_relative_to_ring};
use geo::{Area, Contains, Coord, LineString, Polygon, Winding};

use super::dbase;
use crate::atlas::bounds_of;
use crate::crs::{self, Conversion, GEOGRAPHIC};
use crate::error::{Error, Result};
use crate::input::layer::{Feature, Layer, Other, degrees};

/// The number 9994, big-endian.
const SIGNATURE: [u8; 4] = [0, 0, 0x27, 0x0a];
const HEADER_BYTES: usize = 100;
/// Where the header gives the file's length.
const LENGTH_AT: usize = 24;
/// Lengths and offsets count 16-bit words.
const WORD_BYTES: usize = 2;
/// A shape's bounding box: four doubles.
const BOX_BYTES: usize = 32;

// The types of shape. Each also has a form with heights and one with measures, which follow its points.
const NULL: usize = 0;
const POINTS: [usize; 6] = [1, 11, 21, 8, 18, 28];
const LINES: [usize; 3] = [3, 13, 23];
const POLYGONS: [usize; 3] = [5, 15, 25];

pub(super) fn recognise(bytes: &[u8]) -> bool {
    bytes.starts_with(&SIGNATURE)
}

/// `sidecar` gives the name and bytes of the file with another extension, if there is one.
pub(super) fn layer(
    path: &Path,
    bytes: &[u8],
    sidecar: impl Fn(&str) -> Result<Option<(PathBuf, Vec<u8>)>>,
) -> Result<Layer> {
    let conversion = sidecar("prj")?.map(|(name, text)| conversion(&name, &text)).transpose()?.flatten();
    let index = sidecar("shx")?;
    let records = records(bytes, index.as_ref().map(|index| &index.1[..]))
        .ok_or_else(|| Error::read(path, "it is cut short or damaged"))?;
    let rows = match sidecar("dbf")? {
        None => vec![Some(Vec::new()); records.len()],
        Some((name, table)) => dbase::rows(&name, &table, sidecar("cpg")?.map(|page| page.1).as_deref())?,
    };
    if rows.len() != records.len() {
        let counts = format!("it has {} shapes, and its .dbf file {} rows", records.len(), rows.len());
        return Err(Error::file(path, format!("{counts}. Download or export all its files again")));
    }
    let mut features = Vec::new();
    for (number, (record, row)) in (1..).zip(records.into_iter().zip(rows)) {
        let Some(attributes) = row else { continue };
        let shape = Shape::parse(record)
            .ok_or_else(|| Error::read(path, format!("shape {number} is damaged, or is a 3D model")))?;
        let mut feature = Feature { attributes, ..Feature::default() };
        shape.add_to(&mut feature, |point| degrees(path, conversion.as_ref(), point))?;
        features.push(feature);
    }
    Ok(Layer { features, declared_corners: Vec::new() })
}

fn conversion(path: &Path, description: &[u8]) -> Result<Option<Conversion>> {
    let description = String::from_utf8_lossy(description);
    let description = description.trim_start_matches('\u{feff}').trim();
    if description.is_empty() || crs::describes_geographic(description) {
        return Ok(None);
    }
    let conversion = Conversion::new(description, GEOGRAPHIC, "this layer");
    conversion.map(Some).map_err(|why| Error::file(path, format!("{why}. Or export it in EPSG:4326")))
}

/// Each shape's bytes. An edited file may keep old shapes between the live ones, so the index is followed if there is one.
fn records<'a>(shapes: &'a [u8], index: Option<&[u8]>) -> Option<Vec<&'a [u8]>> {
    let mut records = Vec::new();
    let mut rest = body(shapes)?;
    let Some(index) = index else {
        while !rest.0.is_empty() {
            records.push(rest.record()?);
        }
        return Some(records);
    };
    let mut entries = body(index)?;
    while !entries.0.is_empty() {
        let (offset, _length) = (entries.length()?, entries.length()?);
        records.push(Cursor(shapes).skip(offset)?.record()?);
    }
    Some(records)
}

/// What follows the header, up to the length that it gives.
fn body(file: &[u8]) -> Option<Cursor<'_>> {
    file.get(HEADER_BYTES..Cursor(file).skip(LENGTH_AT)?.length()?).map(Cursor)
}

struct Cursor<'a>(&'a [u8]);

impl<'a> Cursor<'a> {
    fn skip(self, bytes: usize) -> Option<Self> {
        self.0.get(bytes..).map(Self)
    }

    fn take<const N: usize>(&mut self) -> Option<[u8; N]> {
        let (first, rest) = self.0.split_first_chunk()?;
        self.0 = rest;
        Some(*first)
    }

    /// A length or an offset, in bytes. These alone are big-endian.
    fn length(&mut self) -> Option<usize> {
        (u32::from_be_bytes(self.take()?) as usize).checked_mul(WORD_BYTES)
    }

    fn count(&mut self) -> Option<usize> {
        Some(u32::from_le_bytes(self.take()?) as usize)
    }

    fn point(&mut self) -> Option<Coord> {
        Some(Coord { x: f64::from_le_bytes(self.take()?), y: f64::from_le_bytes(self.take()?) })
    }

    /// A record is its number, its length and its shape.
    fn record(&mut self) -> Option<&'a [u8]> {
        let (_number, length) = (self.count()?, self.length()?);
        let (shape, rest) = self.0.split_at_checked(length)?;
        self.0 = rest;
        Some(shape)
    }
}

enum Shape {
    Other(Other),
    Rings(Vec<Vec<Coord>>),
}

impl Shape {
    fn parse(record: &[u8]) -> Option<Self> {
        let mut cursor = Cursor(record);
        Some(match cursor.count()? {
            NULL => Self::Other(Other::Nothing),
            kind if POINTS.contains(&kind) => Self::Other(Other::Point),
            kind if LINES.contains(&kind) => {
                Self::Other(parts(cursor)?.iter().map(|line| Other::line(line)).max().unwrap_or_default())
            }
            kind if POLYGONS.contains(&kind) => Self::Rings(parts(cursor)?),
            _ => return None,
        })
    }

    fn add_to(self, feature: &mut Feature, to_degrees: impl Fn(Coord) -> Result<Coord>) -> Result<()> {
        match self {
            Self::Other(other) => feature.note(other),
            Self::Rings(rings) => {
                let rings = rings.into_iter().map(|ring| ring.into_iter().map(&to_degrees).collect());
                polygons(rings.collect::<Result<_>>()?).into_iter().for_each(|polygon| feature.add(polygon.into()));
            }
        }
        Ok(())
    }
}

/// After the box come the numbers of parts and of points, where each part starts, and the points.
fn parts(cursor: Cursor<'_>) -> Option<Vec<Vec<Coord>>> {
    let mut cursor = cursor.skip(BOX_BYTES)?;
    let (parts, points) = (cursor.count()?, cursor.count()?);
    let mut starts: Vec<usize> = (0..parts).map(|_| cursor.count()).collect::<Option<_>>()?;
    let points: Vec<Coord> = (0..points).map(|_| cursor.point()).collect::<Option<_>>()?;
    starts.push(points.len());
    let runs = starts.windows(2).map(|run| points.get(run[0]..run[1]).map(<[Coord]>::to_vec));
    runs.collect::<Option<_>>().filter(|_| starts[0] == 0)
}

/// Outer rings run clockwise and holes the other way, in any order. A hole belongs to the smallest ring around it.
/// One inside no ring is an outer ring that was written backwards.
fn polygons(mut rings: Vec<LineString>) -> Vec<Polygon> {
    rings.iter_mut().for_each(LineString::close);
    let (holes, outers): (Vec<_>, Vec<_>) = rings.into_iter().partition(Winding::is_ccw);
    let mut polygons: Vec<Polygon> = outers.into_iter().map(|ring| Polygon::new(ring, Vec::new())).collect();
    let mut by_size: Vec<_> = polygons
        .iter()
        .enumerate()
        .map(|(place, polygon)| (polygon.unsigned_area(), place, bounds_of(polygon.exterior().coords().copied())))
        .collect();
    by_size.sort_by(|a, b| a.0.total_cmp(&b.0));
    for hole in holes {
        let bounds = bounds_of(hole.coords().copied());
        match by_size.iter().find(|outer| outer.2.contains(&bounds) && surrounds(polygons[outer.1].exterior(), &hole)) {
            Some(outer) => polygons[outer.1].interiors_push(hole),
            None => polygons.push(Polygon::new(hole, Vec::new())),
        }
    }
    polygons
}

/// Rings do not cross but may touch, so the first point that is not on both decides.
fn surrounds(outer: &LineString, hole: &LineString) -> bool {
    let mut sides = hole.coords().map(|point| coord_pos_relative_to_ring(*point, outer));
    sides.find(|side| *side != CoordPos::OnBoundary) != Some(CoordPos::Outside)
}
