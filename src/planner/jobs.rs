//! Tasks as jobs: each task or occurrence of a habit, with its blocks and the time in which it may go.

use std::collections::{BTreeMap, HashMap};

use chrono::TimeDelta;

use super::{Error, Situation, habits};
use crate::domain::{
    block::{Block, JobId, Outcome, hull, total},
    phrase::quoted,
    progress::Closure,
    rules::{LONGEST_HORIZON, MOST_TASKS},
    status::State,
    task::{IfLate, Task},
    time::{Moment, Span},
};

pub struct Job<'a> {
    pub id: JobId,
    pub task: &'a Task,
    /// Where its blocks may lie, its hours aside. It may be empty.
    pub window: Span,
    pub due: Option<Moment>,
    pub period: Option<habits::Period>,
    /// Blocks that count toward its length and stay where they are.
    pub given: Vec<&'a Block>,
    pub movable: Vec<&'a Block>,
    pub closure: Option<Closure>,
}

impl<'a> Job<'a> {
    pub fn new(
        situation: &Situation<'a>,
        task: &'a Task,
        occurrence: String,
        blocks: &[&'a Block],
    ) -> Self {
        let id = JobId {
            task: task.id.clone(),
            occurrence,
        };
        let finished = task.done
            || blocks
                .iter()
                .any(|block| block.outcome == Outcome::Finished);
        let closure = if finished {
            Some(Closure::Done)
        } else {
            situation.progress.closed.get(&id).copied()
        };
        let held = situation.unseen(task).is_some();
        let is_held =
            |block: &Block| block.pinned || held || situation.is_from_later_clock(task, block);
        let is_given = |block: &&Block| {
            block.is_history(situation.now) || (closure.is_none() && is_held(block))
        };
        let (given, mut movable): (Vec<_>, Vec<_>) = blocks
            .iter()
            .copied()
            .filter(|block| block.counts())
            .partition(is_given);
        if closure.is_some() {
            movable.clear();
        }
        let nowhere = Span::new(situation.now, situation.now);
        Self {
            id,
            task,
            window: nowhere,
            due: None,
            period: None,
            given,
            movable,
            closure,
        }
    }

    pub fn blocks(&self) -> impl Iterator<Item = &'a Block> + '_ {
        self.given.iter().chain(&self.movable).copied()
    }

    /// What its given blocks leave of its least length.
    pub fn lacking(&self) -> TimeDelta {
        let lacking = self.task.duration.least - total(self.given.iter().copied());
        if self.closure.is_some() {
            TimeDelta::zero()
        } else {
            lacking.max(TimeDelta::zero())
        }
    }

    /// Whether all its blocks together reach its least length.
    pub fn lacks_nothing(&self) -> bool {
        total(self.blocks()) >= self.task.duration.least
    }

    /// The blocks that say when it is or was worked: one that was ticked ahead of its time does not.
    pub fn anchors(&self, now: Moment) -> impl Iterator<Item = &'a Block> + '_ {
        self.given
            .iter()
            .copied()
            .filter(move |block| block.span.start <= now || !block.outcome.is_marked())
    }

    pub fn last_open_end(&self) -> Option<Moment> {
        hull(self.blocks().filter(|block| !block.is_worked())).map(|span| span.end)
    }

    /// The first of its blocks that is not yet worked.
    pub fn next_block(&self) -> Option<&'a Block> {
        self.blocks()
            .filter(|block| !block.is_worked())
            .min_by_key(|block| block.span)
    }

    pub fn state(&self) -> State {
        match self.last_open_end() {
            _ if self.closure.is_some() => State::Done,
            _ if !self.lacks_nothing() => State::Unplaced,
            None => State::Done,
            Some(end) if self.period.is_none() && self.due.is_some_and(|due| end > due) => {
                State::Late
            }
            Some(_) => State::Planned,
        }
    }
}

/// The jobs of every task, in the order of the tasks, and a habit's in the order of its periods.
pub fn jobs<'a>(situation: &Situation<'a>) -> Result<Vec<Job<'a>>, Error> {
    let mut blocks_of: HashMap<&str, Vec<&Block>> = HashMap::new();
    for block in situation.blocks {
        blocks_of.entry(&block.job.task).or_default().push(block);
    }
    let ends = ends(situation);
    let mut jobs = Vec::new();
    let mut counted = 0;
    for task in situation.tasks {
        let mut blocks = blocks_of.remove(task.id.as_str()).unwrap_or_default();
        let too_many = || Error::TooMany(quoted(&task.id));
        if let Some(habit) = &task.habit {
            let room = MOST_TASKS.saturating_sub(counted) / habit.times as usize;
            let periods =
                habits::periods(situation, task, habit, &blocks, room).ok_or_else(too_many)?;
            counted += periods.len() * habit.times as usize;
            jobs.extend(habits::occurrences(
                situation, task, habit, &periods, &blocks,
            ));
        } else {
            counted += 1;
            blocks.retain(|block| block.job.occurrence.is_empty());
            jobs.push(single(situation, task, &blocks, ends[task.id.as_str()]));
        }
        if counted > MOST_TASKS {
            return Err(too_many());
        }
    }
    Ok(jobs)
}

