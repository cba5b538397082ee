//! A fetch that the page starts, watches and may cancel. There is one at a time, and it outlasts a reload of the page.

use std::collections::BTreeSet;
use std::path::PathBuf;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Mutex};
use std::time::Duration;

use axum::body::Body;
use axum::extract::State;
use axum::http::StatusCode;
use indicatif::ProgressBar;
use serde::{Deserialize, Serialize};
use serde_json::{Value, json};

use super::needs::{self, Kind, Wish};
use super::reply::{self, Refusal, Reply};
use super::session::{Session, locked};
use super::uploads::{Upload, Uploads};
use super::work;
use crate::advice;
use crate::cache::Cache;
use crate::error::Result;
use crate::fetch::terrain::Tiles;
use crate::fetch::{self, Client, Purpose, Summary, patterns, population, stations, terrain};
use crate::terrain::Tile;

const SILENCE: Duration = Duration::from_secs(fetch::TIMEOUT_SECONDS as u64);

#[derive(Deserialize)]
struct Order {
    kinds: BTreeSet<Kind>,
    /// Whether to take the uploaded files, and download nothing.
    #[serde(default)]
    dropped: bool,
    #[serde(flatten)]
    wish: Wish,
}

#[derive(Default, Serialize)]
struct Standing {
    running: bool,
    /// What is being fetched. `None` while the data is loaded afterwards.
    kind: Option<Kind>,
    /// The terrain tile under way, and how many there are.
    tile: Option<[usize; 2]>,
    /// The last thing that there was to say.
    said: String,
    outcomes: Vec<Value>,
    /// Why it stopped short.
    failure: Option<String>,
}

struct Fetch {
    standing: Mutex<Standing>,
    bytes: ProgressBar,
    cancelled: Arc<AtomicBool>,
}

pub(super) struct Fetches {
    uploads: Arc<Uploads>,
    latest: Mutex<Option<Arc<Fetch>>>,
}

type Shared = State<(Arc<Session>, Arc<Fetches>)>;

impl Fetches {
    pub(super) fn new(uploads: Arc<Uploads>) -> Self {
        Self { uploads, latest: Mutex::default() }
    }

    fn progress(&self) -> Reply {
        let Some(fetch) = locked(&self.latest).clone() else { return reply::json(&Standing::default()) };
        let mut progress = json!(*locked(&fetch.standing));
        progress["cancelled"] = fetch.is_cancelled().into();
        progress["file"] = (!fetch.bytes.is_finished())
            .then(|| json!({ "name": fetch.bytes.message(), "bytes": fetch.bytes.position(), "of": fetch.bytes.length() }))
            .into();
        reply::json(&progress)
    }
}

impl Fetch {
    fn is_cancelled(&self) -> bool {
        self.cancelled.load(Ordering::Relaxed)
    }

    fn run(&self, session: &Session, cache: &Cache, order: &Order, files: &[PathBuf]) -> Result<()> {
        let _lock = cache.lock()?;
        let say = |text: &str| locked(&self.standing).said = text.to_owned();
        let bases = session.settings.bases.clone();
        let settings = fetch::Settings { bases, timeout: SILENCE, retries: fetch::RETRIES, force: false };
        let client = Client::new(cache, settings, self.bytes.clone(), &say).until(self.cancelled.clone());
        for &kind in order.kinds.iter().take_while(|_| !self.is_cancelled()) {
            locked(&self.standing).kind = Some(kind);
            let mut summary = Summary::new(cache);
            match kind {
                Kind::Stations => drop(stations::fetch(&client, files, &mut summary)),
                Kind::Patterns => patterns::fetch(&client, patterns::Source::Both, files, &mut summary),
                Kind::Population => population::fetch(&client, files.first().map(PathBuf::as_path), &mut summary),
                Kind::Terrain if order.dropped => terrain::import(&client, files, &mut summary),
                Kind::Terrain => {
                    let mut tiles = Tiles::new(cache, false);
                    let outcome = self.terrain(session, &client, &order.wish, &mut tiles);
                    tiles.report(outcome, &mut summary);
                }
            }
            // What a cancelled fetch missed is no fault of a server's.
            let told = summary.outcomes().filter(|outcome| outcome.stored || !self.is_cancelled());
            let outcomes: Vec<Value> = told.map(|outcome| json!({ "kind": kind, "outcome": outcome })).collect();
            locked(&self.standing).outcomes.extend(outcomes);
        }
        Ok(())
    }

