//! Whether an area lies over land or water.

use geo::{Coord, CoordsIter, Intersects, LinesIter, MultiPolygon, Rect};

use super::{ContourPair, Overlap, Site, Touch};
use crate::atlas::{
    Area, LAND, Population, SHORE_DOUBT_KM, Shape, is_land, is_state, layers, near_shore, region_at, water_level_m,
};
use crate::error::Result;
use crate::geodesy::{KM_PER_DEGREE, Position, longitude_near};
use crate::terrain::Terrain;

/// The closest that points are tested against a user's shoreline, and against the coarser base map.
const FINE_STEP_KM: f64 = 0.02;
const COARSE_STEP_KM: f64 = 0.3;
/// The most points tested along each side of an area's interior.
const INTERIOR_SIDE: f64 = 150.0;
/// A first look for land takes one vertex in this many.
const GLANCE_STRIDE: usize = 20;
/// Terrain this far above the water shows land.
const DRY_M: f64 = 3.0;

#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Surface {
    Water,
    /// Too near the base map's shore to tell.
    Shore,
    Land,
}

/// Land polygons that replace the built-in shore, within the box where they are complete.
///
/// ```
/// use fmcontour::{Position, Shoreline};
/// use geo::Rect;
///
/// // An invented island, in a survey of the water around it.
/// let island = Rect::new((-73.1, 39.0), (-73.0, 39.1)).to_polygon();
/// let shoreline = Shoreline::new(&island.into(), Rect::new((-74.0, 38.0), (-72.0, 40.0)));
/// assert!(shoreline.is_land(Position::new(39.05, -73.05)?));
/// assert!(!shoreline.is_land(Position::new(39.5, -73.05)?));
/// # Ok::<(), fmcontour::Error>(())
/// ```
#[derive(Debug)]
pub struct Shoreline {
    pub(crate) land: Area,
    pub(crate) extent: Rect,
}

impl Shoreline {
    /// From polygons in degrees of longitude and latitude. The rest of `extent` is water.
    pub fn new(land: &MultiPolygon, extent: Rect) -> Self {
        Self { land: Area::of_polygons(land), extent }
    }

    /// Whether one of its polygons holds a position.
    pub fn is_land(&self, position: Position) -> bool {
        self.land.contains(position)
    }
}

/// Everything that can show land.
#[derive(Debug, Clone, Copy, Default)]
pub(crate) struct LandEvidence<'a> {
    pub(crate) shoreline: Option<&'a Shoreline>,
    pub(crate) terrain: Option<&'a Terrain>,
    pub(crate) population: Option<&'a Population>,
}

