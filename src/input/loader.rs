//! From the names of files to a study: the one way in for the program and the library.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use super::patterns::Sources;
use super::stations::Reading;
use super::{am_query, archive, blocks, boundary, sample};
use crate::advice;
use crate::atlas::{self, Population};
use crate::contour::Shoreline;
use crate::error::{Error, Result};
use crate::station::Records;
use crate::study::{Options, Study};
use crate::terrain::Terrain;

/// The FCC's lists change daily.
pub(crate) const STALE_DAYS: u64 = 30;
const SECONDS_PER_DAY: u64 = 24 * 60 * 60;

/// The files that a study is made from. Its reports name each of them.
///
/// ```
/// use fmcontour::{Loader, Options, Outcome, Station};
///
/// let mut loader = Loader::default();
/// loader.stations.push("fixtures/stations.csv".into());
/// loader.statuses.push("LIC".to_owned());
/// let study = loader.load(Options::default())?;
///
/// let proposal = &Station::read_proposals("fixtures/proposals/prohibited.toml")?.stations[0];
/// assert_eq!(study.check(proposal)?.verdict, Outcome::Prohibited);
/// # Ok::<(), fmcontour::Error>(())
/// ```
#[derive(Debug, Clone, Default)]
#[non_exhaustive]
pub struct Loader {
    /// Station files, as [`Records::read`] takes them.
    pub stations: Vec<PathBuf>,
    /// Add the stations of [`Records::sample`].
    pub sample: bool,
    /// Rasters or folders of them, as [`Terrain::open`] takes them.
    pub terrain: Vec<PathBuf>,
    /// The FCC's LMS tables or contour points, as [`Records::read_patterns`] takes them.
    pub patterns: Vec<PathBuf>,
    /// Centres of population, as [`Population::read`] takes them.
    pub population: Option<PathBuf>,
    /// Census blocks: the Census Bureau's redistricting file of a state, or the files that the program keeps, or folders
    /// of those. In their states they take the place of the centres of `population`.
    pub blocks: Vec<PathBuf>,
    /// A better shoreline than the built-in one, as [`Shoreline::read`] takes it.
    pub land: Option<PathBuf>,
    /// Unless this is empty, only records of these statuses are kept, as by [`Records::keep_statuses`].
    pub statuses: Vec<String>,
    /// Station tables, and FM Query files to 2016, are in NAD27. This needs the `proj` feature.
    pub nad27: bool,
    /// Hash every file for an exhibit, and not just the station files. That reads all of each raster.
    pub hash_all: bool,
    /// Whether the stations are those that `fetch` keeps.
    pub(crate) fetched: bool,
    /// Whether `fetch` got them whole.
    pub(crate) is_whole: bool,
    /// The AM stations that `fetch` keeps, for when the station files hold none.
    pub(crate) fetched_am: Option<PathBuf>,
    /// The folder of places that `fetch` keeps.
    pub(crate) fetched_places: Option<PathBuf>,
    /// Files that were read elsewhere, by role, and the warnings from them, for the reports to give.
    pub(crate) other_files: Vec<(&'static str, PathBuf)>,
    pub(crate) warnings: Vec<String>,
}

impl Loader {
    /// Reads the files. Terrain, population or a shoreline in `options` is kept unless a file replaces it.
    pub fn load(&self, mut options: Options) -> Result<Study> {
        self.require_stations()?;
        if !self.terrain.is_empty() {
            options.terrain = Some(Arc::new(Terrain::open(&self.terrain)?));
        }
        let block_files = blocks::files(&self.blocks)?;
        let (records, population) = rayon::join(
            || self.records(),
            || {
                atlas::prepare();
                self.people(&block_files)
            },
        );
        let (mut records, patterns) = (records?, Sources::find(&self.patterns)?);
        if !self.patterns.is_empty() {
            patterns.apply(&mut records, options.terrain.is_some())?;
        }
        let staleness = self.staleness(&records);
        records.staleness = staleness.clone().filter(|_| self.fetched);
        records.warnings.extend(staleness);
        records.warnings.extend_from_slice(&self.warnings);
        records.warnings.extend(options.terrain.iter().flat_map(|terrain| terrain.warnings()).cloned());
        let mut files = self.files_besides_stations(options.terrain.as_deref(), &patterns);
        files.extend(block_files.iter().map(|path| ("census blocks", path.as_path())));
        records.sources.extend(files.into_iter().map(|(role, path)| archive::source(role, path, self.hash_all)));

        if let Some((population, warnings)) = population? {
            options.population = Some(Arc::new(population));
            records.warnings.extend(warnings);
        }
        options.fetched_places =
            self.fetched_places.as_deref().map(boundary::by_state::open).transpose()?.map(Arc::new);
        if let Some(land) = self.land.as_deref().map(boundary::areas).transpose()? {
            options.shoreline = Some(Arc::new(Shoreline::new(&land.polygons, land.extent)));
            records.warnings.extend(land.warnings);
        }
        Ok(Study::new(records, options))
    }

