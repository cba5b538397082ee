//! A contour: one distance for each degree of azimuth.

use std::fmt;
use std::sync::OnceLock;

use geo::{Coord, LineString, MultiPolygon, Polygon};

use super::Method;
use super::arcs::Arcs;
use crate::error::Result;
use crate::geodesy::{COMPASS, Frame, RADIALS, azimuth_deg, cross, length};
use crate::propagation::{Curve, Lookup};
use crate::station::around;
use crate::units::rounded;
use crate::vectors;

/// The least radius. At zero, a null would pinch the polygon and make it invalid.
const SHORTEST_KM: f64 = 0.03;

/// A chord across one degree comes no nearer the centre than this share of its ends' distance.
pub(super) const CHORD_SAG: f64 = 0.9999;

/// Which of a station's contours, and at what facilities if not at its own.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) struct ContourLevel {
    pub(crate) dbu: f64,
    pub(crate) curve: Curve,
    /// Drawn as if the power were greater by this much.
    pub(crate) boost_db: f64,
    /// Added to the pattern on each radial, up to full power. Infinite is full power all round, whatever the pattern.
    pattern_db: f32,
    /// No radial is longer than this.
    most_km: f32,
    /// Drawn as if the antenna were higher by this much.
    pub(crate) raised_m: f64,
    /// It is of the facilities that a rule presumes, whatever the station's own are.
    pub(crate) is_presumed: bool,
}

/// How far an estimate of a station's facilities is supposed to be out.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) struct Shift {
    /// Added to the pattern on each radial, up to full power.
    pub(crate) pattern_db: f64,
    pub(crate) raised_m: f64,
    /// Added to every contour, where the radials' heights are not known at all.
    pub(crate) widened_km: f64,
}

impl Shift {
    pub(crate) const NONE: Self = Self { pattern_db: 0.0, raised_m: 0.0, widened_km: 0.0 };
}

impl ContourLevel {
    /// The 1 mV/m contour.
    pub(crate) const SERVICE: Self = Self::protected(60.0);

    pub(crate) const fn new(dbu: f64, curve: Curve) -> Self {
        Self { dbu, curve, boost_db: 0.0, pattern_db: 0.0, most_km: f32::MAX, raised_m: 0.0, is_presumed: false }
    }

    pub(crate) const fn protected(dbu: f64) -> Self {
        Self::new(dbu, Curve::F50_50)
    }

    pub(crate) const fn interfering(dbu: f64) -> Self {
        Self::new(dbu, Curve::F50_10)
    }

    pub(crate) fn boosted(self, db: f64) -> Self {
        Self { boost_db: self.boost_db + db, ..self }
    }

    pub(crate) fn at_full_power(self) -> Self {
        Self { pattern_db: f32::INFINITY, ..self }
    }

    /// Non-directional, with so much more power and height.
    pub(crate) fn presumed(self, boost_db: f64, raised_m: f64) -> Self {
        Self { is_presumed: true, ..self.boosted(boost_db).raised(raised_m).at_full_power() }
    }

    pub(crate) const fn at_most(self, km: f64) -> Self {
        Self { most_km: km as f32, ..self }
    }

    pub(crate) fn raised(self, by_m: f64) -> Self {
        Self { raised_m: self.raised_m + by_m, ..self }
    }

    /// By the pattern and height of a shift. A pair of contours is widened by its margin instead.
    pub(crate) fn shifted(self, by: Shift) -> Self {
        Self { pattern_db: self.pattern_db + by.pattern_db as f32, ..self.raised(by.raised_m) }
    }

    /// The gain that it is drawn with on a radial where the pattern has this one.
    #[inline]
    pub(crate) fn gain_db(self, of_pattern_db: f64) -> f64 {
        (of_pattern_db + f64::from(self.pattern_db)).min(0.0)
    }

    /// What is left of it for a field from 1 kW: its curve, pattern and height.
    pub(crate) fn of_any_value(self) -> Self {
        Self { dbu: 0.0, boost_db: 0.0, ..self }
    }

    /// The same value and curve, at the station's own facilities.
    pub(crate) fn at_own_facilities(self) -> Self {
        Self::new(self.dbu, self.curve)
    }

    #[inline(always)]
    pub(super) fn radius_km(self, lookup: &mut Lookup, erp_dbk: f64, haat_m: f32, method: Method) -> Result<f32> {
        let (field_dbu, haat_m) = (self.dbu - erp_dbk, f64::from(haat_m) + self.raised_m);
        let km = match method {
            Method::Fast => lookup.distance_km(field_dbu, haat_m),
            Method::Plain => lookup.stepwise_km(field_dbu, haat_m),
        };
        Ok(self.radius_of(km.ok_or_else(|| self.curve.beyond_end(self.dbu))?))
    }

    #[inline(always)]
    fn radius_of(self, km: f64) -> f32 {
        (km.max(SHORTEST_KM) as f32).min(self.most_km)
    }

    pub(crate) fn is_protected(self) -> bool {
        self.curve == Curve::F50_50
    }
}

impl fmt::Display for ContourLevel {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{} dBu {}", rounded(self.dbu, 2), self.curve)
    }
}

/// The radius on each whole degree of true azimuth. Single precision holds them to 3 cm.
#[derive(Debug, Clone)]
pub(crate) struct Contour {
    pub(crate) radii_km: [f32; RADIALS],
    pub(crate) min_km: f64,
    pub(crate) max_km: f64,
    arcs: OnceLock<Box<Arcs>>,
}

