//! The middle of a cycle, which is a function of plain values: from a state that is up to date to the next one.

use std::collections::BTreeSet;

use super::request::carry_out;
use super::summary::summary;
use super::{Error, Request, input, relics, restore};
use crate::config::Config;
use crate::domain::block;
use crate::domain::block::{hull, inherit_ids};
use crate::domain::change::{Change, Placement, Revision};
use crate::domain::status::TaskStatus;
use crate::domain::task::Task;
use crate::domain::time::Moment;
use crate::planner;
use crate::planner::{Assessment, ChangeContext, PlanningInput};
use crate::store::{State, TaskRecord};

pub struct Decision {
    /// The user's edits, and then the planner's changes.
    pub changes: Vec<Change>,
    pub assessment: Assessment,
    pub revision: Option<Revision>,
}

/// The last revision, and the one that the request goes back to.
#[derive(Clone, Copy)]
pub struct Past<'a> {
    pub latest: Option<&'a Revision>,
    pub earlier: Option<&'a Revision>,
}

pub fn decide(
    config: &Config,
    state: &mut State,
    now: Moment,
    request: &Request,
    past: Past,
    edits: Vec<Change>,
) -> Result<Decision, Error> {
    let before = state.blocks.clone();
    let relics = relics::find(config, state, now);
    let asked = carry_out(
        request,
        config,
        state,
        now,
        &tasks_with_changed_preferences(config, state),
        past.earlier,
        &edits,
    )?;
    relics::keep(relics, &mut state.blocks);
    inherit_ids(&before, &mut state.blocks);

    let mut after = std::mem::take(&mut state.blocks);
    let edited = edited(config, state, |record, task| {
        record
            .definition
            .as_ref()
            .is_some_and(|stored| stored != task)
    });
    let context = ChangeContext {
        request: asked.as_deref(),
        edited: &edited,
    };
    let then = PlanningInput {
        blocks: &before,
        ..input(config, state, now)
    };
    let mut changes = edits;
    changes.extend(planner::changes(&then, &mut after, context));
    block::sort(&mut after);
    state.blocks = after;

    let is_habit_as_before = |task: &String| {
        let was_listed = state
            .tasks
            .get(task)
            .is_some_and(|record| record.position.is_some())
            && !edited.contains(task);
        was_listed
            && config
                .tasks
                .iter()
                .any(|known| known.id == *task && known.habit.is_some())
    };
    // There is nothing to undo in habits rolling on, so that is not a step of its own.
    let only_rolls_on = asked.is_none()
        && changes
            .iter()
            .all(|change| change.from.is_none() && is_habit_as_before(&change.task));
    let parent = match (request, past.latest) {
        (Request::Undo, _) => past.earlier.and_then(|earlier| earlier.parent),
        (_, Some(latest)) if only_rolls_on => latest.parent,
        (_, latest) => latest.map(|latest| latest.number),
    };

    let planned = input(config, state, now);
    let mut assessment = planner::assess(&planned)?;
    let asked_for = past.earlier.filter(|_| *request != Request::Sync);
    assessment
        .warnings
        .extend(asked_for.and_then(|earlier| restore::shortfall(earlier, &state.blocks)));
    for status in assessment
        .statuses
        .iter_mut()
        .filter(|status| *request == Request::Purge && status.state.is_at_risk())
    {
        status.reason = "the plan was purged; the next cycle plans it again".to_owned();
    }
    let fingerprint = if *request == Request::Purge {
        String::new()
    } else {
        planner::fingerprint(&planned)?
    };
    let is_news = fingerprint != state.fingerprint || *request != Request::Sync;
    state.fingerprint = fingerprint;
    record_tasks(config, state, &assessment.statuses, is_news);
    record_last(state, &assessment.statuses);
    for change in &mut changes {
        change.title = state
            .tasks
            .get(&change.task)
            .map_or(&change.task, |record| &record.title)
            .clone();
    }

    let recorded = if *request == Request::Purge {
        &before
    } else {
        &state.blocks
    };
    let revision =
        (!changes.is_empty() || past.earlier.is_some() || past.latest.is_none()).then(|| {
            Revision {
                number: past.latest.map_or(1, |latest| latest.number + 1),
                parent,
                at: now,
                cause: asked.unwrap_or_else(|| {
                    if past.latest.is_none() {
                        "the first plan".to_owned()
                    } else {
                        summary(&changes)
                    }
                }),
                changes: changes.clone(),
                plan: recorded
                    .iter()
                    .filter(|block| !block.is_history(now))
                    .map(Placement::from)
                    .collect(),
            }
        });
    Ok(Decision {
        changes,
        assessment,
        revision,
    })
}

fn edited(
    config: &Config,
    state: &State,
    differs: fn(&TaskRecord, &Task) -> bool,
) -> BTreeSet<String> {
    let is_edited = |task: &&Task| {
        state
            .tasks
            .get(&task.id)
            .is_some_and(|record| differs(record, task))
    };
    config
        .tasks
        .iter()
        .filter(is_edited)
        .map(|task| task.id.clone())
        .collect()
}

/// The tasks whose `prefer` has changed since the last cycle, which asks for them to be planned again.
pub fn tasks_with_changed_preferences(config: &Config, state: &State) -> BTreeSet<String> {
    edited(config, state, |record, task| {
        record
            .wishes
            .as_ref()
            .is_some_and(|stored| *stored != task.prefer)
    })
}

/// Reasons hold figures that shrink as time passes. They are stored anew only with `is_news`, to spare the disk.
fn record_tasks(config: &Config, state: &mut State, statuses: &[TaskStatus], is_news: bool) {
    state
        .tasks
        .values_mut()
        .for_each(|record| record.position = None);
    for ((position, task), status) in (0..).zip(&config.tasks).zip(statuses) {
        let stored = state
            .tasks
            .remove(&task.id)
            .filter(|record| !is_news && record.state == status.state);
        let record = TaskRecord {
            position: Some(position),
            title: task.title.clone(),
            definition: Some(task.clone()),
            wishes: Some(task.prefer.clone()),
            due: status.due,
            state: status.state,
            reason: stored.map_or_else(|| status.reason.clone(), |record| record.reason),
        };
        state.tasks.insert(task.id.clone(), record);
    }
}

fn record_last(state: &mut State, statuses: &[TaskStatus]) {
    let dues = statuses
        .iter()
        .filter(|status| status.slack.is_some())
        .filter_map(|status| status.due);
    if let Some(coverage) = &mut state.coverage {
        coverage.last = dues.chain(hull(&state.blocks).map(|span| span.end)).max();
    }
}
