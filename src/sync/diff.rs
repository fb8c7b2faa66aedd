//! The writes that take the calendar from what it holds to what the plan wants.

use std::collections::HashSet;

use super::content::EventRenderer;
use super::marks;
use super::own::{ManagedEvent, RemoteState, WATCHED};
use super::stamp::{FIELDS, Stamp, field_digest};
use crate::calendar::{Content, Event, Field};
use crate::domain::block::{Block, Outcome};
use crate::domain::time::Moment;
use crate::store::State;
use crate::store::sync_status::{SyncStatus, WriteKind};

#[derive(Clone, Debug)]
pub struct Write {
    pub block: String,
    /// What the event is once the write has landed; for a deletion, what it was.
    pub status: SyncStatus,
    pub action: Action,
}

#[derive(Clone, Debug)]
pub enum Action {
    Delete(Event),
    /// Deletes it from a calendar that blocks no longer go to. If its block is still wanted, the next pass inserts it.
    Withdraw(Event),
    Update(Event, Content, Vec<Field>),
    Insert(Content),
}

impl Write {
    pub fn kind(&self) -> WriteKind {
        match self.action {
            Action::Delete(_) | Action::Withdraw(_) => WriteKind::Delete,
            Action::Update(..) => WriteKind::Update,
            Action::Insert(_) => WriteKind::Insert,
        }
    }
}

/// Deletions come first, and then the soonest, in case the cycle is cut short.
pub fn diff(
    state: &State,
    found: &RemoteState,
    renderer: &EventRenderer,
    now: Moment,
) -> Vec<Write> {
    let wanted: HashSet<&str> = state.blocks.iter().map(|block| block.id.as_str()).collect();
    let removal = |own: &ManagedEvent| {
        let action = if own.calendar == found.calendar {
            Action::Delete
        } else {
            Action::Withdraw
        };
        Write {
            block: own.event.id.clone(),
            status: own.status(),
            action: action(own.event.clone()),
        }
    };
    let mut writes: Vec<Write> = found
        .events
        .values()
        .filter(|own| !wanted.contains(&*own.event.id))
        .map(removal)
        .collect();
    for block in state
        .blocks
        .iter()
        .filter(|block| block.span.end > now - WATCHED)
    {
        writes.extend(match found.events.get(&block.id) {
            Some(own) if block.is_history(now) || block.outcome != Outcome::Open => {
                restamp(block, own).filter(|_| own.calendar == found.calendar)
            }
            Some(own) if own.calendar != found.calendar => Some(removal(own)),
            Some(own) => update(block, own, renderer.content(block)),
            None if state.sync_statuses.contains_key(&block.id) => None,
            None => Some(insert(block, renderer.content(block), &found.calendar, now)),
        });
    }
    writes.sort_by_key(|write| {
        (
            write.kind(),
            write.status.span.end <= now,
            write.status.span,
        )
    });
    writes
}

fn insert(block: &Block, mut content: Content, calendar: &str, now: Moment) -> Write {
    if block.span.end <= now {
        content.guests.clear();
    }
    let stamp = Stamp::first(block, &content);
    content.title = marks::shown(&content.title, block.outcome);
    content.properties = stamp.properties(block);
    let status = SyncStatus {
        calendar: calendar.to_owned(),
        stamp: stamp.text(),
        span: block.span,
        title: content.title.clone(),
    };
    Write {
        block: block.id.clone(),
        status,
        action: Action::Insert(content),
    }
}

/// Puts back the properties that another app has dropped, without which a lost database could not be rebuilt.
fn restamp(block: &Block, own: &ManagedEvent) -> Option<Write> {
    Stamp::on(&own.event).is_none().then(|| {
        let content = Content {
            properties: own.stamp.properties(block),
            ..own.event.content.clone()
        };
        let action = Action::Update(own.event.clone(), content, Vec::new());
        Write {
            block: block.id.clone(),
            status: own.status(),
            action,
        }
    })
}

fn update(block: &Block, own: &ManagedEvent, mut content: Content) -> Option<Write> {
    let held = &own.event.content;
    let fresh = Stamp::first(block, &content);
    let mut stamp = Stamp {
        serial: own.stamp.serial.wrapping_add(1),
        marks: own.stamp.marks.clone(),
        written: own.stamp.written.clone(),
        ..fresh
    };
    let mut fields = Vec::from_iter((own.span != block.span).then_some(Field::Time));
    for (field, name) in FIELDS {
        let present = field_digest(held, field);
        let wanted = field_digest(&content, field);
        let is_as_we_left_it = own.stamp.written.get(name) == Some(&present);
        if is_as_we_left_it && present != wanted {
            fields.push(field);
            stamp.written.insert(name.to_owned(), wanted);
        }
    }
    if fields.is_empty()
        && own.shows_pinned() == block.pinned
        && own.stamp.occurrence == block.job.occurrence
    {
        return restamp(block, own);
    }
    if fields.contains(&Field::Title) {
        stamp.marks = marks::leading(&content.title);
    } else {
        content.title.clone_from(&held.title);
    }
    content.properties = stamp.properties(block);
    let status = SyncStatus {
        stamp: stamp.text(),
        span: block.span,
        title: content.title.clone(),
        ..own.status()
    };
    Some(Write {
        block: block.id.clone(),
        status,
        action: Action::Update(own.event.clone(), content, fields),
    })
}
