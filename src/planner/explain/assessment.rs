//! How each task stands in a plan. It makes no plan.

use std::collections::{BTreeSet, HashMap};

use chrono::TimeDelta;

use super::cushion::tightness;
use super::reasons::{Reasoner, in_one_line};
use super::warnings::warnings;
use crate::domain::ids::JobId;
use crate::domain::status::{TaskState, TaskStatus};
use crate::domain::task::Task;
use crate::domain::time::Span;
use crate::planner::expand::job::Job;
use crate::planner::expand::jobs::jobs;
use crate::planner::expand::margin;
use crate::planner::{Error, PlanningInput};

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Assessment {
    /// In the order of the tasks.
    pub statuses: Vec<TaskStatus>,
    pub warnings: Vec<String>,
    /// Jobs that are late or tight, or have little slack left.
    pub pressing: BTreeSet<JobId>,
}

pub fn assess(input: &PlanningInput) -> Result<Assessment, Error> {
    /// Slack below this, or below the task's own length, is little.
    const LITTLE_SLACK: TimeDelta = TimeDelta::hours(4);

    let jobs = jobs(input)?;
    let reasoner = Reasoner::new(input, &jobs);
    let slacks: Vec<Option<TimeDelta>> = jobs
        .iter()
        .map(|job| slack(input, &reasoner, job))
        .collect();
    let is_pressing = |(job, slack): &(&Job, &Option<TimeDelta>)| {
        job.state() == TaskState::Late
            || margin::is_tight(job, input)
            || slack.is_some_and(|slack| slack < job.task.duration.min.max(LITTLE_SLACK))
    };
    let pressing = jobs
        .iter()
        .zip(&slacks)
        .filter(is_pressing)
        .map(|(job, _)| job.id.clone())
        .collect();

    let mut of_task: HashMap<&str, Vec<usize>> = HashMap::new();
    for (index, job) in jobs.iter().enumerate() {
        of_task.entry(&job.task.id).or_default().push(index);
    }
    let own = |task: &Task| of_task.get(task.id.as_str()).map_or(&[][..], Vec::as_slice);
    let states: HashMap<&str, TaskState> = input
        .tasks
        .iter()
        .map(|task| {
            (
                task.id.as_str(),
                state(input, task, own(task).iter().map(|&job| &jobs[job])),
            )
        })
        .collect();
    let status = |task: &Task| {
        let own = own(task);
        let state = states[task.id.as_str()];
        let first_open = own
            .iter()
            .find(|&&job| jobs[job].state() != TaskState::Done)
            .or(own.first())
            .copied();
        let shown = || {
            own.iter()
                .map(|&job| &jobs[job])
                .filter(|job| Some(job.period) == first_open.map(|first| jobs[first].period))
        };
        let worst = own
            .iter()
            .find(|&&job| state.falls_short() && jobs[job].shown_state() == state);
        let on_time = own.iter().filter(|_| state == TaskState::Planned);
        let tightness = on_time
            .filter_map(|&job| tightness(input, &jobs[job]))
            .next();
        let prerequisites = task.relations.after.iter().chain(&task.relations.needs);
        TaskStatus {
            task: task.id.clone(),
            title: task.title.clone(),
            state,
            is_tight: tightness.is_some(),
            is_someday: own.iter().any(|&job| jobs[job].is_someday),
            reason: worst
                .map(|&job| in_one_line(&reasoner.at_risk(job)))
                .or(tightness)
                .unwrap_or_default(),
            due: first_open.and_then(|job| jobs[job].due),
            needed: task.duration.min * shown().count().max(1) as i32,
            worked: shown().map(Job::worked).sum(),
            planned: shown().map(|job| job.length() - job.worked()).sum(),
            slack: first_open.and_then(|job| slacks[job]),
            waits_for: prerequisites
                .filter(|other| states.get(other.as_str()) != Some(&TaskState::Done))
                .cloned()
                .collect(),
        }
    };
    let statuses = input.tasks.iter().map(status).collect();

    Ok(Assessment {
        statuses,
        warnings: warnings(input, &jobs)?,
        pressing,
    })
}

/// The worst state of a task's jobs. A habit is not done while it has periods to come.
pub fn state<'a>(
    input: &PlanningInput,
    task: &Task,
    jobs: impl Iterator<Item = &'a Job<'a>>,
) -> TaskState {
    let mut worst = TaskState::Done;
    let mut last_end = input.now;
    for job in jobs {
        worst = worst.max(job.shown_state());
        last_end = job.due.unwrap_or(last_end).max(last_end);
    }
    let goes_on = task.habit.is_some()
        && !task.done
        && task.due.is_none_or(|due| due.as_due(input.zone) > last_end);
    if goes_on {
        worst.max(TaskState::Planned)
    } else {
        worst
    }
}

fn slack(input: &PlanningInput, reasoner: &Reasoner, job: &Job) -> Option<TimeDelta> {
    if job.state() == TaskState::Done {
        return None;
    }
    let due = job.due?;
    let ahead = Span::new(input.now, due);
    let to_come = job
        .blocks()
        .filter(|block| !block.is_worked() && block.span.end > input.now);
    let work_left: TimeDelta = to_come
        .map(|block| block.span.end - block.span.start.max(input.now))
        .sum();
    let slack = reasoner.availability.free(job).length_within(ahead) - work_left.max(job.lacking());
    // The time that is free for it alone may be taken by other tasks.
    Some(if job.state().falls_short() {
        slack.min(TimeDelta::zero())
    } else {
        slack
    })
}
