//! `fmcontour fetch`.

use std::collections::BTreeSet;
use std::io::IsTerminal;
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::time::Duration;

use clap::{Args, ValueEnum};

use super::console::{self, say};
use super::data::CacheFolder;
use super::place::Place;
use super::proposal::Tuning;
use super::values;
use crate::atlas;
use crate::error::{Error, Result};
use crate::fetch::{Cache, Client, Kept, Server, patterns, population, stations, terrain};
use crate::geodesy::Position;
use crate::input::stations::Reading;
use crate::station::Records;
use crate::study::{Options, Region, Study};
use crate::terrain::{Terrain, Tile};
use crate::units::counted;

/// A download of more than this is asked about, on a terminal.
const LARGE_MB: usize = 500;
/// A station may matter from this far away.
const REACH_KM: f64 = 300.0;
/// A region is known by points spread over it, and a site may lie this far from the nearest.
const REGION_SLACK_KM: f64 = 30.0;

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, ValueEnum)]
enum What {
    /// Every FM station and TV channel 6, from the FCC: 13 MB
    Stations,
    /// Directional antenna patterns, from the FCC
    Patterns,
    /// The 1-arc-second tiles that a study needs, from the USGS: 50 MB each
    Terrain,
    /// The 2020 centres of population, from the Census Bureau: 10 MB
    Population,
}

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
enum Source {
    /// The licensed patterns
    Lms,
    /// The FCC's published contours, from which patterns are recovered
    Contours,
}

#[derive(Args)]
#[command(
    mut_arg("channel", |arg| arg.help_heading("Terrain").help("Fetch just what this channel's neighbours need")),
    mut_arg("frequency", |arg| arg.help_heading("Terrain"))
)]
pub(super) struct Fetch {
    /// One or more kinds of data. All but terrain come for the whole nation
    #[arg(value_enum, required = true)]
    what: Vec<What>,
    /// Take a file saved from a browser instead of downloading; may repeat
    #[arg(long, value_name = "FILE")]
    from: Vec<PathBuf>,
    /// Where patterns come from
    #[arg(long, value_enum, default_value = "lms")]
    source: Source,
    /// Replace earlier data even with much less, and fetch tiles that are kept already
    #[arg(long)]
    force: bool,
    /// Another address for every server, or for one of fcc, lms, usgs, tiles and census; may repeat
    #[arg(long, value_name = "[NAME=]URL", env = "FMCONTOUR_BASE_URL", hide_env_values = true, value_delimiter = ',', value_parser = values::base_url)]
    base_url: Vec<(Option<Server>, String)>,
    /// Give up on a server that is silent for this long
    #[arg(long, value_name = "SECONDS", default_value_t = 180, value_parser = clap::value_parser!(u32).range(1..))]
    timeout: u32,
    /// Try again this many times where that can help
    #[arg(long, value_name = "N", default_value_t = 3)]
    retries: u32,
    #[command(flatten)]
    cache: CacheFolder,
    #[command(flatten)]
    place: Place,
    /// Fetch just the terrain that checking this proposal needs
    #[arg(long, value_name = "FILE", help_heading = "Terrain")]
    proposal: Option<PathBuf>,
    /// Fetch this tile, named by its south-west corner such as N40W077; may repeat
    #[arg(long, value_name = "NAME", value_delimiter = ',', help_heading = "Terrain")]
    tile: Vec<Tile>,
    /// Find the neighbours in this file [default: the fetched stations]
    #[arg(long, value_name = "FILE", help_heading = "Terrain")]
    stations: Vec<PathBuf>,
    /// List the tiles and their size, and download nothing
    #[arg(long, help_heading = "Terrain")]
    dry_run: bool,
    /// Do not ask before a large download
    #[arg(long, short, help_heading = "Terrain")]
    yes: bool,
    #[command(flatten)]
    tuning: Tuning,
}

impl Fetch {
    pub(super) fn run(self) -> Result<()> {
        let what = BTreeSet::from_iter(self.what.iter().copied());
        if what.len() > 1 && !self.from.is_empty()
            || self.dry_run && (what != BTreeSet::from([What::Terrain]) || !self.from.is_empty())
        {
            return Err(Error::Invalid(
                "--from takes one kind of data, and --dry-run is for terrain downloads alone. Run a command for each"
                    .to_owned(),
            ));
        }
        // A site alone needs no radius here.
        let site = self.place.near.filter(|_| self.place.radius.is_none());
        let region = if site.is_some() { None } else { self.place.region()? };
        let points: Vec<Position> = region.iter().flat_map(Region::probes).chain(site).collect();
        if what.contains(&What::Terrain)
            && points.is_empty()
            && self.proposal.is_none()
            && self.tile.is_empty()
            && self.from.is_empty()
        {
            return Err(Error::Invalid(
                "terrain is fetched for a place. Give --near LAT,LON, \
                 --proposal FILE, --state, --bbox, --region or --tile"
                    .to_owned(),
            ));
        }
        let cache = self.cache.open()?.ok_or_else(|| {
            Error::Invalid("there is no home folder to keep the data in. Give --cache DIR".to_owned())
        })?;
        let _lock = cache.lock()?;
        let (timeout, progress) =
            (Duration::from_secs(self.timeout.into()), console::progress_bar("{bytes} of {total_bytes}"));
        let client = Client::new(&cache, self.base_url.clone(), timeout, self.retries, progress, &say);
        for what in what {
            match (what, self.source) {
                (What::Stations, _) => {
                    warn_of_absent_states(&stations::fetch(&client, &self.from, self.force)?, &points)
                }
                (What::Patterns, Source::Lms) => patterns::licensed(&client, &self.from)?,
                (What::Patterns, Source::Contours) => patterns::contours(&client, self.only_file()?)?,
                (What::Terrain, _) => self.terrain(&client, &cache, region.as_ref(), &points)?,
                (What::Population, _) => population::fetch(&client, self.only_file()?, self.force)?,
            }
        }
        Ok(())
    }

