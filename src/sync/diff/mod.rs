//! The sixth stage: all that has to be written for the calendars and the database to hold the plan, as a value.

mod events;
mod render;
mod traces;

use std::path::PathBuf;

use self::render::EventRenderer;
use self::traces::Pass;
use super::event::{ManagedEvent, RemoteState};
use super::fetch::Inputs;
use super::memo::Memo;
use super::plan::Planned;
use super::taken::Reply;
use crate::calendar::{Content, Field, ical};
use crate::domain::block::Block;
use crate::domain::change::Revision;
use crate::domain::ids::{BlockId, CalendarId};
use crate::domain::people::PersonId;
use crate::domain::progress::is_watched;
use crate::domain::settings::TargetCalendar;
use crate::domain::time::{Moment, Span};
use crate::store::{Generation, Pending, State, WriteKind};

/// In the order in which they are carried out.
pub struct Actions {
    /// With every write below as pending.
    pub state: State,
    pub revision: Option<Revision>,
    pub exports: Vec<Export>,
    /// For each person whose Google calendars were read.
    pub calendars: Vec<CalendarActions>,
}

/// An iCalendar output, and what it is to hold.
pub struct Export {
    pub person: PersonId,
    pub path: PathBuf,
    pub entries: Vec<ical::Outgoing>,
    /// The person has left the config, so it is not written again.
    pub is_last: bool,
}

pub struct CalendarActions {
    pub person: PersonId,
    /// Where inserts go. `None` if there is no calendar and no call for one.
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
    let renderer = EventRenderer::new(planned, inputs);
    let mut state = planned.state.clone();
    let generation = state.sync.generation.next(inputs.now);
    let mut calendars = Vec::new();
    for (person, remote) in inputs.reading.iter().flat_map(|reading| &reading.remotes) {
        let (actions, is_memo_owed) = for_calendar(
            planned,
            inputs,
            remote,
            &renderer.for_person(person),
            generation,
        );
        let stored = &inputs.stored.sync.of(person).pending;
        let pending = |write: &Write| match stored.get(&write.block) {
            Some(&owed) if owed.kind == write.kind() => owed,
            _ => Pending {
                kind: write.kind(),
                since: inputs.now,
            },
        };
        let sync = state.sync.of_mut(person);
        sync.calendars.is_memo_owed = is_memo_owed;
        sync.pending = actions
            .writes
            .iter()
            .map(|write| (write.block.clone(), pending(write)))
            .collect();
        calendars.push(actions);
    }
    let is_unread = |person: &PersonId| {
        inputs
            .reading
            .iter()
            .any(|reading| reading.unread.contains_key(person))
    };
    for (person, sync) in state.sync.iter_mut() {
        // Nothing will be written for one who has no calendar any more.
        if !is_unread(person) && calendars.iter().all(|own| own.person != *person) {
            sync.pending.clear();
        }
    }
    let writes_any = calendars
        .iter()
        .any(|own| own.memo.is_some() || !own.writes.is_empty());
    if !planned.changes.is_empty() || writes_any {
        state.sync.generation = generation;
    }
    let exports = exports(planned, inputs, &renderer);
    for export in exports.iter().filter(|export| !export.person.is_me()) {
        state.sync.of_mut(&export.person).calendars.output = Some(export.path.clone());
    }
    Actions {
        state,
        revision: planned.revision.clone(),
        exports,
        calendars,
    }
}

/// Also says whether the memo is owed after them.
fn for_calendar(
    planned: &Planned,
    inputs: &Inputs,
    remote: &RemoteState,
    renderer: &EventRenderer,
    generation: Generation,
) -> (CalendarActions, bool) {
    let person = renderer.person;
    let own_name = planned.state.sync.of(person).calendars.own_name.as_ref();
    let wanted = inputs
        .setup
        .settings
        .google_of(person)
        .map(|google| &google.calendar);
    let target = match (&remote.target, wanted) {
        (Some(id), Some(TargetCalendar::Own(name))) if own_name != Some(name) => {
            Some(Target::Rename(id.clone(), name.clone()))
        }
        (Some(id), _) => Some(Target::Existing(id.clone())),
        (None, Some(TargetCalendar::Own(name))) if !planned.is_purged() => {
            Some(Target::Create(name.clone()))
        }
        (None, _) => None,
    };
    let mut writes = events::writes(&planned.state, remote, renderer, generation, inputs);
    writes.retain(|write| target.is_some() || write.kind() != WriteKind::Insert);
    let pass = Pass {
        person,
        planned,
        inputs,
        remote,
        target: target.as_ref(),
        writes: &writes,
        generation,
    };
    let traces = pass.traces();
    writes.extend(traces.witness);
    let replies = inputs.taken.replies.iter().filter(|_| person.is_me());
    let actions = CalendarActions {
        person: person.clone(),
        target,
        memo: traces.memo,
        writes,
        replies: replies.cloned().collect(),
    };
    (actions, traces.is_memo_owed)
}

/// One who has left the config gets theirs once more, without the blocks that were to come, unless it is another's now.
fn exports(planned: &Planned, inputs: &Inputs, renderer: &EventRenderer) -> Vec<Export> {
    let settings = &inputs.setup.settings;
    let present = settings
        .calendars()
        .filter_map(|own| Some((own.person, own.ics.output.as_ref()?, false)));
    let former = planned.state.sync.iter().filter_map(|(person, sync)| {
        let path = sync.calendars.output.as_ref()?;
        let has_left = settings.planning.person(person).is_none();
        (has_left && present.clone().all(|(_, other, _)| other != path))
            .then_some((person, path, true))
    });
    let export = |(person, path, is_last): (&PersonId, &PathBuf, bool)| {
        let renderer = renderer.for_person(person);
        let own = watched(&planned.state.blocks, inputs.now).filter(|block| block.who.has(person));
        Export {
            person: person.clone(),
            path: path.clone(),
            entries: own.map(|block| renderer.entry(block)).collect(),
            is_last,
        }
    };
    present.clone().chain(former).map(export).collect()
}

fn watched(blocks: &[Block], now: Moment) -> impl Iterator<Item = &Block> {
    blocks
        .iter()
        .filter(move |block| is_watched(block.span.end, now))
}
