//! Studies: one proposal, a whole region, or the search for what fits. They return data and print nothing.

mod check;
mod gaps;
mod judge;
mod neighbours;
mod proposal;
mod region;
mod report;
mod scan;
mod search;
mod terrain_needs;

use std::sync::Arc;

use indicatif::ProgressBar;
use neighbours::Index;
pub use region::Region;
pub(crate) use report::drawing::{Drawing, DrawnOverlap};
pub(crate) use report::measure::{Coverage, StationSummary};
pub(crate) use report::tabulation::{Exhibit, Outline, Radial};
pub use report::{Finding, NotStudied, Outcome, Report};
pub(crate) use search::channels::{ChannelRow, Channels, Remedies};
pub(crate) use search::max_power::Clearance;
pub(crate) use search::pattern::Design;
pub(crate) use search::sites::{SitePoint, Sites, Siting};

use crate::atlas::{Population, Shape};
use crate::contour::{ContourLevel, Facility, HeightBasis, LandEvidence, Method, Shoreline, Site};
use crate::error::{Error, Result};
use crate::propagation::Curve;
use crate::rules::{Application, Edition, Neighbour};
use crate::station::{Records, Service, Station, Unusable};
use crate::terrain::Terrain;

/// How a study is run.
#[derive(Debug, Clone, Default)]
#[non_exhaustive]
pub struct Options {
    /// The rule edition.
    pub rules: Edition,
    /// Ground heights. Without them, a station without radial HAATs is drawn at one height all round.
    pub terrain: Option<Arc<Terrain>>,
    /// A clear finding is listed if its gap is under this. `None` is 0 for a scan and 25 km for a check.
    pub within_km: Option<f64>,
    /// Trust that FM Query files lack no state, channel or service.
    pub assume_complete: bool,
    pub(crate) population: Option<Arc<Population>>,
    pub(crate) shoreline: Option<Arc<Shoreline>>,
    pub(crate) community: Option<Arc<Shape>>,
    pub(crate) method: Method,
    pub(crate) progress: Option<ProgressBar>,
}

/// Stations in an R-tree, ready to be asked what fits among them.
///
/// Each contour is drawn when first needed and then kept, so one `Study` should serve many questions.
///
/// ```
/// use fmcontour::{Options, Outcome, Position, Records, Station, Study};
///
/// let study = Study::new(Records::sample()?, Options::default());
/// // An invented station in Harrisburg, on the channel of WITF-FM.
/// let mut proposal = Station::new("NEW", 208, Position::new(40.2732, -76.8867)?, 1.0);
/// proposal.haat_m = Some(60.0);
/// let report = study.check(&proposal)?;
/// assert_eq!(report.verdict, Outcome::Prohibited);
/// assert!(report.findings.iter().any(|finding| finding.protected_call == "WITF-FM"));
/// # Ok::<(), fmcontour::Error>(())
/// ```
#[derive(Debug)]
pub struct Study {
    pub(crate) facilities: Vec<Facility>,
    /// What the files held, less the stations, which became `signals`.
    pub(crate) records: Records,
    pub(crate) options: Options,
    index: Index,
    has_channel_6: bool,
}

impl Study {
    /// Indexes the records. Nothing is drawn yet.
    pub fn new(mut records: Records, options: Options) -> Self {
        let mut facilities = Vec::with_capacity(records.stations.len());
        for station in std::mem::take(&mut records.stations) {
            let basis = HeightBasis::of(&station, options.terrain.is_some());
            match basis.or((station.service == Service::Allotment).then_some(HeightBasis::Uniform)) {
                Some(basis) => facilities.push(options.facility(station, basis)),
                None => {
                    let reason = "it has no HAAT, and no terrain was given to compute one. Give --terrain".to_owned();
                    records.unusable.push(Unusable {
                        record: station,
                        channel_known: true,
                        position_known: true,
                        reason,
                    });
                }
            }
        }
        let has_channel_6 = facilities
            .iter()
            .map(|facility| &facility.station)
            .chain(records.unusable.iter().map(|unusable| &unusable.record))
            .any(|record| record.service == Service::Tv);
        Self { index: Index::new(&facilities), facilities, records, options, has_channel_6 }
    }

    /// The distance in km from a station to one of its contours, on each degree from true north.
    pub fn contour_km(&self, station: &Station, field_dbu: f64, curve: Curve) -> Result<Vec<f64>> {
        if !field_dbu.is_finite() {
            return Err(Error::Invalid(format!("{field_dbu} is not a field. Give a finite number of dBu")));
        }
        let contour = self.facility_of(station)?.draw(ContourLevel::new(field_dbu, curve))?;
        Ok(contour.radii_km.map(f64::from).to_vec())
    }

    fn land_evidence(&self) -> LandEvidence<'_> {
        let Options { shoreline, terrain, population, .. } = &self.options;
        LandEvidence { shoreline: shoreline.as_deref(), terrain: terrain.as_deref(), population: population.as_deref() }
    }

    /// The case of a record under scan.
    fn application<'a>(&'a self, applicant: &'a Facility, neighbours: &'a [Neighbour<'a>]) -> Application<'a> {
        Application {
            applicant,
            neighbours,
            is_proposal: false,
            licensed: None,
            primary: self.primary_of(&applicant.station),
            has_channel_6: self.has_channel_6,
            community: None,
            population: self.options.population.as_deref(),
        }
    }

    fn primary_of(&self, translator: &Station) -> Option<&Facility> {
        self.named(translator.fill_in_for.as_deref()?).into_iter().next()
    }

    /// The FM stations that answer to a call sign or facility id, licences first.
    fn named(&self, name: &str) -> Vec<&Facility> {
        let mut found: Vec<_> = self
            .facilities
            .iter()
            .filter(|facility| facility.station.is_fm_station() && facility.station.answers_to(name))
            .collect();
        found.sort_by_key(|facility| !facility.station.is_licensed());
        found
    }

    /// Starts a stage of long work. The result is called once for each of its items.
    pub(crate) fn stage(&self, name: &'static str, items: usize) -> impl Fn() + Sync + '_ {
        if let Some(bar) = &self.options.progress {
            bar.reset();
            bar.set_length(items as u64);
            bar.set_message(name);
        }
        || self.options.progress.iter().for_each(|bar| bar.inc(1))
    }
}

impl Options {
    fn facility(&self, station: Station, basis: HeightBasis) -> Facility {
        let site = Site::new(station.position, basis, self.terrain.as_ref(), self.method);
        Facility::new(station, Arc::new(site))
    }
}
