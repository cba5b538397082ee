//! The numbers by which GeoTIFF says where a raster is and what its values mean.

use tiff::tags::Tag;

/// GDAL's XML of band names, units, scales and offsets.
pub(super) const GDAL_METADATA: Tag = Tag::Unknown(42112);

pub(super) const MODEL_TYPE: u16 = 1024;
pub(super) const MODEL_PROJECTED: u16 = 1;
pub(super) const MODEL_GEOGRAPHIC: u16 = 2;

pub(super) const RASTER_TYPE: u16 = 1025;
pub(super) const PIXEL_IS_AREA: u16 = 1;
pub(super) const PIXEL_IS_POINT: u16 = 2;

// These keys hold EPSG codes, or else `USER_DEFINED`.
pub(super) const GEOGRAPHIC_TYPE: u16 = 2048;
pub(super) const PROJECTED_TYPE: u16 = 3072;
pub(super) const PROJECTED_UNITS: u16 = 3076;
pub(super) const VERTICAL_TYPE: u16 = 4096;
pub(super) const VERTICAL_UNITS: u16 = 4099;
pub(super) const USER_DEFINED: u16 = 32767;
pub(super) const WGS_84: u16 = 4326;
pub(super) const METRE: u16 = 9001;
pub(super) const FOOT: u16 = 9002;
pub(super) const US_SURVEY_FOOT: u16 = 9003;

// These hold free text.
pub(super) const PROJECTED_CITATION: u16 = 3073;
pub(super) const VERTICAL_CITATION: u16 = 4097;

/// Where a key's value is when the entry itself holds it.
const INLINE: u16 = 0;
/// GeoTIFF 1.0: the directory's version, and the keys' major and minor revision.
const VERSION: [u16; 3] = [1, 1, 0];

/// A header, then an entry for each key: its number, where its value is, a count and the value.
pub(super) struct Directory(pub(super) Vec<u16>);

impl Directory {
    pub(super) fn of(keys: &[(u16, u16)]) -> Self {
        let entries = keys.iter().flat_map(|&(key, value)| [key, INLINE, 1, value]);
        Self(VERSION.into_iter().chain([keys.len() as u16]).chain(entries).collect())
    }

    pub(super) fn get(&self, key: u16) -> Option<u16> {
        self.entry(key).and_then(|[_, place, _, value]| (place == INLINE).then_some(value))
    }

    /// A key's part of `all`, which holds every key's text with a bar after each.
    pub(super) fn text<'a>(&self, key: u16, all: &'a str) -> Option<&'a str> {
        let [_, _, length, start] = self.entry(key).filter(|entry| entry[1] == Tag::GeoAsciiParamsTag.to_u16())?;
        Some(all.get(start.into()..)?.get(..length.into())?.trim_end_matches('|'))
    }

    fn entry(&self, key: u16) -> Option<[u16; 4]> {
        self.0.as_chunks().0.iter().skip(1).find(|entry| entry[0] == key).copied()
    }
}
