//! KML, as Google Earth and the Census Bureau write it. A KMZ is a zip that holds one.

use std::path::Path;

use geo::{Coord, LineString, Polygon};

use crate::error::{Error, Result, quoted};
use crate::input::layer::{Feature, Layer, Other, degrees};
use crate::units::number;
use crate::xml::Element;

pub(super) fn recognise(text: &str) -> bool {
    text.trim_start().starts_with('<') && (text.contains("Placemark") || text.contains("<kml"))
}

/// `also_read` names the other files of its KMZ, to which alone it may link.
pub(super) fn layer(path: &Path, text: &str, also_read: &[String]) -> Result<Layer> {
    let document = Element::parse(text).map_err(|malformed| {
        Error::line(path, malformed.line, format!("this is not KML: {}. Save it again", malformed.cause))
    })?;
    let is_read = |link: &Element| {
        let target = link.find("href").first().map_or("", |href| href.text.trim());
        !target.is_empty() && also_read.iter().any(|name| name.ends_with(&format!(":{target}")))
    };
    if let Some(link) = document.find("NetworkLink").into_iter().find(|link| !is_read(link)) {
        let message = "this links to another file, which is not followed. Copy its places in, or give that file";
        return Err(Error::line(path, link.line, message));
    }
    let features = document.find("Placemark").into_iter().map(|placemark| feature(path, placemark));
    Ok(Layer { features: features.collect::<Result<_>>()?, declared_corners: Vec::new() })
}

fn feature(path: &Path, placemark: &Element) -> Result<Feature> {
    let mut feature = Feature { attributes: attributes(placemark), ..Feature::default() };
    add_geometry(path, placemark, &mut feature)?;
    Ok(feature)
}

/// The table's fields come before the placemark's own name, which the Census Bureau fills with markup.
fn attributes(placemark: &Element) -> Vec<(String, String)> {
    let field = |data: &Element| {
        let value = data.child("value").unwrap_or(data);
        (data.attribute("name").unwrap_or_default().to_owned(), value.text.clone())
    };
    let fields = placemark.find("SimpleData").into_iter().chain(placemark.find("Data")).map(field);
    fields.chain(placemark.child("name").map(|name| ("name".to_owned(), name.text.clone()))).collect()
}

fn add_geometry(path: &Path, parent: &Element, feature: &mut Feature) -> Result<()> {
    for element in &parent.children {
        match element.name.as_str() {
            "Polygon" => feature.add(polygon(path, element)?.into()),
            "MultiGeometry" => add_geometry(path, element, feature)?,
            "LineString" | "LinearRing" => feature.note(Other::line(&points(path, element)?.0)),
            "Track" | "MultiTrack" => feature.note(Other::Line),
            "Point" | "Model" => feature.note(Other::Point),
            _ => {}
        }
    }
    Ok(())
}

fn polygon(path: &Path, polygon: &Element) -> Result<Polygon> {
    let rings = |side: &str| -> Result<Vec<LineString>> {
        polygon.find(side).iter().flat_map(|side| side.find("LinearRing")).map(|ring| points(path, ring)).collect()
    };
    let [outer] = <[LineString; 1]>::try_from(rings("outerBoundaryIs")?).map_err(|rings| {
        Error::line(
            path,
            polygon.line,
            format!("this polygon has {} outer rings, and needs one. Draw it again", rings.len()),
        )
    })?;
    Ok(Polygon::new(outer, rings("innerBoundaryIs")?))
}

/// Spaces part the points, and commas a point's longitude, latitude and height. Some programs put a space after a comma.
fn points(path: &Path, line: &Element) -> Result<LineString> {
    let Some(list) = line.child("coordinates") else { return Ok(LineString::empty()) };
    let text = list.text.split(',').map(str::trim).collect::<Vec<_>>().join(",");
    let point = |tuple: &str| match tuple.split(',').map(number).collect::<Vec<_>>()[..] {
        [Some(x), Some(y)] | [Some(x), Some(y), Some(_)] => degrees(path, None, Coord { x, y }),
        _ => Err(Error::line(path, list.line, format!("{} is not a point. Write it as -76.2,40.8,0", quoted(tuple)))),
    };
    text.split_whitespace().map(point).collect()
}
