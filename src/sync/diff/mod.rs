//! The sixth stage: all that has to be written for the calendars and the database to hold the plan, as a value.

mod events;
mod render;
mod traces;

use std::path::PathBuf;

use self::render::EventRenderer;
use self::traces::Pass;
use super::event::ManagedEvent;
use super::fetch::Inputs;
use super::memo::Memo;
use super::plan::Planned;
use super::taken::Reply;
use crate::calendar::{Content, Field, ical};
use crate::domain::block::Block;
use crate::domain::change::Revision;
use crate::domain::ids::{BlockId, CalendarId};
use crate::domain::progress::WATCHED;
use crate::domain::settings::TargetCalendar;
use crate::domain::time::{Moment, Span};
use crate::store::{Pending, State, WriteKind};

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
    /// To the captures in the target.
    pub replies: Vec<Reply>,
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
        writes = events::writes(&state, &reading.remote, &renderer, generation, inputs);
        writes.retain(|write| target.is_some() || write.kind() != WriteKind::Insert);

        let pass = Pass {
            planned,
            inputs,
            remote: &reading.remote,
            target: target.as_ref(),
            writes: &writes,
            generation,
        };
        let traces = pass.traces();
        state.sync.calendars.is_memo_owed = traces.is_memo_owed;
        memo = traces.memo;
        writes.extend(traces.witness);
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
        replies: inputs.taken.replies.clone(),
    }
}

fn watched(blocks: &[Block], now: Moment) -> impl Iterator<Item = &Block> {
    blocks
        .iter()
        .filter(move |block| block.span.end > now - WATCHED)
}
