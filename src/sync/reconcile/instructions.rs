//! What `later` does, and `+2h` where it makes one block longer.
//!
//! A mark stays on its event until the write that takes it off has landed, and until then the event has its old time. So
//! the block is worked out from the event in each cycle, and only what must not happen twice waits for a new mark.

use chrono::TimeDelta;

use super::Observed;
use super::copies::Sighting;
use super::events::{edit, follow, pin};
use crate::domain::block::{self, Block};
use crate::domain::cause::Cause;
use crate::domain::change::Change;
use crate::domain::ids::TaskId;
use crate::domain::people::{PersonId, Team};
use crate::domain::progress::{Closure, Progress};
use crate::domain::task::Task;
use crate::domain::time::{Moment, Span};
use crate::store::State;
use crate::sync::event::ManagedEvent;
use crate::sync::event::stamp::Stamp;
use crate::sync::fetch::{Inputs, Reading};
use crate::sync::taken::Addition;

pub fn fulfil(observed: &mut Observed, reading: &Reading) {
    let inputs = observed.inputs;
    for (person, event) in reading.watched(inputs.now) {
        if event.marks(&observed.state.tasks).is_later() {
            let edit = take_later(observed, person, event, reading);
            observed.edits.extend(edit);
        }
    }
    // After those, as `later` on another block would free the pin that holds the added time.
    for (person, event) in reading.watched(inputs.now) {
        if let Some(Addition::ToBlock(more)) = inputs.taken.addition(person, event) {
            observed
                .edits
                .extend(lengthen(&mut observed.state, event, more, inputs));
        }
    }
    block::sort(&mut observed.state.blocks);
}

fn lengthen(
    state: &mut State,
    event: &ManagedEvent,
    more: TimeDelta,
    inputs: &Inputs,
) -> Option<Change> {
    let id = &event.stamp.id;
    let block = state.blocks.iter_mut().find(|block| block.id == *id)?;
    follow(block, event);
    block.span.end += more;
    block.pinned = true;
    let mut stored = inputs.stored.blocks.iter();
    let is_new = !stored.any(|old| old.id == *id && old.span == block.span);
    is_new.then(|| pin(block, event.span, Cause::UserResized, inputs.now))
}

fn take_later(
    observed: &mut Observed,
    person: &PersonId,
    event: &ManagedEvent,
    reading: &Reading,
) -> Option<Change> {
    let Observed {
        state,
        inputs,
        released,
        ..
    } = observed;
    let id = &event.stamp.id;
    let index = state.blocks.iter().position(|block| block.id == *id);
    let marked = index.map(|index| state.blocks[index].clone());
    let marked = marked.or_else(|| {
        Some(Block {
            who: Team::of(person),
            ..event.block()?
        })
    })?;
    let task = &marked.job.task;

    // Taking a mark off counts a write, so a mark on a later serial is another.
    let is_unseen = reading
        .sync
        .of(person)
        .statuses
        .get(id)
        .is_none_or(|status| {
            Stamp::read(&status.stamp).is_none_or(|stamp| stamp.serial != event.stamp.serial)
                || !event.marks_in(&status.title, &state.tasks).is_later()
        });
    let is_overruled = reading.copies(id).any(|(other, copy)| {
        Sighting::new(other, copy, reading.sync.of(other), &state.tasks).is_placed_after(event)
    });
    let is_new = is_unseen && !is_overruled;
    if is_new {
        let from = event.edited_at(inputs.now);
        refuse_rest_of_day(&mut state.blocks, &mut state.progress, task, from, inputs);
    }

    let mut left = Some(marked.span);
    if let Some(index) = index
        && reading.is_in_target(person, event)
        && marked.span.start <= inputs.now
        && !marked.outcome.is_marked()
        && let Some(stop) = inputs
            .planning_input(state)
            .marked_later_at(task, event.span)
    {
        // Any part of such a block would count as the whole occurrence.
        let is_all_or_nothing = state.tasks.get(task).is_some_and(Task::is_one_piece_habit);
        let slot = inputs.setup.settings.planning.slot;
        left = marked
            .part_before(stop, slot)
            .filter(|_| !is_all_or_nothing);
        match left {
            Some(span) => state.blocks[index].span = span,
            None => released.push(state.blocks.remove(index)),
        }
    }
    is_new.then(|| edit(&marked, marked.span, left, Cause::UserMarkedLater))
}

/// A pin would stay in refused time. An occurrence that is left with no day is skipped, as if it had been deleted.
pub fn refuse_rest_of_day(
    blocks: &mut [Block],
    progress: &mut Progress,
    task: &TaskId,
    from: Moment,
    inputs: &Inputs,
) {
    let rest = Span::new(from, inputs.day_of(task, from).end);
    let definition = inputs.setup.tasks.iter().find(|own| own.id == *task);
    let may_skip = definition.is_some_and(|own| own.is_one_piece_habit() && !own.carries());
    progress.refused.insert((task.clone(), rest));
    for block in blocks {
        if block.job.task != *task || !block.span.overlaps(&rest) || block.outcome.is_marked() {
            continue;
        }
        block.pinned &= block.is_history(inputs.now);
        let quota = progress.quota_of(&block.job);
        if may_skip && quota.is_some_and(|quota| quota.span.end <= rest.end) {
            progress
                .closed
                .entry(block.job.clone())
                .or_insert(Closure::Skipped);
        }
    }
}
