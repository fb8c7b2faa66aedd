//! The write that each event needs.

use std::collections::HashSet;

use super::render::EventRenderer;
use super::{Operation, Write, watched};
use crate::calendar::{Content, Field, Time};
use crate::domain::block::Block;
use crate::domain::ids::BlockId;
use crate::domain::time::Moment;
use crate::store::{Generation, State, StoredTasks};
use crate::sync::event::stamp::{FIELDS, Stamp, field_digest, name_of, text_digest};
use crate::sync::event::{ManagedEvent, RemoteState, marks};
use crate::sync::fetch::Inputs;
use crate::sync::taken::Taken;

/// Deletions come first, and then the soonest, in case the cycle is cut short.
pub fn writes(
    state: &State,
    remote: &RemoteState,
    renderer: &EventRenderer,
    generation: Generation,
    inputs: &Inputs,
) -> Vec<Write> {
    let now = inputs.now;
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
            Some(event) => {
                let cleared = without_fulfilled_marks(event, &state.tasks, &inputs.taken);
                let renderer = (!block.is_history(now)).then_some(renderer);
                update(block, event, &cleared, renderer, generation)
            }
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

/// The event without `later`, and without `+2h` if that time has been added.
fn without_fulfilled_marks(
    event: &ManagedEvent,
    tasks: &StoredTasks,
    taken: &Taken,
) -> ManagedEvent {
    let marks = event.marks(tasks);
    let mut cleared = event.clone();
    if taken.additions.contains_key(&event.stamp.id) {
        cleared.event.content.title = marks.less_wishes();
        cleared.stamp.additions = event.stamp.additions.wrapping_add(1);
    } else {
        cleared.event.content.title = marks.less_later();
    }
    cleared
}

/// Writes the time, the title as it is in `cleared`, and each field that is out of date. A block that is history has no
/// `renderer`, and is written only for a mark.
fn update(
    block: &Block,
    old: &ManagedEvent,
    cleared: &ManagedEvent,
    renderer: Option<&EventRenderer>,
    generation: Generation,
) -> Option<Write> {
    let mut content = Content {
        time: Time::Exact(block.span),
        ..cleared.event.content.clone()
    };
    let is_cleared = content.title != old.event.content.title;
    let mut fields = Vec::new();
    let mut is_called_for = is_cleared;
    if let Some(renderer) = renderer {
        let wanted = renderer.content(block);
        fields = outdated_fields(cleared, &wanted);
        let is_only_reworded = || {
            let former = text_digest(&renderer.former_description(block));
            fields == [Field::Description]
                && old.stamp.written.get(name_of(Field::Description)) == Some(&former)
        };
        is_called_for |= (!fields.is_empty() && !is_only_reworded())
            || old.span != block.span
            || old.shows_pinned() != block.pinned
            || old.stamp.occurrence != block.job.occurrence;
        let title = std::mem::replace(&mut content, wanted).title;
        if !fields.contains(&Field::Title) {
            content.title = title;
        }
    }
    if !is_called_for {
        return restamp(block, old);
    }

    let mut stamp = Stamp {
        serial: old.stamp.serial.wrapping_add(1),
        generation,
        occurrence: block.job.occurrence.clone(),
        span: block.span,
        pinned: block.pinned,
        ..cleared.stamp.clone()
    };
    for &field in &fields {
        let digest = field_digest(&content, field);
        stamp.written.insert(name_of(field).to_owned(), digest);
    }
    if fields.contains(&Field::Title) {
        stamp.marks = marks::leading(&content.title);
    } else if is_cleared {
        fields.push(Field::Title);
    }
    if old.span != block.span {
        fields.insert(0, Field::Time);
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

/// Those that should change, and still hold what we last wrote to them.
fn outdated_fields(event: &ManagedEvent, content: &Content) -> Vec<Field> {
    let is_outdated = |&field: &Field| {
        let wanted = field_digest(content, field);
        event.stamp.written.get(name_of(field)) != Some(&wanted)
            && field_digest(&event.event.content, field) != wanted
            && event.is_as_written(field)
    };
    FIELDS.into_iter().filter(is_outdated).collect()
}
