//! Going back to an earlier plan, as far as that is still possible.

use std::collections::{BTreeSet, HashSet};

use super::{Error, Request, input};
use crate::config::Config;
use crate::domain::block;
use crate::domain::block::{Block, JobId, total};
use crate::domain::change::{Change, Placement, Revision};
use crate::domain::progress::Closure;
use crate::domain::time::Moment;
use crate::planner;
use crate::planner::Approach;
use crate::store::{State, Store};
use crate::text::format;
use crate::text::format::{count, quoted};

/// The cause of the revision that a purge makes. Its plan is the one that was purged.
pub const PURGE: &str = "purge";

/// The revision that `request` goes back to, if it is one that does. A purge lasts only until the next plain cycle.
pub async fn destination(
    store: Option<&mut Store>,
    request: &Request,
    latest: Option<&Revision>,
) -> Result<Option<Revision>, Error> {
    let number = match request {
        Request::Restore(number) => *number,
        Request::Undo => latest.and_then(|latest| latest.parent).ok_or_else(|| {
            Error::Impossible("there is no earlier plan to go back to".to_owned())
        })?,
        Request::Sync => return Ok(latest.filter(|latest| latest.cause == PURGE).cloned()),
        _ => return Ok(None),
    };
    let found = match store {
        Some(store) => store
            .revisions(Some(number), 1)
            .await?
            .pop()
            .filter(|revision| revision.number == number),
        None => None,
    };
    found.map(Some).ok_or_else(|| {
        Error::Impossible(format!(
            "there is no plan {number}; `slotwise history` lists those that are kept"
        ))
    })
}

/// Puts the blocks of `earlier` in the state, for the planner to keep. One that is impossible now stays where it is.
///
/// `edits` have only now been found in the calendar. They are not what the user asks to take back, so their tasks stay.
pub fn go_back(
    config: &Config,
    state: &mut State,
    now: Moment,
    earlier: &Revision,
    edits: &[Change],
) -> Result<(), Error> {
    let is_edited = |job: &JobId| edits.iter().any(|edit| edit.task == job.task);
    let (history, present): (Vec<Block>, Vec<Block>) = state
        .blocks
        .iter()
        .cloned()
        .partition(|block| block.is_history(now) || is_edited(&block.job));
    let over: HashSet<&str> = history.iter().map(|block| block.id.as_str()).collect();
    let revive = |old: &Placement| {
        let same = present.iter().find(|block| block.id == old.block);
        let is_there = same.is_some_and(|block| block.span == old.span);
        // The planner would not question a pin.
        let is_taken = old.pinned && state.busy.iter().any(|busy| busy.span.overlaps(&old.span));
        let is_possible = !over.contains(&*old.block)
            && old.span.start >= now + config.planning.notice
            && !is_taken;
        let base = same
            .cloned()
            .unwrap_or_else(|| Block::new(old.job.clone(), old.span, None));
        (is_there || is_possible).then(|| Block {
            job: old.job.clone(),
            span: old.span,
            place: old.place.clone(),
            pinned: old.pinned,
            ..base
        })
    };
    let revived: Vec<Block> = earlier
        .plan
        .iter()
        .filter(|old| !is_edited(&old.job))
        .filter_map(revive)
        .collect();
    for block in &revived {
        state
            .progress
            .refused
            .retain(|(task, span)| *task != block.job.task || !span.overlaps(&block.span));
        state
            .progress
            .closed
            .retain(|job, closure| *job != block.job || *closure != Closure::Skipped);
    }
    state.progress.allotments.clear();
    state.blocks = [history.as_slice(), &revived].concat();
    block::sort(&mut state.blocks);

    let trial = planner::plan(
        &input(config, state, now),
        Approach::Keep {
            except: &BTreeSet::new(),
        },
    )?
    .blocks;
    let mut kept: Vec<Block> = revived
        .into_iter()
        .filter(|block| trial.iter().any(|other| other.id == block.id))
        .collect();
    for block in present {
        let of_job = |blocks: &[Block]| {
            total(
                blocks
                    .iter()
                    .filter(|other| other.job == block.job && !other.is_history(now)),
            )
        };
        let is_free = kept
            .iter()
            .all(|other| other.id != block.id && !other.span.overlaps(&block.span));
        if is_free && of_job(&kept) + block.span.length() <= of_job(&trial) {
            kept.push(Block {
                pinned: false,
                ..block
            });
        }
    }
    state.blocks = [history, kept].concat();
    block::sort(&mut state.blocks);
    Ok(())
}

/// A warning, if some blocks of `earlier` are no longer possible.
pub fn shortfall(earlier: &Revision, blocks: &[Block]) -> Option<String> {
    let there: HashSet<_> = blocks
        .iter()
        .map(|block| (&block.job, block.span))
        .collect();
    let lost: Vec<&Placement> = earlier
        .plan
        .iter()
        .filter(|old| !there.contains(&(&old.job, old.span)))
        .collect();
    let tasks: BTreeSet<&str> = lost.iter().map(|old| old.job.task.as_str()).collect();
    let blocks = count(lost.len(), "block");
    let tasks = format::list(tasks.into_iter().map(quoted));
    (!lost.is_empty()).then(|| {
        format!(
            "{blocks} of plan {} could not be brought back: {tasks}",
            earlier.number
        )
    })
}
