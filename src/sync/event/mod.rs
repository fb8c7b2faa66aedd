//! The events that Slotwise manages, and what tells them from the user's.

pub mod marks;
pub mod stamp;

use std::collections::{BTreeMap, BTreeSet};

use chrono::TimeDelta;

use self::stamp::Stamp;
use crate::calendar::{Event, Time};
use crate::domain::ids::{BlockId, CalendarId};
use crate::domain::time::Span;
use crate::store::SyncStatus;

/// How long after its end a block's event is still watched.
pub const WATCHED: TimeDelta = TimeDelta::days(30);

/// A block's event, as a calendar holds it now.
#[derive(Clone, Debug)]
pub struct ManagedEvent {
    pub calendar: CalendarId,
    pub event: Event,
    pub stamp: Stamp,
    /// False if the stamp is known from its status alone.
    pub is_stamped: bool,
    pub span: Span,
}

impl ManagedEvent {
    /// `None` for an event of the user's. One that they have made all-day or repeating is theirs from then on.
    pub fn recognise(
        calendar: &CalendarId,
        event: &Event,
        status: Option<&SyncStatus>,
    ) -> Option<Self> {
        let Time::Exact(span) = event.content.time else {
            return None;
        };
        if event.recurring {
            return None;
        }
        // Some calendar apps drop private properties when they save an event.
        let stamp = Stamp::on(event);
        let is_stamped = stamp.is_some();
        let stamp = stamp.or_else(|| Stamp::read(&status?.stamp))?;
        Some(Self {
            calendar: calendar.clone(),
            event: event.clone(),
            stamp,
            is_stamped,
            span,
        })
    }

    pub fn status(&self) -> SyncStatus {
        SyncStatus {
            calendar: self.calendar.clone(),
            stamp: self.stamp.text(),
            span: self.span,
            title: self.event.content.title.clone(),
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
    /// The calendar that blocks are written to. `None` if it is yet to be made.
    pub target: Option<CalendarId>,
    pub events: BTreeMap<BlockId, ManagedEvent>,
    /// Events that were there and are not.
    pub deleted: BTreeSet<BlockId>,
}

impl RemoteState {
    pub fn is_target(&self, calendar: &CalendarId) -> bool {
        self.target.as_ref() == Some(calendar)
    }
}
