//! Studies: one proposal, a whole region, or the search for what fits. They return data and print nothing.

mod abandon;
mod assumption_texts;
mod check;
mod corrections;
mod cuts;
mod first_service;
mod gaps;
mod grading;
mod ground_pass;
mod hints;
mod licence;
mod mutual;
mod neighbours;
mod options;
mod progress;
mod proposal;
mod reciprocal;
mod region;
mod report;
mod scan;
mod search;
mod stated_classes;
mod sweep;
mod terrain_needs;

use std::fmt;
use std::sync::Arc;

pub use first_service::FairDistribution;
use first_service::ReservedBand;
pub(crate) use first_service::ServiceArea;
use mutual::Rivals;
pub use mutual::{Competition, Rival, Standing};
use neighbours::Index;
pub use options::Options;
pub use progress::{Progress, Step};
use proposal::Proposal;
pub use region::Region;
pub(crate) use report::drawing::{Draft, Drawing, DrawnOverlap};
pub use report::finding::Finding;
pub use report::geometry::FindingShapes;
pub use report::packed::PackedReport;
pub use report::summary::{Coverage, StationSummary};
pub(crate) use report::tabulation::{Exhibit, Outline, Radial};
pub(crate) use report::zones::{DrawnZone, Section, ZoneArea};
pub use report::{NotStudied, Outcome, Report};
pub use search::channels::{ChannelRow, Channels};
pub use search::clearance::Clearance;
pub use search::height::HigherAntenna;
pub use search::locating::AreaToLocate;
pub use search::mounting::Mounting;
pub use search::pattern::Design;
pub use search::rank::Rank;
pub use search::remedies::Remedies;
pub use search::siting::{SitePoint, Sites, Siting};

use crate::contour::{Facility, LandEvidence};
use crate::error::{Error, Result};
use crate::geodesy::Position;
use crate::rules::{Application, BindingRules, Channel6Records, Examiner, Growth, Neighbour, RuleBook};
use crate::station::{AmStation, Records, Service, Station};
use crate::uncertainty::{AssumptionKind, Caution};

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
    /// Those that are studied, and after them those that were left out by their status; then any rivals.
    pub(crate) facilities: Arc<Vec<Facility>>,
    /// How many are studied.
    shown: usize,
    rivals: Rivals,
    /// What the files held, less the stations, which became `facilities`.
    pub(crate) records: Arc<Records>,
    pub(crate) options: Options,
    rule_book: Arc<RuleBook>,
    index: Arc<Index>,
    reserved_band: Arc<ReservedBand>,
    has_channel_6: bool,
    has_foreign: bool,
    /// Whether any record is from a user's table, and not from the FCC's lists.
    has_table_records: bool,
    /// Whether a table that is known to lack stations is taken as complete.
    has_partial_list: bool,
    caution: Caution,
}

impl Study {
    /// Indexes the records. Nothing is drawn yet.
    pub fn new(mut records: Records, options: Options) -> Self {
        corrections::place_abroad(&mut records);
        corrections::recognise_low_power(&mut records);
        let mut facilities = options.facilities(std::mem::take(&mut records.stations), &mut records.unusable);
        let shown = facilities.len();
        facilities.append(&mut options.facilities(std::mem::take(&mut records.hidden), &mut records.hidden_unusable));

        let unusable = records.unusable.iter().chain(&records.hidden_unusable).map(|unusable| &unusable.record);
        let stations = || facilities.iter().map(|facility| &facility.station);
        Self {
            has_channel_6: stations().chain(unusable).any(|record| record.service == Service::Tv),
            has_foreign: stations().any(Station::is_foreign),
            has_table_records: stations().any(|station| !station.is_listed),
            has_partial_list: !records.coverage.is_whole && stations().any(|station| station.is_of_partial_list),
            index: Arc::new(Index::new(&facilities)),
            reserved_band: Arc::default(),
            rule_book: Arc::new(RuleBook::new(options.rules)),
            facilities: Arc::new(facilities),
            shown,
            rivals: Rivals::default(),
            records: Arc::new(records),
            caution: options.caution(),
            options,
        }
    }

