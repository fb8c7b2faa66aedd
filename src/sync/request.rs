//! What a cycle can be asked to do.

use crate::domain::cause::{Policy, Verdict};
use crate::domain::ids::BlockId;
use crate::domain::values::When;
use crate::planner::BlockRef;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Mode {
    /// Writes to no calendar and no config, and stores no plan. It may still migrate the database and refresh the access
    /// token.
    Preview,
    Execute,
}

/// A task is named as the user typed it. Names and blocks are looked up once the cycle has read the calendars.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Request {
    Sync,
    /// The daemon's: a replan if `[daemon] replan` owes one, and else a sync.
    Scheduled,
    Replan(Policy),
    Move {
        task: String,
        block: BlockRef,
        start: When,
    },
    /// As a drag in the calendar does: wherever that is, and the others make way.
    Pin {
        task: String,
        block: BlockRef,
        start: When,
    },
    /// Pins it too.
    Resize {
        task: String,
        block: BlockId,
        end: When,
    },
    /// Moves it to a later day.
    PutOff {
        task: String,
        block: BlockRef,
    },
    /// As deleting it in the calendar does.
    Skip {
        task: String,
        block: BlockRef,
    },
    Tick {
        task: String,
        block: AnyBlock,
        verdict: Verdict,
    },
    /// Nothing more of the task before tomorrow.
    Later {
        task: String,
    },
    /// Frees one block, or all of them.
    Unpin {
        task: String,
        block: Option<BlockRef>,
    },
    /// Closes the next open occurrence of a habit, or a task whose source is not told.
    Finish {
        task: String,
    },
    /// Opens a task that has a "done" mark, or the latest finished occurrence of a habit.
    Reopen {
        task: String,
    },
    /// Refused if `plan` is given and is not the number of the latest.
    Undo {
        plan: Option<i64>,
    },
    /// The same for a plan that followed an edit of the tasks, which has just been taken back too.
    Revert(i64),
    Restore(i64),
    Purge,
}

/// One of all a task's blocks.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum AnyBlock {
    LatestStarted,
    /// Counted from 1.
    Nth(usize),
    Id(BlockId),
}

impl Request {
    /// Unless `anyway`, only to one of its options.
    pub fn moving(task: String, block: BlockRef, start: When, anyway: bool) -> Self {
        match anyway {
            true => Self::Pin { task, block, start },
            false => Self::Move { task, block, start },
        }
    }

    /// What is left of it once its plan is saved. A plain sync would end a purge.
    pub(super) fn sequel(&self) -> Self {
        if *self == Self::Purge {
            Self::Purge
        } else {
            Self::Sync
        }
    }
}