    fn terrain(&self, session: &Session, client: &Client<'_>, wish: &Wish, tiles: &mut Tiles<'_>) -> Result<()> {
        let mut download = |needed: BTreeSet<Tile>| {
            let wanted = tiles.need(&needed);
            for (place, tile) in wanted.iter().enumerate().take_while(|_| !self.is_cancelled()) {
                locked(&self.standing).tile = Some([place + 1, wanted.len()]);
                tiles.download(client, &[*tile]);
            }
        };
        // Which neighbours a proposal meets depends on its own heights, so its own tiles come first.
        download(Purpose { proposals: Vec::from_iter(wish.proposal()?), ..Purpose::default() }.proposals_tiles());
        download(wish.tiles(session, client.cache)?);
        Ok(())
    }

    /// Fetches, and then loads whatever the cache has come to hold. The sample stays until there are other stations.
    fn run_and_load(&self, session: &Session, cache: &Cache, order: &Order, uploads: &[Upload]) -> Result<()> {
        self.run(session, cache, order, &uploads.iter().map(|upload| upload.path.clone()).collect::<Vec<_>>())?;
        locked(&self.standing).kind = None;
        let has_stations = cache.get(crate::cache::Kept::Stations).is_some() || !session.settings.stations.is_empty();
        if has_stations { session.load(false) } else { Ok(()) }
    }
}

pub(super) async fn start(State((session, fetches)): Shared, body: Body) -> Reply {
    let (order, cache): (Order, _) = (work::parsed(&work::read(body).await?)?, needs::cache(&session)?.clone());
    let mut latest = locked(&fetches.latest);
    if latest.as_ref().is_some_and(|fetch| locked(&fetch.standing).running) {
        return Err(Refusal::new(StatusCode::CONFLICT, "a fetch is under way. Wait for it, or cancel it"));
    }
    let uploads = if order.dropped { fetches.uploads.take() } else { Vec::new() };
    let most_files = if order.kinds.contains(&Kind::Population) { 1 } else { usize::MAX };
    if order.dropped && (order.kinds.len() != 1 || !(1..=most_files).contains(&uploads.len())) {
        return Err(Refusal::unanswerable(
            "dropped files are of one kind, and population is one file. Drop them again",
        ));
    }
    let standing = Mutex::new(Standing { running: true, kind: order.kinds.first().copied(), ..Standing::default() });
    let fetch = Arc::new(Fetch { standing, bytes: ProgressBar::hidden(), cancelled: Arc::default() });
    fetch.bytes.finish();
    *latest = Some(fetch.clone());
    drop(latest);
    let running = fetch.clone();
    let done = tokio::task::spawn_blocking(move || running.run_and_load(&session, &cache, &order, &uploads));
    tokio::spawn(async move {
        let failure = match done.await {
            Ok(outcome) => outcome.err().map(|error| advice::for_program(&error)),
            Err(_) => Some("fmcontour failed during this fetch. Please report it".to_owned()),
        };
        let mut standing = locked(&fetch.standing);
        (standing.running, standing.failure) = (false, failure);
    });
    fetches.progress()
}

pub(super) async fn progress(State((_, fetches)): Shared) -> Reply {
    fetches.progress()
}

pub(super) async fn cancel(State((_, fetches)): Shared) -> Reply {
    if let Some(fetch) = locked(&fetches.latest).as_ref().filter(|fetch| locked(&fetch.standing).running) {
        fetch.cancelled.store(true, Ordering::Relaxed);
    }
    fetches.progress()
}
