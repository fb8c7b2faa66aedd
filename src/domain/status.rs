//! How a task stands in a plan.

use chrono::TimeDelta;
use serde::Serialize;

use super::ids::TaskId;
use super::time::Moment;

/// From best to worst.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, sqlx::Type)]
#[serde(rename_all = "lowercase")]
#[sqlx(rename_all = "lowercase")]
#[cfg_attr(test, derive(ts_rs::TS))]
pub enum TaskState {
    Done,
    Planned,
    Late,
    Unplaced,
}

impl TaskState {
    /// As it reads after "is".
    pub fn name(self) -> &'static str {
        match self {
            TaskState::Done => "done",
            TaskState::Planned => "planned",
            TaskState::Late => "late",
            TaskState::Unplaced => "left out",
        }
    }

    /// Whether it is that of a `someday` task that has yet to get time, which is no risk.
    pub fn is_waiting(self, is_someday: bool) -> bool {
        is_someday && self == TaskState::Unplaced
    }

    pub fn falls_short(self) -> bool {
        self >= TaskState::Late
    }
}

/// For a habit, the lengths are those of the first period that is still open.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct TaskStatus {
    pub task: TaskId,
    pub title: String,
    pub state: TaskState,
    /// It is on time, but ends inside its margin.
    pub is_tight: bool,
    pub is_someday: bool,
    /// One line on why it is tight, late or unplaced; otherwise empty.
    pub reason: String,
    pub due: Option<Moment>,
    pub needed: TimeDelta,
    pub worked: TimeDelta,
    /// In blocks that are not yet worked.
    pub planned: TimeDelta,
    /// The time in its hours before it is due, less meetings and the work that is left.
    pub slack: Option<TimeDelta>,
    /// The unfinished tasks in its `after` and `needs`.
    pub waits_for: Vec<TaskId>,
}
