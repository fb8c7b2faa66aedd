//! Events, as the API and the user change them.

use axum::http::StatusCode;
use axum::response::IntoResponse;
use chrono::DateTime;
use serde_json::{Value, json};

use super::request::ok;
use super::{Calendar, Google, Quirk, Refusal, Reply, Request};

impl Google {
    /// Adds an event as the user would, unchecked, and gives its id.
    pub fn add(&mut self, calendar: &str, event: Value) -> String {
        let id = format!("user{}", self.next_serial());
        self.edit(calendar, &id, event);
        id
    }

    /// Changes an event as the user would. Objects are merged, and null removes a key.
    pub fn edit(&mut self, calendar: &str, id: &str, changes: Value) {
        let serial = self.next_serial();
        let (etag, now) = (
            format!("\"{serial}\""),
            DateTime::from_timestamp_secs(serial as i64),
        );
        let events = &mut self.calendars.get_mut(calendar).unwrap().events;
        let event = events.entry(id.into()).or_insert_with(
            || json!({"kind": "calendar#event", "status": "confirmed", "created": now}),
        );
        merge(event, json!({"updated": now}));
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
        let property = property.filter(|_| !self.has(Quirk::IgnoresPropertyFilters));
        let is_hidden = |event: &Value| {
            self.has(Quirk::HidesDeclinedEvents)
                && event["attendees"][0]["responseStatus"] == "declined"
        };
        let items = calendar
            .live()
            .filter(|event| !is_hidden(event))
            .filter(|event| {
                calendar.meets(event, request.field("timeMin"), request.field("timeMax"))
            })
            .filter(|event| {
                property
                    .is_none_or(|(key, value)| event["extendedProperties"]["private"][key] == value)
            });
        let envelope = json!({"kind": "calendar#events", "summary": calendar.name, "timeZone": calendar.zone.name()});
        self.page(
            request,
            envelope,
            items.map(|event| shown(calendar, event)).collect(),
        )
    }

    pub(super) fn get_event(&self, request: &Request) -> Reply {
        let calendar = self.calendar(&request.calendar)?;
        match calendar.events.get(&request.event) {
            Some(event) => ok(shown(calendar, event)),
            None if self.has(Quirk::CallsUnknownEventsDeleted) => Err(Refusal(410, "deleted")),
            None => Err(Refusal(404, "notFound")),
        }
    }

    pub(super) fn insert_event(&mut self, request: &Request) -> Reply {
        let mut id = request.body["id"].as_str().unwrap_or_default().to_owned();
        let is_valid = (5..=1024).contains(&id.len())
            && id
                .bytes()
                .all(|byte| matches!(byte, b'0'..=b'9' | b'a'..=b'v'));
        if !is_valid && !self.has(Quirk::TakesAnyId) {
            return Err(Refusal(400, "invalid"));
        }
        if self.has(Quirk::ChoosesItsOwnIds) {
            id = format!("event{}", self.next_serial());
        }
        let is_taken = self.calendar(&request.calendar)?.events.contains_key(&id);
        if is_taken && !self.has(Quirk::OverwritesOnInsert) {
            return Err(Refusal(409, "duplicate"));
        }
        self.write(request, &id, json!({}))
    }

    pub(super) fn move_event(&mut self, request: &Request) -> Reply {
        let mut event = self.calendar(&request.calendar)?.events[&request.event].clone();
        let mut id = request.event.clone();
        match self.quirk {
            Some(Quirk::RenamesMovedEvents) => id.push('0'),
            Some(Quirk::StripsMovedEvents) => event["extendedProperties"] = Value::Null,
            _ => {}
        }
        self.remove(&request.calendar, &request.event);
        self.edit(request.field("destination"), &id, event);
        let calendar = self.calendar(request.field("destination"))?;
        ok(shown(calendar, &calendar.events[&id]))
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
        if self.has(Quirk::ForgetsDeletedEvents) {
            let calendar = self.calendars.get_mut(&request.calendar).unwrap();
            calendar.events.remove(&request.event);
        }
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
        let is_careless = self.has(match request.name {
            "events.patch" => Quirk::PatchesDespiteEtag,
            _ => Quirk::DeletesDespiteEtag,
        });
        if event["etag"] == request.header("if-match") || is_careless {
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
        self.edit(&request.calendar, id, self.understood(request.body.clone()));
        let calendar = self.calendars.get_mut(&request.calendar).unwrap();
        (self.rewrite)(calendar.events.get_mut(id).unwrap());
        ok(shown(calendar, &calendar.events[id]))
    }

    fn understood(&self, mut body: Value) -> Value {
        let replace = |body: &mut Value, pointer: &str, change: fn(&str) -> String| {
            if let Some(Value::String(text)) = body.pointer_mut(pointer) {
                *text = change(text);
            }
        };
        match self.quirk {
            Some(Quirk::IgnoresNulls) => body
                .as_object_mut()
                .unwrap()
                .retain(|_, value| !value.is_null()),
            Some(Quirk::AddsDefaultReminders) => body["reminders"] = json!({"useDefault": true}),
            Some(Quirk::EscapesDescriptions) => {
                replace(&mut body, "/description", |text| text.replace('<', "&lt;"))
            }
            Some(Quirk::CutsProperties) => {
                replace(&mut body, "/extendedProperties/private/long", |text| {
                    text.chars().take(255).collect()
                })
            }
            _ => {}
        }
        body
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
