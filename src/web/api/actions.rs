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
use crate::web::error::Refusal;
use crate::web::state::Desk;

type Body<T> = Result<Json<T>, JsonRejection>;

async fn apply(desk: &Desk, request: Request) -> Answer {
    Ok(Json(desk.cycle(request, Mode::Apply).await?.json()))
}

/// The edit stands even if the cycle fails, so that failure is part of the answer and not a refusal.
async fn plan_edit(desk: &Desk, task: String) -> Answer {
    let mut report = match desk.cycle(Request::Sync, Mode::Apply).await {
        Ok(report) => report.json(),
        Err(refusal) => json!({ "changes": [], "warnings": [], "failures": [refusal.cause] }),
    };
    report["task"] = task.into();
    Ok(Json(report))
}

pub async fn sync(State(desk): Shared) -> Answer {
    apply(&desk, Request::Sync).await
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Move {
    task: String,
    block: Option<String>,
    start: String,
}

pub async fn move_block(State(desk): Shared, body: Body<Move>) -> Answer {
    let Json(Move { task, block, start }) = body?;
    let start = start.parse::<When>();
    let start = start
        .map_err(|misread| Refusal::unreadable(format!("the start cannot be read: {misread}")))?;
    let pick = Pick { task, block };
    let block = pick.number(&desk.stored().await?)?;
    apply(
        &desk,
        Request::Move {
            task: pick.task,
            block,
            start,
        },
    )
    .await
}

pub async fn unpin(State(desk): Shared, body: Body<Pick>) -> Answer {
    let Json(pick) = body?;
    let block = pick.number(&desk.stored().await?)?;
    apply(
        &desk,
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
    shun: Vec<String>,
}

#[derive(Deserialize)]
pub struct Add(#[serde(with = "TaskFields")] NewTask);

pub async fn add(State(desk): Shared, body: Body<Add>) -> Answer {
    let Json(Add(task)) = body?;
    plan_edit(&desk, sync::add_task(&desk.site, task).await?).await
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

pub async fn done(State(desk): Shared, body: Body<Done>) -> Answer {
    let Json(Done { task, undo, all }) = body?;
    let finish = match (undo, all) {
        (true, true) => {
            return Err(Refusal::unreadable(
                "`undo` and `all` cannot be used together",
            ));
        }
        (true, false) => Finish::Undo,
        (false, true) => Finish::All,
        (false, false) => Finish::Next,
    };
    match sync::finish_task(&desk.site, &task, finish).await? {
        (_, Some(request)) => apply(&desk, request).await,
        (task, None) => plan_edit(&desk, task).await,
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

pub async fn replan(State(desk): Shared, body: Body<Replan>) -> Answer {
    let Json(Replan { policy, dry_run }) = body?;
    let mode = if dry_run { Mode::Preview } else { Mode::Apply };
    Ok(Json(
        desk.cycle(Request::Replan(policy), mode).await?.json(),
    ))
}

pub async fn undo(State(desk): Shared) -> Answer {
    apply(&desk, Request::Undo).await
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Restore {
    number: i64,
}

pub async fn restore(State(desk): Shared, body: Body<Restore>) -> Answer {
    apply(&desk, Request::Restore(body?.number)).await
}
