//! The part of the country that a scan or a search covers.

use std::sync::Arc;

use geo::orient::{Direction, Orient};
use geo::{BooleanOps, Coord, MultiPolygon, Polygon, Rect, unary_union};

use crate::atlas::{self, Area, Shape};
use crate::error::{Error, Result, quoted};
use crate::geodesy::{Frame, Position, RADIALS, longitude_near};
use crate::station::Station;

const FULL_CIRCLE_DEG: f64 = 360.0;
const HALF_CIRCLE_DEG: f64 = 180.0;
/// Alaska runs from Attu, at 172 E, to 130 W.
const ALASKA_WEST_DEG: f64 = -188.0;
const ALASKA_EAST_DEG: f64 = -129.9;

/// Where to scan.
///
/// ```
/// use fmcontour::{Options, Position, Records, Region, Study};
///
/// let around_harrisburg = Region::near(Position::new(40.2732, -76.8867)?, 30.0)?;
/// let report = Study::new(Records::sample()?, Options::default()).scan(Some(&around_harrisburg))?;
/// assert!(report.findings.iter().any(|finding| finding.protected_call == "WITF-FM"));
/// # Ok::<(), fmcontour::Error>(())
/// ```
#[derive(Debug, Clone)]
pub struct Region(Kind);

#[derive(Debug, Clone)]
enum Kind {
    /// Its east edge may run past the antimeridian.
    Box(Rect),
    Circle(Position, f64),
    State(String, &'static Area),
    Drawn(Arc<Shape>),
}

impl Region {
    /// A box in degrees. A west edge greater than the east crosses the antimeridian.
    pub fn bbox(west: f64, south: f64, east: f64, north: f64) -> Result<Self> {
        let across = if west > east { east + FULL_CIRCLE_DEG } else { east };
        if Position::new(south, west).and(Position::new(north, east)).is_err()
            || south >= north
            || west == east
            || (west > east && across - west > HALF_CIRCLE_DEG)
        {
            return Err(Error::Invalid(format!(
                "{west},{south},{east},{north} is not a box. Give \
                 west,south,east,north in degrees, such as -78,39.7,-75,41.5"
            )));
        }
        Ok(Self(Kind::Box(Rect::new((west, south), (across, north)))))
    }

    /// Everything within a distance of a point.
    pub fn near(centre: Position, radius_km: f64) -> Result<Self> {
        if !(radius_km > 0.0 && radius_km.is_finite()) {
            return Err(Error::Invalid(format!("{radius_km} km is not a radius. Give a distance above 0")));
        }
        Ok(Self(Kind::Circle(centre, radius_km)))
    }

    /// A state or territory, by postal code. A station belongs to the state of its community.
    pub fn state(code: &str) -> Result<Self> {
        let area = atlas::state(code).ok_or_else(|| {
            Error::Invalid(format!("{} is not a state or territory. Give its postal code, such as PA", quoted(code)))
        })?;
        Ok(Self(Kind::State(code.to_ascii_uppercase(), area)))
    }

    pub(crate) fn drawn(polygons: MultiPolygon) -> Self {
        Self(Kind::Drawn(Arc::new(Shape::new(polygons))))
    }

    pub(crate) fn contains(&self, position: Position) -> bool {
        match &self.0 {
            Kind::Box(bounds) => {
                let (low, high) = (bounds.min(), bounds.max());
                (low.y..=high.y).contains(&position.latitude)
                    && (low.x..=high.x).contains(&longitude_near(position.longitude, bounds.center().x))
            }
            Kind::Circle(centre, radius_km) => centre.distance_km(position) <= *radius_km,
            Kind::State(_, area) => area.contains(position),
            Kind::Drawn(shape) => shape.contains(position),
        }
    }

    /// The same, where a state also has the water that the base map cannot tell from its shore.
    pub(crate) fn contains_ashore(&self, position: Position) -> bool {
        let Kind::State(code, _) = &self.0 else { return self.contains(position) };
        let is_near = !atlas::states_within(position, atlas::SHORE_DOUBT_KM, |state| state == code).is_empty();
        is_near && atlas::region_at(position).is_none_or(|region| region == code)
    }

    pub(crate) fn holds(&self, station: &Station) -> bool {
        match &self.0 {
            Kind::State(code, _) if atlas::is_state(&station.state) => station.state == *code && !station.is_foreign(),
            _ => self.contains(station.position),
        }
    }

    /// Its United States land, by the base map.
    pub(super) fn domestic_land(&self) -> MultiPolygon {
        let (bounds, any) = (self.bounds(), |_: &str| true);
        let outline: MultiPolygon = match &self.0 {
            Kind::State(code, _) => return atlas::states_in(bounds, |state| state == code),
            Kind::Box(bounds) => bounds.to_polygon().into(),
            Kind::Circle(centre, radius_km) => {
                let frame = Frame::at(*centre);
                let corners = (0..RADIALS).map(|azimuth| frame.destination(azimuth as f64, *radius_km));
                let corner = |at: Position| Coord { x: longitude_near(at.longitude, centre.longitude), y: at.latitude };
                Polygon::new(corners.map(corner).collect(), Vec::new()).into()
            }
            Kind::Drawn(shape) => unary_union(&shape.polygons.orient(Direction::Default)),
        };
        atlas::states_in(bounds, any).intersection(&outline)
    }

    /// Its longitudes may run past the antimeridian.
    pub(crate) fn bounds(&self) -> Rect {
        match &self.0 {
            Kind::Box(bounds) => *bounds,
            Kind::Circle(centre, radius_km) => centre.window(*radius_km),
            Kind::State(_, area) if area.bounds.width() > HALF_CIRCLE_DEG => {
                Rect::new((ALASKA_WEST_DEG, area.bounds.min().y), (ALASKA_EAST_DEG, area.bounds.max().y))
            }
            Kind::State(_, area) => area.bounds,
            Kind::Drawn(shape) => shape.index().bounds,
        }
    }
}
