//! The page's files, which are built in. Their addresses follow the source's folders, so that imports read the same in both.

use std::sync::Arc;

use axum::Router;
use axum::routing::get;

use super::reply::typed;
use super::session::Session;
use crate::output::map::script;

const SCRIPT: &str = "text/javascript; charset=utf-8";
const STYLE: &str = "text/css; charset=utf-8";

macro_rules! modules {
    ($($name:literal),*) => { &[$(($name, include_str!(concat!("page/", $name)))),*] };
}

const MODULES: &[(&str, &str)] = modules![
    "antenna.js",
    "api.js",
    "channels.js",
    "data.js",
    "draft.js",
    "findings.js",
    "fits.js",
    "form.js",
    "ground.js",
    "main.js",
    "profile.js",
    "search.js",
    "site.js",
    "take.js",
    "types.js",
    "verdict.js"
];

pub(super) fn routes() -> Router<Arc<Session>> {
    let in_folder = |folder: &'static str, modules: &'static [(&str, &str)]| {
        modules.iter().map(move |(name, text)| (format!("{folder}/{name}"), SCRIPT, *text))
    };
    let others = [
        ("/", "text/html; charset=utf-8", include_str!("page/index.html")),
        ("/server/page/style.css", STYLE, include_str!("page/style.css")),
        ("/output/map/script/map.css", STYLE, script::STYLE),
    ];
    let files = in_folder("/server/page", MODULES)
        .chain(in_folder("/output/map/script", script::MODULES))
        .chain(others.map(|(path, kind, text)| (path.to_owned(), kind, text)));
    files.fold(Router::new(), |router, (path, kind, text)| router.route(&path, get(async move || typed(kind, text))))
}
