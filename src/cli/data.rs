//! The flags that say what a study is made from, and the loading of it.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use clap::{Args, ValueEnum};

use super::console;
use crate::atlas;
use crate::contour::{Method, Shoreline};
use crate::crs::{Conversion, GEOGRAPHIC};
use crate::error::{Error, Result};
use crate::fetch::{Cache, Kept};
use crate::input::patterns::Sources;
use crate::input::stations::Reading;
use crate::input::{self, geojson, population, sample};
use crate::rules::Edition;
use crate::station::Records;
use crate::study::{Options, Study};
use crate::terrain::Terrain;

/// The FCC's lists change daily.
const STALE_DAYS: u64 = 30;

#[derive(Debug, Clone, Copy, PartialEq, Eq, ValueEnum)]
enum Datum {
    Nad83,
    Wgs84,
    Nad27,
}

#[derive(Args)]
pub(super) struct CacheFolder {
    /// The folder of fetched data [default: the user's cache folder]
    #[arg(long, value_name = "DIR", env = "FMCONTOUR_CACHE", hide_env_values = true)]
    cache: Option<PathBuf>,
}

impl CacheFolder {
    pub(super) fn open(&self) -> Result<Option<Cache>> {
        Cache::at(self.cache.as_deref())
    }
}

#[derive(Args)]
#[command(next_help_heading = "Data")]
pub(super) struct Data {
    /// FM Query or TV Query text, or station tables; plain, .gz or .zip [default: the fetched stations]
    #[arg(value_name = "STATIONS", help_heading = None::<&str>)]
    stations: Vec<PathBuf>,
    /// Use the built-in sample of Pennsylvania stations, and no fetched data
    #[arg(long)]
    pub(super) sample: bool,
    /// Elevations: GeoTIFF, .hgt, or a folder. If repeated, earlier ones win
    #[arg(long, value_name = "PATH")]
    terrain: Vec<PathBuf>,
    /// The FCC's LMS tables or contour points file; may repeat
    #[arg(long, value_name = "PATH")]
    patterns: Vec<PathBuf>,
    /// Census centres of population, or any table of points with a population
    #[arg(long, value_name = "FILE")]
    population: Option<PathBuf>,
    /// Land polygons in GeoJSON: a better shoreline than the built-in one
    #[arg(long, value_name = "FILE")]
    land: Option<PathBuf>,
    /// Only records of these statuses, such as LIC,CP
    #[arg(long, value_name = "LIST", value_delimiter = ',')]
    status: Vec<String>,
    /// The rule edition: current or 1983
    #[arg(long, value_name = "EDITION", default_value = "current")]
    rules: Edition,
    /// Trust that the FM Query files lack no state, channel or service
    #[arg(long)]
    assume_complete: bool,
    /// The datum of your own coordinates and of FM Query files to 2016 (nad27 needs the proj feature)
    #[arg(long, value_enum, ignore_case = true, default_value = "nad83")]
    datum: Datum,
    #[command(flatten)]
    cache: CacheFolder,
    /// Use no fetched data
    #[arg(long)]
    no_cache: bool,
    /// Compute by the plain methods, many times more slowly, as a cross-check
    #[arg(long)]
    plain: bool,
}

/// What a command adds to the data.
#[derive(Default)]
pub(super) struct Extras<'a> {
    pub(super) options: Options,
    /// More input files, by role, for the report to name.
    pub(super) files: Vec<(&'static str, &'a Path)>,
    /// Whether large files are to be hashed: an exhibit shows their hashes.
    pub(super) hash_all: bool,
    pub(super) warnings: Vec<String>,
}

impl Data {
    pub(super) fn reading(&self) -> Result<Reading> {
        let datum = (self.datum == Datum::Nad27).then(|| Conversion::new("EPSG:4267", GEOGRAPHIC, "--datum nad27"));
        Ok(Reading { datum: datum.transpose()? })
    }

    /// The files that the user named, which no output may remove.
    pub(super) fn paths(&self) -> Vec<&Path> {
        self.stations
            .iter()
            .chain(&self.terrain)
            .chain(&self.patterns)
            .chain(&self.population)
            .chain(&self.land)
            .map(PathBuf::as_path)
            .collect()
    }

