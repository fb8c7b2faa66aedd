//! Going back to an earlier plan, as far as that is still possible.

use std::collections::{BTreeSet, HashSet};

use crate::domain::block;
use crate::domain::block::{Block, total};
use crate::domain::cause::RevisionKind;
use crate::domain::change::{Change, Placement, Revision};
use crate::domain::ids::{BlockId, JobId};
use crate::domain::progress::{Closure, Progress};
use crate::planner;
use crate::planner::{Approach, PlanningInput};
use crate::sync::error::Error;
use crate::sync::fetch::window;

/// The blocks of `earlier`, for the planner to keep, and the progress that goes with them.
///
/// A trial plan tells which of them are still possible. In place of one that is not, a block of its job stays where it
/// is now. `edits` have only now been found in the calendar: they are not what the user asks to take back, so their
/// tasks stay as they are.
pub fn go_back(
    input: &PlanningInput,
    earlier: &Revision,
    edits: &[Change],
) -> Result<(Vec<Block>, Progress), Error> {
    let is_edited = |job: &JobId| edits.iter().any(|edit| edit.task == job.task);
    let is_untouched = |block: &Block| block.is_history(input.now) || is_edited(&block.job);
    let (untouched, present): (Vec<Block>, Vec<Block>) =
        input.blocks.iter().cloned().partition(is_untouched);
    let over: HashSet<&BlockId> = untouched.iter().map(|block| &block.id).collect();
    let wanted = earlier
        .plan
        .iter()
        .filter(|old| !is_edited(&old.job) && !over.contains(&old.block));
    let revived: Vec<Block> = wanted
        .filter_map(|old| revive(input, earlier, old, &present))
        .collect();

    let mut progress = input.progress.clone();
    for block in &revived {
        progress
            .refused
            .retain(|(task, span)| *task != block.job.task || !span.overlaps(&block.span));
        progress
            .closed
            .retain(|job, closure| *job != block.job || *closure != Closure::Skipped);
    }
    progress.allotments.clear();
    let mut blocks = [untouched.as_slice(), &revived].concat();
    block::sort(&mut blocks);
    let trial = PlanningInput {
        blocks: &blocks,
        progress: &progress,
        ..*input
    };
    window::check(&trial)?;
    let trial = planner::plan(
        &trial,
        Approach::Keep {
            except: &BTreeSet::new(),
        },
    )?
    .blocks;

    let mut kept = revived;
    kept.retain(|block| trial.iter().any(|other| other.id == block.id));
    for block in present {
        let to_come = |blocks: &[Block]| {
            total(
                blocks
                    .iter()
                    .filter(|other| other.job == block.job && !other.is_history(input.now)),
            )
        };
        let is_free = kept
            .iter()
            .all(|other| other.id != block.id && !other.span.overlaps(&block.span));
        if is_free && to_come(&kept) + block.span.length() <= to_come(&trial) {
            kept.push(Block {
                pinned: false,
                ..block
            });
        }
    }
    let mut blocks = [untouched, kept].concat();
    block::sort(&mut blocks);
    Ok((blocks, progress))
}

/// `old` as a block, unless it is too soon for that. It keeps its event if that is among the `present` blocks.
fn revive(
    input: &PlanningInput,
    earlier: &Revision,
    old: &Placement,
    present: &[Block],
) -> Option<Block> {
    let same = present.iter().find(|block| block.id == old.block);
    let is_there = same.is_some_and(|block| block.span == old.span);
    // The planner would not question a pin. One that was only purged comes back as it was, clash and all.
    let is_taken = old.pinned
        && earlier.kind != RevisionKind::Purge
        && input.busy.iter().any(|busy| busy.span.overlaps(&old.span));
    if !is_there && (old.span.start < input.soonest() || is_taken) {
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
