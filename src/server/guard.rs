//! Who may ask, and what a reply may do in the browser.

use std::sync::Arc;

use axum::extract::{Request, State};
use axum::http::{HeaderMap, HeaderValue, StatusCode, Uri, header};
use axum::middleware::Next;
use axum::response::{IntoResponse, Response};

use super::reply::Refusal;
use crate::error::{Error, Result, quoted};

/// A browser leaves this port out of an address.
const HTTP_PORT: u16 = 80;

pub(super) struct Guard {
    /// The names under which this server is reached.
    hosts: Vec<String>,
    policy: HeaderValue,
}

impl Guard {
    pub(super) fn new(port: u16, tile_server: &str) -> Result<Self> {
        let names = ["127.0.0.1", "localhost"];
        let mut hosts = names.map(|name| format!("{name}:{port}")).to_vec();
        hosts.extend(names.iter().filter(|_| port == HTTP_PORT).map(|name| (*name).to_owned()));
        let policy = policy(tile_server).ok_or_else(|| {
            Error::Invalid(format!("{} is not a web address. Write one such as https://HOST", quoted(tile_server)))
        })?;
        Ok(Self { hosts, policy })
    }

    /// Another site's page can send requests here, and can give its own name this address. These headers betray both.
    fn is_own(&self, headers: &HeaderMap) -> bool {
        let names_us = |value: &HeaderValue, scheme: &str| {
            let host = value.to_str().ok().and_then(|text| text.strip_prefix(scheme));
            host.is_some_and(|host| self.hosts.iter().any(|own| own.eq_ignore_ascii_case(host)))
        };
        headers.contains_key(header::HOST)
            && headers.get_all(header::HOST).iter().all(|host| names_us(host, ""))
            && headers.get_all(header::ORIGIN).iter().all(|origin| names_us(origin, "http://"))
    }
}

/// The page runs only its own scripts, and loads nothing from elsewhere but the tiles that a user chooses.
fn policy(tile_server: &str) -> Option<HeaderValue> {
    let tiles: Uri = tile_server.parse().ok()?;
    let (scheme, authority) = (tiles.scheme()?, tiles.authority()?);
    HeaderValue::try_from(format!(
        "default-src 'none'; script-src 'self'; style-src 'self'; connect-src 'self'; \
         img-src 'self' data: {scheme}://{authority}; base-uri 'none'; form-action 'none'; frame-ancestors 'none'"
    ))
    .ok()
}

pub(super) async fn admit(State(guard): State<Arc<Guard>>, request: Request, next: Next) -> Response {
    let mut response = if guard.is_own(request.headers()) {
        next.run(request).await
    } else {
        let message = format!("the workbench answers only its own page. Open http://{}/", guard.hosts[0]);
        Refusal::new(StatusCode::FORBIDDEN, message).into_response()
    };
    let headers = response.headers_mut();
    headers.insert(header::CONTENT_SECURITY_POLICY, guard.policy.clone());
    headers.insert(header::X_CONTENT_TYPE_OPTIONS, HeaderValue::from_static("nosniff"));
    headers.insert(header::CACHE_CONTROL, HeaderValue::from_static("no-store"));
    headers.insert("cross-origin-resource-policy", HeaderValue::from_static("same-origin"));
    response
}
