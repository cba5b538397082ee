//! The two radials that decide a finding, and the ground along them.

use serde::Serialize;

use crate::contour::{ContourLevel, ContourPair, Facility, HeightBasis, contact_points};
use crate::error::{Error, Result};
use crate::geodesy::{Position, RADIALS, azimuth_deg};
use crate::study::Report;
use crate::terrain::OUTER_KM;
use crate::units::rounded;

const STEP_KM: f64 = 0.1;

/// One station's radial towards the point where the interferer is strongest on the protected contour.
#[derive(Debug, Serialize)]
pub(crate) struct DecidingRadial {
    name: String,
    azimuth_deg: usize,
    haat_m: f64,
    erp_kw: f64,
    field_dbu: f64,
    contour_km: f64,
    /// The latitude and longitude of the site, and of the contour on this radial.
    site: [f64; 2],
    end: [f64; 2],
    rcamsl_m: Option<f64>,
    step_km: f64,
    /// From the site outwards. Empty unless the station's heights come from the terrain.
    ground_m: Vec<Option<f64>>,
}

/// The interferer's azimuth and the protected station's. Where one stands inside the other's contour, they face each other.
fn azimuths_deg(pair: &ContourPair<'_>) -> Result<[f64; 2]> {
    let ContourPair { interferer, protected, .. } = pair;
    let Some(points) = contact_points(&interferer.site.frame, protected.sited_contour(pair.protected_level)?) else {
        return Ok([azimuth_deg(interferer.site_of(protected)), azimuth_deg(protected.site_of(interferer))]);
    };
    let whole_km = pair.distance_km + protected.contour(pair.protected_level)?.max_km;
    let (_, azimuth, km) = points.strongest(interferer.field_at(pair.interfering)?, |_| whole_km);
    Ok([azimuth, azimuth_deg(protected.site.frame.project(interferer.site.frame.destination(azimuth, km)))])
}

impl Report {
    /// The interferer's, and then the protected station's.
    pub(crate) fn deciding_radials(&self, finding: usize) -> Result<[DecidingRadial; 2]> {
        let parties = self.parties()?;
        let pair = self.findings.get(finding).and_then(|finding| parties.contours(finding.link?)).ok_or_else(|| {
            Error::Invalid(format!("there is no finding {finding}. Count the report's findings from 0"))
        })?;
        let [from, to] = azimuths_deg(&pair)?;
        Ok([
            self.radial(pair.interferer, pair.interfering, from)?,
            self.radial(pair.protected, pair.protected_level, to)?,
        ])
    }

    fn radial(&self, facility: &Facility, level: ContourLevel, towards_deg: f64) -> Result<DecidingRadial> {
        let (azimuth_deg, heights) = (towards_deg.round() as usize % RADIALS, facility.heights()?);
        let contour_km = f64::from(facility.contour(level)?.radii_km[azimuth_deg]);
        let along = |km: f64| facility.site.frame.destination(azimuth_deg as f64, km);
        let track: Vec<Position> =
            (0..=(OUTER_KM / STEP_KM).round() as usize).map(|step| along(step as f64 * STEP_KM)).collect();
        let terrain = self.study.options.terrain.as_ref().filter(|_| facility.site.basis == HeightBasis::Terrain);
        let degrees = |position: Position| [position.latitude, position.longitude];
        Ok(DecidingRadial {
            name: facility.station.name(),
            azimuth_deg,
            haat_m: rounded(heights.haat_m[azimuth_deg].into(), 1),
            erp_kw: facility.erp_toward_kw(azimuth_deg as f64)?,
            field_dbu: rounded(level.dbu, 1),
            contour_km,
            site: degrees(facility.station.position),
            end: degrees(along(contour_km)),
            rcamsl_m: heights.rcamsl_m,
            step_km: STEP_KM,
            ground_m: terrain.map(|terrain| terrain.heights_to_show_m(&track)).unwrap_or_default(),
        })
    }
}
