//! Requests that change tasks.

use axum::Json;
use axum::extract::State;
use serde::Deserialize;

use super::state::{Answer, AppState, Body, Named, Shared, Work, json, when};
use crate::app::commands::done::Finish;
use crate::app::commands::edit::Edit;
use crate::app::commands::editing::{Described, Edited};
use crate::app::commands::{add, done, edit, fix, remove, tidy};
use crate::app::{Installation, Mode, TaskKeys};
use crate::web::error::ApiError;

fn mode(dry_run: Option<bool>) -> Mode {
    match dry_run {
        Some(true) => Mode::Preview,
        _ => Mode::Execute,
    }
}

/// A preview only checks the edit, and runs no cycle.
async fn save(state: &AppState, mode: Mode, command: impl Work<Edited<Described>>) -> Answer {
    match mode {
        Mode::Execute => state.act(command).await,
        Mode::Preview => Ok(Json(json(state.run_blocking(command).await?.answer))),
    }
}

#[derive(Deserialize)]
#[cfg_attr(test, derive(ts_rs::TS), ts(optional_fields = nullable))]
pub struct AddBody {
    #[serde(flatten)]
    #[cfg_attr(test, ts(skip))]
    keys: TaskKeys,
    /// The start at which its first block is pinned.
    at: Option<String>,
    dry_run: Option<bool>,
}

pub async fn add(State(state): Shared, body: Body<AddBody>) -> Answer {
    let Json(AddBody { keys, at, dry_run }) = body?;
    let start = at.map(|at| when("start", &at)).transpose()?;
    let mode = mode(dry_run);
    let command =
        async move |installation: &Installation| add::run(installation, keys, start, mode).await;
    save(&state, mode, command).await
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
#[cfg_attr(test, derive(ts_rs::TS), ts(optional_fields = nullable))]
pub struct EditBody {
    task: String,
    set: Option<TaskKeys>,
    unset: Option<Vec<String>>,
    more: Option<String>,
    rename: Option<String>,
    /// The task's keys as they were read.
    was: Option<TaskKeys>,
    dry_run: Option<bool>,
}

pub async fn edit(State(state): Shared, body: Body<EditBody>) -> Answer {
    let Json(body) = body?;
    let edit = Edit {
        set: body.set.unwrap_or_default(),
        unset: body.unset.unwrap_or_default(),
        more: body.more,
        rename: body.rename,
        was: body.was,
    };
    let (task, mode) = (body.task, mode(body.dry_run));
    let command =
        async move |installation: &Installation| edit::run(installation, &task, edit, mode).await;
    save(&state, mode, command).await
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub struct FixBody {
    task: String,
    number: usize,
}

pub async fn fix(State(state): Shared, body: Body<FixBody>) -> Answer {
    let Json(FixBody { task, number }) = body?;
    state
        .act(async move |installation: &Installation| fix::run(installation, &task, number).await)
        .await
}

pub async fn remove(State(state): Shared, body: Body<Named>) -> Answer {
    let Json(Named { task }) = body?;
    state
        .act(async move |installation: &Installation| remove::run(installation, &task).await)
        .await
}

pub async fn tidy(State(state): Shared) -> Answer {
    state
        .act(async |installation: &Installation| tidy::run(installation).await)
        .await
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
#[cfg_attr(test, derive(ts_rs::TS), ts(optional_fields = nullable))]
pub struct DoneBody {
    task: String,
    undo: Option<bool>,
    all: Option<bool>,
}

pub async fn done(State(state): Shared, body: Body<DoneBody>) -> Answer {
    let Json(DoneBody { task, undo, all }) = body?;
    let (undo, all) = (undo.unwrap_or(false), all.unwrap_or(false));
    if undo && all {
        return Err(ApiError::unreadable(
            "`undo` and `all` cannot be used together",
        ));
    }
    let finish = Finish::of(undo, all);
    let command =
        async move |installation: &Installation| done::run(installation, &task, finish).await;
    state.act(command).await
}
