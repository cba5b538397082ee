//! The flags that say what a study is made from.

use std::mem::ManuallyDrop;
use std::path::{Path, PathBuf};

use clap::{Args, ValueEnum};

use super::console;
use crate::cache::{self, Cache, Kept};
use crate::contour::Method;
use crate::error::{Error, Result};
use crate::input::stations::Reading;
use crate::input::{self, Loader};
use crate::rules::Edition;
use crate::study::{Options, Study};

#[derive(Debug, Clone, Copy, PartialEq, Eq, ValueEnum)]
enum Datum {
    Nad83,
    Wgs84,
    Nad27,
}

#[derive(Args, Clone)]
pub(super) struct CacheFolder {
    /// The folder of fetched data [default: the user's cache folder]
    #[arg(long, value_name = "DIR", env = cache::VARIABLE, hide_env_values = true)]
    cache: Option<PathBuf>,
}

impl CacheFolder {
    pub(super) fn open(&self) -> Result<Option<Cache>> {
        Cache::at(self.cache.as_deref())
    }

    pub(super) fn require(&self) -> Result<Cache> {
        let homeless = || Error::Invalid("there is no home folder to keep the data in. Give --cache DIR".to_owned());
        self.open()?.ok_or_else(homeless)
    }
}

#[derive(Args, Clone)]
#[command(next_help_heading = "Data")]
pub(super) struct Data {
    /// FM, TV or AM Query text, or station tables; plain, .gz or .zip [default: the fetched stations]
    #[arg(value_name = "STATIONS", help_heading = None::<&str>)]
    pub(super) stations: Vec<PathBuf>,
    /// Use the built-in sample of Pennsylvania stations, and no fetched data
    #[arg(long)]
    pub(super) sample: bool,
    /// Elevations: GeoTIFF or .hgt, or a folder or zip of them. If repeated, earlier ones win
    #[arg(long, value_name = "PATH")]
    terrain: Vec<PathBuf>,
    /// The FCC's LMS tables or contour points file; may repeat
    #[arg(long, value_name = "PATH")]
    patterns: Vec<PathBuf>,
    /// Census centres of population or blocks, or any table of points with a population
    #[arg(long, value_name = "FILE")]
    population: Option<PathBuf>,
    /// Land polygons in GeoJSON, a shapefile, KML or KMZ: a better shoreline than the built-in one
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
    /// Make each result uncertain that an assumption could change. Searches back off until none is
    #[arg(long)]
    strict: bool,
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
    /// The same, of those that no flag names as they stand, such as the cache's.
    pub(super) found_files: Vec<(&'static str, PathBuf)>,
    /// Whether large files are to be hashed: an exhibit shows their hashes.
    pub(super) hash_all: bool,
    pub(super) warnings: Vec<String>,
}

impl Data {
    pub(super) fn reading(&self) -> Result<Reading> {
        Reading::new(self.is_nad27())
    }

    pub(super) fn is_nad27(&self) -> bool {
        self.datum == Datum::Nad27
    }

    /// The cache, unless no fetched data is to be used.
    pub(super) fn fetched_cache(&self) -> Result<Option<Cache>> {
        if self.no_cache { Ok(None) } else { self.cache.open() }
    }

    pub(super) fn takes_fetched_data(&self) -> bool {
        !(self.sample || self.no_cache)
    }

    /// The cache that a study draws on. The sample goes with no fetched data.
    fn studied_cache(&self) -> Result<Option<Cache>> {
        if self.takes_fetched_data() { self.cache.open() } else { Ok(None) }
    }

    /// One kind of fetched data, if there is any to use. The user is told of it by that name.
    pub(super) fn fetched(&self, kept: Kept, name: &str) -> Result<Option<PathBuf>> {
        Ok(self.studied_cache()?.and_then(|cache| fetched(&cache, &[(kept, name)]).pop()))
    }

    /// The folder of fetched places. Few studies read it, so it is not announced.
    pub(super) fn fetched_places(&self) -> Result<Option<PathBuf>> {
        Ok(self.studied_cache()?.and_then(|cache| cache.get(Kept::Places)))
    }

    /// A study for many questions, with or without the sample. `None` where there are no stations yet.
    pub(super) fn lasting_study(&self, sample: bool) -> Result<Option<Study>> {
        let is_fetched =
            || Ok::<_, Error>(self.fetched_cache()?.is_some_and(|cache| cache.get(Kept::Stations).is_some()));
        if !sample && self.stations.is_empty() && !is_fetched()? {
            return Ok(None);
        }
        let mut study = ManuallyDrop::into_inner(Self { sample, ..self.clone() }.study(Extras::default())?);
        study.options.progress = None;
        Ok(Some(study))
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

    /// The study is never dropped: freeing a nation's contours one by one would only delay the program's end.
    pub(super) fn study(&self, extras: Extras<'_>) -> Result<ManuallyDrop<Study>> {
        let loader = Loader {
            hash_all: extras.hash_all,
            other_files: extras
                .files
                .into_iter()
                .map(|(role, path)| (role, path.to_owned()))
                .chain(extras.found_files)
                .collect(),
            warnings: extras.warnings,
            ..self.loader()?
        };
        let mut options = extras.options;
        (options.rules, options.assume_complete, options.strict) = (self.rules, self.assume_complete, self.strict);
        options.method = if self.plain { Method::Plain } else { Method::Fast };
        options.progress = Some(console::progress());
        loader.load(options).map(ManuallyDrop::new)
    }

    /// The files that the flags name, and the fetched ones of each kind that they do not.
    fn loader(&self) -> Result<Loader> {
        let cache = self.studied_cache()?;
        let or_fetched = |given: &[PathBuf], kinds: &[(Kept, &str)]| match &cache {
            Some(cache) if given.is_empty() => fetched(cache, kinds),
            _ => given.to_vec(),
        };
        let stations = Loader {
            stations: or_fetched(&self.stations, &[(Kept::Stations, "stations")]),
            fetched: self.stations.is_empty(),
            is_whole: self.stations.is_empty() && cache.as_ref().is_some_and(Cache::has_whole_lists),
            sample: self.sample,
            ..Loader::default()
        };
        stations.require_stations()?;
        let patterns = [
            (Kept::Patterns, "licensed patterns"),
            (Kept::Contours, "published contours"),
            (Kept::Flags, "73.215 flags"),
        ];
        Ok(Loader {
            terrain: or_fetched(&self.terrain, &[(Kept::Terrain, "terrain")]),
            patterns: or_fetched(&self.patterns, &patterns),
            population: or_fetched(self.population.as_slice(), &[(Kept::Population, "population")]).pop(),
            blocks: if self.population.is_some() {
                Vec::new()
            } else {
                or_fetched(&[], &[(Kept::Blocks, "census blocks")])
            },
            fetched_places: self.fetched_places()?,
            fetched_am: or_fetched(&[], &[(Kept::Am, "AM stations")]).pop(),
            land: self.land.clone(),
            statuses: self.status.clone(),
            nad27: self.is_nad27(),
            ..stations
        })
    }
}

/// Those of these kinds of data that the cache holds. The user is told of each, by its name.
fn fetched(cache: &Cache, kinds: &[(Kept, &str)]) -> Vec<PathBuf> {
    let announced = |(kept, name): &(Kept, &str)| {
        let path = cache.get(*kept)?;
        let date = input::source("", &path, false).date.unwrap_or_default();
        console::say(&format!("Using the {name} fetched on {date}."));
        Some(path)
    };
    kinds.iter().filter_map(announced).collect()
}
