//! Our own events, and finding all of them in the calendars that they were written to.

use std::collections::{BTreeMap, BTreeSet};

use chrono::TimeDelta;

use super::stamp::{Stamp, TAG};
use crate::calendar::{Account, Error, Event, Listing, Query, Time};
use crate::domain::time::{Moment, Span};
use crate::store::State;
use crate::store::sync_status::{SyncStatus, WriteKind};

/// How long after its end a block's event is still watched.
pub const WATCHED: TimeDelta = TimeDelta::days(30);

/// One of our events.
#[derive(Clone, Debug)]
pub struct ManagedEvent {
    pub calendar: String,
    pub event: Event,
    pub stamp: Stamp,
    pub span: Span,
}

impl ManagedEvent {
    /// An event that the user has made all-day or repeating is theirs from then on.
    fn recognise(calendar: &str, event: &Event, status: Option<&SyncStatus>) -> Option<Self> {
        let Time::Exact(span) = event.content.time else {
            return None;
        };
        // Some calendar apps drop private properties when they save an event.
        let stamp = Stamp::on(event).or_else(|| Stamp::read(&status?.stamp))?;
        (!event.recurring).then(|| Self {
            calendar: calendar.to_owned(),
            event: event.clone(),
            stamp,
            span,
        })
    }

    pub fn status(&self) -> SyncStatus {
        let calendar = self.calendar.clone();
        let title = self.event.content.title.clone();
        SyncStatus {
            calendar,
            stamp: self.stamp.text(),
            span: self.span,
            title,
        }
    }

    /// A dragged event shows by its stamp that it is pinned, with no write.
    pub fn shows_pinned(&self) -> bool {
        self.stamp.pinned || self.stamp.span != self.span
    }
}

/// What the calendars hold of our events.
#[derive(Clone, Debug, Default)]
pub struct RemoteState {
    /// The one that blocks are written to. Empty if it is yet to be made.
    pub calendar: String,
    pub events: BTreeMap<String, ManagedEvent>,
    /// Events that were there and are not.
    pub deleted: BTreeSet<String>,
}

/// The calendars that may hold watched events of ours: the one that blocks went to last, and any before it.
pub fn managed_calendars(state: &State, now: Moment) -> BTreeSet<String> {
    let watched = state
        .sync_statuses
        .values()
        .filter(|status| status.span.end > now - WATCHED);
    let last = state
        .calendars
        .adopted
        .iter()
        .filter(|_| has_unsure_inserts(state));
    watched
        .map(|status| &status.calendar)
        .chain(last)
        .collect::<BTreeSet<_>>()
        .into_iter()
        .cloned()
        .collect()
}

fn has_unsure_inserts(state: &State) -> bool {
    state
        .pending
        .values()
        .any(|write| write.kind == WriteKind::Insert)
}

impl RemoteState {
    /// Adds what `calendar` holds. `listing` is a window of it, out of which events may have been dragged.
    pub async fn search(
        &mut self,
        account: &impl Account,
        calendar: &str,
        listing: &Listing,
        state: &State,
        now: Moment,
    ) -> Result<(), Error> {
        self.take(calendar, &listing.events, state);
        let is_missing =
            |id: &String| !self.events.contains_key(id) && !listing.unreadable.contains(id);
        let watched = state
            .sync_statuses
            .iter()
            .filter(|(_, own)| own.calendar == calendar && own.span.end > now - WATCHED);
        let missing: Vec<&String> = watched
            .map(|(id, _)| id)
            .filter(|id| is_missing(id))
            .collect();

        let is_known = state.calendars.adopted.as_deref() == Some(calendar);
        let mut is_in_doubt = if is_known {
            has_unsure_inserts(state)
        } else {
            calendar == self.calendar
        };
        for id in &missing {
            match account.event(calendar, id).await {
                // The same answer would come had the whole calendar been deleted meanwhile.
                Err(Error::NotFound) => is_in_doubt = true,
                event => self.take(calendar, event?.as_slice(), state),
            }
        }
        if is_in_doubt {
            self.take(
                calendar,
                &account
                    .events(calendar, Query::Property(TAG.0, TAG.1))
                    .await?
                    .events,
                state,
            );
        }
        self.deleted.extend(
            missing
                .into_iter()
                .filter(|id| !self.events.contains_key(*id))
                .cloned(),
        );
        Ok(())
    }

    /// Events that the state does not know are taken over only from the calendar that blocks go to.
    fn take(&mut self, calendar: &str, events: &[Event], state: &State) {
        let was_last = state.calendars.adopted.as_deref() == Some(calendar);
        for event in events {
            // One that was withdrawn from another calendar may have been left behind in this one before.
            let status = state
                .sync_statuses
                .get(&event.id)
                .filter(|_| !self.deleted.contains(&event.id));
            let is_unsure = || was_last && state.pending.contains_key(&event.id);
            if status.map_or_else(
                || calendar == self.calendar || is_unsure(),
                |status| status.calendar == calendar,
            ) {
                self.events.extend(
                    ManagedEvent::recognise(calendar, event, status)
                        .map(|own| (event.id.clone(), own)),
                );
            }
        }
    }
}