    /// The same study, [strict](Options::strict) or not. The two share their stations and contours.
    ///
    /// ```
    /// use fmcontour::{Options, Outcome, Position, Records, Station, Study};
    ///
    /// // An invented station that is clear only if its one HAAT holds all round.
    /// let mut proposal = Station::new("NEW", 203, Position::new(40.8351, -76.2126)?, 0.2);
    /// proposal.haat_m = Some(90.0);
    /// let study = Study::new(Records::sample()?, Options::default());
    /// assert_eq!(study.check(&proposal)?.verdict, Outcome::Clear);
    /// assert_eq!(study.with_strict(true).check(&proposal)?.verdict, Outcome::Unresolved);
    /// # Ok::<(), fmcontour::Error>(())
    /// ```
    pub fn with_strict(&self, strict: bool) -> Self {
        let options = Options { strict, ..self.options.clone() };
        Self { caution: options.caution(), options, ..self.clone() }
    }

    fn with_caution(&self, caution: Caution) -> Self {
        Self { caution, ..self.clone() }
    }

    pub(crate) fn studied(&self) -> &[Facility] {
        &self.facilities[..self.shown]
    }

    /// The rules that bind a station, or an error if this crate lacks them.
    fn rules_for(&self, station: &Station) -> Result<&BindingRules> {
        self.rule_book.binding(station).map_err(|kind| {
            let message = format!(
                "this is {kind}. fmcontour does not have its rules, so it cannot say that it is clear. \
                 It studies domestic full-service and Class D stations, translators and LPFM; and by the 1983 rules, \
                 only noncommercial and Class D stations"
            );
            Error::Invalid(message).of_station(&station.name())
        })
    }

    fn land_evidence(&self) -> LandEvidence<'_> {
        let Options { shoreline, terrain, population, .. } = &self.options;
        LandEvidence { shoreline: shoreline.as_deref(), terrain: terrain.as_deref(), population: population.as_deref() }
    }

    /// `proposal` is `None` for a record under scan, here and below.
    fn examiner<'a>(&'a self, proposal: Option<&'a Proposal<'_>>) -> Examiner<'a> {
        let (licensed, community) =
            (proposal.and_then(Proposal::licensed), proposal.and_then(|each| each.community.as_deref()));
        Examiner { land: self.land_evidence(), licensed, community, places: self.options.gazetteer() }
    }

    fn application<'a>(
        &'a self,
        proposal: Option<&'a Proposal<'a>>,
        applicant: &'a Facility,
        neighbours: &'a [Neighbour<'a>],
    ) -> Result<Application<'a>> {
        let Examiner { licensed, community, .. } = self.examiner(proposal);
        let primary = proposal.map_or_else(|| self.primary_of(&applicant.station), |proposal| proposal.primary);
        Ok(Application {
            applicant,
            neighbours,
            is_proposal: proposal.is_some(),
            licensed,
            growth: licensed.map(|licensed| Growth::between(licensed, applicant)).transpose()?.unwrap_or_default(),
            primary,
            am_primary: self.am_primary_of(&applicant.station).filter(|_| primary.is_none()),
            weighs_waivers: true,
            margin_db: 0.0,
            channel_6: self.channel_6(),
            caution: self.caution,
            community,
            population: self.options.population.as_deref(),
        })
    }

    fn channel_6(&self) -> Channel6Records {
        let is_trusted = self.options.assume_complete || !self.records.coverage.has_fm_query;
        match (self.has_channel_6, is_trusted && !self.caution.doubts(AssumptionKind::NoChannel6)) {
            (true, _) => Channel6Records::Held,
            (false, true) => Channel6Records::TakenAsNone,
            (false, false) => Channel6Records::Missing,
        }
    }

    /// A fill-in translator's primary FM station: its licence, if it has one.
    fn primary_of(&self, translator: &Station) -> Option<&Facility> {
        translator.fill_in_for.as_ref()?;
        let on_file = &self.facilities[..self.facilities.len() - self.rivals.places.len()];
        let records = on_file.iter().filter(|facility| facility.station.is_primary_of(translator));
        records.min_by_key(|facility| !facility.station.is_licensed())
    }

    fn am_primary_of(&self, translator: &Station) -> Option<Position> {
        let name = translator.fill_in_for.as_ref()?;
        let is_named = |am: &&AmStation| {
            am.call_sign.eq_ignore_ascii_case(name) || am.facility_id.is_some_and(|id| name.parse() == Ok(id))
        };
        Some(self.records.am_stations.iter().find(is_named)?.position)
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
