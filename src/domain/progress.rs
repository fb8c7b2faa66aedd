//! What is known about tasks besides their blocks.

use std::collections::{BTreeMap, BTreeSet};

use chrono::TimeDelta;

use super::change::Placement;
use super::ids::{BlockId, JobId, TaskId};
use super::time::Span;

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Progress {
    /// By task, the times of future blocks that the user deleted.
    pub refused: BTreeSet<(TaskId, Span)>,
    /// Occurrences of habits that need no more time.
    pub closed: BTreeMap<JobId, Closure>,
    pub allotments: BTreeMap<JobId, Allotment>,
    /// The order in which jobs got their time, which the next plan starts from.
    pub queue: Vec<JobId>,
    /// The pinned blocks of tasks that have left their source or are done, in case they come back.
    pub shelved_pins: BTreeMap<BlockId, Placement>,
    /// For tasks that do not repeat, the time worked in blocks that are too old to be loaded.
    pub earlier_work: BTreeMap<TaskId, TimeDelta>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, sqlx::Type)]
#[sqlx(rename_all = "lowercase")]
pub enum Closure {
    Skipped,
    Done,
}

/// What a job was given when it was planned, so that later cycles give it the same.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Allotment {
    /// The task's `duration` at the time.
    pub duration: String,
    /// The task's block sizes at the time.
    pub sizes: String,
    pub total: TimeDelta,
}
