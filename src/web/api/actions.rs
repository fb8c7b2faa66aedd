//! Requests that run a cycle. Each answers with its report, as `sync --json` prints it.

use axum::Json;
use axum::body::Bytes;
use axum::extract::State;
use axum::extract::rejection::JsonRejection;
use serde::{Deserialize, Serialize};
use serde_json::Value;

use super::state::{Answer, AppState, Pick, Shared, block_or_next, json};
use crate::app;
use crate::app::commands::cycle;
use crate::app::commands::done::{Done, Finish};
use crate::app::json::ReportJson;
use crate::app::{BlockRef, Installation, Mode, NewTask, Request, commands};
use crate::domain::cause::Policy;
use crate::domain::ids::BlockId;
use crate::domain::values::When;
use crate::web::error::ApiError;

type Body<T> = Result<Json<T>, JsonRejection>;

async fn report(
    installation: &Installation,
    request: Request,
    mode: Mode,
) -> Result<Value, app::Error> {
    Ok(json(ReportJson::new(
        &cycle::run(installation, &request, mode).await?,
    )))
}

async fn run_cycle(state: &AppState, request: Request, mode: Mode) -> Answer {
    let answer = state.run_blocking(async move |installation: &Installation| {
        report(installation, request, mode).await
    });
    answer.await.map(Json)
}

#[derive(Serialize)]
struct Edited<T> {
    #[serde(flatten)]
    edit: T,
    #[serde(flatten)]
    report: ReportJson,
}

/// The edit stands even if the cycle fails, so that failure is part of the answer and not an error.
async fn plan_edit(installation: &Installation, edit: impl Serialize) -> Value {
    let report = match cycle::run(installation, &Request::Sync, Mode::Execute).await {
        Ok(report) => ReportJson::new(&report),
        Err(error) => ReportJson::failure(error.to_string()),
    };
    json(Edited { edit, report })
}

pub async fn sync(State(state): Shared) -> Answer {
    run_cycle(&state, Request::Sync, Mode::Execute).await
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub struct MoveBody {
    task: String,
    block: Option<BlockId>,
    start: String,
}

pub async fn move_block(State(state): Shared, body: Body<MoveBody>) -> Answer {
    let Json(MoveBody { task, block, start }) = body?;
    let start = start.parse::<When>();
    let start = start
        .map_err(|error| ApiError::unreadable(format!("the start cannot be read: {error}")))?;
    run_cycle(
        &state,
        Request::Move {
            task,
            block: block_or_next(block),
            start,
        },
        Mode::Execute,
    )
    .await
}

pub async fn unpin(State(state): Shared, body: Body<Pick>) -> Answer {
    let Json(Pick { task, block }) = body?;
    run_cycle(
        &state,
        Request::Unpin {
            task,
            block: block.map(BlockRef::Id),
        },
        Mode::Execute,
    )
    .await
}

pub async fn add(State(state): Shared, body: Body<NewTask>) -> Answer {
    let Json(task) = body?;
    let answer = state.run_blocking(async |installation: &Installation| {
        let added = commands::add::run(installation, task).await?;
        Ok(plan_edit(installation, added).await)
    });
    answer.await.map(Json)
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub struct DoneBody {
    task: String,
    #[serde(default)]
    undo: bool,
    #[serde(default)]
    all: bool,
}

pub async fn done(State(state): Shared, body: Body<DoneBody>) -> Answer {
    let Json(DoneBody { task, undo, all }) = body?;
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
    let answer = state.run_blocking(async move |installation: &Installation| {
        match commands::done::run(installation, &task, finish).await? {
            Done::Edited(task) => {
                Ok(plan_edit(installation, serde_json::json!({ "task": task })).await)
            }
            Done::Needs(request) => report(installation, request, Mode::Execute).await,
        }
    });
    answer.await.map(Json)
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub struct ReplanBody {
    #[serde(default)]
    policy: Policy,
    #[serde(default)]
    dry_run: bool,
}

pub async fn replan(State(state): Shared, body: Body<ReplanBody>) -> Answer {
    let Json(ReplanBody { policy, dry_run }) = body?;
    let mode = if dry_run {
        Mode::Preview
    } else {
        Mode::Execute
    };
    run_cycle(&state, Request::Replan(policy), mode).await
}

#[derive(Deserialize)]
struct UndoBody {
    plan: Option<i64>,
}

/// It may have no body.
pub async fn undo(State(state): Shared, body: Bytes) -> Answer {
    let mut plan = None;
    if !body.is_empty() {
        plan = Json::<UndoBody>::from_bytes(&body)?.plan;
    }
    run_cycle(&state, Request::Undo { plan }, Mode::Execute).await
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub struct RestoreBody {
    number: i64,
}

pub async fn restore(State(state): Shared, body: Body<RestoreBody>) -> Answer {
    run_cycle(&state, Request::Restore(body?.number), Mode::Execute).await
}
