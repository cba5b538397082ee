//! Points on the FCC's sphere, and flat views of it around a site.

use std::f64::consts::{FRAC_PI_2, PI};
use std::sync::LazyLock;

use geo::{Coord, Rect};

use crate::error::{Error, Result};
use crate::vectors;

/// The Earth's mean radius.
pub(crate) const EARTH_RADIUS_KM: f64 = 6371.0;
pub(crate) const KM_PER_DEGREE: f64 = EARTH_RADIUS_KM * PI / 180.0;
/// A contour has one radial a degree, from true north.
pub(crate) const RADIALS: usize = 360;

/// The unit vector, east and north, of each whole degree of azimuth.
pub(crate) static COMPASS: LazyLock<[Coord; RADIALS]> =
    LazyLock::new(|| std::array::from_fn(|azimuth| heading(azimuth as f64)));

/// A place, in degrees north and east. It may be NAD83 or WGS 84: no conversion is made.
///
/// ```
/// use fmcontour::Position;
///
/// let harrisburg = Position::new(40.2732, -76.8867)?;
/// let scranton = Position::new(41.4090, -75.6624)?;
/// assert_eq!(harrisburg.distance_km(scranton).round(), 163.0);
/// # Ok::<(), fmcontour::Error>(())
/// ```
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Position {
    pub(crate) latitude: f64,
    pub(crate) longitude: f64,
}

impl Position {
    /// The position, if both numbers are in range.
    pub fn new(latitude: f64, longitude: f64) -> Result<Self> {
        if latitude.abs() <= 90.0 && longitude.abs() <= 180.0 {
            return Ok(Self { latitude, longitude });
        }
        let fix = if latitude.abs() <= 180.0 && longitude.abs() <= 90.0 {
            format!("They look swapped: try latitude {longitude}, longitude {latitude}")
        } else {
            "Latitude runs from -90 to 90 and longitude from -180 to 180".to_owned()
        };
        Err(Error::Invalid(format!("latitude {latitude}, longitude {longitude} is not on Earth. {fix}")))
    }

    /// Degrees north.
    pub fn latitude(self) -> f64 {
        self.latitude
    }

    /// Degrees east.
    pub fn longitude(self) -> f64 {
        self.longitude
    }

    /// The great-circle distance, on a sphere of radius 6371 km.
    pub fn distance_km(self, other: Self) -> f64 {
        arc_km(self.unit_vector(), other.unit_vector())
    }

    /// A computed point, whose longitude may have run past the antimeridian.
    pub(crate) fn wrapped(latitude: f64, longitude: f64) -> Self {
        Self { latitude, longitude: longitude_near(longitude, 0.0) }
    }

    pub(crate) fn from_coord(coord: Coord) -> Self {
        Self::wrapped(coord.y, coord.x)
    }

    pub(crate) fn unit_vector(self) -> [f64; 3] {
        Frame::at(self).up
    }

    /// Half the height and half the width, in degrees, of the box around a circle here.
    pub(crate) fn extent_deg(self, radius_km: f64) -> (f64, f64) {
        let latitude = radius_km / KM_PER_DEGREE;
        let narrowest = (self.latitude.abs() + latitude).min(90.0).to_radians().cos();
        (latitude, (latitude / narrowest).min(180.0))
    }

    /// The box around a circle here. Its longitudes may run past the antimeridian.
    pub(crate) fn window(self, radius_km: f64) -> Rect {
        let (tall, wide) = self.extent_deg(radius_km);
        Rect::new((self.longitude - wide, self.latitude - tall), (self.longitude + wide, self.latitude + tall))
    }
}

/// The same meridian, written within half a turn of `centre`.
#[inline]
pub(crate) fn longitude_near(longitude: f64, centre: f64) -> f64 {
    if (longitude - centre).abs() <= 180.0 {
        longitude
    } else {
        longitude - 360.0 * ((longitude - centre) / 360.0).round()
    }
}

#[inline]
fn dot(a: [f64; 3], b: [f64; 3]) -> f64 {
    a[0] * b[0] + a[1] * b[1] + a[2] * b[2]
}

/// The great-circle distance between two unit vectors.
pub(crate) fn arc_km(a: [f64; 3], b: [f64; 3]) -> f64 {
    let gap = [a[0] - b[0], a[1] - b[1], a[2] - b[2]];
    arc_of_chord_km(dot(gap, gap).sqrt())
}

