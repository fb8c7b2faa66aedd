//! Going back to an earlier plan, as far as that is still possible.

use std::collections::HashSet;

use super::Intended;
use crate::domain::block;
use crate::domain::block::Block;
use crate::domain::cause::RevisionKind;
use crate::domain::change::{Placement, Revision};
use crate::domain::ids::{BlockId, JobId};
use crate::domain::progress::Closure;
use crate::planner::PlanningInput;

/// Puts the blocks of `earlier` in place of those that are to come, which become the fallback.
///
/// Edits that have only now been found in the calendar are not what the user asks to take back, so their tasks stay as
/// they are.
pub fn go_back(intended: &mut Intended, earlier: &Revision) {
    let input = intended.input();
    let edits = &intended.observed.edits;
    let latest = intended.observed.inputs.revisions.latest.as_ref();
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
    let undone = latest.filter(|latest| {
        latest.kind != RevisionKind::Sync && latest.parent == Some(earlier.number)
    });
    let is_straight_back = undone.is_some() || earlier.kind == RevisionKind::Purge;
    let is_possible = |old: &Placement| {
        if is_straight_back {
            return old.span.start > input.now;
        }
        // The planner would not question a pin.
        let is_taken = old.pinned && input.busy.iter().any(|busy| busy.span.overlaps(&old.span));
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
        progress
            .refused
            .retain(|(task, span)| *task != block.job.task || !span.overlaps(&block.span));
        progress
            .closed
            .retain(|job, closure| *job != block.job || !is_reopened(*closure));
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