impl LandEvidence<'_> {
    pub(crate) fn surface_at(&self, position: Position) -> Surface {
        let mapped = || match (near_shore(position), is_land(position)) {
            (true, _) => Surface::Shore,
            (false, true) => Surface::Land,
            (false, false) => Surface::Water,
        };
        let Some(Shoreline { land, extent }) = self.shoreline else { return mapped() };
        let point = Coord { x: longitude_near(position.longitude, extent.center().x), y: position.latitude };
        let (tall, wide) = position.extent_deg(2.0 * SHORE_DOUBT_KM);
        let margin = Coord { x: wide, y: tall };
        if land.contains(position) {
            Surface::Land
        } else if extent.intersects(&point) {
            // A United States shoreline file leaves foreign land out, and it is land all the same.
            if region_at(position).is_some_and(|region| !is_state(region)) { mapped() } else { Surface::Water }
        } else if !is_land(position) && extent.intersects(&Rect::new(point - margin, point + margin)) {
            // The box around a file's land ends at its outermost shore, and the water there is the file's too.
            Surface::Water
        } else {
            mapped()
        }
    }

    /// Whether the place where a site's contour touches another is on open water.
    pub(crate) fn is_at_sea(&self, site: &Site, touch: Touch) -> bool {
        self.surface_at(site.frame.destination(touch.azimuth_deg, touch.km)) == Surface::Water
    }

    /// Whether there is surely no water within a distance of a site.
    pub(crate) fn is_inland(&self, site: &Site, radius_km: f64) -> bool {
        self.shoreline.is_none() && radius_km < site.inland_km()
    }

    /// The driest surface in the overlap of two contours.
    pub(crate) fn surface_of_overlap(&self, pair: &ContourPair<'_>, overlap: &Overlap) -> Result<Surface> {
        let frame = &pair.protected.site.frame;
        // Nearly every overlap has land in it, which a few vertices show.
        let mut few = overlap.shape.exterior_coords_iter().step_by(GLANCE_STRIDE);
        if few.any(|vertex| self.surface_at(frame.unproject(vertex)) == Surface::Land) {
            return Ok(Surface::Land);
        }
        let shape = Shape::from_plane(frame, &overlap.shape);
        // A transmitter that the base map puts on land is on land, however near the shore.
        let ashore = |site: Position| shape.contains(site) && self.shoreline.is_none() && is_land(site);
        if pair.facilities().iter().any(|facility| ashore(facility.station.position)) {
            return Ok(Surface::Land);
        }
        self.surface_of(&shape)
    }

    /// The driest surface anywhere in an area.
    fn surface_of(&self, shape: &Shape) -> Result<Surface> {
        let bounds = shape.bounds();
        let widest_km = bounds.height().max(bounds.width() * bounds.center().y.to_radians().cos()) * KM_PER_DEGREE;
        let least_km = if self.shoreline.is_some() { FINE_STEP_KM } else { COARSE_STEP_KM };
        let interior = |least_km: f64| {
            let step = (widest_km / INTERIOR_SIDE).max(least_km) / KM_PER_DEGREE;
            // The shape is indexed only if these points are reached.
            std::iter::once(()).flat_map(move |()| shape.slices((bounds.height() / step).ceil() as usize)).flat_map(
                move |(y, spans)| {
                    spans.into_iter().flat_map(move |(west, east)| {
                        let (step, middle) = (step / y.to_radians().cos(), Coord { x: (west + east) / 2.0, y });
                        along(middle, Coord { x: west, y }, step)
                            .chain(along(middle, Coord { x: east, y }, step).skip(1))
                    })
                },
            )
        };
        let edge = shape.polygons.lines_iter().flat_map(|line| along(line.start, line.end, least_km / KM_PER_DEGREE));
        let mut driest = Surface::Water;
        for point in edge.chain(interior(least_km)) {
            driest = driest.max(self.surface_at(Position::from_coord(point)));
            if driest == Surface::Land {
                return Ok(driest);
            }
        }
        // An islet may slip between the points tested.
        let inside = |point: Coord| shape.contains(Position::from_coord(point));
        let islet = self.shoreline.is_some_and(|shoreline| shoreline.land.edges_in(bounds).any(|edge| inside(edge.0)));
        if islet || self.population.is_some_and(|people| people.inside(shape).any(|centre| centre.1 > 0)) {
            return Ok(Surface::Land);
        }
        if let Some(terrain) = self.terrain
            && let Some(spacing_km) = terrain.spacing_km(Position::from_coord(bounds.center()))
        {
            for point in interior(spacing_km / 2.0) {
                let post = terrain.nearest_post(Position::from_coord(point))?;
                if post
                    .is_some_and(|(at, height_m)| f64::from(height_m) > water_level_m(at) + DRY_M && shape.contains(at))
                {
                    return Ok(Surface::Land);
                }
            }
        }
        // A town marks an island that the base map drops, but its point may lie in its harbour.
        let town = driest == Surface::Water
            && self.shoreline.is_none()
            && layers::PLACES.iter().any(|place| bounds.intersects(&place.paths[0][0]) && inside(place.paths[0][0]));
        Ok(if town { Surface::Shore } else { driest })
    }

    /// The share of an area that is land, by the user's shoreline where it covers the area.
    pub(crate) fn land_share(&self, shape: &Shape) -> f64 {
        let own = self.shoreline.filter(|shoreline| geo::Contains::contains(&shoreline.extent, &shape.bounds()));
        shape.share_in(own.map_or(&LAND, |shoreline| &shoreline.land))
    }
}

/// Points at most `step` apart, from one point towards another.
fn along(from: Coord, to: Coord, step: f64) -> impl Iterator<Item = Coord> {
    let count = ((to.x - from.x).hypot(to.y - from.y) / step).ceil().max(1.0);
    (0..count as usize).map(move |i| from + (to - from) * (i as f64 / count))
}