pub(crate) fn arc_of_chord_km(chord: f64) -> f64 {
    2.0 * EARTH_RADIUS_KM * (chord / 2.0).min(1.0).asin()
}

/// The unit vector, east and north, of an azimuth.
pub(crate) fn heading(azimuth_deg: f64) -> Coord {
    let (x, y) = azimuth_deg.to_radians().sin_cos();
    Coord { x, y }
}

#[inline]
pub(crate) fn length(point: Coord) -> f64 {
    (point.x * point.x + point.y * point.y).sqrt()
}

#[inline]
pub(crate) fn cross(a: Coord, b: Coord) -> f64 {
    a.x * b.y - a.y * b.x
}

/// The distance from a point to the segment from `a` to `b`.
pub(crate) fn to_segment(point: Coord, a: Coord, b: Coord) -> f64 {
    let (along, from_a) = (b - a, point - a);
    let square = along.x * along.x + along.y * along.y;
    let share = if square > 0.0 { ((from_a.x * along.x + from_a.y * along.y) / square).clamp(0.0, 1.0) } else { 0.0 };
    length(from_a - along * share)
}

/// The tangent of 22.5 degrees, half way from an axis to the diagonal.
const HALF_OCTANT_TAN: f64 = 0.414_213_562_373_095;

/// The azimuth of a point from the origin, from 0 up to 360.
///
/// A short series stands in for `atan2`, which would dominate every margin. It is good to
/// 1e-7 degree, or under a millimetre at 500 km.
#[inline(always)]
pub(crate) fn azimuth_deg(point: Coord) -> f64 {
    let (east, north) = (point.x.abs(), point.y.abs());
    let (small, large) = if east < north { (east, north) } else { (north, east) };
    let octant = octant_rad(small, large);
    let quadrant = if east <= north { octant } else { FRAC_PI_2 - octant };
    let half = (if point.y < 0.0 { PI - quadrant } else { quadrant }).to_degrees();
    let whole = if point.x < 0.0 { 360.0 - half } else { half };
    if whole < 360.0 { whole } else { 0.0 }
}

/// The angle, from 0 to 45 degrees, whose tangent is `small / large`.
#[inline(always)]
fn octant_rad(small: f64, large: f64) -> f64 {
    // Past half way, measure from the diagonal so that the series stays short.
    let past = small > HALF_OCTANT_TAN * large;
    let (rise, run) = if past { (small - large, small + large) } else { (small, large + f64::MIN_POSITIVE) };
    arctangent(rise / run) + if past { PI / 4.0 } else { 0.0 }
}

/// Gregory's series, t - t³/3 + t⁵/5 - …, two terms at a time.
#[inline]
fn arctangent(t: f64) -> f64 {
    /// In place of 19, to make up for the terms that are left out.
    const LAST_DIVISOR: f64 = 21.5;
    let (square, fourth) = (t * t, t * t * t * t);
    let pair = |plus: f64, minus: f64| 1.0 / plus - square * (1.0 / minus);
    let tail = pair(9.0, 11.0) + fourth * (pair(13.0, 15.0) + fourth * pair(17.0, LAST_DIVISOR));
    t * (pair(1.0, 3.0) + fourth * (pair(5.0, 7.0) + fourth * tail))
}

/// The azimuthal equidistant plane around a site: km east and km north.
///
/// Distances and azimuths from the site are exact. Within 480 km of it, other distances and
/// areas are true to 0.1%.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Frame {
    east: [f64; 3],
    north: [f64; 3],
    pub(crate) up: [f64; 3],
}

impl Frame {
    pub(crate) fn at(site: Position) -> Self {
        let (sin_lat, cos_lat) = site.latitude.to_radians().sin_cos();
        let (sin_lon, cos_lon) = site.longitude.to_radians().sin_cos();
        Self {
            east: [-sin_lon, cos_lon, 0.0],
            north: [-sin_lat * cos_lon, -sin_lat * sin_lon, cos_lat],
            up: [cos_lat * cos_lon, cos_lat * sin_lon, sin_lat],
        }
    }

