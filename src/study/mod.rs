//! Studies: one proposal, a whole region, or the search for what fits. They return data and print nothing.

mod check;
mod gaps;
mod hints;
mod neighbours;
mod options;
mod progress;
mod proposal;
mod region;
mod report;
mod scan;
mod search;
mod terrain_needs;

use std::fmt;
use std::sync::Arc;

use neighbours::Index;
pub use options::Options;
pub use progress::{Progress, Step};
pub use region::Region;
pub(crate) use report::drawing::{Drawing, DrawnOverlap};
pub use report::finding::Finding;
pub use report::geometry::FindingShapes;
pub use report::summary::{Coverage, StationSummary};
pub(crate) use report::tabulation::{Exhibit, Outline, Radial};
pub use report::{NotStudied, Outcome, Report};
pub use search::channels::{ChannelRow, Channels};
pub use search::max_power::Clearance;
pub use search::pattern::Design;
pub use search::remedies::Remedies;
pub use search::sites::{SitePoint, Sites, Siting};

use crate::contour::{Facility, HeightBasis, LandEvidence};
use crate::error::{Error, Result};
use crate::rules::{Application, BindingRules, Examiner, Neighbour, RuleBook};
use crate::station::{Records, Service, Station, Unusable};

/// Stations in an R-tree, ready to be asked what fits among them.
///
/// Each contour is drawn when first needed and then kept, so one `Study` should serve many questions. A clone
/// shares all of that.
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
#[derive(Clone)]
pub struct Study {
    pub(crate) facilities: Arc<Vec<Facility>>,
    /// What the files held, less the stations, which became `facilities`.
    pub(crate) records: Arc<Records>,
    pub(crate) options: Options,
    rule_book: Arc<RuleBook>,
    index: Arc<Index>,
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
        Self {
            index: Arc::new(Index::new(&facilities)),
            rule_book: Arc::new(RuleBook::new(options.rules)),
            facilities: Arc::new(facilities),
            records: Arc::new(records),
            options,
            has_channel_6,
        }
    }

    /// The rules that bind a station, or an error if this crate lacks them.
    fn rules_for(&self, station: &Station) -> Result<&BindingRules> {
        self.rule_book.binding(station).map_err(|kind| {
            let message = format!(
                "this is {kind}. fmcontour does not have its rules, so it cannot say that it is clear. \
                 It studies noncommercial stations on channels 200-220, Class D stations, and translators under today's rules"
            );
            Error::Invalid(message).of_station(&station.name())
        })
    }

    fn land_evidence(&self) -> LandEvidence<'_> {
        let Options { shoreline, terrain, population, .. } = &self.options;
        LandEvidence { shoreline: shoreline.as_deref(), terrain: terrain.as_deref(), population: population.as_deref() }
    }

    /// `licensed` is the facility that the applicant changes.
    fn examiner<'a>(&'a self, licensed: Option<&'a Facility>) -> Examiner<'a> {
        Examiner { land: self.land_evidence(), licensed }
    }

    /// The application that a record under scan would make.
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
}

impl fmt::Debug for Study {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self { facilities, options, .. } = self;
        f.debug_struct("Study")
            .field("records", &facilities.len())
            .field("rules", &options.rules)
            .finish_non_exhaustive()
    }
}