/// A contour around its site.
#[derive(Debug, Clone, Copy)]
pub(crate) struct SitedContour<'a> {
    pub(crate) frame: &'a Frame,
    pub(crate) contour: &'a Contour,
}

impl Contour {
    #[inline(always)]
    pub(crate) fn from_radii(radii_km: [f32; RADIALS]) -> Self {
        // No radius is negative, so they are in the order of their bits, which can be compared side by side.
        let bits = || radii_km.iter().map(|km| km.to_bits() as i32);
        let [min_km, max_km] =
            [bits().fold(i32::MAX, i32::min), bits().fold(0, i32::max)].map(|bits| f32::from_bits(bits as u32).into());
        Self { radii_km, min_km, max_km, arcs: OnceLock::new() }
    }

    /// Where the field falls to `level`, given each radial's HAAT and its ERP in dB above 1 kW.
    pub(crate) fn draw(
        level: ContourLevel,
        haat_m: &[f32; RADIALS],
        erp_dbk: impl Fn(usize) -> f64,
        method: Method,
    ) -> Result<Self> {
        let (mut lookup, mut radii_km) = (Lookup::new(level.curve), [0.0; RADIALS]);
        if method == Method::Plain {
            for (azimuth, radius) in radii_km.iter_mut().enumerate() {
                *radius = level.radius_km(&mut lookup, erp_dbk(azimuth), haat_m[azimuth], method)?;
            }
            return Ok(Self::from_radii(radii_km));
        }
        let (mut fields_dbu, mut raised_m) = ([0.0; RADIALS], [0.0; RADIALS]);
        for azimuth in 0..RADIALS {
            fields_dbu[azimuth] = level.dbu - erp_dbk(azimuth);
            raised_m[azimuth] = f64::from(haat_m[azimuth]) + level.raised_m;
        }
        let km = lookup.distances_km(&fields_dbu, &raised_m).ok_or_else(|| level.curve.beyond_end(level.dbu))?;
        Ok(vectors::widest(
            #[inline(always)]
            || {
                radii_km.iter_mut().zip(&km).for_each(|(radius, km)| *radius = level.radius_of(*km));
                Self::from_radii(radii_km)
            },
        ))
    }

    pub(crate) fn widened(&self, by_km: f64) -> Self {
        Self::from_radii(self.radii_km.map(|km| (km + by_km as f32).max(SHORTEST_KM as f32)))
    }

    #[inline]
    pub(super) fn arcs(&self) -> &Arcs {
        self.arcs.get_or_init(|| Box::new(Arcs::of(&self.radii_km)))
    }

    /// Linear between the radials.
    #[inline]
    pub(crate) fn radius_km(&self, azimuth_deg: f64) -> f64 {
        around(&self.radii_km, azimuth_deg)
    }

    /// The most that the radius changes from one radial to the next.
    #[inline(always)]
    pub(super) fn steepest_km(&self) -> f64 {
        let radii = &self.radii_km;
        // Numbers that are not negative are in the order of their bits, which can be compared side by side.
        let steps = radii.iter().zip(&radii[1..]).map(|(a, b)| (a - b).abs().to_bits());
        f32::from_bits(steps.fold((radii[0] - radii[RADIALS - 1]).abs().to_bits(), u32::max)).into()
    }

    /// On the site's own plane, clockwise from north.
    pub(crate) fn vertices(&self) -> [Coord; RADIALS] {
        let compass = &*COMPASS;
        std::array::from_fn(|azimuth| compass[azimuth] * f64::from(self.radii_km[azimuth]))
    }

    /// The edge from one radial to the next.
    #[inline]
    pub(super) fn edge(&self, azimuth: usize) -> (Coord, Coord) {
        let vertex = |azimuth: usize| COMPASS[azimuth] * f64::from(self.radii_km[azimuth]);
        (vertex(azimuth), vertex(next(azimuth)))
    }

    /// Between one radial and the next, everything this near lies inside the chord.
    #[inline]
    pub(super) fn inner_at_km(&self, azimuth: usize) -> f64 {
        let (a, b) = (self.radii_km[azimuth], self.radii_km[next(azimuth)]);
        f64::from(if a < b { a } else { b }) * CHORD_SAG
    }

    /// Whether the polygon holds a point of the site's plane.
    #[inline]
    pub(crate) fn contains(&self, point: Coord) -> bool {
        let km = length(point);
        km < self.min_km * CHORD_SAG || (km <= self.max_km && self.contains_at(point, azimuth_deg(point)))
    }

    #[inline]
    fn contains_at(&self, point: Coord, azimuth_deg: f64) -> bool {
        let (a, b) = self.edge(azimuth_deg as u32 as usize);
        cross(b - a, point - a) <= 0.0
    }

    pub(crate) fn polygon(&self) -> MultiPolygon {
        polygon(self.vertices().to_vec()).into()
    }

    pub(crate) fn area_km2(&self) -> f64 {
        let products: f64 = (0..RADIALS).map(|k| f64::from(self.radii_km[k]) * f64::from(self.radii_km[next(k)])).sum();
        products * COMPASS[1].x / 2.0
    }
}

#[inline]
pub(super) fn next(azimuth: usize) -> usize {
    if azimuth + 1 == RADIALS { 0 } else { azimuth + 1 }
}

/// An anticlockwise polygon from clockwise vertices, starting at the same one.
pub(super) fn polygon(mut clockwise: Vec<Coord>) -> Polygon {
    clockwise.extend(clockwise.first().copied());
    clockwise.reverse();
    Polygon::new(LineString(clockwise), Vec::new())
}
