//! The height at which a showing that fails would pass.

use serde::Serialize;

use crate::error::Result;
use crate::station::Station;
use crate::study::{Report, Study};
use crate::units::rounded;

/// Heights are printed to a tenth of a millimetre, which keeps whole feet exact.
const DECIMALS: i32 = 4;

/// A higher antenna that would be accepted, where a showing fails. Each height that the proposal gives is raised.
///
/// ```
/// use fmcontour::{Options, Outcome, Position, Records, Service, Station, Study, Terrain};
///
/// // Invented stations on an invented plain: a translator, 10 km from a station two channels up.
/// let mut neighbour = Station::new("OLD", 252, Position::new(38.59, -98.5)?, 6.0);
/// neighbour.radial_haat_m = vec![100.0; 8];
/// let mut proposal = Station::new("NEW", 250, Position::new(38.5, -98.5)?, 0.05);
/// (proposal.service, proposal.agl_m) = (Service::Translator, Some(20.0));
/// (proposal.elevation_pattern, proposal.occupied_height_m) = (Some("0:1 30:0.5 90:0.1".parse()?), Some(10.0));
/// let mut options = Options::default();
/// options.terrain = Some(Terrain::open(["fixtures/format-1/cache/terrain"])?.into());
/// let study = Study::new(Records::from_stations([neighbour])?, options);
///
/// proposal.agl_m = study.check(&proposal)?.remedies.unwrap().higher_antenna.unwrap().agl_m;
/// assert_eq!(study.check(&proposal)?.verdict, Outcome::Clear);
/// # Ok::<(), fmcontour::Error>(())
/// ```
#[derive(Debug, Clone, Serialize)]
#[non_exhaustive]
pub struct HigherAntenna {
    /// How much higher it is.
    pub raise_m: f64,
    /// Its height above ground.
    pub agl_m: Option<f64>,
    /// Its height above sea level.
    pub rcamsl_m: Option<f64>,
    /// Its height above average terrain.
    pub haat_m: Option<f64>,
    /// The proposal's power, or less if the rules allow less from there.
    pub erp_kw: f64,
}

impl Study {
    /// The least height at which every showing of a report clears, if it allows more than `as_is_kw`.
    pub(super) fn higher_antenna(&self, report: &Report, as_is_kw: f64) -> Result<Option<HigherAntenna>> {
        let raises_m = report.showings().filter(|(verdict, _)| verdict.blocks()).filter_map(|(_, made)| made.raise_m);
        let Some((raise_m, proposal)) = raises_m.reduce(f64::max).zip(report.station.as_ref()) else { return Ok(None) };
        let raised = |height_m: f64| rounded(height_m + raise_m, DECIMALS);
        let mut higher = Station {
            agl_m: proposal.agl_m.map(raised),
            rcamsl_m: proposal.rcamsl_m.map(raised),
            haat_m: proposal.haat_m.map(raised),
            radial_haat_m: proposal.radial_haat_m.iter().copied().map(raised).collect(),
            ..proposal.clone()
        };
        if higher.fault().is_some() {
            return Ok(None);
        }
        higher.erp_kw = self.most_power(&higher)?.max_erp_kw.unwrap_or(0.0).min(proposal.erp_kw);
        let Station { agl_m, rcamsl_m, haat_m, erp_kw, .. } = higher;
        let passes = erp_kw > as_is_kw && !self.judge(&higher)?.has_obstacle();
        Ok(passes.then_some(HigherAntenna { raise_m, agl_m, rcamsl_m, haat_m, erp_kw }))
    }
}

impl Report {
    /// Whether any result blocks, but for a gap in the station files.
    fn has_obstacle(&self) -> bool {
        self.findings.iter().any(|finding| finding.verdict.blocks())
            || self.checks.iter().any(|check| check.verdict.blocks() && !check.is_gap())
    }
}
