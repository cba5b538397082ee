//! Sites and contours against the borders.

use geo::Coord;

use super::{Contour, ContourLevel, Facility};
use crate::atlas::Country;
use crate::error::Result;
use crate::geodesy::{azimuth_deg, length};

/// Each straight stretch of a border is looked at in this many steps.
const STEPS: u32 = 10;
/// Well beyond the base map's error, and the guard of a contour drawn at one height.
const PLAINLY_SHORT_KM: f64 = 40.0;

impl Facility {
    /// The points of a country's outline within `radius_km`, on the site's plane.
    fn border_points(&self, country: Country, radius_km: f64) -> impl Iterator<Item = Coord> {
        let points = country.outline_within(self.station.position, radius_km).flat_map(|stretch| {
            let [from, to] = stretch.map(|end| self.site.frame.project_vector(end));
            (0..=STEPS).map(move |step| from + (to - from) * (f64::from(step) / f64::from(STEPS)))
        });
        points.filter(move |point| length(*point) <= radius_km)
    }

    /// The azimuths on which a country lies within `radius_km`.
    pub(crate) fn azimuths_toward(&self, country: Country, radius_km: f64) -> Vec<f64> {
        self.border_points(country, radius_km).map(azimuth_deg).collect()
    }

    /// How far short of a country a contour stops, along its radials. Negative where it crosses, and
    /// infinite where it is plainly far off.
    pub(crate) fn short_of_border_km(&self, level: ContourLevel, country: Country) -> Result<f64> {
        let radius_km = self.reach_km(level)? + PLAINLY_SHORT_KM;
        if self.site.border_km(country) > radius_km {
            return Ok(f64::INFINITY);
        }
        let contour = self.contour(level)?;
        let gaps_km =
            self.border_points(country, radius_km).map(|point| length(point) - contour.radius_km(azimuth_deg(point)));
        Ok(gaps_km.fold(f64::INFINITY, f64::min))
    }

    /// How near a country the site, or any vertex of one of its contours, comes.
    pub(crate) fn nearest_approach_km(&self, contour: &Contour, country: Country) -> f64 {
        let vertices = contour.vertices().map(|vertex| self.site.frame.unproject(vertex));
        vertices.into_iter().map(|vertex| country.distance_km(vertex)).fold(self.site.border_km(country), f64::min)
    }
}
