//! From Google's replies to our types.

use chrono::{Datelike, NaiveDateTime};
use google_calendar3::common::{Response, remove_json_null_values};
use google_calendar3::hyper::body::Body;
use google_calendar3::{Error as CallError, api};
use serde::Deserialize;
use serde_json::{Value, json};

use crate::calendar::{Attendee, CalendarEntry, Content, Details, Event, Listing, Reminder, Time};
use crate::domain::event_rule::Answer;
use crate::domain::time::{Span, Zone, resolve};
use crate::google::pages::Page;
use crate::google::task_code;

pub enum Reading {
    Live(Box<Event>),
    Cancelled,
    /// Its time cannot be made out.
    Unreadable {
        id: String,
        busy: bool,
    },
}

/// A page of events, or `None` for a reply that is something else.
pub fn events(
    reply: Result<(Response, api::Events), CallError>,
) -> Result<Option<Page<Listing>>, CallError> {
    let (bytes, page) = match reply {
        Ok((reply, page)) => (reply.body().size_hint().lower(), Some(page)),
        Err(CallError::JsonDecodeError(text, _)) => (text.len() as u64, salvage_page(&text)),
        Err(error) => return Err(error),
    };
    let Some(page) = page.filter(|page| page.kind.as_deref() == Some("calendar#events")) else {
        return Ok(None);
    };
    let mut listing = Listing {
        zone: zone(page.time_zone.as_deref()),
        ..Listing::default()
    };
    let items = page.items.as_ref().map_or(0, Vec::len);
    // A working location says where one is, and no rule should make it busy.
    let is_event = |item: &api::Event| item.event_type.as_deref() != Some("workingLocation");
    for item in page.items.into_iter().flatten().filter(is_event) {
        match read(item) {
            Reading::Live(event) => listing.events.push(*event),
            Reading::Unreadable { id, busy: true } => listing.unreadable.push(id),
            Reading::Unreadable { .. } | Reading::Cancelled => {}
        }
    }
    Ok(Some(Page {
        content: listing,
        items,
        bytes,
        next: page.next_page_token,
    }))
}

/// One event, or `None` for a reply that is something else.
pub fn event(
    reply: Result<(Response, api::Event), CallError>,
) -> Result<Option<api::Event>, CallError> {
    match reply {
        Ok((_, event)) => Ok(event.id.is_some().then_some(event)),
        Err(CallError::JsonDecodeError(text, _)) => {
            Ok(serde_json::from_str(&text).ok().and_then(event_in))
        }
        Err(error) => Err(error),
    }
}

pub fn event_in(json: Value) -> Option<api::Event> {
    Some(salvage(json, None)).filter(|event| event.id.is_some())
}

/// One bad field makes google-calendar3 refuse a whole page, so this decodes its events one by one.
fn salvage_page(text: &str) -> Option<api::Events> {
    let mut json: Value = serde_json::from_str(text).ok()?;
    let items: Option<Vec<Value>> =
        serde_json::from_value(json.as_object_mut()?.remove("items").into()).ok()?;
    let envelope = ["kind", "timeZone", "nextPageToken"]
        .into_iter()
        .map(|key| (key, json[key].take()));
    let page: api::Events = serde_json::from_value(envelope.collect()).ok()?;
    let zone = zone(page.time_zone.as_deref());
    Some(api::Events {
        items: Some(
            items
                .into_iter()
                .flatten()
                .map(|item| salvage(item, zone))
                .collect(),
        ),
        ..page
    })
}

/// An event without the fields that do not decode. A time without an offset is read in its zone, or the calendar's.
fn salvage(mut json: Value, calendar_zone: Option<Zone>) -> api::Event {
    if let Ok(event) = api::Event::deserialize(&json) {
        return event;
    }
    remove_json_null_values(&mut json);
    let Value::Object(mut fields) = json else {
        return api::Event::default();
    };
    for side in ["start", "end"] {
        if let Some(time) = fields.get_mut(side)
            && let Some(local) = time["dateTime"]
                .as_str()
                .and_then(|text| text.parse::<NaiveDateTime>().ok())
            && let Some(zone) = time["timeZone"].as_str().map_or(calendar_zone, Zone::named)
        {
            *time = json!({"dateTime": resolve(zone, local)});
        }
    }
    fields.retain(|key, value| api::Event::deserialize(json!({key: value})).is_ok());
    serde_json::from_value(fields.into()).unwrap_or_default()
}

