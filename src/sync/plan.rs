//! The fourth stage: the next plan, what it changes, and the state and the revision to store.

use std::collections::{BTreeSet, HashSet};

use super::apply::Intended;
use super::error::Error;
use super::fetch::{Inputs, Revisions};
use crate::domain::block;
use crate::domain::block::{Block, hull, inherit_ids};
use crate::domain::cause::RevisionKind;
use crate::domain::change::{Change, Placement, Revision};
use crate::domain::ids::JobId;
use crate::domain::status::TaskStatus;
use crate::domain::time::Moment;
use crate::planner;
use crate::planner::{Approach, ChangeContext, Plan, PlanningInput};
use crate::store::{State, TaskLine};
use crate::text::format::{count, names};

pub struct Planned {
    /// To be stored, once the pending writes are added.
    pub state: State,
    /// The user's edits, and then the planner's changes.
    pub changes: Vec<Change>,
    /// `None` if history gains nothing.
    pub revision: Option<Revision>,
    /// Jobs that are late, or have little slack left.
    pub tight: BTreeSet<JobId>,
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
    let mut changes = intended.observed.edits.clone();
    changes.extend(planner::changes(&before, &mut next.plan.blocks, context));
    for change in &mut changes {
        change.title = intended.observed.state.tasks.title(&change.task).to_owned();
    }
    let revision = revision(&intended, &next.plan.blocks, &changes);

    let mut state = State {
        blocks: next.plan.blocks,
        progress: intended.progress,
        planned_at: next.planned_at,
        ..intended.observed.state
    };
    state.progress.allotments = next.plan.allotments;
    let assessment = planner::assess(&inputs.planning_input(&state))?;
    record_statuses(&mut state, assessment.statuses);
    let mut warnings = assessment.warnings;
    if let Some(earlier) = &inputs.revisions.destination {
        warnings.extend(not_restored(earlier, &state.blocks));
    }
    Ok(Planned {
        state,
        changes,
        revision,
        tight: assessment.tight,
        warnings,
    })
}

pub struct NextPlan {
    /// Its blocks have the ids of those that they replace, so that events are updated in place.
    pub plan: Plan,
    /// As in [`State::planned_at`].
    planned_at: Option<Moment>,
}

/// Runs the planner, unless the stored plan was made from the same inputs.
pub fn next_plan(intended: &Intended) -> Result<NextPlan, Error> {
    let inputs = intended.observed.inputs;
    let input = intended.input();
    let mut plan = Plan {
        blocks: intended.blocks.clone(),
        allotments: intended.progress.allotments.clone(),
    };
    let mut planned_at = Some(inputs.now);
    match &intended.asked {
        Some(RevisionKind::Purge) => {
            plan.blocks.retain(|block| block.is_history(inputs.now));
            plan.allotments.clear();
            planned_at = None;
        }
        &Some(RevisionKind::Replan { policy }) => {
            plan = planner::plan(&input, Approach::Afresh(policy))?
        }
        _ if is_planned_already(inputs, &input)? => planned_at = inputs.stored.planned_at,
        _ => {
            let except = &intended.tasks_with_changed_preferences();
            plan = planner::plan(&input, Approach::Keep { except })?;
        }
    }
    inherit_ids(&intended.observed.state.blocks, &mut plan.blocks);
    block::sort(&mut plan.blocks);
    Ok(NextPlan { plan, planned_at })
}

fn is_planned_already(inputs: &Inputs, input: &PlanningInput) -> Result<bool, planner::Error> {
    let stored = &inputs.stored;
    let (Some(now), Some(coverage)) = (stored.planned_at, &stored.busy.coverage) else {
        return Ok(false);
    };
    let mut then = PlanningInput {
        now,
        zone: coverage.zone,
        ..inputs.planning_input(stored)
    };
    match &stored.settings {
        Some(settings) => then.settings = &settings.planning,
        // Where the settings of the time are not known, a plan stands if today's allow it.
        None if coverage.horizon == input.settings.horizon && planner::is_valid(input)? => {}
        None => return Ok(false),
    }
    planner::is_unchanged(&then, input)
}

fn revision(intended: &Intended, blocks: &[Block], changes: &[Change]) -> Option<Revision> {
    let Inputs { revisions, now, .. } = intended.observed.inputs;
    let Revisions {
        latest,
        destination,
    } = revisions;
    let is_purge = intended.asked == Some(RevisionKind::Purge);
    let goes_back = destination.is_some() || (revisions.purged().is_some() && !is_purge);
    if changes.is_empty() && !goes_back && latest.is_some() {
        return None;
    }
    let unasked = if latest.is_some() {
        RevisionKind::Sync
    } else {
        RevisionKind::First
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
    let to_come = recorded.iter().filter(|block| !block.is_history(*now));
    let mut plan: Vec<Placement> = to_come.map(Placement::from).collect();
    // A purge that has to start over finds only what is left.
    if let Some(purged) = revisions.purged()
        && is_purge
    {
        let is_gone = |old: &&Placement| recorded.iter().all(|block| block.id != old.block);
        plan.extend(purged.plan.iter().filter(is_gone).cloned());
    }
    Some(Revision {
        number: latest.as_ref().map_or(1, |latest| latest.number + 1),
        parent,
        at: *now,
        kind,
        changes: changes.to_vec(),
        plan,
    })
}

fn record_statuses(state: &mut State, statuses: Vec<TaskStatus>) {
    if let Some(coverage) = &mut state.busy.coverage {
        let open = statuses.iter().filter(|status| status.slack.is_some());
        let last_end = hull(&state.blocks).map(|span| span.end);
        coverage.last = open.filter_map(|status| status.due).chain(last_end).max();
    }
    let line = |status: TaskStatus| TaskLine {
        reason: match state.planned_at {
            None if status.state.is_at_risk() => {
                "the plan was purged; the next cycle plans it again".to_owned()
            }
            _ => status.reason,
        },
        id: status.task,
        title: status.title,
        state: status.state,
        due: status.due,
    };
    state.task_statuses = statuses.into_iter().map(line).collect();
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
