//! The events that Slotwise manages, and what tells them from the user's.

pub mod description;
pub mod marks;
pub mod stamp;

use std::collections::{BTreeMap, BTreeSet};

use self::stamp::{Stamp, field_digest, name_of, text_digest};
use crate::calendar::{Event, Field, Time};
use crate::domain::block::Block;
use crate::domain::ids::{BlockId, CalendarId};
use crate::domain::time::Span;
use crate::store::SyncStatus;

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

    /// The block that it shows, unless its properties are gone.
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

    /// Whether a field holds what we last wrote to it, or what Google made of that. Anything else is the user's edit.
    pub fn is_as_written(&self, field: Field) -> bool {
        let content = &self.event.content;
        let mut forms = vec![field_digest(content, field)];
        if field == Field::Description {
            forms.push(text_digest(&description::without_editors_markup(
                &content.description,
            )));
        }
        [&self.stamp.written, &self.rewrites]
            .into_iter()
            .filter_map(|digests| digests.get(name_of(field)))
            .any(|digest| forms.contains(digest))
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
