//! The space around an antenna in which its free-space field is over some value.

use ::contour::ContourBuilder;
use geo::{Coord, LineString, MapCoords, MultiPolygon, Polygon};

use super::Ground;
use super::ground::Probe;
use crate::error::Result;
use crate::geodesy::{RADIALS, azimuth_deg, heading, length};
use crate::station::{ElevationPattern, Pattern};
use crate::units::METRES_PER_KM;

/// Free space says nothing of a field further out, and no terrain is read there.
const WIDEST_M: f64 = 15_000.0;
/// Points along each side of the grid on which the low part is traced, and how far that runs beyond the zone.
const TRACE_SIDE: usize = 161;
const TRACE_MARGIN: f64 = 1.02;

#[derive(Debug, Clone)]
pub(crate) struct InterferenceZone {
    /// How far it reaches where both relative fields are 1.
    pub(crate) radius_m: f64,
    pub(crate) azimuth_pattern: Option<Pattern>,
    /// Multiplies the azimuth pattern, up to full field.
    pub(crate) pattern_factor: f64,
    pub(crate) elevation_pattern: ElevationPattern,
    /// On the same datum as the ground.
    pub(crate) antenna_m: f64,
    pub(crate) ground: Ground,
}

/// A point on a zone's underside.
#[derive(Debug, Clone, Copy)]
pub(crate) struct ZonePoint {
    pub(crate) azimuth_deg: f64,
    /// How far out it is, as a share of the zone's radius that way.
    pub(crate) out: f64,
    /// Its height above the ground, which is negative below it.
    pub(crate) clearance_m: f64,
}

impl InterferenceZone {
    /// Whether it is too wide to measure. It is then taken to reach the ground.
    pub(crate) fn is_boundless(&self) -> bool {
        self.widest_m() > WIDEST_M
    }

    fn scaled_m(&self, field: f64) -> f64 {
        self.radius_m * (field * self.pattern_factor).min(1.0)
    }

    /// How far it reaches one way, where the elevation pattern is 1.
    pub(crate) fn radius_toward_m(&self, azimuth_deg: f64) -> f64 {
        self.scaled_m(self.azimuth_pattern.as_ref().map_or(1.0, |pattern| pattern.field(azimuth_deg)))
    }

    /// The furthest from the tower that it goes.
    pub(crate) fn widest_m(&self) -> f64 {
        self.scaled_m(self.azimuth_pattern.as_ref().map_or(1.0, Pattern::peak))
            * self.elevation_pattern.underside().reach()
    }

    pub(crate) fn distance_m(&self, point: ZonePoint) -> f64 {
        self.radius_toward_m(point.azimuth_deg) * point.out
    }

    pub(super) fn underside_at(&self, ground_m: &mut Probe<'_>, azimuth_deg: f64, out: f64) -> Result<ZonePoint> {
        let radius_m = self.radius_toward_m(azimuth_deg);
        let height_m = self.antenna_m - radius_m * self.elevation_pattern.underside().down(out);
        Ok(ZonePoint { azimuth_deg, out, clearance_m: height_m - ground_m(heading(azimuth_deg) * (radius_m * out))? })
    }

    /// The ground's height at these distances along an azimuth. A negative one is the other way.
    pub(crate) fn profile_m(&self, azimuth_deg: f64, distances_m: &[f64]) -> Result<Vec<f64>> {
        let mut ground_m = self.ground.probe(distances_m.iter().fold(0.0, |most, m| m.abs().max(most)));
        distances_m.iter().map(|m| ground_m(heading(azimuth_deg) * *m)).collect()
    }

    /// The ground under it, in km on the site's plane.
    pub(crate) fn footprint(&self) -> MultiPolygon {
        let reach_km = self.elevation_pattern.underside().reach() / METRES_PER_KM;
        let vertex = |azimuth: usize| heading(azimuth as f64) * (self.radius_toward_m(azimuth as f64) * reach_km);
        Polygon::new(LineString::from_iter((0..RADIALS).rev().map(vertex)), Vec::new()).into()
    }

    /// The part of that over which it comes lower than `height_m`.
    pub(crate) fn lower_than(&self, height_m: f64) -> Result<MultiPolygon> {
        let (half_m, reach) = (self.widest_m() * TRACE_MARGIN, self.elevation_pattern.underside().reach());
        let step_m = 2.0 * half_m / (TRACE_SIDE - 1) as f64;
        let place_m = |x: f64, y: f64| Coord { x: x * step_m - half_m, y: y * step_m - half_m };
        let mut ground_m = self.ground.probe(half_m);
        let intrusion_m = |cell: usize| {
            let point = place_m((cell % TRACE_SIDE) as f64, (cell / TRACE_SIDE) as f64);
            let (azimuth, distance_m) = (azimuth_deg(point), length(point));
            let radius_m = self.radius_toward_m(azimuth);
            // Bounded by the distance to the zone's rim, so that the tracer finds that edge too.
            let inside_m = radius_m * reach - distance_m;
            if inside_m <= 0.0 {
                return Ok(inside_m - f64::EPSILON);
            }
            Ok(inside_m.min(height_m - self.underside_at(&mut ground_m, azimuth, distance_m / radius_m)?.clearance_m))
        };
        let values = (0..TRACE_SIDE * TRACE_SIDE).map(intrusion_m).collect::<Result<Vec<f64>>>()?;
        let traced = ContourBuilder::new(TRACE_SIDE, TRACE_SIDE, true).contours(&values, &[0.0]);
        // The tracer puts each value at the centre of a unit cell.
        let place_km = |cell: Coord| place_m(cell.x - 0.5, cell.y - 0.5) / METRES_PER_KM;
        let level = traced.ok().and_then(|mut levels| levels.pop());
        Ok(level.map_or_else(MultiPolygon::empty, |level| level.geometry().map_coords(place_km)))
    }
}
