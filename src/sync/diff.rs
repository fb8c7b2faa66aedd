//! The writes that take the calendar from what it holds to what the plan wants.

use std::collections::HashSet;

use super::{
    content::Author,
    marks,
    reconcile::{Found, Own, WATCHED},
    stamp::{FIELDS, Stamp, field_digest},
};
use crate::{
    calendar::{Content, Event, Field},
    domain::{
        block::Block,
        mirror::{Mirror, WriteKind},
        time::Moment,
    },
    store::Ledger,
};

#[derive(Clone, Debug)]
pub struct Write {
    pub block: String,
    /// What the event is once the write has landed; for a deletion, what it was.
    pub mirror: Mirror,
    pub action: Action,
}

#[derive(Clone, Debug)]
pub enum Action {
    /// `None` for an event in a calendar that blocks are no longer written to, which has not been read.
    Delete(Option<Event>),
    Update(Event, Content, Vec<Field>),
    Insert(Content),
}

impl Write {
    pub fn kind(&self) -> WriteKind {
        match self.action {
            Action::Delete(_) => WriteKind::Delete,
            Action::Update(..) => WriteKind::Update,
            Action::Insert(_) => WriteKind::Insert,
        }
    }
}

/// Deletions come first, and then the soonest, in case the cycle is cut short.
pub fn diff(ledger: &Ledger, found: &Found, author: &Author, now: Moment) -> Vec<Write> {
    let wanted: HashSet<&str> = ledger.blocks.iter().map(|block| block.id.as_str()).collect();
    let mut writes = Vec::new();
    for (id, mirror) in ledger.mirrors.iter().filter(|(id, _)| !wanted.contains(id.as_str())) {
        let event = found.events.get(id).map(|own| own.event.clone());
        if event.is_some() || mirror.calendar != found.calendar {
            writes.push(Write { block: id.clone(), mirror: mirror.clone(), action: Action::Delete(event) });
        }
    }
    for block in ledger.blocks.iter().filter(|block| block.span.end > now - WATCHED) {
        match found.events.get(&block.id) {
            Some(own) if !block.is_history(now) || own.span != block.span => {
                writes.extend(update(block, own, author.content(block), &found.calendar));
            }
            None if !ledger.mirrors.contains_key(&block.id) => {
                writes.push(insert(block, author.content(block), &found.calendar, now));
            }
            _ => {}
        }
    }
    writes.sort_by_key(|write| (write.kind(), write.mirror.span.end <= now, write.mirror.span));
    writes
}

fn insert(block: &Block, mut content: Content, calendar: &str, now: Moment) -> Write {
    if block.span.end <= now {
        content.guests.clear();
    }
    let stamp = Stamp::first(block, &content);
    content.title = marks::shown(&content.title, block.outcome);
    content.properties = stamp.properties(block);
    let mirror =
        Mirror { calendar: calendar.to_owned(), stamp: stamp.text(), span: block.span, title: content.title.clone() };
    Write { block: block.id.clone(), mirror, action: Action::Insert(content) }
}

fn update(block: &Block, own: &Own, mut content: Content, calendar: &str) -> Option<Write> {
    let (held, fresh) = (&own.event.content, Stamp::first(block, &content));
    let mut stamp = Stamp {
        serial: own.stamp.serial.wrapping_add(1),
        marks: own.stamp.marks.clone(),
        written: own.stamp.written.clone(),
        ..fresh
    };
    let mut fields = Vec::from_iter((own.span != block.span).then_some(Field::Time));
    for (field, name) in FIELDS {
        let (present, wanted) = (field_digest(held, field), field_digest(&content, field));
        let is_as_we_left_it = own.stamp.written.get(name) == Some(&present);
        if is_as_we_left_it && present != wanted {
            fields.push(field);
            stamp.written.insert(name.to_owned(), wanted);
        }
    }
    // A dragged event shows by its stamp that it is pinned, with no write.
    let shows_pinned = own.stamp.pinned || own.stamp.span != own.span;
    if fields.is_empty() && shows_pinned == block.pinned && own.stamp.occurrence == block.job.occurrence {
        return None;
    }
    if fields.contains(&Field::Title) {
        stamp.marks = marks::leading(&content.title);
    } else {
        content.title.clone_from(&held.title);
    }
    content.properties = stamp.properties(block);
    let mirror =
        Mirror { calendar: calendar.to_owned(), stamp: stamp.text(), span: block.span, title: content.title.clone() };
    Some(Write { block: block.id.clone(), mirror, action: Action::Update(own.event.clone(), content, fields) })
}
