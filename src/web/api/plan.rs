//! Requests that change the plan, and no task.

use axum::Json;
use axum::extract::State;
use serde::Deserialize;

use super::state::{Answer, AppState, Body, Named, Pick, Shared, block_or_next, json, when};
use crate::app::commands::{cycle, tick};
use crate::app::json::ReportJson;
use crate::app::{AnyBlock, BlockRef, Installation, Mode, Request};
use crate::domain::cause::Policy;
use crate::domain::ids::BlockId;
use crate::web::error::ApiError;

/// It is no action, so the one before can still be undone.
async fn report(state: &AppState, request: Request, mode: Mode) -> Answer {
    let work = async move |installation: &Installation| {
        let report = cycle::run(installation, &request, mode).await?;
        Ok(json(ReportJson::new(&report)))
    };
    state.run_blocking(work).await.map(Json)
}

pub async fn sync(State(state): Shared) -> Answer {
    report(&state, Request::Sync, Mode::Execute).await
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
#[cfg_attr(test, derive(ts_rs::TS), ts(optional_fields = nullable))]
pub struct MoveBody {
    task: String,
    block: Option<BlockId>,
    start: String,
    anyway: Option<bool>,
}

pub async fn move_block(State(state): Shared, body: Body<MoveBody>) -> Answer {
    let Json(body) = body?;
    let (block, start) = (block_or_next(body.block), when("start", &body.start)?);
    let anyway = body.anyway.unwrap_or(false);
    state
        .ask(Request::moving(body.task, block, start, anyway))
        .await
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
#[cfg_attr(test, derive(ts_rs::TS), ts(optional_fields = nullable))]
pub struct ResizeBody {
    task: String,
    block: BlockId,
    end: String,
}

pub async fn resize(State(state): Shared, body: Body<ResizeBody>) -> Answer {
    let Json(ResizeBody { task, block, end }) = body?;
    let end = when("end", &end)?;
    state.ask(Request::Resize { task, block, end }).await
}

pub async fn unpin(State(state): Shared, body: Body<Pick>) -> Answer {
    let Json(Pick { task, block }) = body?;
    let block = block.map(BlockRef::Id);
    state.ask(Request::Unpin { task, block }).await
}

pub async fn put_off(State(state): Shared, body: Body<Pick>) -> Answer {
    let Json(Pick { task, block }) = body?;
    let block = block_or_next(block);
    state.ask(Request::PutOff { task, block }).await
}

pub async fn skip(State(state): Shared, body: Body<Pick>) -> Answer {
    let Json(Pick { task, block }) = body?;
    let block = block_or_next(block);
    state.ask(Request::Skip { task, block }).await
}

pub async fn later(State(state): Shared, body: Body<Named>) -> Answer {
    let Json(Named { task }) = body?;
    state.ask(Request::Later { task }).await
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
#[cfg_attr(test, derive(ts_rs::TS), ts(optional_fields = nullable))]
pub struct TickBody {
    task: String,
    block: Option<BlockId>,
    missed: Option<bool>,
    undo: Option<bool>,
}

pub async fn tick(State(state): Shared, body: Body<TickBody>) -> Answer {
    let Json(body) = body?;
    let block = body.block.map_or(AnyBlock::LatestStarted, AnyBlock::Id);
    let [missed, undo] = [body.missed, body.undo].map(|flag| flag.unwrap_or(false));
    let request = tick::request(body.task, block, missed, undo);
    let both = || ApiError::unreadable("`missed` and `undo` cannot be used together");
    state.ask(request.ok_or_else(both)?).await
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
#[cfg_attr(test, derive(ts_rs::TS), ts(optional_fields = nullable))]
pub struct ReplanBody {
    policy: Option<Policy>,
    dry_run: Option<bool>,
}

pub async fn replan(State(state): Shared, body: Body<ReplanBody>) -> Answer {
    let Json(ReplanBody { policy, dry_run }) = body?;
    let request = Request::Replan(policy.unwrap_or_default());
    match dry_run {
        Some(true) => report(&state, request, Mode::Preview).await,
        _ => state.ask(request).await,
    }
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
#[cfg_attr(test, derive(ts_rs::TS), ts(optional_fields = nullable))]
pub struct RestoreBody {
    number: i64,
}

pub async fn restore(State(state): Shared, body: Body<RestoreBody>) -> Answer {
    state.ask(Request::Restore(body?.number)).await
}
