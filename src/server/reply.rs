//! What a request gets: an answer, or a refusal that says why.

use axum::http::{StatusCode, header};
use axum::response::{IntoResponse, Response};
use serde::Serialize;
use serde_json::json;

use crate::advice;
use crate::error::Error;

pub(super) type Reply = Result<Response, Refusal>;

pub(super) const JSON: &str = "application/json";

#[derive(Debug)]
pub(super) struct Refusal {
    pub(super) status: StatusCode,
    message: String,
    /// Whether fetching terrain would cure it.
    lacks_terrain: bool,
}

impl Refusal {
    pub(super) fn new(status: StatusCode, message: impl Into<String>) -> Self {
        Self { status, message: message.into(), lacks_terrain: false }
    }

    /// The request is well formed, and has no answer.
    pub(super) fn unanswerable(message: impl Into<String>) -> Self {
        Self::new(StatusCode::UNPROCESSABLE_ENTITY, message)
    }

    pub(super) fn body(&self) -> serde_json::Value {
        let mut body = json!({ "error": self.message });
        if self.lacks_terrain {
            body["lacks_terrain"] = true.into();
        }
        body
    }
}

impl From<Error> for Refusal {
    fn from(error: Error) -> Self {
        let message = advice::for_program(&error);
        let lacks_terrain = matches!(error, Error::MissingTerrain { .. }) || message.contains("fetch terrain");
        Self { lacks_terrain, ..Self::unanswerable(message) }
    }
}

impl From<std::io::Error> for Refusal {
    fn from(cause: std::io::Error) -> Self {
        let fault = |cause| Self::new(StatusCode::INTERNAL_SERVER_ERROR, format!("it could not be written: {cause}"));
        cause.downcast::<Error>().map_or_else(fault, Self::from)
    }
}

impl IntoResponse for Refusal {
    fn into_response(self) -> Response {
        (self.status, [(header::CONTENT_TYPE, JSON)], self.body().to_string()).into_response()
    }
}

pub(super) fn typed(content_type: &'static str, body: impl IntoResponse) -> Response {
    ([(header::CONTENT_TYPE, content_type)], body).into_response()
}

pub(super) fn json(value: &impl Serialize) -> Reply {
    Ok(typed(JSON, serde_json::to_vec(value).map_err(std::io::Error::from)?))
}
