//! Going back to an earlier plan, as far as that is still possible.

use std::collections::{HashMap, HashSet};

use super::Intended;
use crate::domain::block;
use crate::domain::block::{Block, Outcome};
use crate::domain::busy::Busy;
use crate::domain::cause::{Cause, RevisionKind};
use crate::domain::change::{Reversal, Revision};
use crate::domain::ids::{BlockId, JobId};
use crate::domain::placement::Placement;
use crate::domain::progress::Closure;
use crate::planner::PlanningInput;
use crate::sync::reconcile::Observed;

/// What the request has changed of history and of progress.
pub fn reversal(intended: &Intended) -> Reversal {
    let before = &intended.observed.state;
    let now = intended.observed.inputs.now;
    let after: HashMap<&BlockId, &Block> = intended.blocks.iter().map(|it| (&it.id, it)).collect();
    let is_altered = |old: &&Block| {
        let new = after.get(&old.id).filter(|new| **new != *old);
        new.is_some_and(|new| old.is_history(now) || new.is_history(now))
    };
    let altered = before.blocks.iter().filter(is_altered);
    let (old, new) = (&before.progress, &intended.progress);
    let closed = old.closed_unlike(new).into_iter();
    Reversal {
        blocks: altered.map(|old| (old.into(), old.outcome)).collect(),
        refused: new.refused.difference(&old.refused).cloned().collect(),
        closed: closed
            .map(|job| (job.clone(), old.closed.get(job).copied()))
            .collect(),
    }
}

fn reverse(intended: &mut Intended, reversal: &Reversal) {
    let Observed {
        edits,
        inputs,
        state,
        ..
    } = &intended.observed;
    let is_ticked = |id| {
        let mut copies = inputs.reading.iter().flat_map(|reading| reading.copies(id));
        copies.any(|(_, event)| event.marks(&state.tasks).outcome() == Some(Outcome::Ticked))
    };
    for (old, outcome) in &reversal.blocks {
        // Making a tick of the `done` of a reopened task changes no outcome, and is an edit all the same.
        let is_edited = edits.iter().any(|edit| edit.task == old.job.task)
            || (*outcome == Outcome::Finished && is_ticked(&old.block));
        let block = intended.blocks.iter_mut().find(|it| it.id == old.block);
        if let Some(block) = block.filter(|block| !is_edited && block.span.start == old.span.start)
        {
            block.span = old.span;
            block.pinned = old.pinned;
            block.outcome = *outcome;
        }
    }
    let progress = &mut intended.progress;
    progress.refused.retain(|it| !reversal.refused.contains(it));
    for (job, closure) in &reversal.closed {
        match closure {
            Some(closure) => progress.closed.insert(job.clone(), *closure),
            None => progress.closed.remove(job),
        };
    }
    intended.settle();
}

/// Puts the blocks of `earlier` in place of those that are to come, which become the fallback.
///
/// Edits that were found in the calendar only now, or by the cycle of the request that is undone, are not what the user
/// asks to take back. So their tasks stay as they are.
pub fn go_back(intended: &mut Intended, earlier: &Revision) {
    let latest = intended.observed.inputs.revisions.latest.as_ref();
    let undone = latest.filter(|latest| {
        let was_asked_for = latest.kind != RevisionKind::Sync || intended.has_tasks_back;
        was_asked_for && latest.parent == Some(earlier.number)
    });
    if let Some(undone) = undone {
        reverse(intended, &undone.reversal);
    }
    let input = intended.input();
    let met_by_request = undone.iter().flat_map(|undone| &undone.changes);
    let met_by_request =
        met_by_request.filter(|it| it.cause.as_ref().is_some_and(Cause::is_by_hand));
    let edits = Vec::from_iter(intended.observed.edits.iter().chain(met_by_request));
    let is_edited = |job: &JobId| edits.iter().any(|edit| edit.task == job.task);
    let is_untouched = |block: &Block| block.is_history(input.now) || is_edited(&block.job);
    let (untouched, present): (Vec<Block>, Vec<Block>) =
        input.blocks.iter().cloned().partition(is_untouched);
    let over: HashSet<&BlockId> = untouched.iter().map(|block| &block.id).collect();
    let wanted = earlier
        .plan
        .iter()
        .filter(|old| !is_edited(&old.job) && !over.contains(&old.block));

    // What a request has only just taken away comes back as it was: inside the notice, and a pin with its clash.
    let is_straight_back = undone.is_some() || earlier.kind == RevisionKind::Purge;
    let is_possible = |old: &Placement| {
        if is_straight_back {
            return old.span.start > input.now;
        }
        // The planner would not question a pin.
        let takes_it = |busy: &Busy| old.who.has(&busy.person) && busy.span.overlaps(&old.span);
        let is_taken = old.pinned && input.busy.iter().any(takes_it);
        old.span.start >= input.soonest() && !is_taken
    };
    let revived =
        Vec::from_iter(wanted.filter_map(|old| revive(&input, old, is_possible(old), &present)));

    let progress = &mut intended.progress;
    for block in &revived {
        let finish = RevisionKind::Finish {
            task: block.job.task.clone(),
        };
        let is_reopened = |closure| {
            closure == Closure::Skipped || undone.is_some_and(|undone| undone.kind == finish)
        };
        progress.allow(block);
        progress
            .closed
            .retain(|job, closure| *job != block.job || !is_reopened(*closure));
    }
    // A task whose adding is taken back leaves no pin behind.
    if intended.has_tasks_back {
        let tasks = &intended.observed.state.tasks;
        progress.shelved_pins.retain(|id, pin| {
            tasks.get(&pin.job.task).is_some() || present.iter().all(|block| block.id != *id)
        });
    }
    progress.allotments.clear();
    intended.blocks = [untouched, revived].concat();
    block::sort(&mut intended.blocks);
    intended.fallback = present;
}

/// `old` as a block, if it is still there or can be put back. It keeps its event if that is among the `present` blocks.
fn revive(
    input: &PlanningInput,
    old: &Placement,
    is_possible: bool,
    present: &[Block],
) -> Option<Block> {
    let same = present.iter().find(|block| block.id == old.block);
    let is_there = same.is_some_and(|block| block.span == old.span);
    if !is_there && !is_possible {
        return None;
    }
    Some(match same {
        Some(block) => Block {
            last_move: block.last_move.clone(),
            ..old.to_block(block.id.clone())
        },
        None => old.to_block(input.id_seed.block_id(("revived", &old.block))),
    })
}
