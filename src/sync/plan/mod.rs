//! The fifth stage: the next plan, what it changes, and the state and the revision to store.

mod next;
mod revision;

use std::collections::{BTreeSet, HashMap};

pub use self::next::next_plan;
use self::revision::{not_restored, note_left_out, revision};
use super::apply::Intended;
use super::error::Error;
use super::fetch::Inputs;
use super::reconcile::{Observed, edit};
use crate::domain::block;
use crate::domain::block::{Block, hull};
use crate::domain::cause::{Cause, RevisionKind};
use crate::domain::change::{Change, Revision};
use crate::domain::ids::{JobId, TaskId};
use crate::domain::status::TaskStatus;
use crate::domain::task::Task;
use crate::planner;
use crate::planner::{ChangeContext, Gain, PlanningInput};
use crate::store::{State, StoredTasks, TaskLine};

pub struct Planned {
    /// To be stored, once the pending writes are added.
    pub state: State,
    /// The user's edits, and then the planner's changes.
    pub changes: Vec<Change>,
    /// A new one, or the latest with other tasks left out. `None` if history gains nothing.
    pub revision: Option<Revision>,
    /// Jobs that are late or tight, or have little slack left.
    pub pressing: BTreeSet<JobId>,
    /// Of a replan.
    pub gains: Vec<Gain>,
    pub warnings: Vec<String>,
}

impl Planned {
    pub fn is_purged(&self) -> bool {
        self.state.planned_at.is_none()
    }
}

pub fn plan(intended: Intended) -> Result<Planned, Error> {
    let inputs = intended.observed.inputs;
    let mut next = next_plan(&intended)?;
    let context = ChangeContext {
        request: intended.asked.as_ref(),
        edited: &intended.observed.tasks_where(|stored, task| stored != task),
    };
    let before = PlanningInput {
        progress: &intended.progress,
        ..intended.observed.input()
    };
    let moves = planner::changes(&before, &mut next.plan.blocks, context);
    renew_ids(&mut next.plan.blocks, &intended.observed);
    // An edit that left its block as it was needs no line beside that block's move for the same cause.
    let is_told = |edit: &Change| {
        let is_same = |other: &Change| {
            (&other.task, other.from, &other.cause) == (&edit.task, edit.from, &edit.cause)
        };
        edit.from == edit.to && moves.iter().any(is_same)
    };
    let mut changes = intended.observed.edits.clone();
    changes.retain(|edit| !is_told(edit));
    changes.extend(new_outcomes(&intended));
    changes.extend(moves);
    for change in &mut changes {
        change.title = intended.observed.state.tasks.title(&change.task).to_owned();
        if change.cause == Some(Cause::TaskRemoved) {
            change.cause = Some(why_unlisted(&change.task, inputs));
        }
    }
    let gains = match intended.asked {
        Some(RevisionKind::Replan { .. }) => planner::gains(&intended.input(), &next.plan.blocks)?,
        _ => Vec::new(),
    };
    let mut revision = revision(&intended, &next.plan.blocks, &changes);

    let mut state = State {
        blocks: next.plan.blocks,
        progress: intended.progress,
        planned_at: next.planned_at,
        ..intended.observed.state
    };
    if let Some(RevisionKind::Replan { .. }) = intended.asked {
        state.replans_from = state.replans_from.and(Some(inputs.now));
    }
    state.progress.allotments = next.plan.allotments;
    state.progress.queue = next.plan.queue;
    if state.planned_at.is_some() {
        state.progress.quotas = planner::quotas(&inputs.planning_input(&state));
    }
    let assessment = planner::assess(&inputs.planning_input(&state))?;
    if state.planned_at.is_some() {
        note_left_out(&mut revision, &inputs.revisions, &assessment.statuses);
    }
    record_statuses(&mut state, assessment.statuses);
    let mut warnings = assessment.warnings;
    if let Some(earlier) = &inputs.revisions.destination {
        warnings.extend(not_restored(earlier, &state.blocks));
    }
    Ok(Planned {
        state,
        changes,
        revision,
        pressing: assessment.pressing,
        gains,
        warnings,
    })
}

/// Gives a new id to each block that has gained a person. They may have had it before, and a deleted event keeps its id.
fn renew_ids(blocks: &mut [Block], observed: &Observed) {
    let before = observed.state.blocks.iter().chain(&observed.released);
    let teams: HashMap<_, _> = before.map(|block| (&block.id, &block.who)).collect();
    for block in blocks.iter_mut() {
        if teams
            .get(&block.id)
            .is_some_and(|old| !old.includes(&block.who))
        {
            block.id = observed.inputs.id_seed.block_id(("joined", &block.id));
        }
    }
    block::sort(blocks);
}

/// The planner knows only that the task is no longer among the others.
fn why_unlisted(task: &TaskId, inputs: &Inputs) -> Cause {
    let StoredTasks { listed, former, .. } = &inputs.stored.tasks;
    let task = listed.iter().chain(former).find(|it| it.id == *task);
    match task.filter(|task| task.is_imported()) {
        None => Cause::TaskRemoved,
        Some(task)
            if inputs
                .setup
                .imports
                .record(task)
                .is_some_and(|it| it.is_timed) =>
        {
            Cause::TimedAtSource
        }
        Some(_) => Cause::LeftSource,
    }
}

/// A change for each block that stays where it is, and that the request has given another outcome.
fn new_outcomes(intended: &Intended) -> Vec<Change> {
    let Some(request) = &intended.asked else {
        return Vec::new();
    };
    let before = intended.observed.state.blocks.iter();
    let before: HashMap<_, _> = before.map(|block| (&block.id, block)).collect();
    let change = |new: &Block| {
        let old = before.get(&new.id)?;
        let is_new = old.span == new.span && old.outcome != new.outcome;
        let request = request.clone();
        is_new.then(|| edit(new, new.span, Some(new.span), Cause::Requested { request }))
    };
    intended.blocks.iter().filter_map(change).collect()
}

fn record_statuses(state: &mut State, statuses: Vec<TaskStatus>) {
    if let Some(coverage) = &mut state.busy.coverage {
        let open = statuses.iter().filter(|status| status.slack.is_some());
        let last_end = hull(&state.blocks).map(|span| span.end);
        coverage.last = open.filter_map(|status| status.due).chain(last_end).max();
    }
    let line = |(status, task): (TaskStatus, &Task)| TaskLine {
        people: task.who.people.clone(),
        reason: match state.planned_at {
            None if status.state.falls_short() => {
                "the plan was purged; the next cycle plans it again".to_owned()
            }
            _ => status.reason,
        },
        id: status.task,
        title: status.title,
        state: status.state,
        is_tight: status.is_tight,
        is_someday: status.is_someday,
        due: status.due,
    };
    state.task_statuses = statuses
        .into_iter()
        .zip(&state.tasks.listed)
        .map(line)
        .collect();
}
