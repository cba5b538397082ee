//! `fmcontour fetch`.

use std::collections::BTreeSet;
use std::io::IsTerminal;
use std::path::PathBuf;
use std::time::Duration;

use clap::{Args, ValueEnum};

use super::console::{self, say};
use super::data::CacheFolder;
use super::place::Place;
use super::proposal::Tuning;
use super::values;
use crate::atlas;
use crate::cache::Cache;
use crate::error::{Error, Result};
use crate::fetch::patterns::Source;
use crate::fetch::terrain::{TILE_MB, Tiles};
use crate::fetch::{
    Base, Client, Purpose, Settings, Summary, am, blocks, patterns, places, population, stations, terrain, towers,
};
use crate::geodesy::Position;
use crate::input::stations::Reading;
use crate::station::Records;
use crate::study::Region;
use crate::terrain::Tile;
use crate::units::counted;

/// A download of more than this is asked about, on a terminal.
const LARGE_MB: usize = 500;
/// A station may matter from this far away.
const REACH_KM: f64 = 300.0;

/// In the order of fetching: the stations and their published contours decide which terrain is needed.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, ValueEnum)]
enum What {
    /// Every FM station and TV channel 6, from the FCC: 13 MB
    Stations,
    /// Every AM station, from the FCC, for the primaries of fill-in translators
    Am,
    /// Licensed antenna patterns and published contours, from the FCC
    Patterns,
    /// The 2020 centres of population, from the Census Bureau: 10 MB
    Population,
    /// The 2020 census blocks of the states in reach, from the Census Bureau: up to 100 MB each
    Blocks,
    /// The boundaries of every town, from the Census Bureau, for --community by name
    Places,
    /// Every registered tower, from the FCC, for sites --towers: 38 MB
    Towers,
    /// The 1-arc-second tiles that a study needs, from the USGS: 50 MB each
    Terrain,
}

#[derive(Args)]
#[command(
    after_help = "A download that fails stops no other. Exit status: 0, or 2 if something is still missing.",
    mut_arg("channel", |arg| arg.help_heading("Terrain").help("Fetch just what this channel's neighbours need")),
    mut_arg("frequency", |arg| arg.help_heading("Terrain"))
)]
pub(super) struct Fetch {
    /// One or more kinds of data. All but terrain and blocks come for the whole nation
    #[arg(value_enum, required = true)]
    what: Vec<What>,
    /// Take a file saved from a browser, or a folder of such files, instead of downloading; may repeat
    #[arg(long, value_name = "PATH")]
    from: Vec<PathBuf>,
    /// Where patterns come from
    #[arg(long, value_enum, default_value = "both")]
    source: Source,
    /// Replace earlier data even with much less, and fetch tiles or blocks that are kept already
    #[arg(long)]
    force: bool,
    /// Another address for every server, or for one of fcc, lms, uls, usgs, tiles and census; may repeat
    #[arg(long, value_name = "[NAME=]URL", env = "FMCONTOUR_BASE_URL", hide_env_values = true, value_delimiter = ',', value_parser = values::base_url)]
    base_url: Vec<Base>,
    /// Give up on a server that is silent for this long
    #[arg(long, value_name = "SECONDS", default_value_t = crate::fetch::TIMEOUT_SECONDS, value_parser = clap::value_parser!(u32).range(1..))]
    timeout: u32,
    /// Try again this many times where that can help
    #[arg(long, value_name = "N", default_value_t = crate::fetch::RETRIES)]
    retries: u32,
    #[command(flatten)]
    cache: CacheFolder,
    #[command(flatten)]
    place: Place,
    /// Fetch just the terrain or blocks that checking this proposal needs
    #[arg(long, value_name = "FILE", help_heading = "Terrain and blocks")]
    proposal: Option<PathBuf>,
    /// Fetch this tile, named by its south-west corner such as N40W077; may repeat
    #[arg(long, value_name = "NAME", value_delimiter = ',', help_heading = "Terrain and blocks")]
    tile: Vec<Tile>,
    /// Find the neighbours in this file [default: the fetched stations]
    #[arg(long, value_name = "FILE", help_heading = "Terrain and blocks")]
    stations: Vec<PathBuf>,
    /// List the tiles and their size, and download nothing
    #[arg(long, help_heading = "Terrain and blocks")]
    dry_run: bool,
    /// Do not ask before a large download
    #[arg(long, short, help_heading = "Terrain and blocks")]
    yes: bool,
    #[command(flatten)]
    tuning: Tuning,
}

impl Fetch {
    pub(super) fn run(self) -> Result<()> {
        let (kinds, purpose) = (BTreeSet::from_iter(self.what.iter().copied()), self.purpose()?);
        self.check_flags(&kinds, &purpose)?;
        let cache = self.cache.require()?;
        if self.dry_run {
            return self.list_tiles(&cache, &purpose);
        }
        let _lock = cache.lock()?;
        let timeout = Duration::from_secs(self.timeout.into());
        let settings = Settings { bases: self.base_url.clone(), timeout, retries: self.retries, force: self.force };
        let client = Client::new(&cache, settings, console::progress_bar("{bytes} of {total_bytes}"), &say);
        let mut summary = Summary::new(&cache);
        for kind in kinds {
            self.fetch(kind, &client, &purpose, &mut summary);
        }
        say(&summary.to_string());
        summary.verdict()
    }

    fn purpose(&self) -> Result<Purpose> {
        // A site alone needs no radius here.
        let site = self.place.near.filter(|_| self.place.radius.is_none());
        let region = if site.is_some() { None } else { self.place.region()? };
        let proposals = self.proposal.as_deref().map(|path| Reading::default().proposals(path)).transpose()?;
        Ok(Purpose {
            proposals: proposals.unwrap_or_default().0,
            points: region.iter().flat_map(Region::probes).chain(site).collect(),
            region,
            channel: self.tuning.channel(),
        })
    }