    fn only_file(&self) -> Result<Option<&Path>> {
        if self.from.len() > 1 {
            return Err(Error::Invalid("this data is one file. Give --from once".to_owned()));
        }
        Ok(self.from.first().map(PathBuf::as_path))
    }

    fn terrain(&self, client: &Client<'_>, cache: &Cache, region: Option<&Region>, points: &[Position]) -> Result<()> {
        self.from.iter().try_for_each(|file| terrain::import(client, file))?;
        let proposals =
            self.proposal.as_deref().map(|path| Reading::default().proposals(path)).transpose()?.unwrap_or_default().0;
        let own: Vec<Position> = proposals.iter().map(|proposal| proposal.position).collect();
        let mut tiles: BTreeSet<Tile> =
            terrain::tiles_around(&own, 0.0).into_iter().chain(self.tile.iter().copied()).collect();
        // Which neighbours a proposal meets depends on its own heights, so its own tiles come first.
        if !own.is_empty() && !self.dry_run {
            self.download(client, &std::mem::take(&mut tiles))?;
        }
        tiles.append(&mut terrain::tiles_around(points, if region.is_some() { REGION_SLACK_KM } else { 0.0 }));
        let files =
            if self.stations.is_empty() { Vec::from_iter(cache.get(Kept::Stations)) } else { self.stations.clone() };
        if files.is_empty() && !(own.is_empty() && points.is_empty()) {
            console::warn(["There are no stations yet, so the neighbours' terrain is left \
                out. Run `fmcontour fetch stations`, and then this again."]);
        } else if !(own.is_empty() && points.is_empty()) {
            let kept = Some(Arc::new(Terrain::open(cache.get(Kept::Terrain))?));
            let study = Study::new(Records::read(files)?, Options { terrain: kept, ..Options::default() });
            let mut sites = study.sites_for_search(points, self.tuning.channel());
            sites.extend(region.into_iter().flat_map(|region| study.sites_for_scan(region)));
            for proposal in &proposals {
                sites.append(&mut match study.sites_for_proposal(proposal) {
                    Err(Error::MissingTerrain { .. }) if self.dry_run => {
                        study.sites_for_search(&[proposal.position], Some(proposal.channel))
                    }
                    needed => needed?,
                });
            }
            tiles.append(&mut terrain::tiles_around(&sites, 0.0));
        }
        if tiles.is_empty() && !self.from.is_empty() { Ok(()) } else { self.download(client, &tiles) }
    }

    fn download(&self, client: &Client<'_>, tiles: &BTreeSet<Tile>) -> Result<()> {
        let wanted: Vec<Tile> =
            tiles.iter().copied().filter(|tile| self.force || !terrain::is_kept(client, *tile)).collect();
        let megabytes = wanted.len() * terrain::TILE_MB;
        say(&format!(
            "{} needed, {} of them kept already. About {megabytes} MB to download.",
            counted(tiles.len(), "terrain tile"),
            tiles.len() - wanted.len()
        ));
        if self.dry_run {
            return console::print(|out| wanted.iter().try_for_each(|tile| writeln!(out, "{tile}")));
        }
        if megabytes > LARGE_MB && !self.yes && std::io::stdin().is_terminal() && !user_agrees() {
            return Err(Error::Invalid(
                "the terrain was not fetched. --proposal or --channel needs fewer tiles".to_owned(),
            ));
        }
        wanted.into_iter().try_for_each(|tile| terrain::fetch(client, tile))
    }
}

fn user_agrees() -> bool {
    say("Go on? [y/N]");
    let answer = std::io::stdin().lines().next().and_then(Result::ok).unwrap_or_default();
    answer.trim().to_lowercase().starts_with('y')
}

fn warn_of_absent_states(records: &Records, points: &[Position]) {
    let absent =
        |point: &Position| atlas::states_within(*point, REACH_KM, |state| !records.coverage.regions.contains(state));
    let states = Vec::from_iter(BTreeSet::from_iter(points.iter().flat_map(absent))).join(", ");
    console::warn((!states.is_empty()).then(|| {
        format!(
            "The list has no record in {states}, within reach of your area, so it \
             is not the whole nation's. Studies there may be unresolved."
        )
    }));
}
