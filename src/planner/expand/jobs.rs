//! The jobs of all tasks, and how far ahead they reach.

use std::collections::{BTreeMap, HashMap, HashSet};

use chrono::TimeDelta;

use super::capped::Capped;
use super::job::Job;
use super::series::Series;
use crate::domain::block::{Block, hull};
use crate::domain::ids::JobId;
use crate::domain::plan_settings::{MAX_HORIZON, MAX_TASKS};
use crate::domain::status::TaskState;
use crate::domain::task::{IfLate, Priority, Task};
use crate::domain::time::{Moment, Span};
use crate::planner::{Error, PlanningInput};

/// The jobs of every task, in the order of the tasks, and a habit's in the order of its periods.
pub fn jobs<'a>(input: &PlanningInput<'a>) -> Result<Vec<Job<'a>>, Error> {
    let mut blocks_of = blocks_by_task(input);
    let ends = ends(input);
    let mut jobs = Vec::new();
    let mut counted = 0;
    for task in input.tasks {
        let mut blocks = blocks_of.remove(task.id.as_str()).unwrap_or_default();
        let too_many = || Error::TooMany(task.id.clone());
        if let Some(habit) = &task.habit {
            let max_periods = MAX_TASKS.saturating_sub(counted) / habit.times as usize;
            let series = Series::new(input, task, habit, &blocks);
            let current = series.current(max_periods).ok_or_else(too_many)?;
            counted += current.len() * habit.times as usize;
            let past = if task.carries() {
                series.past()
            } else {
                Vec::new()
            };
            let shares = series.shares(&[past, current].concat());
            jobs.extend(shares.into_iter().flat_map(|share| share.jobs));
        } else {
            counted += 1;
            blocks.retain(|block| block.job.occurrence.is_none());
            jobs.push(single(input, task, &blocks, ends[task.id.as_str()]));
        }
        if counted > MAX_TASKS {
            return Err(too_many());
        }
    }
    let someday = someday_tasks(input);
    for job in &mut jobs {
        job.is_someday = someday.contains(job.task.id.as_str());
    }
    Ok(jobs)
}

/// Of a task that does not repeat, the time that is worked, under way or pinned.
pub fn fixed_length(input: &PlanningInput, task: &Task) -> TimeDelta {
    let is_own = |block: &&Block| block.job.task == task.id && block.job.occurrence.is_none();
    let blocks = Vec::from_iter(input.blocks.iter().filter(is_own));
    Job::new(input, task, None, &blocks).fixed_length()
}

/// Each task's, sorted.
pub fn blocks_by_task<'a>(input: &PlanningInput<'a>) -> HashMap<&'a str, Vec<&'a Block>> {
    let mut blocks_of: HashMap<&str, Vec<&Block>> = HashMap::new();
    for block in input.blocks {
        blocks_of.entry(&block.job.task).or_default().push(block);
    }
    blocks_of
}

/// Those that no higher task waits for.
fn someday_tasks<'a>(input: &PlanningInput<'a>) -> HashSet<&'a str> {
    let is_someday = |task: &&Task| task.priority == Priority::Someday;
    let (someday, mut higher): (Vec<_>, Vec<_>) = input.tasks.iter().partition(is_someday);
    let mut someday: HashMap<_, _> = someday
        .into_iter()
        .map(|task| (task.id.as_str(), task))
        .collect();
    while let Some(task) = higher.pop() {
        let awaited = task.relations.after.iter().chain(&task.relations.needs);
        if !task.done {
            higher.extend(awaited.filter_map(|other| someday.remove(other.as_str())));
        }
    }
    someday.into_keys().collect()
}

fn single<'a>(
    input: &PlanningInput<'a>,
    task: &'a Task,
    blocks: &[&'a Block],
    end: Moment,
) -> Job<'a> {
    let mut job = Job::new(input, task, None, blocks);
    job.due = task.due.map(|due| due.as_due(input.zone));
    let start = task
        .start
        .map_or(input.now, |start| start.as_start(input.zone).max(input.now));
    let end = job.keeping_blocks(end, input.now);
    let end = match job.due {
        Some(due) if task.if_late == IfLate::Skip => due.min(end),
        _ => end,
    };
    job.window = Span::new(start, end.max(start));
    job
}

