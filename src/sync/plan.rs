//! The fifth stage: the next plan, what it changes, and the state and the revision to store.

use std::collections::{BTreeSet, HashMap, HashSet};

use super::apply::Intended;
use super::error::Error;
use super::fetch::{Inputs, Revisions};
use super::reconcile::Observed;
use crate::domain::block;
use crate::domain::block::{Block, hull, inherit_ids};
use crate::domain::cause::{Cause, RevisionKind};
use crate::domain::change::{Change, Reversal, Revision};
use crate::domain::ids::{JobId, TaskId};
use crate::domain::placement::Placement;
use crate::domain::progress::Progress;
use crate::domain::status::{TaskState, TaskStatus};
use crate::domain::task::Task;
use crate::domain::time::{Moment, Span, date_of};
use crate::planner;
use crate::planner::{Approach, ChangeContext, Difference, Gain, Plan, PlanningInput};
use crate::store::{State, StoredTasks, TaskLine};
use crate::text::format::{count, names};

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
        (old.span == new.span && old.outcome != new.outcome).then(|| Change {
            task: new.job.task.clone(),
            title: String::new(),
            from: Some(new.span),
            to: Some(new.span),
            cause: Some(Cause::Requested {
                request: request.clone(),
            }),
            who: new.who.clone(),
            taken_from: None,
        })
    };
    intended.blocks.iter().filter_map(change).collect()
}

pub struct NextPlan {
    /// Its blocks have the ids of those that they replace, so that events are updated in place.
    pub plan: Plan,
    /// As in [`State::planned_at`].
    planned_at: Option<Moment>,
}

/// Runs the planner, unless the stored plan was made from the same inputs, or the request says what the plan is.
pub fn next_plan(intended: &Intended) -> Result<NextPlan, Error> {
    let inputs = intended.observed.inputs;
    let input = intended.input();
    let unplanned = || Plan {
        blocks: intended.blocks.clone(),
        allotments: intended.progress.allotments.clone(),
        queue: intended.progress.queue.clone(),
    };
    let made_now = |plan| NextPlan {
        plan,
        planned_at: Some(inputs.now),
    };
    let since_planned = || match inputs.stored.planned_at {
        Some(planned_at) => difference_since(planned_at, inputs, &input),
        None => Ok(Difference::More),
    };
    let mut next = match &intended.asked {
        Some(RevisionKind::Purge) => {
            let mut plan = unplanned();
            plan.blocks.retain(|block| block.is_history(inputs.now));
            plan.allotments.clear();
            NextPlan {
                plan,
                planned_at: None,
            }
        }
        &Some(RevisionKind::Replan { policy }) => {
            made_now(planner::plan(&input, Approach::Afresh(policy))?)
        }
        asked => match since_planned()? {
            Difference::None => NextPlan {
                plan: unplanned(),
                planned_at: inputs.stored.planned_at,
            },
            Difference::Time if asked.is_none() => {
                made_now(planner::plan(&input, Approach::RollOn)?)
            }
            _ if let Some(next) = as_asked(intended)? => next,
            _ => {
                let approach = Approach::Keep {
                    except: &intended.tasks_with_changed_preferences(),
                    fallback: &intended.fallback,
                };
                made_now(planner::plan(&input, approach)?)
            }
        },
    };
    let observed = &intended.observed;
    inherit_ids(
        &[&observed.state.blocks[..], &observed.released].concat(),
        &mut next.plan.blocks,
    );
    block::sort(&mut next.plan.blocks);
    Ok(next)
}

/// The blocks just as a move, or going back, has left them. `None` if something else has changed too, or if the checker
/// does not pass them.
fn as_asked(intended: &Intended) -> Result<Option<NextPlan>, Error> {
    let inputs = intended.observed.inputs;
    let Revisions {
        latest,
        destination,
        ..
    } = &inputs.revisions;
    // As time goes by, the plan is made again once a day. A request does not stand in for that, nor put it off.
    let planned_at = inputs
        .stored
        .planned_at
        .or(latest.as_ref().map(|latest| latest.at));
    let is_of_today =
        planned_at.is_some_and(|at| date_of(inputs.zone, at) == date_of(inputs.zone, inputs.now));
    let source = match intended.asked {
        Some(RevisionKind::Move { .. } | RevisionKind::PutOff { .. }) => latest,
        Some(RevisionKind::Resume { .. }) if is_of_today => latest,
        Some(RevisionKind::Undo { .. } | RevisionKind::Restore { .. }) => destination,
        _ => &None,
    };
    let Some(source) = source else {
        return Ok(None);
    };
    let mut observed = intended.observed.input();
    if intended.has_tasks_back {
        observed.tasks = &inputs.stored.tasks.listed;
    }
    if difference_since(inputs.now, inputs, &observed)? != Difference::None {
        return Ok(None);
    }
    let plan = planner::as_it_stands(&intended.input(), &source.left_out)?;
    Ok(plan.map(|plan| NextPlan { plan, planned_at }))
}

