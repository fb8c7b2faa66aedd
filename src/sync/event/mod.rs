//! The events that Slotwise manages, and what tells them from the user's.

pub mod capture;
pub mod copies;
pub mod description;
pub mod marks;
pub mod notice;
pub mod stamp;

use std::collections::{BTreeMap, BTreeSet};

use chrono::SubsecRound;

use self::capture::Capture;
use self::description::Escaping;
use self::marks::Marks;
use self::stamp::{Stamp, field_digest, name_of, text_digest};
use crate::calendar::{Event, Field, Time};
use crate::domain::block::Block;
use crate::domain::ids::{BlockId, CalendarId};
use crate::domain::progress::is_watched;
use crate::domain::time::{Moment, Span};
use crate::store::{Generation, StoredTasks, SyncStatus};

/// A block's event, as a calendar holds it now.
#[derive(Clone, Debug)]
pub struct ManagedEvent {
    pub calendar: CalendarId,
    pub event: Event,
    pub stamp: Stamp,
    /// False if the stamp is known from its status alone.
    pub is_stamped: bool,
    pub span: Span,
    /// The user has moved it to its calendar, which is not the one that blocks go to.
    pub is_refiled: bool,
    /// As in its status.
    pub rewrites: BTreeMap<String, String>,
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
            is_refiled: status.is_some_and(|status| status.is_refiled),
            rewrites: status
                .map(|status| status.rewrites.clone())
                .unwrap_or_default(),
        })
    }

    /// The block that it shows, unless its properties are gone. It does not tell who takes part.
    pub fn block(&self) -> Option<Block> {
        Some(Block {
            span: self.span,
            pinned: self.shows_pinned(),
            ..self.stamp.block(&self.event)?
        })
    }

    pub fn status(&self) -> SyncStatus {
        SyncStatus {
            calendar: self.calendar.clone(),
            stamp: self.stamp.text(),
            span: self.span,
            title: self.event.content.title.clone(),
            is_refiled: self.is_refiled,
            rewrites: self.rewrites.clone(),
        }
    }

    /// Whether its time or its title is not as in `status`.
    pub fn differs_from(&self, status: &SyncStatus) -> bool {
        (self.span, &self.event.content.title) != (status.span, &status.title)
    }

    /// Whether a field holds what we last wrote to it, or what Google made of that. Anything else is the user's edit.
    pub fn is_as_written(&self, field: Field) -> bool {
        let content = &self.event.content;
        let mut forms = vec![field_digest(content, field)];
        if field == Field::Description
            && let Some(text) = description::without_editors_markup(&content.description)
        {
            forms.extend(Escaping::ALL.map(|escaping| text_digest(&escaping.apply(&text))));
        }
        forms.iter().any(|form| self.was_written(field, form))
    }

    fn was_written(&self, field: Field, digest: &String) -> bool {
        [&self.stamp.written, &self.rewrites]
            .into_iter()
            .any(|digests| digests.get(name_of(field)) == Some(digest))
    }

    /// The latest that the user can have marked it. A time before our own last write is of a clock that is wrong.
    pub fn edited_at(&self, now: Moment) -> Moment {
        let Generation(written) = self.stamp.generation;
        let updated = self.event.updated.map(|at| at.trunc_subsecs(0));
        updated
            .filter(|at| written <= at.timestamp() && *at <= now)
            .unwrap_or(now)
    }

    pub fn marks(&self, tasks: &StoredTasks) -> Marks<'_> {
        self.marks_in(&self.event.content.title, tasks)
    }

    /// Those that it had when this was its title.
    pub fn marks_in<'a>(&self, title: &'a str, tasks: &StoredTasks) -> Marks<'a> {
        // A stamp from before 0.7 does not tell of a `later` in the task's title.
        let own = self
            .block()
            .map(|block| marks::leading(tasks.title(&block.job.task)));
        Marks::read(
            title,
            |rest| self.was_written(Field::Title, &text_digest(rest)),
            &[&self.stamp.marks, &own.unwrap_or_default()],
        )
    }

    /// Whether it holds what Google made of our last write to a field, and that is not what was sent.
    pub fn is_rewritten(&self, field: Field) -> bool {
        self.rewrites.contains_key(name_of(field)) && self.is_as_written(field)
    }

    /// A dragged event shows by its stamp that it is pinned, with no write.
    pub fn shows_pinned(&self) -> bool {
        self.is_refiled || self.stamp.pinned || self.stamp.span != self.span
    }
}

/// What one person's calendars hold of our events.
#[derive(Clone, Debug, Default)]
pub struct RemoteState {
    /// The calendar that blocks are written to. `None` if it is yet to be made.
    pub target: Option<CalendarId>,
    pub events: BTreeMap<BlockId, ManagedEvent>,
    /// Events that were there and are not.
    pub deleted: BTreeSet<BlockId>,
    /// When, for those of which another copy has been edited, as far as the calendar tells.
    pub deleted_at: BTreeMap<BlockId, Moment>,
    /// Those of the target, as far as it was listed.
    pub captures: Vec<Capture>,
    pub notices: Vec<Event>,
}

impl RemoteState {
    /// The events whose marks still ask for something. A search may have found older ones.
    pub fn watched(&self, now: Moment) -> impl Iterator<Item = (&BlockId, &ManagedEvent)> {
        let events = self.events.iter();
        events.filter(move |(_, event)| is_watched(event.span.end, now))
    }

    pub fn is_target(&self, calendar: &CalendarId) -> bool {
        self.target.as_ref() == Some(calendar)
    }
}
