//! The fourth stage: what the user asks for now, as blocks and progress for the planner to start from.

mod pins;
mod restore;

use std::collections::BTreeSet;

use super::error::{Error, RequestError};
use super::fetch::window;
use super::reconcile::{Observed, outcomes};
use super::request::Request;
use crate::domain::block::{Block, Outcome};
use crate::domain::cause::{Policy, RevisionKind};
use crate::domain::change::{Placement, Revision};
use crate::domain::ids::TaskId;
use crate::domain::progress::{Closure, Progress};
use crate::domain::task::Task;
use crate::domain::time::{Moment, Span};
use crate::planner;
use crate::planner::{BlockRef, PlanningInput};
use crate::tasks::task_named;

pub struct Intended<'a> {
    pub observed: Observed<'a>,
    pub blocks: Vec<Block>,
    pub progress: Progress,
    /// After going back to an earlier plan, the blocks that were to come before that.
    pub fallback: Vec<Block>,
    /// What was asked for. `None` in a plain sync.
    pub asked: Option<RevisionKind>,
}

/// A replan and a purge are only noted here, and left to the plan stage.
///
/// Fails with [`Error::Uncovered`] if the user's edits or the request reach beyond the busy time that was read.
pub fn apply_request<'a>(observed: Observed<'a>, request: &Request) -> Result<Intended<'a>, Error> {
    let inputs = observed.inputs;
    let task = |name: &str| task_named(&inputs.setup.tasks, name);
    window::check(&observed.input())?;
    let mut intended = starting_point(observed, request)?;
    window::check(&intended.input())?;

    let destination = inputs.revisions.destination.as_ref();
    let asked = match request {
        Request::Scheduled if intended.observed.owes_replan() => RevisionKind::Replan {
            policy: Policy::Best,
        },
        Request::Sync | Request::Scheduled => return Ok(intended),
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
        &Request::Undo { plan } => {
            let latest = inputs.revisions.latest.as_ref();
            if let Some((meant, latest)) = plan.zip(latest.map(|latest| latest.number))
                && meant != latest
            {
                return Err(RequestError::NotLatest { meant, latest }.into());
            }
            let to = latest
                .and_then(|latest| latest.parent)
                .ok_or(RequestError::NoEarlierPlan)?;
            intended.go_back(destination.ok_or(RequestError::NoSuchPlan(to))?)?;
            RevisionKind::Undo { to }
        }
        &Request::Restore(to) => {
            intended.go_back(destination.ok_or(RequestError::NoSuchPlan(to))?)?;
            RevisionKind::Restore { to }
        }
    };
    intended.asked = Some(asked);
    window::check(&intended.input())?;
    Ok(intended)
}

/// What `request` is applied to: the plan with the pins of the tasks that are open, and no longer purged.
pub fn starting_point<'a>(
    observed: Observed<'a>,
    request: &Request,
) -> Result<Intended<'a>, Error> {
    let inputs = observed.inputs;
    let mut intended = Intended {
        blocks: observed.state.blocks.clone(),
        progress: observed.state.progress.clone(),
        fallback: Vec::new(),
        asked: None,
        observed,
    };
    let shelved = &mut intended.progress.shelved_pins;
    pins::shelve(&intended.blocks, shelved, inputs);
    // A purge lasts only until the next cycle, which starts from the plan that was purged.
    if let Some(purged) = inputs.revisions.purged()
        && !matches!(
            request,
            Request::Purge | Request::Undo { .. } | Request::Restore(_)
        )
    {
        intended.resume(purged)?;
    }
    let shelved = &mut intended.progress.shelved_pins;
    pins::unshelve(&mut intended.blocks, shelved, inputs);
    Ok(intended)
}

/// For answers that work offline: the busy time to fetch, if what is at hand does not serve the next plan.
pub fn missing_window(observed: Observed) -> Result<Option<Span>, Error> {
    if let Some(window) = observed.missing_window()? {
        return Ok(Some(window));
    }
    match starting_point(observed, &Request::Sync) {
        Err(Error::Uncovered(window)) => Ok(Some(window)),
        outcome => outcome.map(|_| None),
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
        restore::go_back(self, earlier);
        window::check(&self.input())
    }

    fn resume(&mut self, purged: &Revision) -> Result<(), Error> {
        self.go_back(purged)?;
        let as_purged = |old: &Placement| old.to_block(old.block.clone());
        let blocks = Vec::from_iter(purged.plan.iter().map(as_purged));
        let shelved = &mut self.progress.shelved_pins;
        pins::shelve(&blocks, shelved, self.observed.inputs);
        self.asked = Some(RevisionKind::Resume { to: purged.number });
        Ok(())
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
