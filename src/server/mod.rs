//! The workbench: a page in the user's browser, and the requests that it makes. `docs/workbench.md` is its manual.

mod assets;
mod command;
mod downloads;
mod fetching;
mod ground;
mod guard;
mod needs;
mod repeats;
mod reply;
mod search;
mod session;
mod studies;
mod uploads;
mod work;

use std::net::{Ipv4Addr, SocketAddr, TcpListener};
use std::sync::Arc;

use axum::Router;
use axum::http::StatusCode;
use axum::routing::{get, post};

use reply::Refusal;
use session::Session;
pub(crate) use session::Settings;
use work::{answered, strictly_answered};

use crate::error::{Error, Result};

/// A workbench that has its data and its port, and does not yet answer.
pub(crate) struct Workbench {
    listener: TcpListener,
    address: SocketAddr,
    session: Arc<Session>,
}

impl Workbench {
    /// Port 0 is any that is free.
    pub(crate) fn listen(port: u16) -> std::io::Result<TcpListener> {
        TcpListener::bind((Ipv4Addr::LOCALHOST, port))
    }

    pub(crate) fn new(listener: TcpListener, settings: Settings) -> Result<Self> {
        let address = listener.local_addr().map_err(failed)?;
        Ok(Self { listener, address, session: Arc::new(Session::new(settings)?) })
    }

    pub(crate) fn url(&self) -> String {
        format!("http://{}/", self.address)
    }

    /// Answers until the program is stopped. One thread serves, as all the work is done on others.
    pub(crate) fn run(self) -> Result<()> {
        let guard = guard::Guard::new(self.address.port(), &self.session.settings.tile_server)?;
        let router = routes(self.session).layer(axum::middleware::from_fn_with_state(Arc::new(guard), guard::admit));
        let serve = || {
            self.listener.set_nonblocking(true)?;
            let runtime = tokio::runtime::Builder::new_current_thread().enable_all().build()?;
            runtime.block_on(async { axum::serve(tokio::net::TcpListener::from_std(self.listener)?, router).await })
        };
        serve().map_err(failed)
    }
}

fn failed(cause: std::io::Error) -> Error {
    Error::Invalid(format!("the workbench could not serve: {cause}. Start it again"))
}

fn routes(session: Arc<Session>) -> Router {
    let uploads = Arc::new(uploads::Uploads::default());
    let fetches = Arc::new(fetching::Fetches::new(uploads.clone()));
    let fetching = Router::new()
        .route("/api/fetch", post(fetching::start).get(fetching::progress).delete(fetching::cancel))
        .with_state((session.clone(), fetches));
    let uploading =
        Router::new().route("/api/upload", post(uploads::receive).delete(uploads::discard)).with_state(uploads);
    assets::routes()
        .route("/api/check", strictly_answered(studies::check))
        .route("/api/data", get(session::describe).merge(answered(work::choose_data)))
        .route("/api/view", answered(studies::view))
        .route("/api/channels", answered(studies::channels))
        .route("/api/power", answered(studies::most_power))
        .route("/api/design", answered(studies::design))
        .route("/api/heat", answered(studies::heat))
        .route("/api/profile", answered(studies::profile))
        .route("/api/base", answered(ground::base_map))
        .route("/api/relief", answered(ground::relief))
        .route("/api/search", answered(search::search))
        .route("/api/station", answered(search::station))
        .route("/api/needs", answered(needs::list))
        .route("/api/exhibit", answered(downloads::exhibit))
        .route("/api/bundle", answered(downloads::bundle))
        .route("/api/proposal", answered(downloads::proposal))
        .with_state(session)
        .merge(fetching)
        .merge(uploading)
        .fallback(async || Refusal::new(StatusCode::NOT_FOUND, "there is no such page. The workbench is at /"))
        .method_not_allowed_fallback(async || {
            Refusal::new(StatusCode::METHOD_NOT_ALLOWED, "this address does not take that method. Studies take POST")
        })
}
