//! The tables of an exhibit, and of a station's radials.

use serde::Serialize;

use crate::contour::{ContourLevel, ContourPair, Facility};
use crate::error::Result;
use crate::geodesy::{RADIALS, azimuth_deg, length};
use crate::station::Pattern;
use crate::study::{Coverage, Report, Section, Study};
use crate::units::{from_db, rounded};

/// A pair this near to overlap gets a close-up and a contour-to-contour table.
const CLOSE_KM: f64 = 5.0;
/// A contour-to-contour table has a row for each degree this near to the worst one, and else one every step.
const DETAIL_DEG: usize = 10;
const ROW_STEP_DEG: usize = 10;

/// One radial of one contour.
#[derive(Debug, Clone, Default, Serialize)]
pub(crate) struct Radial {
    pub(crate) call_sign: String,
    pub(crate) azimuth_deg: usize,
    pub(crate) haat_m: f64,
    pub(crate) erp_kw: f64,
    pub(crate) field_dbu: f64,
    pub(crate) curve: String,
    pub(crate) distance_km: f64,
    pub(crate) facility_id: Option<u64>,
    pub(crate) height_basis: &'static str,
    pub(crate) pattern_basis: &'static str,
}

/// One whole contour.
#[derive(Debug, Serialize)]
pub(crate) struct Outline {
    pub(crate) call_sign: String,
    pub(crate) facility_id: Option<u64>,
    pub(crate) channel: u16,
    pub(crate) field_dbu: f64,
    pub(crate) curve: String,
    pub(crate) height_basis: &'static str,
    pub(crate) pattern_basis: &'static str,
    #[serde(flatten)]
    pub(crate) cover: Coverage,
    pub(crate) distances_km: Vec<f64>,
}

/// A point of a protected contour, and the interferer's signal there.
#[derive(Debug, Serialize)]
pub(crate) struct Crossing {
    protected: Radial,
    azimuth_deg: f64,
    erp_kw: f64,
    haat_m: f64,
    distance_km: f64,
    field_dbu: f64,
    over: bool,
    worst: bool,
}

#[derive(Debug)]
pub(crate) struct Exhibit {
    pub(crate) pattern: Option<Pattern>,
    /// Each of the proposal's contours, by radial.
    pub(crate) contours: Vec<(ContourLevel, Vec<Radial>)>,
    /// Each close finding's place in the report, and its table.
    pub(crate) close: Vec<(usize, Vec<Crossing>)>,
    /// One for each showing, in the order of their zones.
    pub(crate) sections: Vec<Section>,
}

impl Facility {
    pub(crate) fn radials(&self, level: ContourLevel) -> Result<Vec<Radial>> {
        let (heights, contour) = (self.heights()?, self.contour(level)?);
        let radial = |azimuth_deg: usize| {
            Ok(Radial {
                call_sign: self.station.call_sign.clone(),
                azimuth_deg,
                haat_m: rounded(heights.haat_m[azimuth_deg].into(), 2),
                erp_kw: self.drawn_erp_kw(level, azimuth_deg as f64)?,
                field_dbu: rounded(level.dbu, 4),
                curve: level.curve.to_string(),
                distance_km: rounded(contour.radii_km[azimuth_deg].into(), 3),
                facility_id: self.station.facility_id,
                height_basis: self.height_basis()?.name(),
                pattern_basis: self.antenna()?.basis.name(),
            })
        };
        (0..RADIALS).map(radial).collect()
    }

    fn drawn_erp_kw(&self, level: ContourLevel, azimuth_deg: f64) -> Result<f64> {
        let gain_db = level.gain_db(self.erp_toward_dbk(azimuth_deg)? - self.erp_dbk);
        Ok(rounded(self.station.erp_kw * from_db(gain_db + level.boost_db), 8))
    }
}

impl Study {
    pub(crate) fn outline(&self, facility: &Facility, level: ContourLevel) -> Result<Outline> {
        Ok(Outline {
            call_sign: facility.station.call_sign.clone(),
            facility_id: facility.station.facility_id,
            channel: facility.station.channel,
            field_dbu: rounded(level.dbu, 4),
            curve: level.curve.to_string(),
            height_basis: facility.height_basis()?.name(),
            pattern_basis: facility.antenna()?.basis.name(),
            cover: self.cover(facility, level)?,
            distances_km: facility.contour(level)?.radii_km.iter().map(|km| rounded(f64::from(*km), 3)).collect(),
        })
    }
}

impl Report {
    /// The tables of a check. A scan has none.
    pub(crate) fn exhibit(&self) -> Result<Option<Exhibit>> {
        let parties = self.parties()?;
        let Some(own) = &parties.proposed else { return Ok(None) };
        let mut levels = self.rules.usual_levels(own);
        let mut close = Vec::new();
        let linked = self.findings.iter().filter_map(|finding| Some((finding, finding.link?)));
        for (place, (finding, link)) in linked.enumerate() {
            levels.extend(Some(link.protection.levels().0).filter(|level| !levels.contains(level)));
            if let Some(pair) = parties.contours(link).filter(|_| finding.margin_km < CLOSE_KM) {
                close.push((place, crossings(&pair)?));
            }
        }
        let contours = levels.into_iter().map(|level| Ok((level, own.radials(level)?))).collect::<Result<_>>()?;
        let sections = self.showings().map(|(_, showing)| Section::of(showing)).collect::<Result<_>>()?;
        Ok(Some(Exhibit { pattern: own.antenna()?.pattern.clone(), contours, close, sections }))
    }
}

fn crossings(pair: &ContourPair<'_>) -> Result<Vec<Crossing>> {
    let ContourPair { interferer, interfering, protected, protected_level: level, .. } = *pair;
    let (transfer, field_dbu, heights) =
        (protected.site.frame.to(&interferer.site.frame), interferer.field(interfering)?, interferer.heights()?);
    let points = protected.contour(level)?.vertices().map(|vertex| transfer.apply(vertex));
    let worst = (0..RADIALS).max_by(|a, b| field_dbu(points[*a]).total_cmp(&field_dbu(points[*b]))).unwrap_or(0);
    let listed = |radial: &Radial| {
        radial.azimuth_deg.is_multiple_of(ROW_STEP_DEG)
            || (radial.azimuth_deg + RADIALS + DETAIL_DEG - worst) % RADIALS <= 2 * DETAIL_DEG
    };
    let crossing = |radial: Radial| {
        let point = points[radial.azimuth_deg];
        Ok(Crossing {
            azimuth_deg: azimuth_deg(point),
            erp_kw: interferer.drawn_erp_kw(interfering, azimuth_deg(point))?,
            haat_m: crate::station::around(&heights.haat_m, azimuth_deg(point)),
            distance_km: length(point),
            field_dbu: field_dbu(point),
            over: field_dbu(point) > interfering.dbu,
            worst: radial.azimuth_deg == worst,
            protected: radial,
        })
    };
    protected.radials(level)?.into_iter().filter(listed).map(crossing).collect()
}
