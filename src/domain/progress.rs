//! What is known about tasks besides their blocks.

use std::collections::{BTreeMap, BTreeSet};

use chrono::TimeDelta;
use serde::{Deserialize, Serialize};

use super::block::{Block, Outcome};
use super::ids::{BlockId, JobId, TaskId};
use super::placement::Placement;
use super::task::{Priority, Task};
use super::time::{Moment, Span, Zone};

/// How long after its end a block can still be ticked, moved or found to be covered.
pub const WATCHED: TimeDelta = TimeDelta::days(30);

/// Whether a block that ends then is still [`WATCHED`].
pub fn is_watched(end: Moment, now: Moment) -> bool {
    end > now - WATCHED
}

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Progress {
    /// By task, the times that the user has turned down: by deleting a future block, or by `later`.
    pub refused: BTreeSet<(TaskId, Span)>,
    /// Jobs that need no more time: occurrences of habits, and tasks that could not be ticked at their source.
    pub closed: BTreeMap<JobId, Closure>,
    pub allotments: BTreeMap<JobId, Allotment>,
    /// The order in which jobs got their time, which the next plan starts from.
    pub queue: Vec<JobId>,
    /// The pinned blocks of tasks that have left their source or are done, in case they come back.
    pub shelved_pins: BTreeMap<BlockId, Placement>,
    /// For tasks that do not repeat.
    pub earlier_work: BTreeMap<TaskId, EarlierWork>,
    pub quotas: Quotas,
}

/// What was worked in blocks that are too old to be loaded.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct EarlierWork {
    pub length: TimeDelta,
    pub blocks: usize,
}

impl Progress {
    /// Each with the name of its period.
    pub fn quotas_of(&self, task: &TaskId) -> impl Iterator<Item = (&str, &Quota)> {
        let later = self.quotas.range((task.clone(), String::new())..);
        let own = later.take_while(move |((other, _), _)| other == task);
        own.map(|((_, period), quota)| (period.as_str(), quota))
    }

    /// That of its period, if it is an occurrence.
    pub fn quota_of(&self, job: &JobId) -> Option<&Quota> {
        let period = job.occurrence.as_ref()?.period();
        self.quotas.get(&(job.task.clone(), period.to_owned()))
    }

    /// Of an open habit, the periods that have ended short in the last week. A `someday` one misses nothing.
    pub fn lately_missed(&self, task: &Task, now: Moment) -> Vec<&Quota> {
        if task.done || task.habit.is_none() || task.priority == Priority::Someday {
            return Vec::new();
        }
        let is_missed = |quota: &&Quota| {
            let is_lately_over = quota.span.end <= now && now < quota.span.end + Quota::NOTICED;
            is_lately_over && !quota.is_carried && !quota.short.is_zero()
        };
        let quotas = self.quotas_of(&task.id).map(|(_, quota)| quota);
        quotas.filter(is_missed).collect()
    }

    /// The user wants no block of `job` at `span`. An occurrence to come is skipped, unless it is a budget; other time that
    /// is not over is refused.
    pub fn turn_down(&mut self, job: JobId, span: Span, is_budget: bool, now: Moment) {
        if span.start > now && job.occurrence.is_some() && !is_budget {
            self.closed.insert(job, Closure::Skipped);
        } else if span.end > now {
            self.refused.insert((job.task, span));
        }
    }

    /// Whether the user has turned down any of the block's time for its task.
    pub fn refuses(&self, block: &Block) -> bool {
        self.refused.iter().any(|time| is_against(time, block))
    }

    /// Takes back what [`Self::refuses`] the block.
    pub fn allow(&mut self, block: &Block) {
        self.refused.retain(|time| !is_against(time, block));
    }

    /// The jobs that are closed, here or by a "done" mark on one of `blocks`.
    pub fn closures<'a>(
        &'a self,
        blocks: &'a [Block],
    ) -> impl Iterator<Item = (&'a JobId, Closure)> {
        let marked = blocks.iter().filter(|it| it.outcome == Outcome::Finished);
        let closed = self.closed.iter().map(|(job, &closure)| (job, closure));
        closed.chain(marked.map(|block| (&block.job, Closure::Done)))
    }

    /// Those of [`Self::closures`] that are done.
    pub fn done_jobs<'a>(&'a self, blocks: &'a [Block]) -> impl Iterator<Item = &'a JobId> {
        let closures = self.closures(blocks);
        closures.filter_map(|(job, closure)| (closure == Closure::Done).then_some(job))
    }

    /// The jobs that are closed in another way than in `other`, or in only one of the two.
    pub fn closed_unlike<'a>(&'a self, other: &'a Self) -> BTreeSet<&'a JobId> {
        let jobs = self.closed.keys().chain(other.closed.keys());
        jobs.filter(|job| self.closed.get(job) != other.closed.get(job))
            .collect()
    }

    /// Whether the block ends after its job is due. `task` is the block's, if that is still known.
    pub fn is_late(&self, block: &Block, task: Option<&Task>, zone: Zone) -> bool {
        let due = task
            .filter(|task| task.habit.is_none())
            .and_then(|task| task.due);
        due.is_some_and(|due| block.span.end > due.as_due(zone)) || self.is_carried(block)
    }

    /// Whether the block makes up for an occurrence after its period.
    pub fn is_carried(&self, block: &Block) -> bool {
        self.carried_from(block).is_some()
    }

    /// The period that the block makes up for, if it lies after it.
    pub fn carried_from(&self, block: &Block) -> Option<Span> {
        self.quota_of(&block.job)
            .filter(|quota| quota.is_carried && block.span.end > quota.span.end)
            .map(|quota| quota.span)
    }
}

fn is_against((task, span): &(TaskId, Span), block: &Block) -> bool {
    *task == block.job.task && span.overlaps(&block.span)
}

/// By the task and the name of the period.
pub type Quotas = BTreeMap<(TaskId, String), Quota>;

/// What a habit was to get in one period. It outlives the period, and so tells what was missed.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Quota {
    /// From when the period could first be planned, up to when its occurrences are due.
    pub span: Span,
    /// Of each occurrence.
    pub length: TimeDelta,
    /// By all of them together, as far as the habit's hours have room in that time.
    pub owed: TimeDelta,
    /// What of all that has no block, and was not skipped or marked done.
    pub short: TimeDelta,
    /// What is short stays, as late work.
    pub is_carried: bool,
}

impl Quota {
    /// How long a missed occurrence is told of.
    pub const NOTICED: TimeDelta = TimeDelta::days(7);

    /// Counting a part of one as one.
    pub fn occurrences_in(&self, time: TimeDelta) -> usize {
        (time.as_seconds_f64() / self.length.as_seconds_f64()).ceil() as usize
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize, sqlx::Type)]
#[serde(rename_all = "lowercase")]
#[sqlx(rename_all = "lowercase")]
pub enum Closure {
    Skipped,
    Done,
}

/// What a job was given when it was planned, so that later cycles give it the same.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Allotment {
    /// The task's `duration` and `worked` at the time.
    pub duration: String,
    /// The task's block sizes at the time.
    pub sizes: String,
    pub total: TimeDelta,
}
