//! The difference between two plans, and the record that history keeps of it.

use std::collections::BTreeSet;

use serde::{Deserialize, Serialize};

use super::block::{Block, Outcome};
use super::cause::{Cause, RevisionKind};
use super::ids::{JobId, Renaming, TaskId};
use super::people::Team;
use super::placement::Placement;
use super::progress::Closure;
use super::time::{Moment, Span};

/// What happened to one block. With both times the same, it was pinned, freed or handed over.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Change {
    pub task: TaskId,
    #[serde(default)]
    pub title: String,
    pub from: Option<Span>,
    pub to: Option<Span>,
    /// A new block has none, unless it was asked for.
    pub cause: Option<Cause>,
    #[serde(default, skip_serializing_if = "Team::is_me")]
    pub who: Team,
    /// Those who had it, if it has changed hands.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub taken_from: Option<Team>,
}

impl Change {
    /// It has no title yet.
    pub fn of(block: &Block, from: Option<Span>, to: Option<Span>, cause: Option<Cause>) -> Self {
        Self {
            task: block.job.task.clone(),
            title: String::new(),
            from,
            to,
            cause,
            who: block.who.clone(),
            taken_from: None,
        }
    }
}

/// A plan as it stood after a cycle that changed it.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Revision {
    pub number: i64,
    /// The revision that `undo` goes back to from this one.
    pub parent: Option<i64>,
    pub at: Moment,
    pub kind: RevisionKind,
    pub changes: Vec<Change>,
    /// The blocks that were still to come.
    pub plan: Vec<Placement>,
    /// The tasks for which it had no room, the last time that it was the plan.
    pub left_out: BTreeSet<TaskId>,
    pub reversal: Reversal,
}

/// What a request has changed that the plan before does not hold, as `undo` needs it.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(default)]
pub struct Reversal {
    /// Blocks that were history or became so, as they were.
    pub blocks: Vec<(Placement, Outcome)>,
    /// The times that it refused.
    pub refused: Vec<(TaskId, Span)>,
    /// The jobs that it closed or opened, as they were.
    pub closed: Vec<(JobId, Option<Closure>)>,
}

impl Revision {
    /// Causes go on naming the task as it was called at the time.
    pub fn rename(&mut self, renaming: &Renaming) {
        let Reversal {
            blocks,
            refused,
            closed,
        } = &mut self.reversal;
        let placements = self
            .plan
            .iter_mut()
            .chain(blocks.iter_mut().map(|(it, _)| it));
        placements
            .map(|placement| &mut placement.job.task)
            .chain(self.changes.iter_mut().map(|change| &mut change.task))
            .chain(refused.iter_mut().map(|(task, _)| task))
            .chain(closed.iter_mut().map(|(job, _)| &mut job.task))
            .for_each(|id| renaming.apply(id));
        if self.left_out.remove(&renaming.from) {
            self.left_out.insert(renaming.to.clone());
        }
    }
}