    /// The plane at the middle of some sites that are near each other.
    pub(crate) fn amid<'a>(sites: impl Iterator<Item = &'a Self>) -> Self {
        let [x, y, z] = sites.fold([0.0; 3], |sum, site| [0, 1, 2].map(|axis| sum[axis] + site.up[axis]));
        Self::at(Position { latitude: z.atan2(x.hypot(y)).to_degrees(), longitude: y.atan2(x).to_degrees() })
    }

    #[inline]
    fn local(&self, vector: [f64; 3]) -> [f64; 3] {
        [dot(vector, self.east), dot(vector, self.north), dot(vector, self.up)]
    }

    pub(crate) fn project(&self, position: Position) -> Coord {
        self.project_vector(position.unit_vector())
    }

    #[inline]
    pub(crate) fn project_vector(&self, vector: [f64; 3]) -> Coord {
        flatten(self.local(vector))
    }

    pub(crate) fn unproject(&self, point: Coord) -> Position {
        let [e, n, u] = lift(point);
        let axis = |i: usize| e * self.east[i] + n * self.north[i] + u * self.up[i];
        let (x, y, z) = (axis(0), axis(1), axis(2));
        Position { latitude: z.clamp(-1.0, 1.0).asin().to_degrees(), longitude: y.atan2(x).to_degrees() }
    }

    /// Turns points of the plane into degrees, whose longitudes run on past the antimeridian.
    ///
    /// Near the site, series give each one's offset from it, many at a time. [`Self::unproject`] is their plain twin.
    pub(crate) fn unproject_all(&self, points: &mut [Coord]) {
        let site = self.unproject(Coord::zero());
        let extent_km = points.iter().fold(0.0, |km: f64, point| km.max(point.x * point.x + point.y * point.y)).sqrt();
        if extent_km < SERIES_KM && site.extent_deg(extent_km).1 < SERIES_DEG {
            let origin = Coord { x: site.longitude, y: site.latitude };
            return vectors::widest(
                #[inline(always)]
                || points.iter_mut().for_each(|point| *point = origin + self.offset_deg(*point)),
            );
        }
        for point in points {
            let Position { latitude, longitude } = self.unproject(*point);
            *point = Coord { x: longitude_near(longitude, site.longitude), y: latitude };
        }
    }

    /// How far east and north of the site a point near it is.
    #[inline(always)]
    fn offset_deg(&self, point: Coord) -> Coord {
        let ([east, north, up], sin_lat, cos_lat) = (lift_near(point), self.up[2], self.north[2]);
        // With the Earth turned so that the site is on the prime meridian.
        let (outward, polar) = (up * cos_lat - north * sin_lat, up * sin_lat + north * cos_lat);
        let from_axis = length(Coord { x: outward, y: east });
        let rise = (polar * cos_lat - from_axis * sin_lat) / (from_axis * cos_lat + polar * sin_lat);
        Coord { x: arctangent(east / outward).to_degrees(), y: arctangent(rise).to_degrees() }
    }

    pub(crate) fn destination(&self, azimuth_deg: f64, distance_km: f64) -> Position {
        self.unproject(heading(azimuth_deg) * distance_km)
    }

    pub(crate) fn distance_km(&self, other: &Self) -> f64 {
        arc_km(self.up, other.up)
    }

    /// The map from this plane to `other`'s.
    #[inline]
    pub(crate) fn to(&self, other: &Self) -> Transfer {
        Transfer([self.local(other.east), self.local(other.north), self.local(other.up)])
    }
}

/// Carries points from one site's plane to another's.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Transfer([[f64; 3]; 3]);

impl Transfer {
    #[inline]
    fn turn(&self, vector: [f64; 3]) -> [f64; 3] {
        [dot(self.0[0], vector), dot(self.0[1], vector), dot(self.0[2], vector)]
    }

    #[inline]
    pub(crate) fn apply(&self, point: Coord) -> Coord {
        flatten(self.turn(lift(point)))
    }

    /// Carries many points, none further than `extent_km` from either site.
    #[inline(always)]
    pub(crate) fn apply_all(&self, points: &mut [Coord], extent_km: f64) {
        if extent_km < SERIES_KM {
            for point in points {
                *point = flatten_near(self.turn(lift_near(*point)));
            }
        } else {
            points.iter_mut().for_each(|point| *point = self.apply(*point));
        }
    }
}

