//! A layer as a FlatGeobuf file, whose index lets a GIS program read only what is in view.
//!
//! The crate's own writer keeps its features in the system's temporary folder, which may be small, in memory or absent.

use std::fs::File;
use std::io::{self, BufWriter, Read, Seek, SeekFrom, Write};

use ::flatgeobuf as fgb;
use fgb::packed_r_tree::{NodeItem, PackedRTree, calc_extent, hilbert_sort};
use fgb::{ColumnType, GeometryType};
use flatbuffers::{FlatBufferBuilder, WIPOffset};
use geo::{BoundingRect, Coord, Geometry, LineString, Polygon};
use serde_json::Value;

use super::layers::Feature;
use super::system::Crs;
use crate::output::BUFFER_BYTES;
use crate::output::json::Properties;

const MAGIC: [u8; 8] = [b'f', b'g', b'b', fgb::VERSION, b'f', b'g', b'b', 0];
/// The format's usual number of children to a node of the index.
const NODE_SIZE: u16 = 16;
const WGS_84: u32 = 4326;

/// A file that is being gathered. Its index comes first and decides the order, so the features wait in a scratch file.
pub(crate) struct Indexed {
    waiting: BufWriter<File>,
    /// Each feature's box. Its `offset` is the feature's place among these.
    boxes: Vec<NodeItem>,
    /// Where each feature starts in the scratch file, and last where the next would.
    starts: Vec<u64>,
    /// That of the features, or until there is one that which the layer declares.
    kind: GeometryType,
    columns: Columns,
    builder: FlatBufferBuilder<'static>,
}

impl Indexed {
    pub(crate) fn new(scratch: File, kind: GeometryType) -> Self {
        Self {
            waiting: BufWriter::with_capacity(BUFFER_BYTES, scratch),
            boxes: Vec::new(),
            starts: vec![0],
            kind,
            columns: Columns::default(),
            builder: FlatBufferBuilder::new(),
        }
    }

    pub(super) fn add(&mut self, (geometry, properties): &Feature) -> io::Result<()> {
        let builder = &mut self.builder;
        builder.reset();
        let (kind, encoded) = encode(builder, geometry)?;
        let place = self.boxes.len();
        let bounds = geometry.bounding_rect().filter(|_| place == 0 || kind == self.kind);
        let bounds = bounds.ok_or_else(|| io::Error::other("a feature is empty, or not of its layer's kind"))?;
        let properties = Some(builder.create_vector(&self.columns.encode(properties)?));
        let feature =
            fgb::Feature::create(builder, &fgb::FeatureArgs { geometry: Some(encoded), properties, columns: None });
        builder.finish_size_prefixed(feature, None);

        let (low, high) = (bounds.min(), bounds.max());
        self.kind = kind;
        self.boxes.push(NodeItem { min_x: low.x, min_y: low.y, max_x: high.x, max_y: high.y, offset: place as u64 });
        self.starts.push(self.starts[place] + builder.finished_data().len() as u64);
        self.waiting.write_all(builder.finished_data())
    }

    pub(crate) fn write(mut self, out: &mut dyn Write, name: &str, crs: Option<&Crs>) -> io::Result<()> {
        let extent = calc_extent(&self.boxes);
        out.write_all(&MAGIC)?;
        out.write_all(&self.header(name, &extent, crs.map_or(WGS_84, |crs| crs.epsg)))?;
        if self.boxes.is_empty() {
            return Ok(());
        }
        hilbert_sort(&mut self.boxes, &extent);
        let (mut spans, mut offset) = (Vec::new(), 0);
        for leaf in &mut self.boxes {
            let place = std::mem::replace(&mut leaf.offset, offset) as usize;
            let (start, length) = (self.starts[place], self.starts[place + 1] - self.starts[place]);
            spans.push((start, length as usize));
            offset += length;
        }
        PackedRTree::build(&self.boxes, &extent, NODE_SIZE).map_err(io::Error::other)?.stream_write(&mut &mut *out)?;

        let (mut waiting, mut feature) = (self.waiting.into_inner()?, Vec::new());
        spans.into_iter().try_for_each(|(start, length)| {
            feature.resize(length, 0);
            waiting.seek(SeekFrom::Start(start))?;
            waiting.read_exact(&mut feature)?;
            out.write_all(&feature)
        })
    }

    fn header(&self, name: &str, extent: &NodeItem, epsg: u32) -> Vec<u8> {
        let (builder, has_features) = (&mut FlatBufferBuilder::new(), !self.boxes.is_empty());
        let columns = Vec::from_iter(self.columns.0.iter().map(|(name, kind)| {
            let (name, type_) = (Some(builder.create_string(name)), kind.unwrap_or(ColumnType::String));
            fgb::Column::create(builder, &fgb::ColumnArgs { name, type_, ..Default::default() })
        }));
        let header = fgb::HeaderArgs {
            name: Some(builder.create_string(name)),
            envelope: has_features
                .then(|| builder.create_vector(&[extent.min_x, extent.min_y, extent.max_x, extent.max_y])),
            geometry_type: self.kind,
            columns: Some(builder.create_vector(&columns)),
            features_count: self.boxes.len() as u64,
            index_node_size: if has_features { NODE_SIZE } else { 0 },
            crs: Some(fgb::Crs::create(builder, &fgb::CrsArgs { code: epsg as i32, ..Default::default() })),
            ..Default::default()
        };
        let header = fgb::Header::create(builder, &header);
        builder.finish_size_prefixed(header, None);
        builder.finished_data().to_vec()
    }
}

