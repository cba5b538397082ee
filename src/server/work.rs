//! From a request to work on another thread: within limits, and only for as long as someone waits for it.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use axum::body::{Body, Bytes};
use axum::extract::State;
use axum::http::StatusCode;
use axum::routing::{MethodRouter, post};
use serde::Deserialize;
use serde::de::DeserializeOwned;

use super::repeats::NoRepeats;
use super::reply::{self, Refusal, Reply};
use super::session::Session;
use crate::advice::GIVE_STATIONS;
use crate::error::Error;
use crate::study::Study;

/// A proposal with a pattern and a height on each of 360 radials is 5 kB.
const MOST_BODY_BYTES: usize = 64 << 10;
/// A page asks at most eight things at once.
const MOST_AT_ONCE: usize = 16;

pub(super) struct Job {
    pub(super) session: Arc<Session>,
    body: Bytes,
    abandoned: Arc<AtomicBool>,
}

impl Job {
    pub(super) fn asked<T: DeserializeOwned>(&self) -> Result<T, Refusal> {
        parsed(&self.body)
    }

    /// The loaded study. Its searches stop if this job is abandoned.
    pub(super) fn study(&self) -> Result<Study, Refusal> {
        let nothing = || Error::Invalid(format!("there are no stations to study. {GIVE_STATIONS}"));
        Ok(self.session.loaded().study.ok_or_else(nothing)?.until(self.abandoned.clone()))
    }
}

pub(super) async fn read(body: Body) -> Result<Bytes, Refusal> {
    axum::body::to_bytes(body, MOST_BODY_BYTES).await.map_err(|_| {
        let message = format!("the request is cut short, or over {} kB. Send one proposal", MOST_BODY_BYTES >> 10);
        Refusal::new(StatusCode::PAYLOAD_TOO_LARGE, message)
    })
}

pub(super) fn parsed<T: DeserializeOwned>(body: &[u8]) -> Result<T, Refusal> {
    serde_json::from_slice(body).and_then(|NoRepeats| serde_json::from_slice(body)).map_err(|cause| {
        Refusal::new(StatusCode::BAD_REQUEST, format!("the request cannot be read: {cause}. Send one JSON object"))
    })
}

/// One of the places for work, which is given up when this is dropped.
struct Place(Arc<Session>);

impl Place {
    fn take(session: &Arc<Session>) -> Result<Self, Refusal> {
        let (others, place) = (session.working.fetch_add(1, Ordering::Relaxed), Self(session.clone()));
        if others >= MOST_AT_ONCE {
            let message = format!("the workbench is busy with {MOST_AT_ONCE} other requests. Try again in a moment");
            return Err(Refusal::new(StatusCode::TOO_MANY_REQUESTS, message));
        }
        Ok(place)
    }
}

impl Drop for Place {
    fn drop(&mut self) {
        self.0.working.fetch_sub(1, Ordering::Relaxed);
    }
}

/// A request's future is dropped when its connection closes, and this with it.
struct Waiting(Arc<AtomicBool>);

impl Drop for Waiting {
    fn drop(&mut self) {
        self.0.store(true, Ordering::Relaxed);
    }
}

async fn perform(session: Arc<Session>, body: Bytes, answer: impl FnOnce(&Job) -> Reply + Send + 'static) -> Reply {
    let (place, waiting) = (Place::take(&session)?, Waiting(Arc::default()));
    let job = Job { session, body, abandoned: waiting.0.clone() };
    let done = tokio::task::spawn_blocking(move || {
        let _place = place;
        answer(&job)
    });
    done.await.unwrap_or_else(|_| {
        Err(Refusal::new(StatusCode::INTERNAL_SERVER_ERROR, "fmcontour failed on this request. Please report it"))
    })
}

/// A route for scripts, on which every refusal has its status.
pub(super) fn strictly_answered(answer: fn(&Job) -> Reply) -> MethodRouter<Arc<Session>> {
    post(async move |State(session), body: Body| perform(session, read(body).await?, answer).await)
}

/// A route for the page. Half-typed proposals are its daily fare, so "that cannot be studied" is an answer there, and
/// no error for the browser to log.
pub(super) fn answered(answer: fn(&Job) -> Reply) -> MethodRouter<Arc<Session>> {
    post(async move |State(session), body: Body| match perform(session, read(body).await?, answer).await {
        Err(refusal) if refusal.status == StatusCode::UNPROCESSABLE_ENTITY => reply::json(&refusal.body()),
        reply => reply,
    })
}

pub(super) fn choose_data(job: &Job) -> Reply {
    #[derive(Deserialize)]
    #[serde(deny_unknown_fields)]
    struct Choice {
        sample: bool,
    }
    job.session.load(job.asked::<Choice>()?.sample)?;
    job.session.description()
}

#[cfg(test)]
mod tests {
    use std::sync::mpsc;

    use super::*;
    use crate::server::Settings;
    use crate::{Options, Position, Records, Station};

    fn session() -> Arc<Session> {
        let settings = Settings {
            load: Box::new(|_| Ok(Some(Study::new(Records::sample()?, Options::default())))),
            sample: true,
            data_flags: Vec::new(),
            nad27: false,
            stations: Vec::new(),
            cache: None,
            bases: Vec::new(),
            tile_server: String::new(),
        };
        Arc::new(Session::new(settings).unwrap())
    }

    fn run<T>(future: impl Future<Output = T>) -> T {
        tokio::runtime::Builder::new_current_thread().build().unwrap().block_on(future)
    }

    #[test]
    fn work_beyond_the_limit_is_refused_until_a_place_is_free() {
        let session = session();
        let mut places: Vec<_> = (0..MOST_AT_ONCE).map(|_| Place::take(&session).ok().unwrap()).collect();
        let ask = || run(perform(session.clone(), Bytes::new(), |_| reply::json(&0))).map_err(|refusal| refusal.status);
        assert_eq!(ask().err(), Some(StatusCode::TOO_MANY_REQUESTS));
        places.pop();
        assert!(ask().is_ok() && ask().is_ok());
    }

    #[test]
    fn a_panic_is_one_failed_request() {
        let session = session();
        let failed = run(perform(session.clone(), Bytes::new(), |_| std::panic::resume_unwind(Box::new(()))));
        assert_eq!(failed.unwrap_err().status, StatusCode::INTERNAL_SERVER_ERROR);
        assert_eq!(session.working.load(Ordering::Relaxed), 0);
    }

    #[test]
    fn a_search_stops_once_its_request_is_dropped() {
        let ((go, wait), (tell, outcome)) = (mpsc::channel(), mpsc::channel());
        let search = move |job: &Job| {
            let site = Station { haat_m: Some(90.0), ..Station::new("NEW", 203, Position::wrapped(40.8, -76.2), 0.1) };
            wait.recv().unwrap();
            tell.send(job.study()?.channels(&site).map(drop)).unwrap();
            reply::json(&0)
        };
        run(async {
            let request = tokio::spawn(perform(session(), Bytes::new(), search));
            tokio::task::yield_now().await;
            request.abort();
            assert!(request.await.is_err());
            go.send(()).unwrap();
            assert!(outcome.recv().unwrap().unwrap_err().to_string().contains("abandoned"));
        });
    }
}
