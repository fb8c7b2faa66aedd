//! A command and its cycle as one step, which says what came of it and can be taken back.
//!
//! The turn is held throughout, so no other cycle comes between the edit and its plan.

use std::collections::HashMap;

use serde::Serialize;

use super::cycle;
use super::done::{self, Finish};
use super::editing::Edited;
use crate::app::json::ReportJson;
use crate::app::{Error, Installation};
use crate::config::{Completion, Rewrite};
use crate::domain::change::Revision;
use crate::domain::ids::{Renaming, TaskId};
use crate::domain::status::TaskState;
use crate::sync::{self, Mode, Request};
use crate::text::change;

#[derive(Serialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
pub struct Action<T> {
    #[serde(flatten)]
    answer: T,
    #[serde(flatten)]
    report: ReportJson,
    /// The tasks whose state has changed, each with the one that it had. New ones are not among them.
    were: HashMap<TaskId, TaskState>,
}

/// All that it takes to undo an action.
#[derive(Clone)]
pub struct Trail {
    rewrites: Vec<Rewrite>,
    renaming: Option<Renaming>,
    told: Option<(TaskId, Completion)>,
    /// The number of the plan that it made.
    plan: Option<i64>,
}

/// Has no fields.
#[derive(Serialize)]
#[cfg_attr(test, derive(ts_rs::TS), ts(type = "{}"))]
pub struct Nothing {}

/// For a command that is only a request to a cycle.
pub fn asking(request: Request) -> Edited<Nothing> {
    Edited {
        request: Some(request),
        ..Edited::new(Nothing {}, None)
    }
}

/// There is no trail if nothing has changed.
pub async fn run<T>(
    installation: &Installation,
    command: impl AsyncFnOnce(&Installation) -> Result<Edited<T>, Error>,
) -> Result<(Action<T>, Option<Trail>), Error> {
    let installation = &installation.with_turn().await?;
    let edited = command(installation).await?;
    let before = latest_plan(installation).await?.map(|plan| plan.number);
    let request = edited.request.unwrap_or(Request::Sync);
    let has_written = !edited.rewrites.is_empty() || edited.told.is_some();
    let action = follow(installation, edited.answer, &request, has_written).await?;

    let next = before.map(|number| number + 1);
    let made = installation.with_store(async |store| Ok(store.revision(next.unwrap_or(0)).await?));
    // A plan with another parent is only habits rolling on, or an undo.
    let plan = made.await?.filter(|plan| plan.parent == before);
    let trail = Trail {
        rewrites: edited.rewrites,
        renaming: edited.renaming,
        told: edited.told,
        plan: plan.map(|plan| plan.number),
    };
    let has_changed = trail.plan.is_some() || has_written;
    Ok((action, has_changed.then_some(trail)))
}

/// Refused, with nothing changed, if that would take back anything else as well.
pub async fn undo(installation: &Installation, trail: &Trail) -> Result<Action<Nothing>, Error> {
    let installation = &installation.with_turn().await?;
    trail
        .rewrites
        .iter()
        .try_for_each(Rewrite::check_is_latest)?;
    if let Some((own, latest)) = trail.plan.zip(latest_plan(installation).await?)
        && latest.number != own
    {
        let zone = installation.stored().await?.zone();
        return Err(Error::PlanChanged(change::revision(zone, &latest)));
    }

    let revert = || trail.rewrites.iter().rev().try_for_each(Rewrite::revert);
    match trail.renaming.as_ref().map(Renaming::reversed) {
        Some(back) => {
            let path = &installation.config;
            let reverted = installation.with_store(async |store| {
                Ok(sync::renaming::around(store, path, &back, revert).await?)
            });
            reverted.await??;
        }
        None => revert()?,
    }
    let mut owed = None;
    if let Some((task, completion)) = &trail.told {
        let back = match completion {
            Completion::Done => Finish::Undo,
            Completion::Open => Finish::All,
        };
        owed = done::run(installation, task, back).await?.request;
    }
    let has_written = !trail.rewrites.is_empty() || trail.told.is_some();
    let request = match trail.plan {
        Some(plan) if !has_written => Request::Undo { plan: Some(plan) },
        Some(plan) => Request::Revert(plan),
        None => Request::Sync,
    };
    follow(
        installation,
        Nothing {},
        &owed.unwrap_or(request),
        has_written,
    )
    .await
}

/// What was saved stands even if the cycle fails, so that failure is then part of the answer, and no error.
async fn follow<T>(
    installation: &Installation,
    answer: T,
    request: &Request,
    has_written: bool,
) -> Result<Action<T>, Error> {
    let before = installation.with_store(async |store| Ok(store.task_statuses().await?));
    let before = before.await?.into_iter().map(|task| (task.id, task.state));
    let mut were: HashMap<_, _> = HashMap::from_iter(before);
    let (report, tasks) = match cycle::run(installation, request, Mode::Execute).await {
        Ok(report) => (ReportJson::new(&report), report.agenda.tasks),
        Err(error) if has_written => (ReportJson::failure(error.to_string()), Vec::new()),
        Err(error) => return Err(error),
    };
    let changed = tasks.into_iter().filter_map(|task| {
        were.remove_entry(&task.id)
            .filter(|(_, state)| *state != task.state)
    });
    Ok(Action {
        answer,
        report,
        were: changed.collect(),
    })
}

async fn latest_plan(installation: &Installation) -> Result<Option<Revision>, Error> {
    let latest = installation.with_store(async |store| Ok(store.revisions(1).await?));
    Ok(latest.await?.pop())
}
