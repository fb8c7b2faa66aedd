//! The whole answer to "why?" for one task.

use std::collections::BTreeSet;

use super::assessment::assess;
use super::circumstances::circumstances;
use super::fixes::{Fix, fixes};
use super::reasons::{Reasoner, in_one_line};
use crate::domain::block::Block;
use crate::domain::ids::TaskId;
use crate::domain::status::{TaskState, TaskStatus};
use crate::domain::task::Task;
use crate::planner::expand::jobs::jobs;
use crate::planner::expand::margin;
use crate::planner::{Error, PlanningInput};
use crate::text::format::amount;
use crate::text::people;

pub struct Why {
    pub status: TaskStatus,
    /// `lines` in one.
    pub reason: String,
    pub lines: Vec<String>,
    /// Its blocks that have not ended.
    pub blocks: Vec<Block>,
    pub fixes: Vec<Fix>,
}

/// Explains `blocks`, the plan that the next cycle would make of `stored`. `afresh` are the tasks that it plans anew.
pub fn why(
    stored: &PlanningInput,
    blocks: &[Block],
    task: &Task,
    afresh: &BTreeSet<TaskId>,
) -> Result<Why, Error> {
    let input = PlanningInput { blocks, ..*stored };
    let status = assess(&input)?
        .statuses
        .into_iter()
        .find(|status| status.task == task.id);
    let status = status.ok_or_else(|| Error::NothingToPlan(task.id.clone()))?;

    let jobs = jobs(&input)?;
    let reasoner = Reasoner::new(&input, &jobs);
    let mut alike = (0..jobs.len())
        .filter(|&job| jobs[job].task.id == task.id && jobs[job].shown_state() == status.state);
    let subject = match status.state {
        // The occurrences of a period are numbered in any order.
        TaskState::Planned => alike.min_by_key(|&job| {
            let next = jobs[job].next_block().map(|block| block.span);
            (!margin::is_tight(&jobs[job], &input), next.is_none(), next)
        }),
        _ => alike.next(),
    };
    let is_imported = task.is_imported();
    let one = |line: &str| vec![line.to_owned()];
    let you = people::actor(&task.who.people);
    let mut lines = match (status.state, subject) {
        (TaskState::Late | TaskState::Unplaced, Some(job)) => reasoner.at_risk(job),
        (TaskState::Planned, Some(job)) => reasoner.in_place(job),
        (TaskState::Done, _) if task.done && !is_imported => one("the config says that it is done"),
        (TaskState::Done, _) if task.done => one("it is ticked at its source"),
        (TaskState::Done, _) if task.habit.is_some() => one("its last period is over"),
        (TaskState::Done, _) if status.worked < status.needed => one(&format!(
            "{you} marked it as done{}",
            if is_imported { "" } else { " in the calendar" }
        )),
        (TaskState::Done, _) if !task.who.people.is_me() => {
            one(&format!("it has had {} of work", amount(status.worked)))
        }
        (TaskState::Done, _) => one(&format!("you have worked {} on it", amount(status.worked))),
        (_, None) => one("it has no open occurrence inside the horizon"),
    };
    if status.state == TaskState::Done && !task.done && is_imported {
        lines.push("it is still open at its source".to_owned());
    }
    let open = subject.filter(|_| status.state != TaskState::Done);
    lines.extend(open.and_then(|job| reasoner.who_and_why(&jobs[job])));
    lines.extend(subject.and_then(|job| reasoner.kept_for_habits(job)));
    lines.extend(circumstances(&input, task, subject.map(|job| &jobs[job])));
    let fixes = match subject {
        Some(job) if status.state.falls_short() => fixes(stored, afresh, &reasoner, &jobs, job),
        _ => Vec::new(),
    };
    let to_come = blocks
        .iter()
        .filter(|block| block.job.task == task.id && block.span.end > stored.now);
    Ok(Why {
        status,
        reason: in_one_line(&lines),
        lines,
        blocks: to_come.cloned().collect(),
        fixes,
    })
}
