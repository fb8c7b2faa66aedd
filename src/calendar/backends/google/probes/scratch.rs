//! The calendars that probes work in. They are known by their description, so one that a kill has left is found too.

use std::path::Path;

use chrono::{DurationRound, TimeDelta};

use crate::calendar::backends::google::Google;
use crate::calendar::{Account, CalendarEntry, Content, Error, Event, Query, Reminder, Time};
use crate::domain::ids::{BlockId, CalendarId, IdSeed};
use crate::domain::time::{Moment, Span, Zone};

pub const SCRATCH_NAME: &str = "Slotwise doctor";
const MARKER: &str = "Made by slotwise doctor --live, which deletes it again.";

pub struct Scratch<'a> {
    pub(super) google: &'a Google,
    pub(super) data_dir: &'a Path,
    /// As it was asked for.
    pub(super) calendar: CalendarEntry,
    /// To move an event to, if the link allows that.
    pub(super) second: Option<CalendarId>,
    /// The time of each event.
    pub(super) span: Span,
}

pub fn is_scratch(entry: &CalendarEntry) -> bool {
    entry.owned && !entry.primary && entry.description.starts_with(MARKER)
}

/// Adds each calendar to `made`, whether or not it then fails.
pub async fn make_scratch_calendars(
    google: &Google,
    count: usize,
    made: &mut Vec<CalendarEntry>,
) -> Result<(), Error> {
    // Not UTC, which is what a calendar gets whose zone is passed over.
    let zone = Zone::from(chrono_tz::America::Sao_Paulo);
    for _ in 0..count {
        // After a lost reply, it is looked for by this.
        let description = format!("{MARKER} {}", Scratch::new_id());
        made.push(
            google
                .create_calendar(SCRATCH_NAME, &description, zone)
                .await?,
        );
    }
    Ok(())
}

/// Deletes those that were `made`, and any other that the account's list has.
pub async fn delete_scratch_calendars(
    google: &Google,
    made: &[CalendarEntry],
) -> Result<(), Error> {
    let mut outcome = Ok(());
    for entry in made {
        outcome = outcome.and(google.delete_calendar(&entry.id).await);
    }
    let list = google.calendars().await?;
    let is_left =
        |entry: &&CalendarEntry| is_scratch(entry) && made.iter().all(|own| own.id != entry.id);
    for entry in list.iter().filter(is_left) {
        outcome = outcome.and(google.delete_calendar(&entry.id).await);
    }
    outcome
}

impl<'a> Scratch<'a> {
    /// `None` if no calendar was `made`.
    pub fn new(
        google: &'a Google,
        data_dir: &'a Path,
        made: &[CalendarEntry],
        now: Moment,
    ) -> Option<Self> {
        let hour = TimeDelta::hours(1);
        let start = now.duration_trunc(hour).unwrap_or(now) + TimeDelta::days(1);
        Some(Self {
            google,
            data_dir,
            calendar: made.first()?.clone(),
            second: made.get(1).map(|entry| entry.id.clone()),
            span: Span::new(start, start + hour),
        })
    }

    /// Like that of a block.
    pub(super) fn content(&self) -> Content {
        Content {
            time: Time::Exact(self.span),
            title: "A trial".to_owned(),
            description: String::new(),
            location: "Nowhere".to_owned(),
            color: None,
            reminder: Reminder::None,
            free: true,
            guests: Vec::new(),
            properties: [("trial".to_owned(), "1".to_owned())].into(),
        }
    }

    pub(super) fn new_id() -> BlockId {
        IdSeed::random().block_id("probe")
    }

    pub(super) async fn insert(&self, content: &Content) -> Result<Event, Error> {
        let id = Self::new_id();
        self.google.insert(&self.calendar.id, &id, content).await
    }

    /// The event as a listing of its time has it.
    pub(super) async fn listed(&self, id: &str) -> Result<Option<Event>, Error> {
        let window = Query::Window(self.span.widened(TimeDelta::days(1)));
        let listing = self.google.events(&self.calendar.id, window).await?;
        Ok(listing.events.into_iter().find(|event| event.id == id))
    }
}
