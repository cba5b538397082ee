//! Which places the cache can study at filing grade, and the command that brings that nearer.

use std::collections::BTreeSet;
use std::fmt;

use serde::Serialize;

use super::holdings::{HeldTiles, Holding, holdings, names};
use super::summary::{NAME_WIDTH, TV};
use super::tiles::{Purpose, tiles_around};
use crate::advice;
use crate::atlas::{self, layers::PLACES};
use crate::cache::{Cache, Kept};
use crate::error::{Error, Result};
use crate::geodesy::Position;
use crate::input::{STALE_DAYS, age_days};
use crate::output::text::folded;
use crate::station::RESERVED_CHANNELS;
use crate::study::Study;
use crate::terrain::FILING_POSTS_ARC_SECONDS;
use crate::terrain::Tile;
use crate::units::counted;

/// Unasked, this many places are listed.
const MOST_PLACES: usize = 10;

/// A place to ask about.
pub(crate) struct Question {
    pub(crate) name: String,
    pub(crate) purpose: Purpose,
    /// The flags that name it to `fetch`.
    pub(crate) flags: String,
    /// The arguments of a command that studies it.
    pub(crate) study: String,
}

impl Question {
    pub(crate) fn of_site(name: String, site: Position, channel: Option<u16>) -> Self {
        let (latitude, longitude) = (format!("{:.4}", site.latitude), format!("{:.4}", site.longitude));
        let at = format!("--lat {latitude} --lon {longitude} --agl HEIGHT");
        let tuned = channel.map(|channel| format!(" --channel {channel}")).unwrap_or_default();
        Self {
            name,
            purpose: Purpose { points: vec![site], channel, ..Purpose::default() },
            flags: format!("--near {latitude},{longitude}{tuned}"),
            study: if channel.is_some() { format!("check {at}{tuned} --erp POWER") } else { format!("channels {at}") },
        }
    }
}

/// Something that stands between the cache and a filing.
#[derive(Serialize)]
struct Lack {
    /// The kind of data to fetch.
    kind: &'static str,
    message: String,
}

#[derive(Serialize)]
struct Place {
    name: String,
    /// `filing` if the cache has all that a study there needs, and else `screening`.
    grade: &'static str,
    /// Of a site whose channel is not chosen: the reserved channels that have that grade already.
    filing_channels: Vec<u16>,
    #[serde(serialize_with = "names")]
    missing_tiles: Vec<Tile>,
    #[serde(serialize_with = "names")]
    coarse_tiles: Vec<Tile>,
    /// What the station lists lack around it.
    gaps: Vec<String>,
    /// The states in reach whose census blocks it lacks. They matter only to a result that rests on a count.
    missing_blocks: Vec<&'static str>,
}

impl Place {
    fn has_its_data(&self) -> bool {
        self.missing_tiles.is_empty() && self.coarse_tiles.is_empty() && self.gaps.is_empty()
    }
}

#[derive(Serialize)]
pub(crate) struct Status {
    cache: String,
    holdings: Vec<Holding>,
    /// Whether both lists of stations came from the server in one run, for the whole nation.
    whole_lists: bool,
    tiles: HeldTiles,
    /// These keep every place from filing grade.
    lacks: Vec<Lack>,
    places: Vec<Place>,
    next: String,
}

impl Status {
    /// With no question, it asks about the largest towns that have fine terrain.
    pub(crate) fn of(cache: &Cache, question: Option<Question>) -> Result<Self> {
        let tiles = HeldTiles::of(cache);
        let holdings = holdings(cache, &tiles);
        let mut lacks = lacks(cache, &holdings);
        let study = cache.study(&[]).map_err(|error| lacks.push(unreadable(cache, &error))).ok().flatten();
        let questions = question.map_or_else(|| towns(&tiles), |question| vec![question]);
        let root = cache.root().display().to_string();
        let mut status = Self {
            cache: root,
            holdings,
            whole_lists: cache.has_whole_lists(),
            tiles,
            lacks,
            places: Vec::new(),
            next: String::new(),
        };
        status.places = questions.iter().map(|asked| status.answer(asked, study.as_ref())).collect::<Result<_>>()?;
        for (place, asked) in status.places.iter_mut().zip(&questions) {
            place.missing_blocks = cache.missing_blocks(&asked.purpose);
        }
        status.next = cache.command(&status.next_arguments(&questions));
        Ok(status)
    }

