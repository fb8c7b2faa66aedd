//! The third stage: what the user asks for now, as blocks and progress for the planner to start from.

mod pins;
mod restore;

use std::collections::BTreeSet;

use super::error::{Error, RequestError};
use super::fetch::window;
use super::reconcile::{Observed, outcomes};
use super::request::Request;
use crate::domain::block::{Block, Outcome};
use crate::domain::cause::RevisionKind;
use crate::domain::change::Revision;
use crate::domain::ids::TaskId;
use crate::domain::progress::{Closure, Progress};
use crate::domain::task::Task;
use crate::domain::time::Moment;
use crate::planner;
use crate::planner::{BlockRef, PlanningInput};
use crate::tasks::task_named;

pub struct Intended<'a> {
    pub observed: Observed<'a>,
    pub blocks: Vec<Block>,
    pub progress: Progress,
    /// What was asked for. `None` in a plain sync.
    pub asked: Option<RevisionKind>,
}

/// A replan and a purge are only noted here, and left to the plan stage.
///
/// Fails with [`Error::Uncovered`] if the user's edits or the request reach beyond the busy time that was read.
pub fn apply_request<'a>(observed: Observed<'a>, request: &Request) -> Result<Intended<'a>, Error> {
    let inputs = observed.inputs;
    let task = |name: &str| task_named(&inputs.setup.tasks, name);
    let mut intended = Intended::from(observed);
    window::check(&intended.input())?;

    // A purge lasts only until the next cycle, which starts from the plan that was purged.
    if let Some(purged) = inputs.revisions.purged()
        && !matches!(
            request,
            Request::Purge | Request::Undo | Request::Restore(_)
        )
    {
        intended.go_back(purged)?;
        intended.asked = Some(RevisionKind::Resume { to: purged.number });
    }

    let asked = match request {
        Request::Sync => return Ok(intended),
        Request::Purge => RevisionKind::Purge,
        &Request::Replan(policy) => RevisionKind::Replan { policy },
        Request::Move {
            task: name,
            block,
            start,
        } => intended.move_block(task(name)?, block, start.as_start(inputs.zone))?,
        Request::Unpin { task: name, block } => intended.unpin(task(name)?, block.as_ref())?,
        Request::Finish { task: name } => intended.finish(task(name)?)?,
        Request::Reopen { task: name } => intended.reopen(task(name)?)?,
        Request::Undo => {
            let parent = inputs
                .revisions
                .latest
                .as_ref()
                .and_then(|latest| latest.parent);
            let to = parent.ok_or(RequestError::NoEarlierPlan)?;
            intended.go_back(
                inputs
                    .revisions
                    .destination
                    .as_ref()
                    .ok_or(RequestError::NoSuchPlan(to))?,
            )?;
            RevisionKind::Undo { to }
        }
        &Request::Restore(to) => {
            intended.go_back(
                inputs
                    .revisions
                    .destination
                    .as_ref()
                    .ok_or(RequestError::NoSuchPlan(to))?,
            )?;
            RevisionKind::Restore { to }
        }
    };
    intended.asked = Some(asked);
    window::check(&intended.input())?;
    Ok(intended)
}

/// With nothing asked for.
impl<'a> From<Observed<'a>> for Intended<'a> {
    fn from(observed: Observed<'a>) -> Self {
        let mut blocks = observed.state.blocks.clone();
        let mut progress = observed.state.progress.clone();
        pins::follow_tasks(&mut blocks, &mut progress.shelved_pins, observed.inputs);
        Self {
            observed,
            blocks,
            progress,
            asked: None,
        }
    }
}

impl Intended<'_> {
    pub fn input(&self) -> PlanningInput<'_> {
        PlanningInput {
            blocks: &self.blocks,
            progress: &self.progress,
            ..self.observed.input()
        }
    }

    /// Editing a task's `prefer` asks for it to be planned again.
    pub fn tasks_with_changed_preferences(&self) -> BTreeSet<TaskId> {
        self.observed
            .tasks_where(|stored, task| stored.prefer != task.prefer)
    }

    fn go_back(&mut self, earlier: &Revision) -> Result<(), Error> {
        (self.blocks, self.progress) =
            restore::go_back(&self.input(), earlier, &self.observed.edits)?;
        window::check(&self.input())
    }

    fn move_block(
        &mut self,
        task: &Task,
        block: &BlockRef,
        start: Moment,
    ) -> Result<RevisionKind, Error> {
        self.blocks = planner::move_block(&self.input(), task, block, start)?;
        Ok(RevisionKind::Move {
            task: task.id.clone(),
            start,
        })
    }

    fn unpin(&mut self, task: &Task, which: Option<&BlockRef>) -> Result<RevisionKind, Error> {
        let task_id = task.id.clone();
        let now = self.observed.inputs.now;
        let chosen = match which {
            Some(which) => {
                planner::find_block(&self.input(), task, which)?.map(|block| block.id.clone())
            }
            None => None,
        };
        let mut is_any_freed = false;
        for block in &mut self.blocks {
            let is_meant =
                block.job.task == task_id && chosen.as_ref().is_none_or(|id| block.id == *id);
            if is_meant && block.pinned && !block.is_history(now) {
                block.pinned = false;
                is_any_freed = true;
            }
        }
        match chosen {
            _ if is_any_freed => Ok(RevisionKind::Unpin { task: task_id }),
            Some(_) => Err(RequestError::NotPinned(task_id).into()),
            None => Err(RequestError::NothingPinned(task_id).into()),
        }
    }

    fn finish(&mut self, task: &Task) -> Result<RevisionKind, Error> {
        let job = planner::next_occurrence(&self.input(), task)?;
        let job = job.ok_or_else(|| RequestError::NoOpenOccurrence(task.id.clone()))?;
        self.progress.closed.insert(job, Closure::Done);
        Ok(RevisionKind::Finish {
            task: task.id.clone(),
        })
    }

    /// Of the task's jobs that are closed as done or have a "done" mark, opens the one of the latest period.
    fn reopen(&mut self, task: &Task) -> Result<RevisionKind, Error> {
        let closed = self
            .progress
            .closed
            .iter()
            .filter(|(_, closure)| **closure == Closure::Done);
        let marked = self
            .blocks
            .iter()
            .filter(|block| block.outcome == Outcome::Finished);
        let done = closed
            .map(|(job, _)| job)
            .chain(marked.map(|block| &block.job));
        let last = done.filter(|job| job.task == task.id).max().cloned();
        let job = last.ok_or_else(|| RequestError::NotDone(task.id.clone()))?;

        self.progress.closed.remove(&job);
        for block in &mut self.blocks {
            if block.job == job && block.outcome == Outcome::Finished {
                block.outcome = Outcome::Ticked;
            }
        }
        outcomes::settle(&mut self.blocks, &self.progress, self.observed.inputs);
        Ok(RevisionKind::Reopen {
            task: task.id.clone(),
        })
    }
}
