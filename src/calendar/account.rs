//! What a cycle needs from a calendar account.

use std::collections::BTreeMap;

use super::{Content, Event, Field};
use crate::domain::ids::CalendarId;
use crate::domain::time::{Moment, Span, Zone};
use crate::net::Error;

/// Every call has been retried as far as is sensible before it returns an error.
pub trait Account {
    /// Every calendar in the account's list, hidden ones too.
    async fn calendars(&self) -> Result<Vec<CalendarEntry>, Error>;

    /// Makes a calendar, once: after a lost reply it looks for one with this description before it tries again.
    async fn create_calendar(
        &self,
        name: &str,
        description: &str,
        zone: Zone,
    ) -> Result<CalendarEntry, Error>;

    async fn rename_calendar(
        &self,
        calendar: &str,
        name: &str,
        description: &str,
    ) -> Result<(), Error>;

    /// Reads the calendar's description, and writes what `edit` makes of it.
    async fn edit_description(
        &self,
        calendar: &str,
        edit: &dyn Fn(&str) -> String,
    ) -> Result<(), Error>;

    /// Every page of events, with series as their instances.
    async fn events(&self, calendar: &str, query: Query<'_>) -> Result<Listing, Error>;

    /// `Ok(None)` for an event that was deleted; [`Error::NotFound`] for an id that the calendar does not know.
    async fn event(&self, calendar: &str, id: &str) -> Result<Option<Event>, Error>;

    /// The same for an event that is most likely not there, so that "not found" is no surprise.
    async fn look_for(&self, calendar: &str, id: &str) -> Result<Option<Event>, Error> {
        self.event(calendar, id).await
    }

    /// When an event was deleted, if the calendar tells.
    async fn deleted_at(&self, calendar: &str, id: &str) -> Result<Option<Moment>, Error>;

    /// [`Error::Conflict`] if the id is taken, which an earlier try whose reply was lost may have done.
    async fn insert(&self, calendar: &str, id: &str, content: &Content) -> Result<Event, Error>;

    /// Writes `fields` and the properties, and nothing else. [`Error::Conflict`] if `etag` is stale.
    async fn update(
        &self,
        calendar: &str,
        event: &Event,
        content: &Content,
        fields: &[Field],
    ) -> Result<Event, Error>;

    /// Succeeds for an event that is already gone. [`Error::Conflict`] if `etag` is stale.
    async fn delete(&self, calendar: &str, event: &Event) -> Result<(), Error>;

    /// The busy time of each person, or why it cannot be seen. The map has every person asked for.
    async fn free_busy(
        &self,
        people: &[String],
        window: Span,
    ) -> Result<BTreeMap<String, Result<Vec<Span>, String>>, Error>;
}

#[derive(Clone, Copy, Debug)]
pub enum Query<'a> {
    /// The events that meet this span.
    Window(Span),
    /// The events of any time that have this private property, as a key and a value.
    Property(&'a str, &'a str),
}

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Listing {
    /// The calendar's own zone.
    pub zone: Option<Zone>,
    pub events: Vec<Event>,
    /// The ids of events that may block time, but whose time could not be made out.
    pub unreadable: Vec<String>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct CalendarEntry {
    pub id: CalendarId,
    /// The name that the user sees.
    pub name: String,
    pub description: String,
    pub zone: Option<Zone>,
    pub primary: bool,
    /// The user owns it.
    pub owned: bool,
    pub writable: bool,
}
