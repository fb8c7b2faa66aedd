//! The fifth stage: all that has to be written for the calendars and the database to hold the plan, as a value.

mod render;

use std::collections::HashSet;
use std::path::PathBuf;

use self::render::EventRenderer;
use super::event::stamp::{FIELDS, Stamp, field_digest, name_of};
use super::event::{ManagedEvent, RemoteState, WATCHED, marks};
use super::fetch::Inputs;
use super::memo::Memo;
use super::plan::Planned;
use crate::calendar::{Content, Field, ical};
use crate::domain::block::Block;
use crate::domain::change::Revision;
use crate::domain::ids::{BlockId, CalendarId};
use crate::domain::progress::Progress;
use crate::domain::settings::TargetCalendar;
use crate::domain::time::{Moment, Span};
use crate::store::{Generation, Pending, State, WriteKind};

/// In the order in which they are carried out.
pub struct Actions {
    /// With every write below as pending.
    pub state: State,
    pub revision: Option<Revision>,
    /// The iCalendar output, and what it is to hold.
    pub export: Option<(PathBuf, Vec<ical::Outgoing>)>,
    /// Where inserts go. `None` if there is no account, or no calendar and no call for one.
    pub target: Option<Target>,
    /// For the description of the target, if that is out of date.
    pub memo: Option<Memo>,
    pub writes: Vec<Write>,
}

pub enum Target {
    Existing(CalendarId),
    /// The calendar that Slotwise made, which gets this name first.
    Rename(CalendarId, String),
    /// A calendar of this name is made first.
    Create(String),
}

pub struct Write {
    pub block: BlockId,
    /// The stamp, time and title of the event once the write has landed; for a deletion, those that it had.
    pub stamp: String,
    pub span: Span,
    pub title: String,
    pub operation: Operation,
}

pub enum Operation {
    Insert(Content),
    Update {
        old: ManagedEvent,
        content: Content,
        fields: Vec<Field>,
    },
    Delete(ManagedEvent),
    /// Deletes it from a calendar that blocks do not go to. If its block is still wanted, the next pass inserts it.
    Withdraw(ManagedEvent),
}

impl Write {
    pub fn kind(&self) -> WriteKind {
        match self.operation {
            Operation::Insert(_) => WriteKind::Insert,
            Operation::Update { .. } => WriteKind::Update,
            Operation::Delete(_) | Operation::Withdraw(_) => WriteKind::Delete,
        }
    }

    /// The event as it was read. An insert has none.
    pub fn old(&self) -> Option<&ManagedEvent> {
        match &self.operation {
            Operation::Insert(_) => None,
            Operation::Update { old, .. } | Operation::Delete(old) | Operation::Withdraw(old) => {
                Some(old)
            }
        }
    }

    /// One that leaves the event's stamp, time and title as they are.
    fn on(event: &ManagedEvent, operation: Operation) -> Self {
        Self {
            block: event.stamp.id.clone(),
            stamp: event.stamp.text(),
            span: event.span,
            title: event.event.content.title.clone(),
            operation,
        }
    }
}

pub fn diff(planned: &Planned, inputs: &Inputs) -> Actions {
    let settings = &inputs.setup.settings;
    let renderer = EventRenderer::new(planned, inputs);
    let mut state = planned.state.clone();
    let generation = state.sync.generation.next(inputs.now);

    let mut target = None;
    let mut memo = None;
    let mut writes = Vec::new();
    if let Some((google, reading)) = settings.google.as_ref().zip(inputs.reading.as_ref()) {
        target = match (&reading.remote.target, &google.calendar) {
            (Some(id), TargetCalendar::Own(name))
                if reading.sync.calendars.own_name.as_ref() != Some(name) =>
            {
                Some(Target::Rename(id.clone(), name.clone()))
            }
            (Some(id), _) => Some(Target::Existing(id.clone())),
            (None, TargetCalendar::Own(name)) if !planned.is_purged() => {
                Some(Target::Create(name.clone()))
            }
            (None, _) => None,
        };
        writes = event_writes(&state, &reading.remote, &renderer, generation, inputs.now);
        writes.retain(|write| target.is_some() || write.kind() != WriteKind::Insert);

        let current = Memo::of(generation, &state.progress, inputs.present());
        let is_described_anew = matches!(target, Some(Target::Create(_) | Target::Rename(..)));
        let is_owed = &mut state.sync.calendars.is_memo_owed;
        *is_owed |= changes_memo(&state.progress, &inputs.stored.progress, &writes)
            || (is_described_anew && !current.is_empty());
        let has_own = matches!(google.calendar, TargetCalendar::Own(_)) && target.is_some();
        memo = (*is_owed && has_own).then_some(current);
    }
    if !planned.changes.is_empty() || memo.is_some() || !writes.is_empty() {
        state.sync.generation = generation;
    }

    let pending = |write: &Write| match inputs.stored.sync.pending.get(&write.block) {
        Some(&owed) if owed.kind == write.kind() => owed,
        _ => Pending {
            kind: write.kind(),
            since: inputs.now,
        },
    };
    state.sync.pending = writes
        .iter()
        .map(|write| (write.block.clone(), pending(write)))
        .collect();
    let export = settings.ics.output.clone().map(|path| {
        let entries = watched(&state.blocks, inputs.now).map(|block| renderer.entry(block));
        (path, entries.collect())
    });
    Actions {
        state,
        revision: planned.revision.clone(),
        export,
        target,
        memo,
        writes,
    }
}

/// A deletion leaves no stamp to bear its generation, so the memo does.
fn changes_memo(new: &Progress, old: &Progress, writes: &[Write]) -> bool {
    (&new.refused, &new.closed) != (&old.refused, &old.closed)
        || writes.iter().any(|write| write.kind() == WriteKind::Delete)
}

fn watched(blocks: &[Block], now: Moment) -> impl Iterator<Item = &Block> {
    blocks
        .iter()
        .filter(move |block| block.span.end > now - WATCHED)
}

/// Deletions come first, and then the soonest, in case the cycle is cut short.
fn event_writes(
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
    if old.is_stamped {
        return None;
    }
    let content = Content {
        properties: old.stamp.properties(block),
        ..old.event.content.clone()
    };
    Some(Write::on(
        old,
        Operation::Update {
            old: old.clone(),
            content,
            fields: Vec::new(),
        },
    ))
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