pub fn read(event: api::Event) -> Reading {
    if event.status.as_deref() == Some("cancelled") {
        return Reading::Cancelled;
    }
    let attendees = Vec::from_iter(event.attendees.iter().flatten().map(attendee));
    let free = event.transparency.as_deref() == Some("transparent");
    let is_free = free || event.event_type.as_deref() == Some("birthday");
    let guests = attendees
        .iter()
        .filter(|one| !one.is_owner && !one.address.is_empty());
    let mut guests = Vec::from_iter(guests.map(|guest| guest.address.clone()));
    guests.sort();
    guests.dedup();
    let Some(time) = time(&event) else {
        let details = Details {
            is_free,
            attendees,
            ..Details::default()
        };
        return Reading::Unreadable {
            id: event.id.unwrap_or_default(),
            busy: details.is_busy(),
        };
    };
    let is_focus_time = event.event_type.as_deref() == Some("focusTime");
    let task = event
        .description
        .as_deref()
        .filter(|_| is_focus_time)
        .and_then(task_code);
    let content = Content {
        time,
        title: event.summary.unwrap_or_default(),
        description: event.description.unwrap_or_default(),
        location: event.location.unwrap_or_default(),
        color: event.color_id.and_then(|id| id.parse().ok()),
        reminder: event.reminders.as_ref().map_or(Reminder::Other, reminder),
        free,
        guests,
        properties: event
            .extended_properties
            .and_then(|all| all.private)
            .into_iter()
            .flatten()
            .collect(),
    };
    let recurring = event.recurring_event_id.is_some()
        || event.recurrence.is_some_and(|rules| !rules.is_empty());
    let id = event.id.unwrap_or_default();
    let uid = event
        .i_cal_uid
        .filter(|uid| !uid.is_empty())
        .unwrap_or_else(|| id.clone());
    let etag = event.etag.unwrap_or_default();
    let organizer = event.organizer.as_ref();
    let organizer = organizer.filter(|one| one.self_ != Some(true));
    let creator = event.creator.and_then(|one| one.email);
    let authors = creator
        .iter()
        .chain(organizer.and_then(|one| one.email.as_ref()));
    let authors = authors.map(|address| address.to_lowercase()).collect();
    Reading::Live(Box::new(Event {
        id,
        etag,
        content,
        is_free,
        recurring,
        uid,
        link: event.html_link.unwrap_or_default(),
        is_invitation: !attendees.is_empty()
            && event.organizer.is_none_or(|one| one.self_ != Some(true)),
        attendees,
        task,
        authors,
        created: event.created,
        updated: event.updated,
    }))
}

/// `self` marks the calendar that is read, and not the user.
fn attendee(one: &api::EventAttendee) -> Attendee {
    let answer = match one.response_status.as_deref() {
        Some("accepted") => Answer::Accepted,
        Some("tentative") => Answer::Tentative,
        Some("declined") => Answer::Declined,
        _ => Answer::None,
    };
    let address = one.email.as_deref().unwrap_or_default();
    Attendee::new(
        address,
        answer,
        one.self_ == Some(true),
        one.organizer == Some(true),
    )
}

fn time(event: &api::Event) -> Option<Time> {
    let start = event.start.as_ref()?;
    let end = event.end.as_ref()?;
    // Beyond these years, arithmetic on a date could overflow.
    let is_sane = |year: i32| (0..=9999).contains(&year);
    if let (Some(start), Some(end)) = (start.date_time, end.date_time) {
        return (start <= end && is_sane(start.year()) && is_sane(end.year()))
            .then(|| Time::Exact(Span::new(start, end)));
    }
    let first = start.date.filter(|day| is_sane(day.year()))?;
    let end = end.date.filter(|day| is_sane(day.year()))?;
    // Some programs write an event of one day with the same date at both ends.
    Some(Time::Days(first, end.max(first.succ_opt()?)))
}

fn reminder(reminders: &api::EventReminders) -> Reminder {
    match reminders.overrides.as_deref().unwrap_or_default() {
        _ if reminders.use_default == Some(true) => Reminder::Other,
        [] => Reminder::None,
        [only] if only.method.as_deref() == Some("popup") => only
            .minutes
            .unwrap_or(0)
            .try_into()
            .map_or(Reminder::Other, Reminder::Minutes),
        _ => Reminder::Other,
    }
}

/// A page of the calendar list, or `None` for a reply that is something else.
pub fn calendars((reply, page): (Response, api::CalendarList)) -> Option<Page<Vec<CalendarEntry>>> {
    page.kind.filter(|kind| kind == "calendar#calendarList")?;
    let listed = page
        .items
        .into_iter()
        .flatten()
        .filter(|entry| entry.deleted != Some(true));
    let entries: Vec<_> = listed.filter_map(calendar).collect();
    let bytes = reply.body().size_hint().lower();
    Some(Page {
        items: entries.len(),
        content: entries,
        bytes,
        next: page.next_page_token,
    })
}

fn calendar(entry: api::CalendarListEntry) -> Option<CalendarEntry> {
    let role = entry.access_role.unwrap_or_default();
    Some(CalendarEntry {
        id: entry.id?.into(),
        name: entry.summary_override.or(entry.summary).unwrap_or_default(),
        description: entry.description.unwrap_or_default(),
        zone: zone(entry.time_zone.as_deref()),
        primary: entry.primary == Some(true),
        owned: role == "owner",
        writable: role == "owner" || role.starts_with("writer"),
    })
}

fn zone(name: Option<&str>) -> Option<Zone> {
    Zone::named(name?)
}

#[cfg(test)]
mod tests;
