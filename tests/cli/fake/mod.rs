//! A stand-in for Google Calendar, Google Tasks and Google's sign-in, served on loopback.
//!
//! It keeps to the documented API, and where that is vague it takes the reading that is harder on a client.
//! It expands no recurrence rules: add a series as its instances.

mod calendars;
mod events;
mod fault;
mod oauth;
mod quirk;
mod request;
mod tasks;

use std::collections::BTreeMap;
use std::sync::{Arc, Mutex, MutexGuard};

use axum::Router;
use axum::body::Bytes;
use axum::http::{HeaderMap, Method, Uri};
use axum::response::{IntoResponse, Response};
pub use calendars::Calendar;
use chrono::{TimeDelta, Utc};
use chrono_tz::Tz;
pub use fault::{Effect, Fault};
pub use oauth::{CLIENT_SECRET, SignIn};
pub use quirk::Quirk;
use request::{Refusal, Reply, Request};
use serde_json::Value;
pub use tasks::Tasks;
use tokio::net::TcpListener;
use tokio::runtime::{Builder, Runtime};

/// The account's address, which is also the id of its primary calendar.
pub const ME: &str = "me@example.com";

/// All that Google knows. Tests change it as the account's owner would.
pub struct Google {
    pub calendars: BTreeMap<String, Calendar>,
    pub tasks: Tasks,
    pub sign_in: SignIn,
    pub faults: Vec<Fault>,
    /// The name of each request so far, such as `events.insert`.
    pub calls: Vec<&'static str>,
    /// What Google would let pass, but a careful client never does.
    pub misuse: Vec<String>,
    /// The guests who were sent mail, once for each.
    pub mailed: Vec<String>,
    /// With a size, pages are that short and the first is empty.
    pub page_size: Option<usize>,
    /// What it does to each event that a client writes.
    pub rewrite: fn(&mut Value),
    pub quirk: Option<Quirk>,
    /// Of this machine's.
    pub clock_ahead: TimeDelta,
    /// Makes ids and etags.
    serial: u64,
}

impl Google {
    /// How many requests so far had this in their name.
    pub fn count(&self, name: &str) -> usize {
        self.calls.iter().filter(|call| call.contains(name)).count()
    }

    pub fn writes(&self) -> usize {
        ["insert", "patch", "delete"]
            .map(|verb| self.count(verb))
            .iter()
            .sum()
    }

    fn has(&self, quirk: Quirk) -> bool {
        self.quirk == Some(quirk)
    }

    fn next_serial(&mut self) -> u64 {
        self.serial += 1;
        self.serial
    }

    fn answer(&mut self, request: &Request) -> Reply {
        match request.name {
            "consent" => return Ok(self.sign_in.consent(request)),
            "token" if self.has(Quirk::CallsADeadTokenMalformed) => {
                return Ok(self.sign_in.token(request, "invalid_request"));
            }
            "token" => return Ok(self.sign_in.token(request, "invalid_grant")),
            "revoke" => return Ok(self.sign_in.revoke(request)),
            "unknown" => {
                self.misuse
                    .push(format!("no such endpoint: {}", request.path));
                return Err(Refusal(404, "notFound"));
            }
            _ => self.authorise(request)?,
        }
        match request.name {
            "calendarList.list" => self.list_calendars(request),
            "calendars.insert" => self.insert_calendar(request),
            "calendars.patch" => self.patch_calendar(request),
            "calendars.get" => self.get_calendar(request),
            "calendars.delete" => self.delete_calendar(request),
            "events.move" => self.move_event(request),
            "freebusy.query" => self.free_busy(request),
            "events.list" => self.list_events(request),
            "events.insert" => self.insert_event(request),
            "events.get" => self.get_event(request),
            "events.patch" => self.patch_event(request),
            "tasklists.list" => self.list_task_lists(request),
            "tasks.list" => self.list_tasks(request),
            "tasks.get" => self.get_task(request),
            "tasks.patch" => self.patch_task(request),
            _ => self.delete_event(request),
        }
    }
}

/// The server, which stops when this is dropped.
pub struct Fake {
    pub url: String,
    google: Arc<Mutex<Google>>,
    _runtime: Runtime,
}

impl Fake {
    pub fn start(zone: Tz) -> Self {
        let google = Arc::new(Mutex::new(Google {
            calendars: [(ME.into(), Calendar::new(ME, zone, "owner"))].into(),
            tasks: Tasks::default(),
            sign_in: SignIn::default(),
            faults: Vec::new(),
            calls: Vec::new(),
            misuse: Vec::new(),
            mailed: Vec::new(),
            page_size: None,
            rewrite: |_| {},
            quirk: None,
            clock_ahead: TimeDelta::zero(),
            serial: 0,
        }));
        let runtime = Builder::new_multi_thread()
            .worker_threads(1)
            .enable_all()
            .build()
            .unwrap();
        let listener = runtime.block_on(TcpListener::bind("127.0.0.1:0")).unwrap();
        let url = format!("http://{}", listener.local_addr().unwrap());
        let shared = Arc::clone(&google);
        let handler = move |method: Method, uri: Uri, headers: HeaderMap, body: Bytes| {
            serve(shared, Request::new(&method, &uri, headers, body))
        };
        runtime.spawn(axum::serve(listener, Router::new().fallback(handler)).into_future());
        Self {
            url,
            google,
            _runtime: runtime,
        }
    }

    /// No request is answered while this is held.
    pub fn google(&self) -> MutexGuard<'_, Google> {
        self.google.lock().unwrap()
    }
}

async fn serve(google: Arc<Mutex<Google>>, request: Request) -> Response {
    let (effect, answer, now) = {
        let mut google = google.lock().unwrap();
        google.calls.push(request.name);
        let effect = google.strike(request.name);
        (
            effect.clone(),
            effect
                .lets_through()
                .then(|| google.answer(&request).into_response()),
            Utc::now() + google.clock_ahead,
        )
    };
    ([("date", now.to_rfc2822())], effect.reply(answer).await).into_response()
}
