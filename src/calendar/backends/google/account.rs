//! Each call of an [`Account`], as requests to Google.

use std::collections::{BTreeMap, HashSet};
use std::path::Path;
use std::sync::atomic::{AtomicBool, AtomicU8, Ordering};

use google_calendar3::api;
use google_calendar3::hyper::Method;
use serde_json::Value;

use super::api::{Api, Attempt};
use super::decode::Reading;
use super::rate_limit::RateLimiter;
use super::{decode, encode, free_busy};
use crate::calendar::{Account, CalendarEntry, Content, Error, Event, Field, Listing, Query};
use crate::domain::time::{Moment, Span, Zone};
use crate::google::Permissions;
use crate::google::api::segment;
use crate::google::error_reply::given_up;
use crate::google::pages::{self, Page};
use crate::net::{REQUEST_TIME, RetryBudget};

/// How often "not found" is doubted for a whole calendar, where believing it wrongly costs most.
const CALENDAR_DOUBTS: u8 = 2;
/// What a patch costs of the quota; other requests cost one.
const PATCH_UNITS: usize = 3;

/// A linked account, for one cycle: all its calls share one minute of retries.
pub struct Google {
    pub(super) api: Api,
    rate_limiter: RateLimiter,
}

impl Google {
    /// Reads the link from `data_dir`, and makes no request.
    pub fn open(
        data_dir: &Path,
        api_url: &str,
        permissions: Permissions,
        now: Moment,
    ) -> Result<Self, Error> {
        Ok(Self {
            api: Api::open(data_dir, api_url, permissions, now)?,
            rate_limiter: RateLimiter::open(data_dir, now),
        })
    }

    /// For a user who wants to hear of an outage, and not to wait it out.
    pub fn impatient(mut self) -> Self {
        self.api.retry_budget = RetryBudget::new(REQUEST_TIME, 1);
        self
    }

    /// Many events may really be missing, and doubting each would use up the time for retries.
    fn event_doubts(&self) -> u8 {
        self.api.retry_budget.is_fresh().into()
    }

    async fn calendar_page(
        &self,
        token: Option<String>,
    ) -> Result<Page<Vec<CalendarEntry>>, Error> {
        let token = token.as_deref();
        let send = |Attempt {
                        hub, mut capture, ..
                    }| async move {
            let mut call = hub
                .calendar_list()
                .list()
                .show_hidden(true)
                .max_results(250);
            if let Some(token) = token {
                call = call.page_token(token);
            }
            call.delegate(&mut capture)
                .doit()
                .await
                .map(decode::calendars)
        };
        self.api
            .call("listing calendars", CALENDAR_DOUBTS, send)
            .await
    }

    async fn event_page(
        &self,
        calendar: &str,
        query: Query<'_>,
        token: Option<String>,
    ) -> Result<Page<Listing>, Error> {
        let calendar = &segment(calendar)?;
        let token = token.as_deref();
        let send = |Attempt {
                        hub, mut capture, ..
                    }| async move {
            let call = hub
                .events()
                .list(calendar)
                .single_events(true)
                .max_results(2500);
            let mut call = match query {
                Query::Window(window) => call.time_min(window.start).time_max(window.end),
                Query::Property(key, value) => {
                    call.add_private_extended_property(&format!("{key}={value}"))
                }
            };
            if let Some(token) = token {
                call = call.page_token(token);
            }
            decode::events(call.delegate(&mut capture).doit().await)
        };
        self.api.call("listing events", CALENDAR_DOUBTS, send).await
    }

    async fn get(&self, calendar: &str, id: &str, doubts: u8) -> Result<api::Event, Error> {
        let calendar = &segment(calendar)?;
        let id = &segment(id)?;
        let send = |Attempt {
                        hub, mut capture, ..
                    }| async move {
            match hub
                .events()
                .get(calendar, id)
                .delegate(&mut capture)
                .doit()
                .await
            {
                Err(_) if capture.saw_deleted() => Ok(Some(api::Event {
                    status: Some("cancelled".into()),
                    ..Default::default()
                })),
                reply => decode::event(reply),
            }
        };
        self.api.call("reading an event", doubts, send).await
    }

    pub async fn description(&self, calendar: &str) -> Result<String, Error> {
        let id = &segment(calendar)?;
        let send = |Attempt {
                        hub, mut capture, ..
                    }| async move {
            let call = hub.calendars().get(id);
            let (_, found) = call.delegate(&mut capture).doit().await?;
            Ok(found.id.map(|_| found.description.unwrap_or_default()))
        };
        self.api.call("reading a calendar", 0, send).await
    }

