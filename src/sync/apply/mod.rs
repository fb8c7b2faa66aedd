//! The fourth stage: what the user asks for now, as blocks and progress for the planner to start from.

mod one_block;
mod pins;
mod restore;

use std::collections::BTreeSet;

use super::error::{Error, RequestError};
use super::fetch::{Inputs, window};
use super::reconcile::{Observed, instructions, outcomes};
use super::request::Request;
use crate::domain::block::{Block, Outcome};
use crate::domain::cause::{Policy, RevisionKind};
use crate::domain::change::{Reversal, Revision};
use crate::domain::ids::{JobId, TaskId};
use crate::domain::placement::Placement;
use crate::domain::progress::{Closure, Progress};
use crate::domain::task::Task;
use crate::domain::time::Span;
use crate::planner;
use crate::planner::{BlockRef, PlanningInput};

pub struct Intended<'a> {
    pub observed: Observed<'a>,
    pub blocks: Vec<Block>,
    pub progress: Progress,
    /// After going back to an earlier plan, the blocks that were to come before that.
    pub fallback: Vec<Block>,
    /// What was asked for. `None` in a plain sync.
    pub asked: Option<RevisionKind>,
    pub reversal: Reversal,
    /// The tasks are again those that the plan it goes back to was made for.
    pub has_tasks_back: bool,
}

/// A replan and a purge are only noted here, and left to the plan stage.
///
/// Fails with [`Error::Uncovered`] if the user's edits or the request reach beyond the busy time that was read.
pub fn apply_request<'a>(observed: Observed<'a>, request: &Request) -> Result<Intended<'a>, Error> {
    let inputs = observed.inputs;
    let task = |name: &str| inputs.setup.task(name);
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
        Request::Pin {
            task: name,
            block,
            start,
        } => intended.pin_anyway(task(name)?, block, start.as_start(inputs.zone))?,
        Request::Resize {
            task: name,
            block,
            end,
        } => intended.resize(task(name)?, block, end.as_due(inputs.zone))?,
        Request::PutOff { task: name, block } => intended.put_off(task(name)?, block)?,
        Request::Skip { task: name, block } => intended.skip(task(name)?, block)?,
        Request::Tick {
            task: name,
            block,
            verdict,
        } => intended.tick(task(name)?, block, *verdict)?,
        Request::Later { task: name } => intended.later(task(name)?)?,
        Request::Unpin { task: name, block } => intended.unpin(task(name)?, block.as_ref())?,
        Request::Finish { task: name } => intended.finish(task(name)?)?,
        Request::Reopen { task: name } => intended.reopen(task(name)?)?,
        &Request::Undo { plan } => intended.undo(plan)?,
        &Request::Revert(plan) => intended.undo(Some(plan))?,
        &Request::Restore(to) => {
            intended.go_back(destination.ok_or(RequestError::NoSuchPlan(to))?)?;
            RevisionKind::Restore { to }
        }
    };
    if destination.is_none() {
        intended.reversal = restore::reversal(&intended);
    }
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
        reversal: Reversal::default(),
        has_tasks_back: matches!(request, Request::Revert(_)),
        observed,
    };
    let shelved = &mut intended.progress.shelved_pins;
    pins::shelve(&intended.blocks, shelved, inputs);
    // A purge lasts only until the next cycle, which starts from the plan that was purged.
    if let Some(purged) = inputs.revisions.purged()
        && !matches!(
            request,
            Request::Purge | Request::Undo { .. } | Request::Revert(_) | Request::Restore(_)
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

    fn undo(&mut self, plan: Option<i64>) -> Result<RevisionKind, Error> {
        let revisions = &self.observed.inputs.revisions;
        let latest = revisions.latest.as_ref();
        if let Some((meant, latest)) = plan.zip(latest.map(|latest| latest.number))
            && meant != latest
        {
            return Err(RequestError::NotLatest { meant, latest }.into());
        }
        let to = latest
            .and_then(|latest| latest.parent)
            .ok_or(RequestError::NoEarlierPlan)?;
        let destination = revisions.destination.as_ref();
        self.go_back(destination.ok_or(RequestError::NoSuchPlan(to))?)?;
        Ok(RevisionKind::Undo { to })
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

    /// A block that is under way ends now. If that leaves no work worth the name, it was missed.
    fn later(&mut self, task: &Task) -> Result<RevisionKind, Error> {
        let inputs = self.observed.inputs;
        let Inputs { now, setup, .. } = inputs;
        let rest = Span::new(*now, inputs.day_of(&task.id, *now).end);
        let is_today = |block: &Block| {
            block.job.task == task.id
                && block.outcome == Outcome::Open
                && block.span.overlaps(&rest)
        };
        if !self.blocks.iter().any(is_today) {
            return Err(RequestError::NothingToday(task.id.clone()).into());
        }
        instructions::refuse_rest_of_day(
            &mut self.blocks,
            &mut self.progress,
            &task.id,
            *now,
            inputs,
        );
        for block in &mut self.blocks {
            if is_today(block) && block.is_history(*now) {
                let worked = block.part_before(*now, setup.settings.planning.slot);
                match worked.filter(|_| !task.is_one_piece_habit()) {
                    Some(span) => block.span = span,
                    None => block.outcome = Outcome::Unworked,
                }
            }
        }
        self.settle();
        Ok(RevisionKind::Later {
            task: task.id.clone(),
        })
    }

    fn settle(&mut self) {
        outcomes::settle(&mut self.blocks, &self.progress, self.observed.inputs);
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
        let job = match task.habit {
            Some(_) => planner::next_occurrence(&self.input(), task)?,
            None => Some(JobId::of_single(&task.id)),
        };
        let job = job.ok_or_else(|| RequestError::NoOpenOccurrence(task.id.clone()))?;
        self.progress.closed.insert(job, Closure::Done);
        Ok(RevisionKind::Finish {
            task: task.id.clone(),
        })
    }

    /// Of the task's jobs that are closed as done or have a "done" mark, opens the one of the latest period.
    fn reopen(&mut self, task: &Task) -> Result<RevisionKind, Error> {
        let done = self.progress.done_jobs(&self.blocks);
        let last = done.filter(|job| job.task == task.id).max().cloned();
        let job = last.ok_or_else(|| RequestError::NotDone(task.id.clone()))?;

        outcomes::reopen(&job, &mut self.blocks, &mut self.progress);
        self.settle();
        Ok(RevisionKind::Reopen {
            task: task.id.clone(),
        })
    }
}
