//! The write that each event needs.

use std::collections::HashSet;

use super::render::EventRenderer;
use super::{Operation, Write, watched};
use crate::calendar::{Content, Field};
use crate::domain::block::Block;
use crate::domain::ids::BlockId;
use crate::domain::time::Moment;
use crate::store::{Generation, State};
use crate::sync::event::stamp::{FIELDS, Stamp, field_digest, name_of};
use crate::sync::event::{ManagedEvent, RemoteState, marks};

/// Deletions come first, and then the soonest, in case the cycle is cut short.
pub fn writes(
    state: &State,
    remote: &RemoteState,
    renderer: &EventRenderer,
    generation: Generation,
    now: Moment,
) -> Vec<Write> {
    let removal = |event: &ManagedEvent| {
        let operation = if remote.is_target(&event.calendar) {
            Operation::Delete
        } else {
            Operation::Withdraw
        };
        Write::on(event, operation(event.clone()))
    };
    let wanted: HashSet<&BlockId> = state.blocks.iter().map(|block| &block.id).collect();
    let unwanted = remote.events.iter().filter(|(id, _)| !wanted.contains(id));
    let mut writes: Vec<Write> = unwanted.map(|(_, event)| removal(event)).collect();

    for block in watched(&state.blocks, now) {
        writes.extend(match remote.events.get(&block.id) {
            // The link seldom allows writing to the calendar that the user has moved it to.
            Some(event) if event.is_refiled && event.span == block.span => None,
            Some(event) if !remote.is_target(&event.calendar) => {
                (!block.is_history(now)).then(|| removal(event))
            }
            Some(event) if block.is_history(now) => restamp(block, event),
            Some(event) => update(block, event, renderer.content(block), generation),
            // Its event is there, but could not be made out.
            None if state.sync.statuses.contains_key(&block.id) => None,
            None => Some(insert(block, renderer.content(block), generation, now)),
        });
    }
    writes.sort_by_key(|write| (write.kind(), write.span.end <= now, write.span));
    writes
}

fn insert(block: &Block, mut content: Content, generation: Generation, now: Moment) -> Write {
    if block.span.end <= now {
        content.guests.clear();
    }
    let stamp = Stamp::first(block, &content, generation);
    content.title = marks::shown(&content.title, block.outcome);
    content.properties = stamp.properties(block);
    Write {
        block: block.id.clone(),
        stamp: stamp.text(),
        span: block.span,
        title: content.title.clone(),
        operation: Operation::Insert(content),
    }
}

/// Puts back the properties that another app has dropped, without which a lost database could not be rebuilt.
fn restamp(block: &Block, old: &ManagedEvent) -> Option<Write> {
    (!old.is_stamped).then(|| stamp_only(block, old, &old.stamp))
}

pub fn stamp_only(block: &Block, old: &ManagedEvent, stamp: &Stamp) -> Write {
    let content = Content {
        properties: stamp.properties(block),
        ..old.event.content.clone()
    };
    let operation = Operation::Update {
        old: old.clone(),
        content,
        fields: Vec::new(),
    };
    Write {
        stamp: stamp.text(),
        ..Write::on(old, operation)
    }
}

/// Writes the time, and each other field that should change and still holds what we last wrote to it.
fn update(
    block: &Block,
    old: &ManagedEvent,
    mut content: Content,
    generation: Generation,
) -> Option<Write> {
    let held = &old.event.content;
    let mut stamp = Stamp {
        serial: old.stamp.serial.wrapping_add(1),
        generation,
        occurrence: block.job.occurrence.clone(),
        span: block.span,
        pinned: block.pinned,
        ..old.stamp.clone()
    };
    let mut fields = Vec::new();
    if old.span != block.span {
        fields.push(Field::Time);
    }
    for field in FIELDS {
        let wanted = field_digest(&content, field);
        let is_new = old.stamp.written.get(name_of(field)) != Some(&wanted)
            && field_digest(held, field) != wanted;
        if is_new && old.is_as_written(field) {
            fields.push(field);
            stamp.written.insert(name_of(field).to_owned(), wanted);
        }
    }
    if fields.is_empty()
        && old.shows_pinned() == block.pinned
        && old.stamp.occurrence == block.job.occurrence
    {
        return restamp(block, old);
    }

    if fields.contains(&Field::Title) {
        stamp.marks = marks::leading(&content.title);
    } else {
        content.title.clone_from(&held.title);
    }
    content.properties = stamp.properties(block);
    Some(Write {
        block: block.id.clone(),
        stamp: stamp.text(),
        span: block.span,
        title: content.title.clone(),
        operation: Operation::Update {
            old: old.clone(),
            content,
            fields,
        },
    })
}
