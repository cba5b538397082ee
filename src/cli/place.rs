//! The flags that choose a region.

use std::path::PathBuf;

use clap::{ArgGroup, Args};

use super::{console, values};
use crate::error::{Error, Result};
use crate::geodesy::Position;
use crate::input::boundary;
use crate::study::Region;

#[derive(Args)]
#[command(next_help_heading = "Region", group = ArgGroup::new("area").args(["bbox", "near", "state", "region"]))]
pub(super) struct Place {
    /// A box, in degrees
    #[arg(long, value_name = "W,S,E,N", allow_hyphen_values = true, value_parser = values::bbox)]
    bbox: Option<Region>,
    /// The centre of a circle: LAT,LON, or a town such as "Harrisburg, PA"
    #[arg(long, value_name = "PLACE", allow_hyphen_values = true, value_parser = values::point)]
    pub(super) near: Option<Position>,
    /// The radius of that circle, such as 100km or 60mi
    #[arg(long, value_name = "DISTANCE", requires = "near", allow_hyphen_values = true, value_parser = values::distance)]
    pub(super) radius: Option<f64>,
    /// A state or territory, such as PA
    #[arg(long, value_name = "CODE", value_parser = values::state)]
    state: Option<Region>,
    /// Polygons in GeoJSON, a shapefile, KML or KMZ
    #[arg(long, value_name = "FILE")]
    pub(super) region: Option<PathBuf>,
}

impl Place {
    pub(super) fn region(&self) -> Result<Option<Region>> {
        if let Some(path) = &self.region {
            let areas = boundary::areas(path)?;
            console::warn(&areas.warnings);
            return Ok(Some(Region::drawn(areas.polygons)));
        }
        match (self.near, self.radius) {
            (Some(centre), Some(radius_km)) => Region::near(centre, radius_km).map(Some),
            (Some(_), None) => Err(Error::Invalid("--near needs a radius. Add one, such as --radius 100km".to_owned())),
            (None, Some(_)) => Err(Error::Invalid("--radius goes with --near. Give both, or neither".to_owned())),
            (None, None) => Ok(self.bbox.clone().or_else(|| self.state.clone())),
        }
    }
}
