//! Where a contour that grows from a site first touches another, with most of the other ruled out an arc at a time.

use geo::Coord;

use super::arcs::{ARCS, EDGES, vertices};
use super::clearance::visit_edge;
use super::heights::Heights;
use super::projected::ProjectedVertex;
use super::{ContourLevel, Facility, SitedContour};
use crate::error::Result;
use crate::geodesy::{EARTH_RADIUS_KM, Frame, RADIALS, azimuth_deg, cross, length};
use crate::station::around;
use crate::vectors;

/// An arc that takes up more of the horizon than this, on each side, is held to the highest radial of all.
const WIDEST_SPREAD_DEG: f64 = 30.0;

/// Where a contour that grows from a site first touches another.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Touch {
    /// The strongest field from 1 kW on the other contour.
    pub(crate) field_dbu: f64,
    pub(crate) azimuth_deg: f64,
    pub(crate) km: f64,
}

impl Touch {
    /// From inside the other contour, no power is little enough.
    pub(crate) const INSIDE: Self = Self { field_dbu: f64::INFINITY, azimuth_deg: 0.0, km: 0.0 };

    #[inline(always)]
    fn raise(&mut self, field_dbu: f64, azimuth_deg: f64, km: f64) {
        if field_dbu > self.field_dbu {
            *self = Self { field_dbu, azimuth_deg, km };
        }
    }
}

/// The arcs of a set that has a bit for each.
#[inline(always)]
fn members(mut set: u64) -> impl Iterator<Item = usize> {
    std::iter::from_fn(move || {
        let lowest = (set != 0).then(|| set.trailing_zeros() as usize)?;
        set &= set - 1;
        Some(lowest)
    })
}

/// A share by which no distance, and an angle by which no direction, is out on a plane that reaches this far.
fn stretch(extent_km: f64) -> f64 {
    (extent_km / (2.0 * EARTH_RADIUS_KM)).powi(2)
}

impl SitedContour<'_> {
    /// A distance from a site that the contour comes no nearer than. It is 0 from inside.
    pub(crate) fn least_gap_km(&self, site: &Frame) -> f64 {
        let from = self.frame.project_vector(site.up);
        let outside = || self.contour.arcs().gaps_km(from, stretch(length(from) + self.contour.max_km)).1.into();
        if self.contour.contains(from) { 0.0 } else { outside() }
    }
}

impl Facility {
    /// The field from 1 kW that would carry one of its contours to an azimuth and distance.
    #[inline(always)]
    pub(crate) fn reaching_dbu(&self, level: ContourLevel) -> Result<impl Fn(f64, f64) -> f64> {
        let (heights, gains_db) = (self.heights()?, self.gains_db()?);
        Ok(
            #[inline(always)]
            move |azimuth_deg: f64, km: f64| {
                level.curve.reaching_dbu(heights.charted_m(azimuth_deg, level.raised_m), km)
                    + gains_db.map_or(0.0, |gains| level.gain_db(around(gains, azimuth_deg)))
            },
        )
    }

    /// Where one of its contours would first touch another, if the field from 1 kW there is over `floor_dbu`.
    ///
    /// An arc is looked at only if the highest radial that points at it could do better at its nearest, and the most
    /// promising comes first. [`ContactPoints::strongest`](super::ContactPoints::strongest) is its plain twin.
    pub(crate) fn touch(&self, level: ContourLevel, other: SitedContour<'_>, floor_dbu: f64) -> Result<Option<Touch>> {
        let from = other.frame.project_vector(self.site.frame.up);
        if other.contour.contains(from) {
            return Ok(Some(Touch::INSIDE));
        }
        let approach = Approach { site: &self.site.frame, heights: self.heights()?, level, other, from };
        let field_dbu = self.reaching_dbu(level)?;
        let best = vectors::widest(
            #[inline(always)]
            || approach.strongest(field_dbu, floor_dbu),
        );
        Ok((best.field_dbu > floor_dbu).then_some(best))
    }
}

/// A site that lies outside another's contour.
struct Approach<'a> {
    site: &'a Frame,
    heights: &'a Heights,
    level: ContourLevel,
    other: SitedContour<'a>,
    /// The site, on the other's plane.
    from: Coord,
}