/// How far each task is planned: a horizon past its start and its due time, so that it has room to be late, as long as
/// its caps make it take, and as far as the tasks that it follows.
fn ends<'a>(input: &PlanningInput<'a>) -> BTreeMap<&'a str, Moment> {
    let PlanningInput {
        now, zone, tasks, ..
    } = *input;
    let capped = Capped::new(input);
    let later = |task: &Task, start: Moment, length| {
        input
            .itinerary_of(task)
            .after(start, length)
            .min(now + MAX_HORIZON)
    };
    let own = |task: &Task| {
        let dates = [
            task.start.map(|start| start.as_start(zone)),
            task.due.map(|due| due.as_due(zone)),
        ];
        let preferred = [
            task.prefer.start.map(|start| start.as_start(zone)),
            task.prefer.due.map(|due| due.as_due(zone)),
        ];
        let last = if task.done {
            now
        } else {
            dates
                .into_iter()
                .chain(preferred)
                .flatten()
                .fold(now, Moment::max)
        };
        let start = dates[0].map_or(now, |start| start.max(now));
        let needed = capped.alone(task).max(capped.with_project(task));
        input
            .horizon_after(task, last)
            .max(needed.map_or(now, |length| later(task, start, length)))
    };
    let mut ends: BTreeMap<&str, Moment> = tasks
        .iter()
        .map(|task| (task.id.as_str(), own(task)))
        .collect();
    let mut followers: HashMap<&str, Vec<&str>> = HashMap::new();
    for task in tasks {
        for other in task
            .relations
            .after
            .iter()
            .chain(task.relations.near.keys())
        {
            followers.entry(other).or_default().push(&task.id);
        }
        followers
            .entry(&task.id)
            .or_default()
            .extend(task.relations.near.keys().map(|other| other.as_str()));
    }
    let mut latest_last: Vec<&str> = ends.keys().copied().collect();
    latest_last.sort_by_key(|id| ends[id]);
    let by_id = input.tasks_by_id();
    while let Some(id) = latest_last.pop() {
        let first_end = ends[id];
        for follower in followers.get(id).into_iter().flatten() {
            let waiting = by_id
                .get(follower)
                .filter(|task| task.relations.after.iter().any(|other| *other == id));
            let end = waiting.and_then(|task| Some(later(task, first_end, capped.alone(task)?)));
            let end = end.unwrap_or(first_end);
            if let Some(own) = ends.get_mut(follower).filter(|own| **own < end) {
                *own = end;
                latest_last.push(follower);
            }
        }
    }
    ends
}

/// The end of the time in which anything may be planned, which is as far as busy time must be known.
pub fn planned_until(input: &PlanningInput) -> Result<Moment, Error> {
    Ok(reach_of(input, &jobs(input)?))
}

pub fn reach_of(input: &PlanningInput, jobs: &[Job]) -> Moment {
    let now = input.now;
    let horizon = input.settings.horizon;
    let open = jobs
        .iter()
        .filter(|job| job.state() != TaskState::Done && !job.window.is_empty());
    // Past the due time of a task that is skipped when late, too: a later one may be its fix.
    let end = |job: &Job| match job.due {
        Some(due) if job.period.is_none() => job.window.end.max(input.horizon_after(job.task, due)),
        _ => job.window.end,
    };
    open.map(end).fold(now + horizon, Moment::max)
}

/// The occurrence of a habit that "done" most likely means: today's, or else the open one whose block comes first.
pub fn next_occurrence(input: &PlanningInput, task: &Task) -> Result<Option<JobId>, Error> {
    let today = input.itinerary_of(task).day_of(input.now);
    let is_open = |job: &Job| {
        job.state() != TaskState::Done
            || job
                .blocks()
                .any(|block| block.span.overlaps(&today) && !block.outcome.is_marked())
    };
    let open = jobs(input)?
        .into_iter()
        .filter(|job| job.task.id == task.id && job.closure.is_none() && is_open(job));
    let order = |job: &Job| {
        (
            job.due,
            hull(job.blocks()).map_or(job.window.end, |span| span.start),
        )
    };
    Ok(open.min_by_key(order).map(|job| job.id))
}
