//! What GDAL notes about a raster's values: in its own two tags, or in an `.aux.xml` file beside it.

use tiff::tags::Tag;

use super::header::Header;
use crate::error::{Result, quoted};
use crate::terrain::geokeys::GDAL_METADATA;
use crate::terrain::recognise::convert;
use crate::terrain::source::Source;
use crate::xml::Element;

/// The names that people give an item of metadata that holds the heights' unit, in the singular and without marks.
const UNIT_ITEMS: [&str; 6] = ["unit", "unittype", "zunit", "verticalunit", "elevationunit", "heightunit"];

#[derive(Debug, Default)]
pub(super) struct Notes {
    pub(super) no_data: Option<f64>,
    pub(super) scale: Option<f64>,
    pub(super) offset: Option<f64>,
    /// Each must name a unit.
    pub(super) units: Vec<String>,
    /// Descriptions of the raster, its band or its datum, which may name one.
    pub(super) descriptions: Vec<String>,
    /// A coordinate system in well-known text.
    pub(super) system: Option<String>,
}

impl Notes {
    /// As in GDAL, the file beside the raster has the last word.
    pub(super) fn read(header: &mut Header<'_>) -> Result<Self> {
        let (mut notes, source) = (Self::default(), header.source);
        notes.take(source, "nodatavalue", &header.text(Tag::GdalNodata)?)?;
        notes.take(source, "description", &header.text(Tag::ImageDescription)?)?;
        for item in parsed(source, &header.text(GDAL_METADATA)?)?.find("Item") {
            match item.attribute("role") {
                Some(role) => notes.take(source, role, &item.text)?,
                None => notes.take_free(item.attribute("name"), &item.text),
            }
        }
        if let Some(sidecar) = source.sidecar(".aux.xml")? {
            let document = parsed(&sidecar, &String::from_utf8_lossy(&sidecar.bytes()?))?;
            if !document.find("GeoTransform").is_empty() {
                return Err(source.refuse(format!("its .aux.xml file gives its position. {}", convert(source, ""))));
            }
            notes.take_sidecar(&sidecar, &document)?;
        }
        Ok(notes)
    }

    fn take_sidecar(&mut self, sidecar: &Source, document: &Element) -> Result<()> {
        self.system = document.find("SRS").first().map(|system| system.text.clone());
        for field in document.find("PAMRasterBand").into_iter().flat_map(|band| &band.children) {
            self.take(sidecar, &field.name, &field.text)?;
        }
        document.find("MDI").iter().for_each(|item| self.take_free(item.attribute("key"), &item.text));
        Ok(())
    }

    /// An item that the file's maker named. Its "scale" may be a map's, so only a unit is taken.
    fn take_free(&mut self, name: Option<&str>, text: &str) {
        let name = name.unwrap_or_default().to_lowercase().replace(|c: char| !c.is_alphabetic(), "");
        if UNIT_ITEMS.contains(&name.trim_end_matches('s')) {
            self.units.push(text.to_owned());
        } else if name.starts_with("vertical") && name.ends_with("datum") {
            self.descriptions.push(text.to_owned());
        }
    }

    /// One of GDAL's own fields.
    fn take(&mut self, source: &Source, name: &str, text: &str) -> Result<()> {
        let (name, text) = (name.to_lowercase(), text.trim_matches(['\0', ' ', '\n']));
        let number = || {
            text.parse().map(Some).map_err(|_| {
                source.refuse(format!("its {name} is {}, which is not a number. {}", quoted(text), convert(source, "")))
            })
        };
        match name.as_str() {
            _ if text.is_empty() => {}
            // Old Windows builds write NaN and the infinities like 1.#QNAN. Those are voids in any case.
            "nodatavalue" if text.contains('#') => {}
            "nodatavalue" => self.no_data = number()?,
            "scale" => self.scale = number()?,
            "offset" => self.offset = number()?,
            "description" => self.descriptions.push(text.to_owned()),
            "unittype" => self.units.push(text.to_owned()),
            _ => {}
        }
        Ok(())
    }
}

fn parsed(source: &Source, text: &str) -> Result<Element> {
    Element::parse(text).map_err(|malformed| source.unreadable(format!("its metadata is not XML: {}", malformed.cause)))
}
