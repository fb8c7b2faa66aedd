//! Requests that run a cycle. Each answers with its report, as `sync --json` prints it.

use axum::Json;
use axum::extract::State;
use axum::extract::rejection::JsonRejection;
use serde::Deserialize;
use serde_json::json;

use super::{Answer, Pick, Shared};
use crate::config::NewTask;
use crate::domain::values::When;
use crate::planner::Policy;
use crate::sync;
use crate::sync::{Finish, Mode, Request};
use crate::web::error::ApiError;
use crate::web::state::AppState;

type Body<T> = Result<Json<T>, JsonRejection>;

async fn apply(state: &AppState, request: Request) -> Answer {
    Ok(Json(state.cycle(request, Mode::Apply).await?.json()))
}

/// The edit stands even if the cycle fails, so that failure is part of the answer and not a refusal.
async fn plan_edit(state: &AppState, task: String) -> Answer {
    let mut report = match state.cycle(Request::Sync, Mode::Apply).await {
        Ok(report) => report.json(),
        Err(error) => json!({ "changes": [], "warnings": [], "failures": [error.cause] }),
    };
    report["task"] = task.into();
    Ok(Json(report))
}

pub async fn sync(State(state): Shared) -> Answer {
    apply(&state, Request::Sync).await
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Move {
    task: String,
    block: Option<String>,
    start: String,
}

pub async fn move_block(State(state): Shared, body: Body<Move>) -> Answer {
    let Json(Move { task, block, start }) = body?;
    let start = start.parse::<When>();
    let start = start
        .map_err(|error| ApiError::unreadable(format!("the start cannot be read: {error}")))?;
    let pick = Pick { task, block };
    let block = pick.number(&state.stored().await?)?;
    apply(
        &state,
        Request::Move {
            task: pick.task,
            block,
            start,
        },
    )
    .await
}

pub async fn unpin(State(state): Shared, body: Body<Pick>) -> Answer {
    let Json(pick) = body?;
    let block = pick.number(&state.stored().await?)?;
    apply(
        &state,
        Request::Unpin {
            task: pick.task,
            block,
        },
    )
    .await
}

#[derive(Deserialize)]
#[serde(remote = "NewTask", deny_unknown_fields)]
struct TaskFields {
    title: String,
    duration: String,
    start: Option<String>,
    due: Option<String>,
    priority: Option<String>,
    hours: Option<String>,
    split: Option<String>,
    repeat: Option<String>,
    notes: Option<String>,
    times: Option<u32>,
    #[serde(default)]
    after: Vec<String>,
    #[serde(skip)]
    reserved_ids: Vec<String>,
}

#[derive(Deserialize)]
pub struct Add(#[serde(with = "TaskFields")] NewTask);

pub async fn add(State(state): Shared, body: Body<Add>) -> Answer {
    let Json(Add(task)) = body?;
    plan_edit(&state, sync::add_task(&state.installation, task).await?).await
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Done {
    task: String,
    #[serde(default)]
    undo: bool,
    #[serde(default)]
    all: bool,
}

pub async fn done(State(state): Shared, body: Body<Done>) -> Answer {
    let Json(Done { task, undo, all }) = body?;
    let finish = match (undo, all) {
        (true, true) => {
            return Err(ApiError::unreadable(
                "`undo` and `all` cannot be used together",
            ));
        }
        (true, false) => Finish::Undo,
        (false, true) => Finish::All,
        (false, false) => Finish::Next,
    };
    match sync::finish_task(&state.installation, &task, finish).await? {
        (_, Some(request)) => apply(&state, request).await,
        (task, None) => plan_edit(&state, task).await,
    }
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Replan {
    #[serde(default)]
    policy: Policy,
    #[serde(default)]
    dry_run: bool,
}

pub async fn replan(State(state): Shared, body: Body<Replan>) -> Answer {
    let Json(Replan { policy, dry_run }) = body?;
    let mode = if dry_run { Mode::Preview } else { Mode::Apply };
    Ok(Json(
        state.cycle(Request::Replan(policy), mode).await?.json(),
    ))
}

pub async fn undo(State(state): Shared) -> Answer {
    apply(&state, Request::Undo).await
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Restore {
    number: i64,
}

pub async fn restore(State(state): Shared, body: Body<Restore>) -> Answer {
    apply(&state, Request::Restore(body?.number)).await
}
