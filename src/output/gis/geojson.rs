//! A layer as a GeoJSON file, one feature to a line.

use std::io::{self, Write};

use ::geojson::Feature;
use geo::{Coord, MapCoords};
use rayon::prelude::*;

use super::layers::Layer;
use crate::crs::{Conversion, GEOGRAPHIC};
use crate::error::Result;

/// Features are made in parallel, this many at a time.
const BATCH: usize = 1024;

/// A system other than longitude and latitude, for exported layers.
#[derive(Debug, Clone)]
pub(crate) struct Crs {
    /// `EPSG:26918`.
    pub(crate) code: String,
    conversion: Conversion,
}

impl Crs {
    pub(crate) fn new(epsg: u32) -> Result<Self> {
        let code = format!("EPSG:{epsg}");
        Ok(Self { conversion: Conversion::new(GEOGRAPHIC, &code, "--crs")?, code })
    }
}

pub(crate) fn write(out: &mut dyn Write, layer: &Layer<'_>, crs: Option<&Crs>) -> io::Result<()> {
    write!(out, r#"{{"type":"FeatureCollection","name":"{}","#, layer.name)?;
    if let Some(crs) = crs {
        write!(
            out,
            r#""crs":{{"type":"name","properties":{{"name":"urn:ogc:def:crs:{}"}}}},"#,
            crs.code.replace(':', "::")
        )?;
    }
    write!(out, r#""features":["#)?;
    let encode = |index: usize| {
        let (geometry, properties) = match (layer.feature)(index).transpose()? {
            Ok(feature) => feature,
            Err(error) => return Some(Err(io::Error::other(error))),
        };
        let convert = |point: Coord| match crs {
            None => Ok(point),
            Some(crs) => crs.conversion.apply(point).ok_or_else(|| {
                io::Error::other(format!("{}, {} is outside {}. Choose another --crs", point.y, point.x, crs.code))
            }),
        };
        let feature = geometry.try_map_coords(convert).map(|geometry| Feature {
            geometry: Some((&geometry).into()),
            properties: Some(properties),
            ..Feature::default()
        });
        Some(feature.and_then(|feature| Ok(serde_json::to_vec(&feature)?)))
    };
    let mut separator = "\n";
    for first in (0..layer.count).step_by(BATCH) {
        for feature in (first..layer.count.min(first + BATCH)).into_par_iter().filter_map(encode).collect::<Vec<_>>() {
            out.write_all(std::mem::replace(&mut separator, ",\n").as_bytes())?;
            out.write_all(&feature?)?;
        }
    }
    writeln!(out, "\n]}}")
}