    fn check_flags(&self, kinds: &BTreeSet<What>, purpose: &Purpose) -> Result<()> {
        let (several, by_hand) = (kinds.len() > 1, !self.from.is_empty());
        let fault = if several && by_hand {
            "--from takes one kind of data. Run a command for each"
        } else if self.dry_run && (several || by_hand || !kinds.contains(&What::Terrain)) {
            "--dry-run is for terrain downloads alone. Run a command for those"
        } else if kinds.contains(&What::Population) && self.from.len() > 1 {
            "this data is one file. Give --from once"
        } else if kinds.contains(&What::Terrain) && purpose.is_empty() && self.tile.is_empty() && !by_hand {
            "terrain is fetched for a place. Give --near LAT,LON, --proposal FILE, --state, --bbox, --region or --tile"
        } else if kinds.contains(&What::Blocks) && purpose.is_empty() && !by_hand {
            "blocks are fetched for a place. Give --near LAT,LON, --proposal FILE, --state, --bbox or --region"
        } else {
            return Ok(());
        };
        Err(Error::Invalid(fault.to_owned()))
    }

    fn fetch(&self, kind: What, client: &Client<'_>, purpose: &Purpose, summary: &mut Summary<'_>) {
        match kind {
            What::Stations => {
                let records = stations::fetch(client, &self.from, summary);
                console::warn(records.and_then(|records| absent_states(&records, purpose)));
            }
            What::Am => am::fetch(client, &self.from, summary),
            What::Patterns => patterns::fetch(client, self.source, &self.from, summary),
            What::Population => population::fetch(client, self.from.first().map(PathBuf::as_path), summary),
            What::Blocks if self.from.is_empty() => {
                blocks::download(client, purpose, |states| self.takes_blocks(states), summary);
            }
            What::Blocks => blocks::import(client, &self.from, summary),
            What::Places => places::fetch(client, &self.from, summary),
            What::Towers => towers::fetch(client, &self.from, summary),
            What::Terrain => {
                terrain::import(client, &self.from, summary);
                let mut tiles = Tiles::new(client.cache, self.force);
                let outcome = self.download_tiles(client, purpose, &mut tiles);
                tiles.report(outcome, summary);
            }
        }
    }

    fn download_tiles(&self, client: &Client<'_>, purpose: &Purpose, tiles: &mut Tiles<'_>) -> Result<()> {
        // Which neighbours a proposal meets depends on its own heights, so its own tiles come first.
        self.download(client, purpose.proposals_tiles(), tiles)?;
        self.download(client, self.tiles_for(client.cache, purpose)?, tiles)
    }

    fn tiles_for(&self, cache: &Cache, purpose: &Purpose) -> Result<BTreeSet<Tile>> {
        let study = if purpose.is_empty() { None } else { cache.study(&self.stations)? };
        if study.is_none() && !purpose.is_empty() {
            console::warn(["There are no stations yet, so the neighbours' terrain is left \
                out. Run `fmcontour fetch stations`, and then this again."]);
        }
        Ok(purpose.tiles(study.as_ref())?.into_iter().chain(self.tile.iter().copied()).collect())
    }

    fn download(&self, client: &Client<'_>, needed: BTreeSet<Tile>, tiles: &mut Tiles<'_>) -> Result<()> {
        let wanted = announced(needed, tiles);
        if !self.takes(wanted.len() * TILE_MB) {
            return Err(Error::Invalid("you declined it. --proposal or --channel needs fewer tiles".to_owned()));
        }
        tiles.download(client, &wanted);
        Ok(())
    }

    fn takes_blocks(&self, states: &[&str]) -> bool {
        say(&format!("Census blocks needed: {}. Up to {} MB each to download.", states.join(", "), blocks::STATE_MB));
        self.takes(states.len() * blocks::STATE_MB)
    }

    /// Whether to go on with a download of that size.
    fn takes(&self, megabytes: usize) -> bool {
        megabytes <= LARGE_MB || self.yes || !std::io::stdin().is_terminal() || user_agrees()
    }

    fn list_tiles(&self, cache: &Cache, purpose: &Purpose) -> Result<()> {
        let wanted = announced(self.tiles_for(cache, purpose)?, &mut Tiles::new(cache, self.force));
        console::print(|out| wanted.iter().try_for_each(|tile| writeln!(out, "{tile}")))
    }
}

/// The tiles that are still to download, whose size the user is told.
fn announced(needed: BTreeSet<Tile>, tiles: &mut Tiles<'_>) -> Vec<Tile> {
    let wanted = tiles.need(&needed);
    if !needed.is_empty() {
        say(&format!(
            "{} needed, {} of them kept already. About {} MB to download.",
            counted(needed.len(), "terrain tile"),
            tiles.kept(),
            wanted.len() * TILE_MB
        ));
    }
    wanted
}

fn user_agrees() -> bool {
    say("Go on? [y/N]");
    let answer = std::io::stdin().lines().next().and_then(Result::ok).unwrap_or_default();
    answer.trim().to_lowercase().starts_with('y')
}

/// A warning that the new list lacks states that could matter.
fn absent_states(records: &Records, purpose: &Purpose) -> Option<String> {
    let absent = |point: Position| {
        atlas::states_within(point, REACH_KM, |state| {
            records.coverage.cuts().is_some_and(|cuts| cuts.lacks_region(state))
        })
    };
    let states = Vec::from_iter(BTreeSet::from_iter(purpose.sites().flat_map(absent))).join(", ");
    (!states.is_empty()).then(|| {
        format!(
            "The list has no record in {states}, within reach of your area, so it \
             is not the whole nation's. Studies there may be unresolved."
        )
    })
}