impl Approach<'_> {
    #[inline(always)]
    fn strongest(&self, field_dbu: impl Fn(f64, f64) -> f64, floor_dbu: f64) -> Touch {
        let mut best = Touch { field_dbu: floor_dbu, ..Touch::INSIDE };
        let (arcs, extent_km) = (self.other.contour.arcs(), length(self.from) + self.other.contour.max_km);
        let (gaps_km, least_km) = arcs.gaps_km(self.from, stretch(extent_km));
        if self.bound_dbu(self.heights.max_m, least_km) <= floor_dbu {
            return best;
        }
        let (transfer, towards) = (self.other.frame.to(self.site), self.site.project_vector(self.other.frame.up));
        let within = |km: f32| (0..ARCS).fold(0u64, |arcs, arc| arcs | u64::from(gaps_km[arc] <= km) << arc);
        let (mut waiting, mut bounds_dbu) = (0, [0.0; ARCS]);
        // A point of the nearest arc shows how far to look.
        let nearest = transfer.apply(self.other.contour.edge(within(least_km).trailing_zeros() as usize * EDGES).0);
        let (azimuth_deg, km) = (azimuth_deg(nearest), length(nearest));
        best.raise(field_dbu(azimuth_deg, km), azimuth_deg, km);
        let reach_km = self.level.curve.bound_km(best.field_dbu, self.heights.max_m + self.level.raised_m);
        for arc in members(within(reach_km as f32)) {
            let highest_m = self.highest_towards_m(arcs.circle(arc), gaps_km[arc], towards, stretch(extent_km));
            bounds_dbu[arc] = self.bound_dbu(highest_m, gaps_km[arc]);
            waiting |= u64::from(bounds_dbu[arc] > best.field_dbu) << arc;
        }
        while let Some(arc) = members(waiting).reduce(|a, b| if bounds_dbu[b] > bounds_dbu[a] { b } else { a })
            && bounds_dbu[arc] > best.field_dbu
        {
            waiting &= !(1 << arc);
            let mut points = vertices(&self.other.contour.radii_km, arc);
            transfer.apply_all(&mut points, extent_km);
            for pair in ProjectedVertex::all(&points).windows(2) {
                visit_edge(
                    &pair[0],
                    &pair[1],
                    #[inline(always)]
                    |azimuth_deg, km| best.raise(field_dbu(azimuth_deg, km), azimuth_deg, km),
                );
            }
        }
        best
    }

    #[inline(always)]
    fn bound_dbu(&self, haat_m: f64, km: f32) -> f64 {
        self.level.curve.bound_dbu(haat_m + self.level.raised_m, km.into())
    }

    /// The highest of the radials that point at a circle on the other's plane. `towards` is the other's site, on this one's.
    #[inline(always)]
    fn highest_towards_m(&self, (middle, radius_km): (Coord, f64), gap_km: f32, towards: Coord, stretch: f64) -> f64 {
        let spread_deg = (radius_km / f64::from(gap_km) + 2.0 * stretch).to_degrees();
        if spread_deg > WIDEST_SPREAD_DEG {
            return self.heights.max_m;
        }
        // The angle from the other's site to the circle is the same on both planes.
        let (to_site, to_middle) = (-self.from, middle - self.from);
        let (cos, sin) = (to_site.x * to_middle.x + to_site.y * to_middle.y, cross(to_site, to_middle));
        let way = Coord { x: towards.x * cos - towards.y * sin, y: towards.x * sin + towards.y * cos };
        let azimuth = azimuth_deg(way) + RADIALS as f64;
        let (first, last) = ((azimuth - spread_deg) as u32 as usize, (azimuth + spread_deg) as u32 as usize + 1);
        let (start, count) = (first % RADIALS, last + 1 - first);
        let before_north = &self.heights.haat_m[start..RADIALS.min(start + count)];
        let haat_m = before_north.iter().chain(&self.heights.haat_m[..count - before_north.len()]);
        haat_m.fold(f32::MIN, |most, haat_m| if *haat_m > most { *haat_m } else { most }).into()
    }
}

#[cfg(test)]
mod tests {
    use std::sync::Arc;

    use proptest::prelude::*;

    use super::*;
    use crate::contour::{Contour, HeightBasis, Method, Site, contact_points};
    use crate::geodesy::Position;
    use crate::propagation::Curve;
    use crate::station::Station;

    proptest! {
        #![proptest_config(crate::testing::seeded(500))]

        #[test]
        fn arcs_touch_where_every_point_does(
            heights_m in prop::collection::vec(-50.0..900.0, 1..200),
            (size, rough, noise) in (-1.0..2.1f32, 0.0..1.0f32, prop::collection::vec(0.0..1.0f32, 1..100)),
            (latitude, azimuth, beyond) in (-15.0..71.0, 0.0..360.0, -1.0..2.2),
            curve in prop::sample::select(vec![Curve::F50_50, Curve::F50_10]),
        ) {
            let radius = |k: usize| 10f32.powf(size) * (1.0 - rough.powi(3) * around(&noise, k as f64) as f32);
            let contour = Contour::from_radii(std::array::from_fn(|k| radius(k).max(0.03)));
            let frame = Frame::at(Position::wrapped(latitude, 179.9));
            let position = frame.destination(azimuth, contour.min_km + 10f64.powf(beyond));
            let station = Station { radial_haat_m: heights_m, ..Station::new("NEW", 210, position, 1.0) };
            let own = Facility::new(station, Arc::new(Site::new(position, HeightBasis::Radials, None, Method::Fast)));
            let (level, other) = (ContourLevel::new(60.0, curve), SitedContour { frame: &frame, contour: &contour });

            let (mut plain_dbu, mut nearest_km, field_dbu) = (f64::MIN, f64::MAX, own.reaching_dbu(level).unwrap());
            match contact_points(&own.site.frame, other) {
                None => (plain_dbu, nearest_km) = (f64::INFINITY, 0.0),
                Some(points) => points.within(1000.0, |azimuth, km| {
                    (plain_dbu, nearest_km) = (plain_dbu.max(field_dbu(azimuth, km)), nearest_km.min(km));
                }),
            }
            let touch_dbu = |floor_dbu| own.touch(level, other, floor_dbu).unwrap().map(|touch| touch.field_dbu);
            prop_assert_eq!(touch_dbu(f64::MIN), Some(plain_dbu));
            prop_assert_eq!(touch_dbu(plain_dbu.min(200.0) - 0.001), Some(plain_dbu));
            prop_assert!(plain_dbu.is_infinite() || touch_dbu(plain_dbu).is_none());
            prop_assert!(other.least_gap_km(&own.site.frame) <= nearest_km);
        }
    }
}
