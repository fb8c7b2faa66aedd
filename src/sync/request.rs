//! What a cycle can be asked to do, and the blocks that result.

use std::collections::BTreeSet;

use super::{Error, input, restore};
use crate::config::Config;
use crate::domain::block::{Block, Outcome};
use crate::domain::change::{Change, Revision};
use crate::domain::progress::Closure;
use crate::domain::task::Task;
use crate::domain::time::Moment;
use crate::domain::values::When;
use crate::planner;
use crate::planner::{Approach, Policy, task_named};
use crate::store::State;
use crate::text::format;
use crate::text::format::quoted;

/// A task is named as the user typed it, and a block by its number among the task's blocks to come, from 1.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Request {
    Sync,
    Replan(Policy),
    Move {
        task: String,
        block: Option<usize>,
        start: When,
    },
    /// Frees one block, or all of them.
    Unpin {
        task: String,
        block: Option<usize>,
    },
    /// Closes the next open occurrence of a habit.
    Finish {
        task: String,
    },
    /// Takes back the last finish, or a "done" mark.
    Reopen {
        task: String,
    },
    Undo,
    Restore(i64),
    Purge,
}

/// Leaves the new blocks and allotments in `state`, and returns the request in words unless it is a plain sync.
///
/// `tasks_with_changed_preferences` are the tasks whose `prefer` changed, `earlier` is the revision to go back to, and `edits` are what the
/// user has just been found to have done in the calendar.
pub fn carry_out(
    request: &Request,
    config: &Config,
    state: &mut State,
    now: Moment,
    tasks_with_changed_preferences: &BTreeSet<String>,
    earlier: Option<&Revision>,
    edits: &[Change],
) -> Result<Option<String>, Error> {
    let mut approach = Approach::Keep {
        except: tasks_with_changed_preferences,
    };
    let before = input(config, state, now);
    let zone = before.zone;
    let cause = match (request, earlier) {
        (Request::Sync | Request::Undo | Request::Restore(_), Some(earlier)) => {
            restore::go_back(config, state, now, earlier, edits)?;
            let verb = match request {
                Request::Sync => "after the purge, back to",
                Request::Undo => "undo, back to",
                _ => "restore of",
            };
            Some(format!("{verb} plan {}", earlier.number))
        }
        (Request::Sync | Request::Undo | Request::Restore(_), _) => {
            if state.fingerprint == planner::fingerprint(&before)? {
                return Ok(None);
            }
            None
        }
        (Request::Purge, _) => {
            state.blocks.retain(|block| block.is_history(now));
            state.progress.allotments.clear();
            return Ok(Some(restore::PURGE.to_owned()));
        }
        (Request::Replan(policy), _) => {
            approach = Approach::Afresh(*policy);
            Some(if *policy == Policy::Best {
                "replan".to_owned()
            } else {
                format!("replan by {}", policy.name())
            })
        }
        (Request::Move { task, block, start }, _) => {
            let task = task_named(&config.tasks, task)?;
            let start = start.as_start(zone);
            state.blocks = planner::move_block(&before, task, *block, start)?;
            Some(format!(
                "you moved {} to {}",
                quoted(&task.id),
                format::moment(zone, start)
            ))
        }
        (Request::Unpin { task, block }, _) => {
            let task = task_named(&config.tasks, task)?;
            unpin(&mut state.blocks, task, *block, now)?;
            Some(format!("you freed {}", quoted(&task.id)))
        }
        (Request::Finish { task }, _) => {
            let task = task_named(&config.tasks, task)?;
            let job = planner::next_occurrence(&before, task)?;
            let job = job.ok_or_else(|| {
                Error::Impossible(format!("{} has no open occurrence", quoted(&task.id)))
            })?;
            state.progress.closed.insert(job, Closure::Done);
            Some(format!("you finished {}", quoted(&task.id)))
        }
        (Request::Reopen { task }, _) => {
            let task = task_named(&config.tasks, task)?;
            reopen(state, task)?;
            Some(format!("you reopened {}", quoted(&task.id)))
        }
    };
    let plan = planner::plan(&input(config, state, now), approach)?;
    state.blocks = plan.blocks;
    state.progress.allotments = plan.allotments;
    Ok(cause)
}

fn unpin(
    blocks: &mut [Block],
    task: &Task,
    number: Option<usize>,
    now: Moment,
) -> Result<(), Error> {
    let to_come = blocks
        .iter_mut()
        .filter(|block| block.job.task == task.id && !block.is_history(now));
    let chosen = (1..)
        .zip(to_come)
        .filter(|(own, block)| block.pinned && number.is_none_or(|number| number == *own));
    match (
        chosen.map(|(_, block)| block.pinned = false).count(),
        number,
    ) {
        (0, None) => Err(Error::Impossible(format!(
            "{} has no pinned block to come",
            quoted(&task.id)
        ))),
        (0, Some(number)) => Err(Error::Impossible(format!(
            "{} has no pinned block {number}",
            quoted(&task.id)
        ))),
        _ => Ok(()),
    }
}

fn reopen(state: &mut State, task: &Task) -> Result<(), Error> {
    let closed = state
        .progress
        .closed
        .iter()
        .filter(|(job, closure)| job.task == task.id && **closure == Closure::Done);
    let marked = state
        .blocks
        .iter()
        .filter(|block| block.job.task == task.id && block.outcome == Outcome::Finished);
    let last = closed
        .map(|(job, _)| job)
        .chain(marked.map(|block| &block.job))
        .max()
        .cloned();
    let job = last
        .ok_or_else(|| Error::Impossible(format!("{} is not marked as done", quoted(&task.id))))?;
    state.progress.closed.remove(&job);
    for block in state
        .blocks
        .iter_mut()
        .filter(|block| block.job == job && block.outcome == Outcome::Finished)
    {
        block.outcome = Outcome::Ticked;
    }
    Ok(())
}