fn single<'a>(
    situation: &Situation<'a>,
    task: &'a Task,
    blocks: &[&'a Block],
    end: Moment,
) -> Job<'a> {
    let mut job = Job::new(situation, task, String::new(), blocks);
    job.due = task.due.map(|due| due.as_due(situation.zone));
    let start = task.start.map_or(situation.now, |start| {
        start.as_start(situation.zone).max(situation.now)
    });
    // A block that lies beyond the horizon, however it came there, is no reason to move it.
    let end = hull(job.movable.iter().copied()).map_or(end, |span| {
        span.end.clamp(end, situation.now + LONGEST_HORIZON)
    });
    let end = match job.due {
        Some(due) if task.if_late == IfLate::Skip => due.min(end),
        _ => end,
    };
    job.window = Span::new(start, end.max(start));
    job
}

/// How far each task is planned: a horizon past its start and its due time, so that it has room to be late, and as
/// far as the tasks that it follows.
fn ends<'a>(situation: &Situation<'a>) -> BTreeMap<&'a str, Moment> {
    let Situation {
        now,
        zone,
        rules,
        tasks,
        ..
    } = *situation;
    let own = |task: &Task| {
        let dates = [
            task.start.map(|start| start.as_start(zone)),
            task.due.map(|due| due.as_due(zone)),
        ];
        let wished = [
            task.prefer.start.map(|start| start.as_start(zone)),
            task.prefer.due.map(|due| due.as_due(zone)),
        ];
        let last = if task.done {
            now
        } else {
            dates
                .into_iter()
                .chain(wished)
                .flatten()
                .fold(now, Moment::max)
        };
        (last + rules.horizon).min(now + LONGEST_HORIZON)
    };
    let mut ends: BTreeMap<&str, Moment> = tasks
        .iter()
        .map(|task| (task.id.as_str(), own(task)))
        .collect();
    let mut followers: HashMap<&str, Vec<&str>> = HashMap::new();
    for task in tasks {
        for other in task.links.after.iter().chain(task.links.near.keys()) {
            followers.entry(other).or_default().push(&task.id);
        }
        followers
            .entry(&task.id)
            .or_default()
            .extend(task.links.near.keys().map(String::as_str));
    }
    let mut latest_last: Vec<&str> = ends.keys().copied().collect();
    latest_last.sort_by_key(|id| ends[id]);
    while let Some(id) = latest_last.pop() {
        let end = ends[id];
        for follower in followers.get(id).into_iter().flatten() {
            if let Some(own) = ends.get_mut(follower).filter(|own| **own < end) {
                *own = end;
                latest_last.push(follower);
            }
        }
    }
    ends
}

/// The end of the time in which anything may be planned, which is as far as busy time must be known.
pub fn reach(situation: &Situation) -> Result<Moment, Error> {
    Ok(reach_of(situation, &jobs(situation)?))
}

pub fn reach_of(situation: &Situation, jobs: &[Job]) -> Moment {
    let now = situation.now;
    let horizon = situation.rules.horizon;
    let open = jobs
        .iter()
        .filter(|job| job.state() != State::Done && !job.window.is_empty());
    // Past the due time of a task that is skipped when late, too: a later one may be its fix.
    let end = |job: &Job| match job.due {
        Some(due) if job.period.is_none() => job
            .window
            .end
            .max((due + horizon).min(now + LONGEST_HORIZON)),
        _ => job.window.end,
    };
    open.map(end).fold(now + horizon, Moment::max)
}

/// The occurrence of a habit that "done" most likely means: today's, or else the open one whose block comes first.
pub fn next_occurrence(situation: &Situation, task: &Task) -> Result<Option<JobId>, Error> {
    let today = Span::day_of(situation.zone, situation.now);
    let is_open = |job: &Job| {
        job.state() != State::Done
            || job
                .blocks()
                .any(|block| block.span.meets(&today) && !block.outcome.is_marked())
    };
    let open = jobs(situation)?
        .into_iter()
        .filter(|job| job.task.id == task.id && job.closure.is_none() && is_open(job));
    let order = |job: &Job| {
        (
            job.window.end,
            hull(job.blocks()).map_or(job.window.end, |span| span.start),
        )
    };
    Ok(open.min_by_key(order).map(|job| job.id))
}