    fn answer(&self, question: &Question, study: Option<&Study>) -> Result<Place> {
        let Question { name, purpose, .. } = question;
        let mut place = self.place(name, purpose, study)?;
        let is_open_site = purpose.proposals.is_empty() && purpose.region.is_none() && purpose.channel.is_none();
        for channel in RESERVED_CHANNELS.filter(|_| is_open_site && self.lacks.is_empty()) {
            let tuned = Purpose { points: purpose.points.clone(), channel: Some(channel), ..Purpose::default() };
            if place.has_its_data() || self.place(name, &tuned, study)?.has_its_data() {
                place.filing_channels.push(channel);
            }
        }
        if place.has_its_data() && self.lacks.is_empty() {
            place.grade = "filing";
        }
        Ok(place)
    }

    fn place(&self, name: &str, purpose: &Purpose, study: Option<&Study>) -> Result<Place> {
        let wanting = purpose.tiles(study)?.into_iter().filter(|tile| !self.tiles.fine.contains(tile));
        let (coarse_tiles, missing_tiles) = wanting.partition(|tile| self.tiles.coarse.contains(tile));
        let gaps = study.map(|study| study.list_gaps(&purpose.proposals, &purpose.points, purpose.channel));
        let gaps = gaps.transpose()?.unwrap_or_default();
        Ok(Place {
            name: name.to_owned(),
            grade: "screening",
            filing_channels: Vec::new(),
            missing_tiles,
            coarse_tiles,
            gaps,
            missing_blocks: Vec::new(),
        })
    }

    /// For the first place that is ready, or else the first place.
    fn next_arguments(&self, questions: &[Question]) -> String {
        let listed = |tiles: &[Tile]| Vec::from_iter(tiles.iter().map(Tile::to_string)).join(",");
        if !self.tiles.faulty.is_empty() {
            return format!("fetch terrain --tile {}", listed(&self.tiles.faulty));
        }
        let mut kinds: Vec<&str> = self.lacks.iter().map(|lack| lack.kind).collect();
        let Some((place, question)) = self.places.iter().zip(questions).min_by_key(|each| !each.0.has_its_data())
        else {
            kinds.push("terrain");
            return format!("fetch {} --near \"TOWN, STATE\"", each_once(kinds));
        };
        kinds.extend((!place.gaps.is_empty()).then_some("stations"));
        if !place.missing_tiles.is_empty() {
            kinds.push("terrain");
            format!("fetch {} {}", each_once(kinds), question.flags)
        } else if !kinds.is_empty() {
            format!("fetch {}", each_once(kinds))
        } else if !place.coarse_tiles.is_empty() {
            format!("fetch terrain --force --tile {}", listed(&place.coarse_tiles))
        } else {
            question.study.clone()
        }
    }
}

fn each_once(mut kinds: Vec<&str>) -> String {
    let mut seen = BTreeSet::new();
    kinds.retain(|kind| seen.insert(*kind));
    kinds.join(" ")
}

fn lacks(cache: &Cache, holdings: &[Holding]) -> Vec<Lack> {
    let mut lacks = Vec::new();
    let mut lack = |kind, message: &str| lacks.push(Lack { kind, message: message.to_owned() });
    match cache.get(Kept::Stations).map(|path| age_days(&path).unwrap_or_default()) {
        None => lack("stations", "There are no FM stations."),
        Some(days) if days > STALE_DAYS => {
            lack("stations", &format!("The stations are {days} days old, and a filing allows {STALE_DAYS}."));
        }
        Some(_) => {}
    }
    if holdings.iter().any(|holding| holding.name == TV && holding.holds.is_none()) {
        lack("stations", "There are no TV channel 6 stations.");
    }
    if cache.get(Kept::Patterns).or(cache.get(Kept::Contours)).is_none() {
        lack("patterns", "There are no antenna patterns.");
    }
    lacks
}

