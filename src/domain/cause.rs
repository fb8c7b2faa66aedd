//! Why a block or a whole plan changed. `text::change` puts these into words.
//!
//! They are stored as JSON, so nothing here can be renamed. A new variant needs a new version of the database, by
//! which an older program knows to leave it alone.

use serde::{Deserialize, Serialize};

use super::ids::TaskId;
use super::people::PersonId;
use super::time::Moment;

#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(tag = "kind", rename_all = "snake_case")]
pub enum Cause {
    UserDeleted,
    UserMoved,
    UserResized,
    /// The user moved it to another calendar.
    UserRefiled,
    UserTicked,
    UserFinished,
    UserUnmarked,
    /// On this block, or on another of its task.
    UserMarkedLater,
    UserPinned,
    UserUnpinned,
    /// It follows from the user's edit of another block of its job.
    SiblingEdited,
    Requested {
        request: RevisionKind,
    },
    TaskRemoved,
    /// The same for a task that was not the config's.
    LeftSource,
    /// Its Google task has been given a time.
    TimedAtSource,
    TaskDone,
    TaskEdited,
    OccurrenceSkipped,
    /// A meeting took its time. The title is empty where the calendar hides it.
    Meeting {
        title: String,
    },
    /// It lies on a day that the user is away.
    TimeOff,
    /// It has passed under a meeting, or with no title under time off, so it was not worked.
    Covered {
        title: Option<String>,
    },
    Uncovered,
    /// Its job has its time without it.
    NotNeeded,
    /// The way to or from a meeting took its time.
    Travel {
        title: String,
    },
    /// An outsider.
    PersonBusy {
        person: String,
    },
    /// A meeting of one of `[people]` took its time.
    PersonInMeeting {
        person: PersonId,
    },
    /// It lies on a day that one of `[people]` is away.
    PersonAway {
        person: PersonId,
    },
    /// The user pinned a block of this task on it.
    Pin {
        task: TaskId,
    },
    MadeRoom {
        tasks: Vec<TaskId>,
    },
    /// Tasks that it is related to have moved.
    Related {
        tasks: Vec<TaskId>,
    },
    /// It was late, and time came free.
    CaughtUp,
    /// It keeps more of its margin where it is now.
    KeptMargin,
    /// Tasks that had time enough for their due dates took its time for their margins.
    MadeRoomForMargin {
        tasks: Vec<TaskId>,
    },
    NoLongerFits,
    /// As version 0.1 stored it.
    #[serde(untagged)]
    Worded(String),
}

impl Cause {
    /// The user has dragged, resized or deleted the event in the calendar.
    pub fn is_by_hand(&self) -> bool {
        matches!(
            self,
            Self::UserDeleted | Self::UserMoved | Self::UserResized | Self::UserRefiled
        )
    }
}

/// What a plan in history was made for.
#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(tag = "kind", rename_all = "snake_case")]
pub enum RevisionKind {
    First,
    /// The first plan after the database was found to be behind the calendar.
    Recovered,
    /// Nothing was asked for, so its changes tell why.
    Sync,
    Replan {
        policy: Policy,
    },
    Move {
        task: TaskId,
        start: Moment,
    },
    Unpin {
        task: TaskId,
    },
    Finish {
        task: TaskId,
    },
    Reopen {
        task: TaskId,
    },
    Tick {
        task: TaskId,
        verdict: Verdict,
    },
    Skip {
        task: TaskId,
    },
    /// One block, to a later day.
    PutOff {
        task: TaskId,
    },
    /// No more of the task today.
    Later {
        task: TaskId,
    },
    Resize {
        task: TaskId,
    },
    Undo {
        to: i64,
    },
    Restore {
        to: i64,
    },
    /// The revision holds the plan that was purged.
    Purge,
    /// The first plain cycle after a purge.
    Resume {
        to: i64,
    },
    /// As version 0.1 stored it.
    #[serde(untagged)]
    Worded(String),
}

/// What the user says of one block.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Verdict {
    Worked,
    Missed,
    /// Neither, after all.
    Withdrawn,
}

/// How a fresh plan is made.
#[derive(
    Clone, Copy, Debug, Default, PartialEq, Eq, Hash, clap::ValueEnum, Serialize, Deserialize,
)]
#[serde(rename_all = "kebab-case")]
#[cfg_attr(test, derive(ts_rs::TS))]
pub enum Policy {
    /// The best plan that the scheduler finds
    #[default]
    Best,
    /// Tasks in the order in which they may start, each as early as it can go
    EarliestStart,
    /// Tasks in the order in which they are due, each as early as it can go
    EarliestDue,
}

impl Policy {
    pub fn name(self) -> &'static str {
        match self {
            Policy::Best => "best",
            Policy::EarliestStart => "earliest-start",
            Policy::EarliestDue => "earliest-due",
        }
    }
}