    async fn patch_calendar(&self, calendar: &str, patch: &api::Calendar) -> Result<(), Error> {
        let id = &segment(calendar)?;
        let send = |Attempt {
                        hub, mut capture, ..
                    }| async move {
            let call = hub.calendars().patch(patch.clone(), id);
            Ok(call.delegate(&mut capture).doit().await?.1.id.map(drop))
        };
        self.rate_limiter.spend(PATCH_UNITS).await;
        match self
            .api
            .call("changing a calendar", CALENDAR_DOUBTS, send)
            .await
        {
            Err(Error::NotFound) => Err(self.why_not_found(calendar).await),
            outcome => outcome,
        }
    }

    /// Google may answer "not found" to a write that the link does not cover, which shows if the calendar is there.
    async fn why_not_found(&self, calendar: &str) -> Error {
        match self.calendars().await {
            Ok(list) if list.iter().any(|entry| entry.id == calendar) => Error::OutOfScope,
            Ok(_) => Error::NotFound,
            Err(error) => error,
        }
    }

    /// The same for an event.
    async fn why_event_not_found(&self, calendar: &str, event: &Event) -> Error {
        match self.event(calendar, &event.id).await {
            Ok(Some(_)) => Error::OutOfScope,
            Ok(None) => Error::NotFound,
            Err(error) => error,
        }
    }
}

impl Account for Google {
    async fn calendars(&self) -> Result<Vec<CalendarEntry>, Error> {
        Ok(pages::all(|token| self.calendar_page(token))
            .await?
            .concat())
    }

    async fn create_calendar(
        &self,
        name: &str,
        description: &str,
        zone: Zone,
    ) -> Result<CalendarEntry, Error> {
        const WHAT: &str = "making a calendar";
        let send = |Attempt {
                        hub, mut capture, ..
                    }| async move {
            let [summary, description, time_zone] =
                [name, description, zone.name()].map(|text| Some(text.into()));
            let calendar = api::Calendar {
                summary,
                description,
                time_zone,
                ..Default::default()
            };
            Ok(hub
                .calendars()
                .insert(calendar)
                .delegate(&mut capture)
                .doit()
                .await?
                .1
                .id)
        };
        let sent = AtomicBool::new(false);
        let not_found_retries = AtomicU8::new(1);
        let attempt = || async {
            if sent.swap(true, Ordering::Relaxed)
                && let Some(made) = self
                    .calendars()
                    .await?
                    .into_iter()
                    .find(|entry| entry.owned && entry.description == description)
            {
                return Ok(made);
            }
            let id = self.api.once(WHAT, &not_found_retries, send).await?;
            let name = name.into();
            let description = description.into();
            Ok(CalendarEntry {
                id: id.into(),
                name,
                description,
                zone: Some(zone),
                primary: false,
                owned: true,
                writable: true,
            })
        };
        self.api
            .retry_budget
            .retry(WHAT, attempt)
            .await
            .map_err(given_up)
    }

    async fn rename_calendar(
        &self,
        calendar: &str,
        name: &str,
        description: &str,
    ) -> Result<(), Error> {
        let renamed = api::Calendar {
            summary: Some(name.into()),
            description: Some(description.into()),
            ..Default::default()
        };
        self.patch_calendar(calendar, &renamed).await
    }

    async fn edit_description(
        &self,
        calendar: &str,
        edit: &dyn Fn(&str) -> String,
    ) -> Result<(), Error> {
        let old = self.description(calendar).await?;
        let edited = api::Calendar {
            description: Some(edit(&old)),
            ..Default::default()
        };
        self.patch_calendar(calendar, &edited).await
    }

    async fn events(&self, calendar: &str, query: Query<'_>) -> Result<Listing, Error> {
        let mut pages = pages::all(|token| self.event_page(calendar, query, token)).await?;
        // An event that is edited between two pages can be on both, and then the later one is right.
        let mut later = HashSet::new();
        for page in pages.iter_mut().rev() {
            page.events.retain(|event| !later.contains(&event.id));
            later.extend(
                page.events
                    .iter()
                    .map(|event| event.id.clone())
                    .filter(|id| !id.is_empty()),
            );
        }
        let mut whole = Listing::default();
        for page in pages {
            whole.zone = whole.zone.or(page.zone);
            whole.events.extend(page.events);
            whole.unreadable.extend(page.unreadable);
        }
        Ok(whole)
    }

    async fn event(&self, calendar: &str, id: &str) -> Result<Option<Event>, Error> {
        live(self.get(calendar, id, self.event_doubts()).await?)
    }

    async fn look_for(&self, calendar: &str, id: &str) -> Result<Option<Event>, Error> {
        live(self.get(calendar, id, 0).await?)
    }

