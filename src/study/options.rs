//! How a study is run.

use std::sync::Arc;
use std::sync::atomic::AtomicBool;

use rayon::prelude::*;

use super::{Progress, Rank};
use crate::atlas::{Gazetteer, Places, PlacesByState, Population};
use crate::contour::{Facility, HeightBasis, Method, Shoreline, Site};
use crate::rules::{Applicants, Edition, presume_facilities};
use crate::station::{Antenna, PatternBasis, Service, Station, Unusable};
use crate::terrain::Terrain;
use crate::uncertainty::Caution;

/// How a study is run.
///
/// ```
/// use fmcontour::{Edition, Options, Records, Study};
///
/// let mut options = Options::default();
/// options.rules = Edition::Of1983;
/// assert_eq!(Study::new(Records::sample()?, options).scan(None)?.rules, Edition::Of1983);
/// # Ok::<(), fmcontour::Error>(())
/// ```
#[derive(Debug, Clone, Default)]
#[non_exhaustive]
pub struct Options {
    /// The rule edition.
    pub rules: Edition,
    /// Ground heights. Without them, a station without radial HAATs is drawn at one height all round.
    pub terrain: Option<Arc<Terrain>>,
    /// A clear finding is listed if its gap is under this. `None` is 0 for a scan and 25 km for a check.
    pub within_km: Option<f64>,
    /// The kinds of station that a scan takes as applicants.
    pub applicants: Applicants,
    /// Trust that FM Query files lack no state, channel or service.
    pub assume_complete: bool,
    /// Leave open each result that an assumption could change. Searches then back off until none is.
    pub strict: bool,
    /// Where people live. With it, contours and overlaps are counted, and searches rank by people.
    pub population: Option<Arc<Population>>,
    /// What `sites` and `design` make greatest. `None` is people where there is a population, and else area.
    pub rank: Option<Rank>,
    /// A better shoreline than the built-in one.
    pub shoreline: Option<Arc<Shoreline>>,
    /// Boundaries of towns. A fill-in translator's primary station has its community looked up among them.
    pub places: Option<Arc<Places>>,
    /// Used where there are no `places`.
    pub(crate) fetched_places: Option<Arc<PlacesByState>>,
    /// Told how far a scan or a search has come.
    pub progress: Option<Progress>,
    pub(crate) method: Method,
    /// Set once nobody waits for the answer.
    pub(crate) abandoned: Option<Arc<AtomicBool>>,
}

impl Options {
    pub(super) fn caution(&self) -> Caution {
        if self.strict { Caution::STRICT } else { Caution::NONE }
    }

    pub(super) fn gazetteer(&self) -> Gazetteer<'_> {
        Gazetteer { given: self.places.as_deref(), fetched: self.fetched_places.as_deref() }
    }

    /// Those of the stations that can be drawn. The rest are added to `unusable`.
    pub(super) fn facilities(&self, mut stations: Vec<Station>, unusable: &mut Vec<Unusable>) -> Vec<Facility> {
        let basis = |record: &Station| HeightBasis::of(record, self.terrain.is_some());
        let wants_terrain = |record: &mut Station| basis(record).is_none() && record.service != Service::Allotment;
        unusable.extend(stations.extract_if(.., wants_terrain).map(Unusable::for_want_of_terrain));
        let facility = |mut record| {
            presume_facilities(&mut record);
            self.drop_coarse_radials(&mut record);
            let basis = basis(&record).unwrap_or(HeightBasis::Uniform);
            self.facility(record, basis)
        };
        stations.into_par_iter().map(facility).collect()
    }

    /// Radials from coarse terrain give way to fine terrain, unless a pattern was recovered to fit them.
    pub(super) fn drop_coarse_radials(&self, station: &mut Station) {
        if station.has_coarse_radials
            && station.rcamsl_m.or(station.agl_m).or(station.haat_m).is_some()
            && !matches!(station.antenna, Antenna::Known(_, PatternBasis::Recovered))
            && self.terrain.as_ref().is_some_and(|terrain| terrain.is_fine_around(station.position))
        {
            station.radial_haat_m.clear();
        }
    }

    pub(super) fn facility(&self, station: Station, basis: HeightBasis) -> Facility {
        let site = Site::new(station.position, basis, self.terrain.as_ref(), self.method);
        Facility::new(station, Arc::new(site))
    }
}