/// Within this distance, short series stand in for trigonometry. They are good to a millimetre.
const SERIES_KM: f64 = 900.0;
/// Up to this angle, [`arctangent`] is as good as the library's.
const SERIES_DEG: f64 = 11.0;
/// Stands in for 0 at the antipode, which has no one direction.
const LEAST_SINE: f64 = 1e-12;

/// A point of the plane as a unit vector: east, north and up.
#[inline]
fn lift(point: Coord) -> [f64; 3] {
    let km = length(point);
    if km < SERIES_KM {
        return lift_near(point);
    }
    let (sin, cos) = (km / EARTH_RADIUS_KM).sin_cos();
    [point.x / km * sin, point.y / km * sin, cos]
}

/// By the Taylor series of sin(x) / x and cos(x), where `a` is the square of the arc x.
#[inline]
fn lift_near(point: Coord) -> [f64; 3] {
    let (x, y) = (point.x * (1.0 / EARTH_RADIUS_KM), point.y * (1.0 / EARTH_RADIUS_KM));
    let a = x * x + y * y;
    let sinc = 1.0 - a * (1.0 / 6.0 - a * (1.0 / 120.0 - a * (1.0 / 5040.0)));
    [x * sinc, y * sinc, 1.0 - a * (0.5 - a * (1.0 / 24.0 - a * (1.0 / 720.0)))]
}

/// The inverse of [`lift`].
#[inline]
fn flatten([x, y, z]: [f64; 3]) -> Coord {
    let sin = length(Coord { x, y });
    if sin < SERIES_KM / EARTH_RADIUS_KM && z > 0.0 {
        return flatten_near([x, y, z]);
    }
    Coord { x, y } * (EARTH_RADIUS_KM * sin.atan2(z) / sin.max(LEAST_SINE))
}

/// By the Taylor series of asin(x) / x, where `s` is the square of the sine x.
#[inline]
fn flatten_near([x, y, _]: [f64; 3]) -> Coord {
    let s = x * x + y * y;
    Coord { x, y }
        * (EARTH_RADIUS_KM * (1.0 + s * (1.0 / 6.0 + s * (3.0 / 40.0 + s * (15.0 / 336.0 + s * (105.0 / 3456.0))))))
}

#[cfg(test)]
mod tests {
    use geo::{Bearing, Destination, Distance, HaversineMeasure, Point};
    use proptest::prelude::*;

    use super::*;

    const SPHERE: HaversineMeasure = HaversineMeasure::new(EARTH_RADIUS_KM);

    proptest! {
        #![proptest_config(crate::testing::seeded(500))]

        #[test]
        fn the_azimuth_series_matches_atan2(azimuth in 0.0..360.0, km in 0.001..2000.0) {
            let error = azimuth_deg(heading(azimuth) * km) - azimuth;
            prop_assert!(longitude_near(error, 0.0).abs() < 1e-7, "{error}");
        }

        #[test]
        fn points_come_off_a_plane_together_as_they_do_one_by_one(
            lat in -80.0..80.0, lon in 170.0..190.0, azimuth in 0.0..360.0, km in 0.0..1200.0,
        ) {
            let (site, point) = (Position::wrapped(lat, lon), heading(azimuth) * km);
            let (plain, mut points) = (Frame::at(site).unproject(point), [point]);
            Frame::at(site).unproject_all(&mut points);
            let plain = Coord { x: longitude_near(plain.longitude, site.longitude), y: plain.latitude };
            prop_assert!(length(points[0] - plain) * KM_PER_DEGREE < 1e-6, "{points:?} {plain:?}");
        }

        #[test]
        fn planes_match_spherical_trigonometry(
            lat in -20.0..72.0, lon in -180.0..180.0, apart in (0.0..360.0, 1.0..1200.0), out in (0.0..360.0, 0.03..1200.0),
        ) {
            let first = Point::new(lon, lat);
            let second = SPHERE.destination(first, apart.0, apart.1);
            let target = SPHERE.destination(first, out.0, out.1);
            let [a, b] = [first, second].map(|p| Frame::at(Position::from_coord(p.0)));
            prop_assert!(a.destination(out.0, out.1).distance_km(Position::from_coord(target.0)) < 1e-6);
            let expected = heading(SPHERE.bearing(second, target)) * SPHERE.distance(second, target);
            prop_assert!(length(a.to(&b).apply(heading(out.0) * out.1) - expected) < 1e-6);
        }
    }
}
