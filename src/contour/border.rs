//! Sites and contours against the borders.

use super::{Contour, Facility};
use crate::atlas::Country;
use crate::geodesy::{azimuth_deg, length};

/// Each straight stretch of a border is looked at in this many steps.
const STEPS: u32 = 10;

impl Facility {
    /// The azimuths on which a country lies within `radius_km`.
    pub(crate) fn azimuths_toward(&self, country: Country, radius_km: f64) -> Vec<f64> {
        let mut azimuths = Vec::new();
        for stretch in country.outline_within(self.station.position, radius_km) {
            let [from, to] = stretch.map(|end| self.site.frame.project_vector(end));
            let points = (0..=STEPS).map(|step| from + (to - from) * (f64::from(step) / f64::from(STEPS)));
            azimuths.extend(points.filter(|point| length(*point) <= radius_km).map(azimuth_deg));
        }
        azimuths
    }

    /// How near a country the site, or any vertex of one of its contours, comes.
    pub(crate) fn nearest_approach_km(&self, contour: &Contour, country: Country) -> f64 {
        let vertices = contour.vertices().map(|vertex| self.site.frame.unproject(vertex));
        vertices.into_iter().map(|vertex| country.distance_km(vertex)).fold(self.site.border_km(country), f64::min)
    }
}
