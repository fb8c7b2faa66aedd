//! The third stage: brings the stored state up to date with what has happened since the last cycle.
//!
//! The user may have edited the tasks, edited our `events`, marked `instructions` on them or got new meetings, and time has
//! passed (`outcomes`).

mod copies;
mod events;
pub mod instructions;
pub mod outcomes;
mod outsiders;
#[cfg(test)]
mod tests;

use std::collections::{BTreeSet, HashMap};

pub(super) use self::events::edit;
use super::error::Error;
use super::fetch::{Inputs, Reading, window};
use crate::domain::block::Block;
use crate::domain::busy::Busy;
use crate::domain::change::Change;
use crate::domain::ids::{BlockId, JobId, TaskId};
use crate::domain::task::Task;
use crate::domain::time::{Moment, Span};
use crate::planner::PlanningInput;
use crate::store::{BusyCoverage, BusyTime, State};

/// How things stand, before anything is asked or planned.
pub struct Observed<'a> {
    pub inputs: &'a Inputs,
    pub state: State,
    /// What the user did to our events, and which of them were found covered.
    pub edits: Vec<Change>,
    /// Blocks that had begun when `later` took them out of the plan. Their events can serve the next ones.
    pub released: Vec<Block>,
}

pub fn reconcile(inputs: &Inputs) -> Observed<'_> {
    let mut state = inputs.stored.clone();
    state.settings = Some(inputs.setup.settings.clone());
    state.replans_from = replans_from(inputs);
    state.tasks.listed.clone_from(&inputs.setup.tasks);
    state.tasks.unreadable.clear();
    state.snapshots.clone_from(&inputs.setup.imports.snapshots);
    for task in &state.tasks.listed {
        state
            .tasks
            .titles
            .insert(task.id.clone(), task.title.clone());
    }

    let mut observed = Observed {
        inputs,
        state,
        edits: Vec::new(),
        released: Vec::new(),
    };
    if let Some(reading) = &inputs.reading {
        let state = &mut observed.state;
        state.busy = busy_time(inputs, reading);
        state.sync.clone_from(&reading.sync);
        state.blocks.extend_from_slice(&reading.recovered);
        if inputs.setup.settings.google.is_some() {
            observed.edits = events::reconcile(state, &reading.remotes, inputs.now, inputs.id_seed);
            instructions::fulfil(&mut observed, reading);
        }
    }
    let Observed { state, edits, .. } = &mut observed;
    for task in &inputs.setup.imports.reopened {
        outcomes::reopen(
            &JobId::of_single(task),
            &mut state.blocks,
            &mut state.progress,
        );
    }
    outcomes::settle(&mut state.blocks, &state.progress, inputs);
    if let Some(reading) = &inputs.reading {
        edits.extend(outcomes::judge_covered(state, reading, inputs));
    }
    observed
}

/// A line of `[daemon] replan` owes nothing for the time before it was written.
fn replans_from(inputs: &Inputs) -> Option<Moment> {
    let Inputs { stored, now, .. } = inputs;
    let line = inputs.setup.settings.daemon.replan.as_ref()?;
    let old = stored.settings.as_ref();
    let is_same = old.is_some_and(|old| old.daemon.replan.as_ref() == Some(line));
    let from = stored.replans_from.filter(|from| is_same && from < now);
    Some(from.unwrap_or(*now))
}

