//! Calendars, their list, paging, and free and busy time.

use std::collections::BTreeMap;

use axum::http::StatusCode;
use axum::response::IntoResponse;
use chrono::{DateTime, NaiveDate, NaiveTime, Utc};
use chrono_tz::Tz;
use serde_json::{Map, Value, json};

use super::request::ok;
use super::{Google, ME, Quirk, Refusal, Reply, Request};

pub struct Calendar {
    pub name: String,
    pub description: String,
    pub zone: Tz,
    /// The account's `accessRole`.
    pub role: &'static str,
    pub made_by_app: bool,
    /// One that is not still answers.
    pub is_listed: bool,
    /// By id, deleted ones too.
    pub events: BTreeMap<String, Value>,
}

impl Calendar {
    pub fn new(name: &str, zone: Tz, role: &'static str) -> Self {
        Self {
            name: name.into(),
            description: String::new(),
            zone,
            role,
            made_by_app: false,
            is_listed: true,
            events: BTreeMap::new(),
        }
    }

    pub fn live(&self) -> impl Iterator<Item = &Value> {
        self.events
            .values()
            .filter(|event| event["status"] != "cancelled")
    }

    /// Start and end, if both can be read.
    pub fn span(&self, event: &Value) -> Option<(DateTime<Utc>, DateTime<Utc>)> {
        let moment = |time: &Value| match (time["dateTime"].as_str(), time["date"].as_str()) {
            (Some(text), None) => text.parse().ok(),
            (None, Some(text)) => {
                let midnight = text.parse::<NaiveDate>().ok()?.and_time(NaiveTime::MIN);
                Some(midnight.and_local_timezone(self.zone).earliest()?.to_utc())
            }
            _ => None,
        };
        moment(&event["start"]).zip(moment(&event["end"]))
    }

    /// A bound that is empty is no bound, and an event whose time cannot be read is in every window.
    pub(super) fn meets(&self, event: &Value, from: &str, until: &str) -> bool {
        let [from, until] = [from, until].map(|bound| bound.parse::<DateTime<Utc>>().ok());
        let within = |(start, end)| {
            from.is_none_or(|from| end > from) && until.is_none_or(|until| start < until)
        };
        self.span(event).is_none_or(within)
    }
}

impl Google {
    pub(super) fn calendar(&self, id: &str) -> Result<&Calendar, Refusal> {
        self.calendars.get(id).ok_or(Refusal(404, "notFound"))
    }

    /// The page of `items` that is asked for, in its envelope.
    pub(super) fn page(&self, request: &Request, mut envelope: Value, items: Vec<Value>) -> Reply {
        let asked = request.field("maxResults").parse().unwrap_or(100);
        let (from, size) = match (request.field("pageToken").parse::<usize>(), self.page_size) {
            (Ok(from), size) => (from, size.unwrap_or(asked)),
            (Err(_), size) => (0, size.map_or(asked, |_| 0)),
        };
        if from + size < items.len() {
            envelope["nextPageToken"] = (from + size).to_string().into();
        }
        envelope["items"] = items.into_iter().skip(from).take(size).collect();
        ok(envelope)
    }

    pub(super) fn list_calendars(&self, request: &Request) -> Reply {
        let entry = |(id, calendar): (&String, &Calendar)| {
            let Calendar {
                name,
                description,
                zone,
                role,
                ..
            } = calendar;
            json!({
                "id": id, "summary": name, "description": description, "timeZone": zone.name(), "accessRole": role,
                "primary": id == ME,
            })
        };
        self.page(
            request,
            json!({"kind": "calendar#calendarList"}),
            self.calendars
                .iter()
                .filter(|(_, it)| it.is_listed)
                .map(entry)
                .collect(),
        )
    }

    pub(super) fn insert_calendar(&mut self, request: &Request) -> Reply {
        let text = |key: &str| request.body[key].as_str().unwrap_or_default();
        let blank = Calendar::new(
            text("summary"),
            text("timeZone").parse().unwrap_or(Tz::UTC),
            "owner",
        );
        let id = format!("c{}@group.calendar.google.com", self.next_serial());
        self.calendars.insert(
            id.clone(),
            Calendar {
                description: text("description").into(),
                made_by_app: true,
                is_listed: !self.has(Quirk::ListsNoNewCalendar),
                ..blank
            },
        );
        ok(json!({"kind": "calendar#calendar", "id": id, "summary": text("summary")}))
    }

    pub(super) fn get_calendar(&self, request: &Request) -> Reply {
        let description = &self.calendar(&request.calendar)?.description;
        ok(json!({"kind": "calendar#calendar", "id": request.calendar, "description": description}))
    }

    pub(super) fn patch_calendar(&mut self, request: &Request) -> Reply {
        let cuts = self.has(Quirk::CutsCalendarDescriptions);
        let calendar = self.calendars.get_mut(&request.calendar).unwrap();
        for (key, field) in [
            ("summary", &mut calendar.name),
            ("description", &mut calendar.description),
        ] {
            if let Some(text) = request.body[key].as_str() {
                *field = text
                    .chars()
                    .take(if cuts { 255 } else { usize::MAX })
                    .collect();
            }
        }
        self.get_calendar(request)
    }

    pub(super) fn delete_calendar(&mut self, request: &Request) -> Reply {
        if !self.has(Quirk::KeepsDeletedCalendars) {
            self.calendars.remove(&request.calendar);
        }
        Ok(StatusCode::NO_CONTENT.into_response())
    }

    pub(super) fn free_busy(&self, request: &Request) -> Reply {
        let [from, until] = ["timeMin", "timeMax"].map(|key| request.body[key].as_str().unwrap());
        let people = request.body["items"].as_array().unwrap();
        let length =
            until.parse::<DateTime<Utc>>().unwrap() - from.parse::<DateTime<Utc>>().unwrap();
        if length.num_days() > 90 || people.len() > 50 {
            return Err(Refusal(400, "invalid"));
        }
        let busy = |id: &str| match self.calendars.get(id) {
            Some(calendar) => {
                let opaque = calendar
                    .live()
                    .filter(|event| event["transparency"] != "transparent");
                let spans = opaque
                    .filter(|event| calendar.meets(event, from, until))
                    .flat_map(|event| calendar.span(event));
                json!({"busy": spans.map(|(start, end)| json!({"start": start, "end": end})).collect::<Value>()})
            }
            None => json!({"busy": [], "errors": [{"domain": "global", "reason": "notFound"}]}),
        };
        let ids = people.iter().map(|person| person["id"].as_str().unwrap());
        ok(
            json!({"kind": "calendar#freeBusy", "calendars": ids.map(|id| (id.into(), busy(id))).collect::<Map<_, _>>()}),
        )
    }
}
