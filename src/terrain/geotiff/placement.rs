//! Where a GeoTIFF lies on the Earth.

use geo::Coord;
use tiff::tags::Tag;

use super::header::Header;
use crate::crs::{self, Conversion, GEOGRAPHIC};
use crate::error::{Error, Result};
use crate::terrain::geokeys::{self, MODEL_GEOGRAPHIC, MODEL_PROJECTED, MODEL_TYPE, USER_DEFINED};

/// The first post, and the step to the next column and row.
pub(super) fn grid(header: &mut Header<'_>) -> Result<(Coord, Coord)> {
    let (corner, step) = tied(header)
        .filter(|_| header.keys.get(MODEL_TYPE).is_some())
        .ok_or_else(|| warp(header, "it has no north-up georeferencing"))?;
    // Pixel-is-area ties a cell's corner, and its post is at the centre.
    let is_point = header.keys.get(geokeys::RASTER_TYPE) == Some(geokeys::PIXEL_IS_POINT);
    Ok((if is_point { corner } else { corner + step / 2.0 }, step))
}

/// The tied point of the first cell, and the step.
fn tied(header: &mut Header<'_>) -> Option<(Coord, Coord)> {
    let [scale, tie, matrix] =
        [Tag::ModelPixelScaleTag, Tag::ModelTiepointTag, Tag::ModelTransformationTag].map(|tag| header.reals(tag));
    let (corner, step) = match (&scale[..], &tie[..], &matrix[..]) {
        (&[dx, dy, ..], &[i, j, _, x, y, ..], _) => (Coord { x: x - i * dx, y: y + j * dy }, Coord { x: dx, y: -dy }),
        (_, _, &[dx, 0.0, _, x, 0.0, dy, _, y, ..]) => (Coord { x, y }, Coord { x: dx, y: dy }),
        _ => return None,
    };
    (corner.x.is_finite() && corner.y.is_finite() && step.x.is_normal() && step.y.is_normal()).then_some((corner, step))
}

/// To and from its own system, unless that is longitude and latitude.
pub(super) fn projection(header: &mut Header<'_>) -> Result<Option<[Conversion; 2]>> {
    let [model, projected, geographic] =
        [MODEL_TYPE, geokeys::PROJECTED_TYPE, geokeys::GEOGRAPHIC_TYPE].map(|key| header.keys.get(key));
    let own = match (model, projected, geographic) {
        (Some(MODEL_GEOGRAPHIC), _, None | Some(USER_DEFINED)) => return Ok(None),
        (Some(MODEL_GEOGRAPHIC), _, Some(code)) if crs::is_geographic(code.into()) => return Ok(None),
        (Some(MODEL_GEOGRAPHIC), _, Some(code)) | (Some(MODEL_PROJECTED), Some(code), _) if code != USER_DEFINED => {
            format!("EPSG:{code}")
        }
        _ => match esri_description(header) {
            Some(text) if crs::describes_geographic(&text) => return Ok(None),
            _ => return Err(warp(header, "its projection has no EPSG code")),
        },
    };
    let conversion = |from, to| Conversion::new(from, to, "this raster").map_err(|why| warp(header, why));
    Ok(Some([conversion(GEOGRAPHIC, &own)?, conversion(&own, GEOGRAPHIC)?]))
}

/// ArcGIS may give the system in well-known text, in place of a code.
pub(super) fn esri_description(header: &mut Header<'_>) -> Option<String> {
    Some(header.key_text(geokeys::PROJECTED_CITATION).split_once("ESRI PE String = ")?.1.to_owned())
}

fn warp(header: &Header<'_>, why: impl std::fmt::Display) -> Error {
    let name = header.source.gdal_name();
    let in_feet = matches!(header.keys.get(geokeys::PROJECTED_UNITS), Some(geokeys::FOOT | geokeys::US_SURVEY_FOOT));
    let then = if in_feet { ", and if its heights are feet, `gdal_edit.py -units ft terrain.tif`" } else { "" };
    header.source.refuse(format!("{why}. To convert it, run `gdalwarp -t_srs EPSG:4326 {name} terrain.tif`{then}"))
}