/// Each property's name, and its type once a feature has given it a value.
#[derive(Default)]
struct Columns(Vec<(String, Option<ColumnType>)>);

impl Columns {
    /// Features nearly always list their properties in one order, so `likely` is tried first.
    fn place(&mut self, name: &str, likely: usize) -> usize {
        if self.0.get(likely).is_some_and(|column| column.0 == name) {
            return likely;
        }
        self.0.iter().position(|column| column.0 == name).unwrap_or_else(|| {
            self.0.push((name.to_owned(), None));
            self.0.len() - 1
        })
    }

    /// Each value that is not null, after its column's number.
    fn encode(&mut self, properties: &Properties) -> io::Result<Vec<u8>> {
        let mut bytes = Vec::new();
        for (likely, (name, value)) in properties.iter().enumerate() {
            let place = self.place(name, likely);
            if !value.is_null() {
                bytes.extend((place as u16).to_le_bytes());
                let kind = push_value(&mut bytes, value);
                if *self.0[place].1.get_or_insert(kind) != kind {
                    return Err(io::Error::other(format!("the column {name} holds values of two types")));
                }
            }
        }
        Ok(bytes)
    }
}

fn push_value(bytes: &mut Vec<u8>, value: &Value) -> ColumnType {
    let mut push_text = |text: &str| {
        bytes.extend((text.len() as u32).to_le_bytes());
        bytes.extend(text.as_bytes());
        ColumnType::String
    };
    match value {
        Value::String(text) => push_text(text),
        Value::Bool(flag) => {
            bytes.push(u8::from(*flag));
            ColumnType::Bool
        }
        Value::Number(number) if number.is_f64() => {
            bytes.extend(number.as_f64().unwrap_or(f64::NAN).to_le_bytes());
            ColumnType::Double
        }
        // GDAL reads a greater number than this from GeoJSON as this too.
        Value::Number(number) => {
            bytes.extend(number.as_i64().unwrap_or(i64::MAX).to_le_bytes());
            ColumnType::Long
        }
        other => push_text(&other.to_string()),
    }
}

type Encoded<'a> = WIPOffset<fgb::Geometry<'a>>;

fn encode<'a>(builder: &mut FlatBufferBuilder<'a>, geometry: &Geometry) -> io::Result<(GeometryType, Encoded<'a>)> {
    let (kind, paths) = match geometry {
        Geometry::Point(point) => (GeometryType::Point, vec![std::slice::from_ref(&point.0)]),
        Geometry::LineString(line) => (GeometryType::LineString, vec![&line.0[..]]),
        Geometry::MultiLineString(lines) => (GeometryType::MultiLineString, lines.iter().map(points).collect()),
        Geometry::Polygon(polygon) => (GeometryType::Polygon, rings(polygon)),
        Geometry::MultiPolygon(polygons) => {
            let parts = polygons.iter().map(|polygon| encode_paths(builder, GeometryType::Polygon, &rings(polygon)));
            let (parts, type_) = (Vec::from_iter(parts), GeometryType::MultiPolygon);
            let whole = fgb::GeometryArgs { parts: Some(builder.create_vector(&parts)), type_, ..Default::default() };
            return Ok((type_, fgb::Geometry::create(builder, &whole)));
        }
        _ => return Err(io::Error::other("a layer holds only points, lines or polygons")),
    };
    Ok((kind, encode_paths(builder, kind, &paths)))
}

fn points(line: &LineString) -> &[Coord] {
    &line.0
}

fn rings(polygon: &Polygon) -> Vec<&[Coord]> {
    std::iter::once(polygon.exterior()).chain(polygon.interiors()).map(points).collect()
}

/// All the points in one list, and where each path ends.
fn encode_paths<'a>(builder: &mut FlatBufferBuilder<'a>, type_: GeometryType, paths: &[&[Coord]]) -> Encoded<'a> {
    let (mut xy, mut ends) = (Vec::new(), Vec::new());
    for path in paths {
        xy.extend(path.iter().flat_map(|point| [point.x, point.y]));
        ends.push(xy.len() as u32 / 2);
    }
    // The format lets a lone path go without, but GDAL then refuses a MultiLineString.
    let needs_ends = ends.len() > 1 || type_ == GeometryType::MultiLineString;
    let (ends, xy) = (needs_ends.then(|| builder.create_vector(&ends)), Some(builder.create_vector(&xy)));
    fgb::Geometry::create(builder, &fgb::GeometryArgs { ends, xy, type_, ..Default::default() })
}
