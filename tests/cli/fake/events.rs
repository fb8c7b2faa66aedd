//! Events, as the API and the user change them.

use axum::http::StatusCode;
use axum::response::IntoResponse;
use serde_json::{Value, json};

use super::request::ok;
use super::{Calendar, Google, Refusal, Reply, Request};

impl Google {
    /// Adds an event as the user would, unchecked, and gives its id.
    pub fn add(&mut self, calendar: &str, event: Value) -> String {
        let id = format!("user{}", self.next_serial());
        self.edit(calendar, &id, event);
        id
    }

    /// Changes an event as the user would. Objects are merged, and null removes a key.
    pub fn edit(&mut self, calendar: &str, id: &str, changes: Value) {
        let etag = format!("\"{}\"", self.next_serial());
        let events = &mut self.calendars.get_mut(calendar).unwrap().events;
        let event = events
            .entry(id.into())
            .or_insert_with(|| json!({"kind": "calendar#event", "status": "confirmed"}));
        merge(event, changes);
        merge(event, json!({"id": id, "etag": etag}));
    }

    pub fn remove(&mut self, calendar: &str, id: &str) {
        self.edit(calendar, id, json!({"status": "cancelled"}));
    }

    pub(super) fn list_events(&mut self, request: &Request) -> Reply {
        if request.field("singleEvents") != "true" {
            self.misuse.push("events.list without singleEvents".into());
        }
        let calendar = self.calendar(&request.calendar)?;
        let property = request.field("privateExtendedProperty").split_once('=');
        let items = calendar
            .live()
            .filter(|event| {
                calendar.meets(event, request.field("timeMin"), request.field("timeMax"))
            })
            .filter(|event| {
                property
                    .is_none_or(|(key, value)| event["extendedProperties"]["private"][key] == value)
            });
        let envelope =
            json!({"kind": "calendar#events", "summary": calendar.name, "timeZone": calendar.zone});
        self.page(
            request,
            envelope,
            items.map(|event| shown(calendar, event)).collect(),
        )
    }

    pub(super) fn get_event(&self, request: &Request) -> Reply {
        let calendar = self.calendar(&request.calendar)?;
        ok(shown(
            calendar,
            calendar
                .events
                .get(&request.event)
                .ok_or(Refusal(404, "notFound"))?,
        ))
    }

    pub(super) fn insert_event(&mut self, request: &Request) -> Reply {
        let id = request.body["id"].as_str().unwrap_or_default();
        if !(5..=1024).contains(&id.len())
            || !id
                .bytes()
                .all(|byte| matches!(byte, b'0'..=b'9' | b'a'..=b'v'))
        {
            return Err(Refusal(400, "invalid"));
        }
        if self.calendar(&request.calendar)?.events.contains_key(id) {
            return Err(Refusal(409, "duplicate"));
        }
        self.write(request, id, json!({}))
    }

    pub(super) fn patch_event(&mut self, request: &Request) -> Reply {
        let event = self.unchanged(request)?;
        if event["status"] == "cancelled" {
            return Err(Refusal(403, "forbidden"));
        }
        self.write(request, &request.event, event)
    }

    pub(super) fn delete_event(&mut self, request: &Request) -> Reply {
        let event = self.unchanged(request)?;
        if event["status"] == "cancelled" {
            return Err(Refusal(410, "deleted"));
        }
        self.mail(request, &event);
        self.remove(&request.calendar, &request.event);
        Ok(StatusCode::NO_CONTENT.into_response())
    }

    /// The event that a request is about, if the client knows its latest state.
    fn unchanged(&mut self, request: &Request) -> Result<Value, Refusal> {
        if request.header("if-match").is_empty() || request.event.starts_with("user") {
            self.misuse.push(format!(
                "{} of {}: not its own, or without If-Match",
                request.name, request.event
            ));
        }
        let event = self
            .calendar(&request.calendar)?
            .events
            .get(&request.event)
            .ok_or(Refusal(404, "notFound"))?;
        if event["etag"] == request.header("if-match") {
            Ok(event.clone())
        } else {
            Err(Refusal(412, "conditionNotMet"))
        }
    }

    fn write(&mut self, request: &Request, id: &str, mut event: Value) -> Reply {
        merge(&mut event, request.body.clone());
        let calendar = self.calendar(&request.calendar)?;
        match calendar.span(&event) {
            _ if !matches!(calendar.role, "owner" | "writer") => {
                return Err(Refusal(403, "requiredAccessLevel"));
            }
            None => return Err(Refusal(400, "invalid")),
            Some((start, end)) if end < start => return Err(Refusal(400, "timeRangeEmpty")),
            Some(_) => {}
        }
        let mut properties = event["extendedProperties"]["private"]
            .as_object()
            .into_iter()
            .flatten();
        if properties
            .any(|(key, value)| key.len() > 44 || value.as_str().unwrap().chars().count() > 1024)
        {
            self.misuse
                .push("a property that Google would drop or cut short".into());
        }
        self.mail(request, &event);
        self.edit(&request.calendar, id, request.body.clone());
        let calendar = self.calendars.get_mut(&request.calendar).unwrap();
        (self.rewrite)(calendar.events.get_mut(id).unwrap());
        ok(shown(calendar, &calendar.events[id]))
    }

    fn mail(&mut self, request: &Request, event: &Value) {
        if request.field("sendUpdates") == "all" {
            let guests = event["attendees"].as_array().into_iter().flatten();
            self.mailed
                .extend(guests.map(|guest| guest["email"].as_str().unwrap().to_owned()));
        }
    }
}

/// Google does not echo an event: defaults are left out, times get the calendar's offset, and tombstones are bare.
fn shown(calendar: &Calendar, event: &Value) -> Value {
    if event["status"] == "cancelled" {
        return json!({"kind": event["kind"], "id": event["id"], "etag": event["etag"], "status": "cancelled"});
    }
    let mut shown = event.clone();
    if let Some((start, end)) = calendar
        .span(event)
        .filter(|_| event["start"]["dateTime"].is_string())
    {
        let [start, end] =
            [start, end].map(|moment| moment.with_timezone(&calendar.zone).to_rfc3339());
        merge(
            &mut shown,
            json!({"start": {"dateTime": start}, "end": {"dateTime": end}}),
        );
    }
    let is_default = |value: &Value| *value == "" || value.as_array().is_some_and(Vec::is_empty);
    shown
        .as_object_mut()
        .unwrap()
        .retain(|key, value| !(is_default(value) || key == "transparency" && value == "opaque"));
    shown
}

fn merge(target: &mut Value, changes: Value) {
    let Value::Object(changes) = changes else {
        return *target = changes;
    };
    if !target.is_object() {
        *target = json!({});
    }
    for (key, change) in changes {
        match change {
            Value::Null => drop(target.as_object_mut().unwrap().remove(&key)),
            change => merge(&mut target[key], change),
        }
    }
}
