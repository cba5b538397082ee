//! A layer as a GeoJSON file, one feature to a line.

use std::io::{self, Write};
use std::ops::RangeInclusive;

use geo::{CoordsIter, Geometry, MultiPolygon};

use super::layers::Feature;
use super::snap::PER_DEGREE;
use super::system::Crs;

/// What a point takes as text, such as `[-101.123456,40.123456],`, and what a feature's properties seldom exceed.
const POINT_BYTES: usize = 24;
const PROPERTY_BYTES: usize = 1500;

/// A file that is being written.
pub(super) struct Collection<'a> {
    out: &'a mut dyn Write,
    separator: &'static str,
}

impl<'a> Collection<'a> {
    pub(super) fn begin(out: &'a mut dyn Write, name: &str, crs: Option<&Crs>) -> io::Result<Self> {
        write!(out, r#"{{"type":"FeatureCollection","name":"{name}","#)?;
        if let Some(crs) = crs {
            write!(out, r#""crs":{{"type":"name","properties":{{"name":"urn:ogc:def:crs:EPSG::{}"}}}},"#, crs.epsg)?;
        }
        write!(out, r#""features":["#)?;
        Ok(Self { out, separator: "\n" })
    }

    /// Takes what [`encoded`] gives.
    pub(super) fn add(&mut self, feature: &[u8]) -> io::Result<()> {
        self.out.write_all(std::mem::replace(&mut self.separator, ",\n").as_bytes())?;
        self.out.write_all(feature)
    }

    pub(super) fn finish(self) -> io::Result<()> {
        writeln!(self.out, "\n]}}")
    }
}

/// The bytes that the `geojson` crate gives. It allocates for every point, so polygons take a shorter way.
pub(super) fn encoded((geometry, properties): &Feature) -> io::Result<Vec<u8>> {
    let mut text = Vec::with_capacity(geometry.coords_count() * POINT_BYTES + PROPERTY_BYTES);
    text.extend(br#"{"type":"Feature","geometry":"#);
    match geometry {
        Geometry::MultiPolygon(polygons) => push_polygons(&mut text, polygons)?,
        other => serde_json::to_writer(&mut text, &::geojson::Geometry::from(other))?,
    }
    text.extend(br#","properties":"#);
    serde_json::to_writer(&mut text, properties)?;
    text.push(b'}');
    Ok(text)
}

fn push_polygons(text: &mut Vec<u8>, polygons: &MultiPolygon) -> io::Result<()> {
    text.extend(br#"{"type":"MultiPolygon","coordinates":"#);
    push_list(text, polygons, |text, polygon| {
        push_list(text, std::iter::once(polygon.exterior()).chain(polygon.interiors()), |text, ring| {
            push_list(text, ring, |text, point| push_list(text, [point.x, point.y], push_number))
        })
    })?;
    text.push(b'}');
    Ok(())
}

#[inline(always)]
fn push_list<T>(
    text: &mut Vec<u8>,
    items: impl IntoIterator<Item = T>,
    push: impl Fn(&mut Vec<u8>, T) -> io::Result<()>,
) -> io::Result<()> {
    text.push(b'[');
    for (place, item) in items.into_iter().enumerate() {
        if place > 0 {
            text.push(b',');
        }
        push(text, item)?;
    }
    text.push(b']');
    Ok(())
}

/// The three digits of each number under a thousand, as the bytes of a word from the lowest up.
const DIGITS: [u64; 1000] = {
    let (mut words, mut n) = ([0; 1000], 0);
    while n < words.len() {
        words[n] = u32::from_le_bytes([(n / 100) as u8, (n / 10 % 10) as u8, (n % 10) as u8, 0]) as u64;
        n += 1;
    }
    words
};
/// A group is three digits, a byte each.
const GROUP: u32 = DIGITS.len() as u32;
const GROUP_DIGITS: u32 = 3;
const WORD_BYTES: u32 = u64::BITS / u8::BITS;
/// Smaller numbers may print with an exponent, and larger ones are not degrees.
const PLAIN_DEGREES: RangeInclusive<f64> = 1.0..=180.0;
/// What makes each byte of such a word a character.
const ZEROS: u64 = u64::from_le_bytes([b'0'; 8]);

/// JSON's number is the shortest that reads back the same. Of rounded degrees, that is their own digits.
#[inline(always)]
fn push_number(text: &mut Vec<u8>, value: f64) -> io::Result<()> {
    let units = (value.abs() * PER_DEGREE + 0.5) as u32;
    if !PLAIN_DEGREES.contains(&value.abs()) || f64::from(units) / PER_DEGREE != value.abs() {
        return Ok(serde_json::to_writer(text, &value)?);
    }
    if value < 0.0 {
        text.push(b'-');
    }
    let group = |number: u32| DIGITS[number as usize % DIGITS.len()];
    let (whole, decimals) =
        (group(units / GROUP / GROUP), group(units / GROUP) | group(units) << (GROUP_DIGITS * u8::BITS));
    let (leading, trailing) = (whole.trailing_zeros() / u8::BITS, (decimals | 1).leading_zeros() / u8::BITS);
    push_digits(text, whole >> (u8::BITS * leading), GROUP_DIGITS - leading);
    text.push(b'.');
    push_digits(text, decimals, WORD_BYTES - trailing);
    Ok(())
}

/// A whole word is copied in one instruction, so that is done and the rest taken off.
#[inline(always)]
fn push_digits(text: &mut Vec<u8>, word: u64, count: u32) {
    let end = text.len() + count as usize;
    text.extend_from_slice(&(word | ZEROS).to_le_bytes());
    text.truncate(end);
}

#[cfg(test)]
mod tests {
    use geo::{LineString, Polygon};
    use proptest::prelude::*;
    use serde_json::json;

    use super::*;
    use crate::output::gis::snap::DECIMALS;
    use crate::output::json::properties;

    /// Rounded to any number of decimals up to six, or tiny, or in metres and not rounded at all.
    fn coordinate() -> impl Strategy<Value = f64> {
        let rounded = (-180.0..180.0f64, 0..=DECIMALS).prop_map(|(deg, decimals)| crate::units::rounded(deg, decimals));
        prop_oneof![6 => rounded, 1 => -5e6..5e6, 1 => -180.0..180.0, 1 => prop::sample::select(vec![0.0, -0.0, 1e-6, -1.0, 180.0])]
    }

    proptest! {
        #![proptest_config(crate::testing::seeded(64))]

        #[test]
        fn polygons_are_written_as_the_geojson_crate_writes_them(
            rings in prop::collection::vec(prop::collection::vec((coordinate(), coordinate()), 3..30), 2..5),
        ) {
            let mut rings: Vec<LineString> = rings.into_iter().map(LineString::from).collect();
            let (plain, holed) = (rings.remove(0), rings.remove(0));
            let geometry = Geometry::from(MultiPolygon(vec![Polygon::new(plain, Vec::new()), Polygon::new(holed, rings)]));
            let feature = (geometry, properties(&json!({ "name": "a \"b\"", "people": null })));
            let plain = ::geojson::Feature {
                geometry: Some((&feature.0).into()),
                properties: Some(feature.1.clone()),
                ..Default::default()
            };
            prop_assert_eq!(String::from_utf8(encoded(&feature)?)?, serde_json::to_string(&plain)?);
        }
    }
}
