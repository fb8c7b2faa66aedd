//! Which plan comes next: the stored one, the one that a request has left, or a new one.

use crate::domain::block;
use crate::domain::block::inherit_ids;
use crate::domain::cause::RevisionKind;
use crate::domain::time::{Moment, date_of};
use crate::planner;
use crate::planner::{Approach, Difference, Plan, PlanningInput};
use crate::sync::apply::Intended;
use crate::sync::error::Error;
use crate::sync::fetch::{Inputs, Revisions};

pub struct NextPlan {
    /// Its blocks have the ids of those that they replace, so that events are updated in place.
    pub plan: Plan,
    /// As in [`State::planned_at`].
    pub(super) planned_at: Option<Moment>,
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