/// Between what is stored, as that stood at `then`, and `input`.
fn difference_since(
    then: Moment,
    inputs: &Inputs,
    input: &PlanningInput,
) -> Result<Difference, planner::Error> {
    let stored = &inputs.stored;
    let Some(coverage) = &stored.busy.coverage else {
        return Ok(Difference::More);
    };
    // New zone rules shift the hours under the blocks.
    if coverage.tzdb != inputs.tzdb && !planner::is_valid(input)? {
        return Ok(Difference::More);
    }
    let mut before = PlanningInput {
        now: then,
        zone: coverage.zone,
        ..inputs.planning_input(stored)
    };
    match &stored.settings {
        Some(settings) => before.settings = &settings.planning,
        // Where the settings of the time are not known, a plan stands if today's allow it.
        None if coverage.horizon == input.settings.horizon && planner::is_valid(input)? => {}
        None => return Ok(Difference::More),
    }
    planner::difference(&before, input)
}

/// Brings `left_out` up to date, in the new revision or else in the latest.
fn note_left_out(revision: &mut Option<Revision>, revisions: &Revisions, statuses: &[TaskStatus]) {
    let out = statuses
        .iter()
        .filter(|status| status.state == TaskState::Unplaced);
    let left_out = out.map(|status| status.task.clone()).collect();
    if revision.is_none() {
        *revision = revisions
            .latest
            .clone()
            .filter(|latest| latest.left_out != left_out);
    }
    if let Some(revision) = revision {
        revision.left_out = left_out;
    }
}

fn revision(intended: &Intended, blocks: &[Block], changes: &[Change]) -> Option<Revision> {
    let Inputs { revisions, now, .. } = intended.observed.inputs;
    let Revisions {
        latest,
        outdated,
        destination,
    } = revisions;
    let is_purge = intended.asked == Some(RevisionKind::Purge);
    let goes_back = destination.is_some() || (revisions.purged().is_some() && !is_purge);
    let has_changed = !changes.is_empty() || intended.reversal != Reversal::default();
    if !has_changed && !goes_back && latest.is_some() {
        return None;
    }
    let (unasked, last_number) = match (latest, outdated) {
        (Some(latest), _) => (RevisionKind::Sync, latest.number),
        (None, &Some(number)) => (RevisionKind::Recovered, number),
        (None, None) => (RevisionKind::First, 0),
    };
    let kind = intended.asked.clone().unwrap_or(unasked);

    let habits = intended
        .observed
        .tasks_where(|stored, task| stored == task && task.habit.is_some());
    let only_rolls_on = changes
        .iter()
        .all(|change| change.from.is_none() && habits.contains(&change.task));
    let parent = match (&kind, latest) {
        (RevisionKind::Undo { .. }, _) => destination.as_ref().and_then(|earlier| earlier.parent),
        // There is nothing to undo in habits rolling on, so that is not a step of its own.
        (RevisionKind::Sync, Some(latest)) if only_rolls_on => latest.parent,
        (_, latest) => latest.as_ref().map(|latest| latest.number),
    };
    let recorded = if is_purge { &intended.blocks } else { blocks };
    // A purge may be the first to see a skip or a `later`, and going back to its blocks would take that back.
    let Progress {
        closed, refused, ..
    } = &intended.progress;
    let is_open = |block: &&Block| {
        let is_refused =
            |(task, span): &(_, Span)| *task == block.job.task && span.overlaps(&block.span);
        !closed.contains_key(&block.job) && (block.pinned || !refused.iter().any(is_refused))
    };
    let to_come = recorded.iter().filter(|block| !block.is_history(*now));
    let mut plan: Vec<Placement> = to_come.filter(is_open).map(Placement::from).collect();
    // A purge that has to start over finds only what is left.
    if let Some(purged) = revisions.purged()
        && is_purge
    {
        let is_gone = |old: &&Placement| recorded.iter().all(|block| block.id != old.block);
        plan.extend(purged.plan.iter().filter(is_gone).cloned());
    }
    Some(Revision {
        number: last_number + 1,
        parent,
        at: *now,
        kind,
        changes: changes.to_vec(),
        plan,
        left_out: latest
            .iter()
            .flat_map(|latest| latest.left_out.clone())
            .collect(),
        reversal: intended.reversal.clone(),
    })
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
            None if status.state.is_at_risk() => {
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

/// A warning, if some blocks of `earlier` are not among `blocks`.
fn not_restored(earlier: &Revision, blocks: &[Block]) -> Option<String> {
    let there: HashSet<_> = blocks
        .iter()
        .map(|block| (&block.job, block.span))
        .collect();
    let lost: Vec<&Placement> = earlier
        .plan
        .iter()
        .filter(|old| !there.contains(&(&old.job, old.span)))
        .collect();
    if lost.is_empty() {
        return None;
    }
    let tasks: BTreeSet<&str> = lost.iter().map(|old| old.job.task.as_str()).collect();
    Some(format!(
        "{} of plan {} could not be brought back: {}",
        count(lost.len(), "block"),
        earlier.number,
        names(tasks)
    ))
}