    /// Among no stations, everything would be clear.
    pub(crate) fn require_stations(&self) -> Result<()> {
        if self.stations.is_empty() && !self.sample {
            return Err(Error::Invalid(format!("there are no stations to study. {}", advice::GIVE_STATIONS)));
        }
        Ok(())
    }

    /// With the warnings about them.
    fn people(&self, block_files: &[PathBuf]) -> Result<Option<(Population, Vec<String>)>> {
        match (&self.blocks[..], block_files) {
            ([], _) => self.population.as_deref().map(|path| Ok((Population::read(path)?, Vec::new()))).transpose(),
            ([folder, ..], []) => Err(Error::file(folder, "the folder holds no census blocks. Check the path")),
            _ => blocks::population(block_files, self.population.as_deref()).map(Some),
        }
    }

    fn records(&self) -> Result<Records> {
        let mut records = Reading::new(self.nad27)?.stations(&self.stations)?;
        if let Some(path) = self.fetched_am.as_deref().filter(|_| records.am_stations.is_empty()) {
            am_query::take(path, am_query::daytime_rows(path)?, &mut records);
            records.sources.push(archive::source("AM stations", path, self.hash_all));
        }
        records.coverage.is_whole = self.is_whole;
        if self.sample {
            sample::add_stations(&mut records)?;
        }
        if !self.statuses.is_empty() {
            records.keep_statuses(&self.statuses)?;
        }
        Ok(records)
    }

    /// A warning that the FCC's lists are old. A user's own table has no such date.
    fn staleness(&self, records: &Records) -> Option<String> {
        let subject = match (self.fetched, records.coverage.has_fm_query) {
            (true, _) => "fetched stations",
            (false, true) => "station files",
            (false, false) => return None,
        };
        let days = self.stations.iter().filter_map(|path| age_days(path)).find(|days| *days > STALE_DAYS)?;
        Some(format!(
            "The {subject} are {days} days old, and the FCC's lists change \
             daily. Run `fmcontour fetch stations` before you file."
        ))
    }

    fn files_besides_stations<'a>(
        &'a self,
        terrain: Option<&'a Terrain>,
        patterns: &'a Sources,
    ) -> Vec<(&'static str, &'a Path)> {
        let mut files = Vec::new();
        files.extend(terrain.into_iter().flat_map(Terrain::files).map(|path| ("terrain", path)));
        files.extend(patterns.files.iter().map(|path| ("patterns", path.as_path())));
        files.extend(self.population.as_deref().map(|path| ("population", path)));
        files.extend(self.land.as_deref().map(|path| ("land", path)));
        files.extend(self.other_files.iter().map(|(role, path)| (*role, path.as_path())));
        files
    }
}

pub(crate) fn age_days(path: &Path) -> Option<u64> {
    Some(path.metadata().ok()?.modified().ok()?.elapsed().ok()?.as_secs() / SECONDS_PER_DAY)
}