    /// The study lives until the process ends: freeing a nation's contours one by one would only delay that.
    pub(super) fn study(&self, extras: Extras<'_>) -> Result<&'static Study> {
        let cache = if self.sample || self.no_cache { None } else { self.cache.open()? };
        let or_fetched = |given: &[PathBuf], kinds: &[(Kept, &str)]| -> Vec<PathBuf> {
            let fetched = kinds
                .iter()
                .filter(|_| given.is_empty())
                .filter_map(|(kept, name)| Some((cache.as_ref()?.get(*kept)?, name)));
            let announce = |(path, name): (PathBuf, &&str)| {
                console::say(&format!(
                    "Using the {name} fetched on {}.",
                    input::source("", &path, false).date.unwrap_or_default()
                ));
                path
            };
            given.iter().cloned().chain(fetched.map(announce)).collect()
        };
        let stations = or_fetched(&self.stations, &[(Kept::Stations, "stations")]);
        if stations.is_empty() && !self.sample {
            return Err(Error::Invalid(
                "there are no stations to study. Name a station file, run `fmcontour fetch stations`, or try --sample"
                    .to_owned(),
            ));
        }
        let terrain = or_fetched(&self.terrain, &[(Kept::Terrain, "terrain")]);
        let patterns = or_fetched(
            &self.patterns,
            &[(Kept::Patterns, "licensed patterns"), (Kept::Contours, "published contours")],
        );
        let people = or_fetched(self.population.as_slice(), &[(Kept::Population, "population")]).pop();

        let (mut options, progress) = (extras.options, console::progress());
        options.terrain = (!terrain.is_empty()).then(|| Terrain::open(&terrain).map(Arc::new)).transpose()?;
        let (records, population) = rayon::join(
            || self.records(&stations),
            || {
                atlas::prepare();
                people.as_deref().map(population::read).transpose()
            },
        );
        let (mut records, sources) = (records?, Sources::find(&patterns)?);
        if !patterns.is_empty() {
            sources.apply(&mut records, options.terrain.is_some())?;
        }
        if self.stations.is_empty() {
            records.warnings.extend(stations.first().and_then(|path| staleness(path, "fetched stations are")));
        } else if records.coverage.has_fm_query {
            records.warnings.extend(stations.iter().find_map(|path| staleness(path, "station files are")));
        }
        records.warnings.extend(extras.warnings);
        let rasters = options.terrain.iter().flat_map(|terrain| terrain.files()).map(|path| ("terrain", path));
        let others = rasters
            .chain(sources.files.iter().map(|path| ("patterns", path.as_path())))
            .chain(people.iter().map(|path| ("population", path.as_path())));
        let others = others.chain(self.land.iter().map(|path| ("land", path.as_path()))).chain(extras.files);
        records.sources.extend(others.map(|(role, path)| input::source(role, path, extras.hash_all)));

        options.population = population?.map(Arc::new);
        let land = self.land.as_deref().map(geojson::polygons).transpose()?;
        options.shoreline = land.map(|(polygons, extent)| Arc::new(Shoreline::new(&polygons, extent)));
        (options.rules, options.assume_complete) = (self.rules, self.assume_complete);
        options.method = if self.plain { Method::Plain } else { Method::Fast };
        options.progress = Some(console::drawn_on(progress));
        Ok(Box::leak(Box::new(Study::new(records, options))))
    }

    fn records(&self, paths: &[PathBuf]) -> Result<Records> {
        let mut records = self.reading()?.stations(paths)?;
        if self.sample {
            sample::add_stations(&mut records)?;
        }
        if !self.status.is_empty() {
            records.keep_statuses(&self.status.iter().map(|status| status.trim().to_owned()).collect::<Vec<_>>());
        }
        Ok(records)
    }
}

fn staleness(path: &Path, subject: &str) -> Option<String> {
    let days = path.metadata().ok()?.modified().ok()?.elapsed().ok()?.as_secs() / 86_400;
    (days > STALE_DAYS).then(|| {
        format!(
            "The {subject} {days} days old, and the FCC's lists change \
             daily. Run `fmcontour fetch stations` before you file."
        )
    })
}