    async fn deleted_at(&self, calendar: &str, id: &str) -> Result<Option<Moment>, Error> {
        let updated = self.get(calendar, id, 0).await?.updated;
        Ok(updated)
    }

    async fn insert(&self, calendar: &str, id: &str, content: &Content) -> Result<Event, Error> {
        let path = &segment(calendar)?;
        let send = |Attempt {
                        hub, mut capture, ..
                    }| async move {
            let mut call = hub.events().insert(
                api::Event {
                    id: Some(id.into()),
                    ..encode::event(content)
                },
                path,
            );
            if !content.guests.is_empty() {
                call = call.send_updates("all");
            }
            decode::event(call.delegate(&mut capture).doit().await)
        };
        self.rate_limiter.spend(1).await;
        match self
            .api
            .call("adding an event", self.event_doubts(), send)
            .await
        {
            Err(Error::NotFound) => Err(self.why_not_found(calendar).await),
            added => live(added?)?.ok_or(Error::Conflict),
        }
    }

    async fn update(
        &self,
        calendar: &str,
        event: &Event,
        content: &Content,
        fields: &[Field],
    ) -> Result<Event, Error> {
        let had_guests = !event.content.guests.is_empty();
        let new_guests = fields.contains(&Field::Guests);
        let is_news = fields
            .iter()
            .any(|field| matches!(field, Field::Time | Field::Title | Field::Location));
        let notify = if new_guests || had_guests && is_news {
            Notify::Guests
        } else {
            Notify::Nobody
        };
        let path = &event_path(calendar, event, notify)?;
        let attendees = if new_guests && had_guests {
            self.get(calendar, &event.id, self.event_doubts())
                .await?
                .attendees
        } else {
            None
        };
        let body = &encode::patch(content, fields, &attendees.unwrap_or_default());
        let send = |one: Attempt| async move {
            let capture = one.capture.clone();
            match one
                .send_if_match(Method::PATCH, path, &event.etag, Some(body))
                .await
            {
                Err(_) if capture.saw_deleted() => Ok(Some(None)),
                reply => Ok(reply?.and_then(decode::event_in).map(Some)),
            }
        };
        self.rate_limiter.spend(PATCH_UNITS).await;
        match self
            .api
            .call("changing an event", self.event_doubts(), send)
            .await
        {
            Err(Error::NotFound) => Err(self.why_event_not_found(calendar, event).await),
            patched => live(patched?.ok_or(Error::Conflict)?)?.ok_or(Error::Conflict),
        }
    }

    async fn delete(&self, calendar: &str, event: &Event) -> Result<(), Error> {
        let notify = if event.content.guests.is_empty() {
            Notify::Nobody
        } else {
            Notify::Guests
        };
        let path = &event_path(calendar, event, notify)?;
        let send = |one: Attempt| async move {
            Ok(one
                .send_if_match(Method::DELETE, path, &event.etag, None)
                .await?
                .filter(Value::is_null))
        };
        self.rate_limiter.spend(1).await;
        let left = match self
            .api
            .call("removing an event", self.event_doubts(), send)
            .await
        {
            // Deleting changes the etag too, so a try whose reply was lost looks like someone else's edit.
            Err(Error::Conflict) => self.event(calendar, &event.id).await,
            Err(Error::NotFound) => Err(self.why_event_not_found(calendar, event).await),
            outcome => outcome.map(|_| None),
        };
        match left {
            Ok(None) | Err(Error::NotFound) => Ok(()),
            Ok(Some(_)) => Err(Error::Conflict),
            Err(error) => Err(error),
        }
    }

    async fn free_busy(
        &self,
        people: &[String],
        window: Span,
    ) -> Result<BTreeMap<String, Result<Vec<Span>, String>>, Error> {
        free_busy::query(&self.api, people, window).await
    }
}

/// Who gets an e-mail about a write.
enum Notify {
    Guests,
    Nobody,
}

fn event_path(calendar: &str, event: &Event, notify: Notify) -> Result<String, Error> {
    let query = match notify {
        Notify::Guests => "?sendUpdates=all",
        Notify::Nobody => "",
    };
    Ok(format!(
        "calendars/{}/events/{}{query}",
        segment(calendar)?,
        segment(&event.id)?
    ))
}

fn live(event: api::Event) -> Result<Option<Event>, Error> {
    match decode::read(event) {
        Reading::Live(event) => Ok(Some(*event)),
        Reading::Cancelled => Ok(None),
        Reading::Unreadable { .. } => {
            Err(Error::Refused("the event's time cannot be made out".into()))
        }
    }
}
