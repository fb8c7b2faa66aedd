//! A request taken apart, and the shape of a refusal.

use std::collections::BTreeMap;

use axum::Json;
use axum::body::Bytes;
use axum::http::{HeaderMap, Method, StatusCode, Uri};
use axum::response::{IntoResponse, Response};
use percent_encoding::percent_decode_str;
use serde_json::{Value, json};
use url::form_urlencoded;

use super::ME;

pub struct Request {
    pub name: &'static str,
    pub path: String,
    /// The ids in the path, or empty.
    pub calendar: String,
    pub event: String,
    pub list: String,
    pub task: String,
    /// The query, or the form.
    fields: BTreeMap<String, String>,
    headers: HeaderMap,
    pub body: Value,
}

impl Request {
    pub fn new(method: &Method, uri: &Uri, headers: HeaderMap, body: Bytes) -> Self {
        let segments: Vec<_> = uri
            .path()
            .trim_start_matches("/calendar/v3")
            .split('/')
            .skip(1)
            .collect();
        let (name, calendar, event) = match (method.as_str(), &segments[..]) {
            ("GET", ["consent"]) => ("consent", "", ""),
            ("POST", ["token"]) => ("token", "", ""),
            ("POST", ["revoke"]) => ("revoke", "", ""),
            ("GET", ["users", "me", "calendarList"]) => ("calendarList.list", "", ""),
            ("POST", ["calendars"]) => ("calendars.insert", "", ""),
            ("PATCH", &["calendars", calendar]) => ("calendars.patch", calendar, ""),
            ("GET", &["calendars", calendar]) => ("calendars.get", calendar, ""),
            ("DELETE", &["calendars", calendar]) => ("calendars.delete", calendar, ""),
            ("POST", &["calendars", calendar, "events", event, "move"]) => {
                ("events.move", calendar, event)
            }
            ("POST", ["freeBusy"]) => ("freebusy.query", "", ""),
            ("GET", &["calendars", calendar, "events"]) => ("events.list", calendar, ""),
            ("POST", &["calendars", calendar, "events"]) => ("events.insert", calendar, ""),
            ("GET", &["calendars", calendar, "events", event]) => ("events.get", calendar, event),
            ("PATCH", &["calendars", calendar, "events", event]) => {
                ("events.patch", calendar, event)
            }
            ("DELETE", &["calendars", calendar, "events", event]) => {
                ("events.delete", calendar, event)
            }
            ("GET", ["tasks", "v1", "users", "@me", "lists"]) => ("tasklists.list", "", ""),
            ("GET", ["tasks", "v1", "lists", _, "tasks"]) => ("tasks.list", "", ""),
            ("GET", ["tasks", "v1", "lists", _, "tasks", _]) => ("tasks.get", "", ""),
            ("PATCH", ["tasks", "v1", "lists", _, "tasks", _]) => ("tasks.patch", "", ""),
            _ => ("unknown", "", ""),
        };
        let of_tasks = |index| segments.get(index).filter(|_| name.starts_with("tasks."));
        let decoded = |id| percent_decode_str(id).decode_utf8_lossy().into_owned();
        let fields = if matches!(name, "token" | "revoke") {
            &body
        } else {
            uri.query().unwrap_or("").as_bytes()
        };
        Self {
            name,
            path: uri.path().into(),
            calendar: decoded(if calendar == "primary" { ME } else { calendar }),
            event: decoded(event),
            list: decoded(of_tasks(3).unwrap_or(&"")),
            task: decoded(of_tasks(5).unwrap_or(&"")),
            fields: form_urlencoded::parse(fields).into_owned().collect(),
            headers,
            body: serde_json::from_slice(&body).unwrap_or_default(),
        }
    }

    /// Empty if it was not sent.
    pub fn field(&self, name: &str) -> &str {
        self.fields.get(name).map_or("", String::as_str)
    }

    /// Empty if it was not sent.
    pub fn header(&self, name: &str) -> &str {
        self.headers
            .get(name)
            .map_or("", |value| value.to_str().unwrap())
    }
}

pub type Reply = Result<Response, Refusal>;

pub fn ok(body: Value) -> Reply {
    Ok(Json(body).into_response())
}

/// A status and Google's reason for it.
#[derive(Clone, Copy)]
pub struct Refusal(pub u16, pub &'static str);

impl IntoResponse for Refusal {
    fn into_response(self) -> Response {
        let Self(code, reason) = self;
        let error = json!({"code": code, "message": reason, "errors": [{"domain": "global", "reason": reason}]});
        (
            StatusCode::from_u16(code).unwrap(),
            Json(json!({"error": error})),
        )
            .into_response()
    }
}
