//! The coordinate system that layers are written in, where it is not longitude and latitude.

use std::io;

use geo::{Coord, Geometry, MapCoords};

use crate::crs::{Conversion, GEOGRAPHIC};
use crate::error::Result;

/// A system other than longitude and latitude, for exported layers.
#[derive(Debug, Clone)]
pub(crate) struct Crs {
    pub(super) epsg: u32,
    /// `EPSG:26918`.
    pub(super) code: String,
    conversion: Conversion,
}

impl Crs {
    pub(crate) fn new(epsg: u32) -> Result<Self> {
        let code = format!("EPSG:{epsg}");
        Ok(Self { conversion: Conversion::new(GEOGRAPHIC, &code, "--crs")?, epsg, code })
    }

    pub(super) fn convert(&self, geometry: &Geometry) -> io::Result<Geometry> {
        geometry.try_map_coords(|point: Coord| {
            self.conversion.apply(point).ok_or_else(|| {
                io::Error::other(format!("{}, {} is outside {}. Choose another --crs", point.y, point.x, self.code))
            })
        })
    }
}