/// A file of the cache that stops every study.
fn unreadable(cache: &Cache, error: &Error) -> Lack {
    let blames = |kept| matches!(error, Error::File { path, .. } if path.starts_with(cache.path(kept)));
    let kinds = [(Kept::Stations, "stations"), (Kept::Terrain, "terrain")];
    let kind = kinds.into_iter().find(|kind| blames(kind.0)).map_or("patterns", |kind| kind.1);
    Lack { kind, message: format!("{}.", advice::for_program(error)) }
}

/// A place in each fine tile: its largest town whose radials stay on fine terrain, or else its centre.
fn towns(tiles: &HeldTiles) -> Vec<Question> {
    let mut open = BTreeSet::from_iter(tiles.fine.iter().copied());
    let towns = PLACES.iter().map(|town| (Some(town.name), Position::from_coord(town.paths[0][0])));
    let centres = tiles.fine.iter().map(|tile| (None, tile.centre()));
    let mut questions = Vec::new();
    for (town, site) in towns.chain(centres) {
        let tile = Tile::at(site);
        let usable = || tiles_around(&[site], 0.0).iter().all(|tile| tiles.fine.contains(tile));
        if questions.len() < MOST_PLACES && open.contains(&tile) && usable() {
            let town = town.zip(atlas::region_at(site)).map(|(town, state)| format!("{town}, {state}"));
            questions.push(Question::of_site(town.unwrap_or_else(|| format!("The middle of {tile}")), site, None));
            open.remove(&tile);
        }
    }
    questions
}

impl fmt::Display for Status {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        writeln!(f, "The cache in {}", self.cache)?;
        for Holding { name, holds, date, age_days } in &self.holdings {
            let age = date.as_ref().zip(*age_days).map(|(date, days)| match days {
                0 => format!(", of {date}"),
                _ => format!(", of {date}: {} old", counted(days as usize, "day")),
            });
            writeln!(f, "  {name:NAME_WIDTH$}{}{}", holds.as_deref().unwrap_or("none"), age.unwrap_or_default())?;
        }
        if !self.lacks.is_empty() {
            writeln!(f, "\nNo place can be studied at filing grade")?;
            self.lacks.iter().try_for_each(|lack| writeln!(f, "{}", folded("  ", &lack.message)))?;
        }
        if self.places.is_empty() {
            writeln!(f, "\nNo place has terrain with posts at most {FILING_POSTS_ARC_SECONDS} arc-seconds apart.")?;
        } else {
            writeln!(f, "\nPlaces")?;
            self.places.iter().try_for_each(|place| writeln!(f, "{place}"))?;
        }
        if let [only] = &self.places[..] {
            only.gaps.iter().try_for_each(|gap| writeln!(f, "{}", folded("  ", gap)))?;
            if !only.missing_blocks.is_empty() {
                let states = only.missing_blocks.join(", ");
                let note = format!("A result that rests on a count of people needs `fetch blocks`, for {states}.");
                writeln!(f, "{}", folded("  ", &note))?;
            }
        }
        if self.places.len() == MOST_PLACES {
            writeln!(f, "  Ask about any other with --near, --state or --proposal.")?;
        }
        writeln!(f, "\nNext: {}", self.next)
    }
}

impl fmt::Display for Place {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut words = vec![match &self.filing_channels[..] {
            _ if self.grade == "filing" => "Filing grade.".to_owned(),
            [] => "Screening only.".to_owned(),
            channels => {
                let channels = Vec::from_iter(channels.iter().map(u16::to_string)).join(", ");
                format!("Filing grade on channel {channels}. On the others, screening only.")
            }
        }];
        for (tiles, fault) in [(&self.missing_tiles, "missing"), (&self.coarse_tiles, "too coarse")] {
            words.extend((!tiles.is_empty()).then(|| format!("{} {fault}.", counted(tiles.len(), "terrain tile"))));
        }
        words.extend((!self.gaps.is_empty()).then(|| "The station lists have gaps.".to_owned()));
        write!(f, "{}", folded(&format!("  {:NAME_WIDTH$}", format!("{} ", self.name)), &words.join(" ")))
    }
}