fn busy_time(inputs: &Inputs, reading: &Reading) -> BusyTime {
    let before = &inputs.stored.busy;
    let unread = before
        .meetings
        .iter()
        .filter(|busy| reading.unread.contains_key(&busy.person));
    let each = reading.meetings.iter().map(|busy| as_kept(busy, inputs));
    let mut busy = BusyTime {
        meetings: each.chain(unread.cloned()).collect(),
        ..BusyTime::default()
    };
    busy.meetings.sort();
    busy.meetings.dedup();
    let mut own_invitations = BTreeSet::new();
    for (address, answer) in &reading.outsiders {
        if let Ok(spans) = answer {
            let theirs = outsiders::without_own(
                address,
                spans.clone(),
                |block| invites(inputs, block, address),
                reading,
                before,
                &mut own_invitations,
            );
            busy.outsiders
                .insert(address.clone(), theirs.within(reading.window));
        }
    }
    let seen = busy.outsiders.keys().cloned().collect();
    busy.coverage = Some(BusyCoverage {
        zone: inputs.zone,
        tzdb: inputs.tzdb.clone(),
        window: reading.window,
        horizon: inputs.setup.settings.planning.horizon,
        last: before.coverage.as_ref().and_then(|coverage| coverage.last),
        unread: reading.unread.keys().cloned().collect(),
        unseen: &inputs.setup.outsiders() - &seen,
        seen,
        own_invitations,
        mirrors: reading.mirrors.clone(),
    });
    busy
}

/// Of another's meeting only the time and the place are kept, so that nothing that is written can show more.
fn as_kept(busy: &Busy, inputs: &Inputs) -> Busy {
    if busy.person.is_me() {
        return busy.clone();
    }
    let settings = &inputs.setup.settings.planning;
    let place = settings
        .place_of(&busy.location)
        .map(|place| &settings.places[place].name);
    Busy {
        span: busy.span,
        person: busy.person.clone(),
        title: String::new(),
        location: place.cloned().unwrap_or_default(),
        link: String::new(),
    }
}

/// Whether the task of `block` has `address` for a guest.
fn invites(inputs: &Inputs, block: &BlockId, address: &String) -> bool {
    let block = inputs.stored.blocks.iter().find(|own| own.id == *block);
    inputs.stored.tasks.listed.iter().any(|task| {
        block.is_some_and(|block| block.job.task == task.id)
            && task.invite
            && task.with.contains(address)
    })
}

impl Observed<'_> {
    pub fn input(&self) -> PlanningInput<'_> {
        self.inputs.planning_input(&self.state)
    }

    /// Whether `[daemon] replan` has fired, however often, since the last fresh plan.
    pub fn owes_replan(&self) -> bool {
        let Inputs {
            setup, zone, now, ..
        } = self.inputs;
        let line = setup.settings.daemon.replan.as_ref();
        line.zip(self.state.replans_from)
            .and_then(|(line, from)| line.next_after(from, *zone))
            .is_some_and(|firing| firing <= *now)
    }

    /// The tasks that are both stored and listed now, and whose two definitions pass `test`.
    pub fn tasks_where(&self, test: fn(&Task, &Task) -> bool) -> BTreeSet<TaskId> {
        let stored = self.inputs.stored.tasks.listed.iter();
        let stored: HashMap<&TaskId, &Task> = stored.map(|task| (&task.id, task)).collect();
        let passes = |task: &&Task| {
            stored
                .get(&task.id)
                .is_some_and(|stored| test(stored, task))
        };
        self.state
            .tasks
            .listed
            .iter()
            .filter(passes)
            .map(|task| task.id.clone())
            .collect()
    }

    /// `None` if the busy time at hand serves the current tasks and settings; else the window to fetch.
    pub fn missing_window(&self) -> Result<Option<Span>, Error> {
        let Inputs {
            setup,
            stored,
            reading,
            zone,
            ..
        } = self.inputs;
        let is_same_calendars = stored.settings.as_ref().is_none_or(|old| {
            let new = &setup.settings;
            (
                &old.google,
                &old.ics,
                &old.me,
                &old.event_rules,
                &old.others,
            ) == (
                &new.google,
                &new.ics,
                &new.me,
                &new.event_rules,
                &new.others,
            )
        });
        let needed = window::needed(&self.input())?;
        let serves = |coverage: &BusyCoverage| {
            let everyone = &coverage.seen | &coverage.unseen;
            coverage.zone == *zone
                && coverage.window.covers(&needed)
                && setup.outsiders().is_subset(&everyone)
        };
        if (reading.is_some() || is_same_calendars)
            && self.state.busy.coverage.as_ref().is_some_and(serves)
        {
            return Ok(None);
        }
        window::to_read(&self.input()).map(Some)
    }
}
