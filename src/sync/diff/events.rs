//! The write that each of one person's events needs.

use std::collections::HashSet;

use super::render::EventRenderer;
use super::{Operation, Write, watched};
use crate::calendar::{Content, Field, Time};
use crate::domain::block::{Block, Outcome};
use crate::domain::ids::BlockId;
use crate::domain::time::Moment;
use crate::store::{Generation, State, StoredTasks};
use crate::sync::event::marks::{self, WARNING_SIGN};
use crate::sync::event::stamp::{FIELDS, Stamp, field_digest, name_of, text_digest};
use crate::sync::event::{ManagedEvent, RemoteState};
use crate::sync::fetch::Inputs;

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
    let person = renderer.person;
    let is_theirs = |block: &&Block| block.who.has(person);
    let wanted: HashSet<&BlockId> = state
        .blocks
        .iter()
        .filter(is_theirs)
        .map(|block| &block.id)
        .collect();
    let unwanted = remote.events.iter().filter(|(id, _)| !wanted.contains(id));
    let mut writes: Vec<Write> = unwanted.map(|(_, event)| removal(event)).collect();

    for block in watched(&state.blocks, now).filter(is_theirs) {
        writes.extend(match remote.events.get(&block.id) {
            // The link seldom allows writing to the calendar that the user has moved it to.
            Some(event) if event.is_refiled && event.span == block.span => None,
            Some(event) if !remote.is_target(&event.calendar) => {
                // Another copy may have taken the block into the past.
                let is_left_over =
                    event.span != block.span && event.span.start > now && block.who.is_shared();
                (!block.is_history(now) || is_left_over).then(|| removal(event))
            }
            Some(event) => {
                let is_added = inputs.taken.addition(person, event).is_some();
                let mut cleared = without_fulfilled_instructions(event, &state.tasks, is_added);
                cleared.stamp.siblings = renderer.siblings(block);
                cleared.event.content.title = cleared.marks(&state.tasks).showing(block.outcome);
                match block.is_history(now) {
                    true => update_history(block, event, &cleared, generation),
                    false => update_future(block, event, cleared, renderer, generation),
                }
            }
            // Its event is there, but could not be made out.
            None if state.sync.of(person).statuses.contains_key(&block.id) => None,
            None => Some(insert(block, renderer, generation, now)),
        });
    }
    writes.sort_by_key(|write| (write.kind(), write.span.end <= now, write.span));
    writes
}

fn insert(block: &Block, renderer: &EventRenderer, generation: Generation, now: Moment) -> Write {
    let mut content = renderer.content(block);
    if block.span.end <= now {
        content.guests.clear();
    }
    let stamp = Stamp {
        siblings: renderer.siblings(block),
        ..Stamp::first(block, &content, generation)
    };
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
fn without_fulfilled_instructions(
    event: &ManagedEvent,
    tasks: &StoredTasks,
    is_added: bool,
) -> ManagedEvent {
    let marks = event.marks(tasks);
    let mut cleared = event.clone();
    if is_added {
        cleared.event.content.title = marks.less_instructions();
        cleared.stamp.additions = event.stamp.additions.wrapping_add(1);
    } else {
        cleared.event.content.title = marks.less_later();
    }
    cleared
}

/// Whether the event has the block's time, and is that of its task and its outcome.
fn stands_for(block: &Block, event: &ManagedEvent) -> bool {
    event.span == block.span
        && event.stamp.unworked == (block.outcome == Outcome::Unworked)
        && event.block().is_none_or(|it| it.job.task == block.job.task)
}

/// Such a block is written only for what the user has asked.
fn update_history(
    block: &Block,
    old: &ManagedEvent,
    cleared: &ManagedEvent,
    generation: Generation,
) -> Option<Write> {
    if cleared.event == old.event && stands_for(block, old) {
        return restamp(block, old);
    }
    let content = Content {
        time: Time::Exact(block.span),
        ..cleared.event.content.clone()
    };
    Some(update(block, old, cleared, content, Vec::new(), generation))
}

fn update_future(
    block: &Block,
    old: &ManagedEvent,
    mut cleared: ManagedEvent,
    renderer: &EventRenderer,
    generation: Generation,
) -> Option<Write> {
    let content = renderer.content(block);
    drop_warning_sign(&mut cleared, &content.title);
    let fields = outdated_fields(&cleared, &content);
    let has_former_wording = || {
        let former = text_digest(&renderer.former_description(block));
        old.stamp.written.get(name_of(Field::Description)) == Some(&former)
    };
    let is_current = cleared.event == old.event
        && stands_for(block, old)
        && old.shows_pinned() == block.pinned
        && old.stamp.occurrence == block.job.occurrence
        && (fields.is_empty() || (fields == [Field::Description] && has_former_wording()));
    if is_current {
        return restamp(block, old);
    }
    Some(update(block, old, &cleared, content, fields, generation))
}

/// If we put it there and `wanted` has none, it goes even from a title that the user has edited since.
fn drop_warning_sign(event: &mut ManagedEvent, wanted: &str) {
    let title = &mut event.event.content.title;
    if let Some(written) = event.stamp.written.get_mut(name_of(Field::Title))
        && title.starts_with(WARNING_SIGN)
        && *written == text_digest(&format!("{WARNING_SIGN} {wanted}"))
    {
        *title = marks::less_warning_sign(title).to_owned();
        *written = text_digest(wanted);
    }
}

/// Writes the time, `fields` of `content`, and otherwise the title of `cleared`.
fn update(
    block: &Block,
    old: &ManagedEvent,
    cleared: &ManagedEvent,
    mut content: Content,
    mut fields: Vec<Field>,
    generation: Generation,
) -> Write {
    let mut stamp = Stamp {
        serial: old.stamp.serial.wrapping_add(1),
        generation,
        occurrence: block.job.occurrence.clone(),
        span: block.span,
        pinned: block.pinned,
        unworked: block.outcome == Outcome::Unworked,
        ..cleared.stamp.clone()
    };
    for &field in &fields {
        let digest = field_digest(&content, field);
        stamp.written.insert(name_of(field).to_owned(), digest);
    }
    if fields.contains(&Field::Title) {
        stamp.marks = marks::leading(&content.title);
    } else {
        content.title.clone_from(&cleared.event.content.title);
        fields.extend((content.title != old.event.content.title).then_some(Field::Title));
    }
    if old.span != block.span {
        fields.insert(0, Field::Time);
    }
    content.properties = stamp.properties(block);
    Write {
        block: block.id.clone(),
        stamp: stamp.text(),
        span: block.span,
        title: content.title.clone(),
        operation: Operation::Update {
            old: old.clone(),
            content,
            fields,
        },
    }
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
