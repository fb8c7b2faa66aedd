//! The whole answer to "why?" for one task.

use std::collections::BTreeSet;

use super::assessment::standing;
use super::fixes::{Fix, fixes};
use super::reasons::Reasoner;
use crate::domain::block::{Block, inherit_ids};
use crate::domain::status::{State, Status};
use crate::domain::task::Task;
use crate::planner::expand::jobs::jobs;
use crate::planner::{Approach, Error, Situation, plan};
use crate::text::format::amount;

pub struct Why {
    pub status: Status,
    pub reason: String,
    /// Its blocks that have not ended.
    pub blocks: Vec<Block>,
    pub fixes: Vec<Fix>,
}

/// It speaks of the plan that the next cycle would make, which is the stored one unless the config has changed.
pub fn why(stored: &Situation, task: &Task, afresh: &BTreeSet<String>) -> Result<Why, Error> {
    let mut blocks = plan(stored, Approach::Keep { except: afresh })?.blocks;
    inherit_ids(stored.blocks, &mut blocks);
    let situation = Situation {
        blocks: &blocks,
        ..*stored
    };
    let status = standing(&situation)?
        .statuses
        .into_iter()
        .find(|status| status.task == task.id);
    let status =
        status.ok_or_else(|| Error::Impossible("that task is not in the config".to_owned()))?;

    let jobs = jobs(&situation)?;
    let reasoner = Reasoner::new(&situation, &jobs);
    let mut alike = (0..jobs.len())
        .filter(|&job| jobs[job].task.id == task.id && jobs[job].state() == status.state);
    let subject = match status.state {
        // The occurrences of a period are numbered in any order.
        State::Planned => alike.min_by_key(|&job| jobs[job].next_block().map(|block| block.span)),
        _ => alike.next(),
    };
    let reason = match (status.state, subject) {
        (State::Late | State::Unplaced, _) => status.reason.clone(),
        (State::Planned, Some(job)) => reasoner.in_place(job),
        (State::Planned, None) => "it has no open occurrence inside the horizon".to_owned(),
        (State::Done, _) if task.done => "the config says that it is done".to_owned(),
        (State::Done, _) if task.habit.is_some() => "its last period is over".to_owned(),
        (State::Done, _) if status.worked < status.needed => {
            "you marked it as done in the calendar".to_owned()
        }
        (State::Done, _) => format!("you have worked {} on it", amount(status.worked)),
    };
    let fixes = match subject {
        Some(job) if status.state.is_at_risk() => fixes(stored, afresh, &reasoner, &jobs, job),
        _ => Vec::new(),
    };
    let to_come = blocks
        .iter()
        .filter(|block| block.job.task == task.id && block.span.end > stored.now);
    Ok(Why {
        status,
        reason,
        blocks: to_come.cloned().collect(),
        fixes,
    })
}
