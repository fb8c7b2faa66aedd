//! The JSON API, which docs/web.md describes.

mod actions;
mod questions;

use std::sync::Arc;

use axum::extract::{DefaultBodyLimit, State};
use axum::http::StatusCode;
use axum::routing::{get, post};
use axum::{Json, Router};
use serde::Deserialize;
use serde_json::Value;

use super::error::ApiError;
use super::state::AppState;
use crate::planner::task_named;
use crate::sync::{Error, Snapshot};
use crate::text::format::quoted;

const MAX_BODY_BYTES: usize = 64 << 10;

type Shared = State<Arc<AppState>>;
type Answer = Result<Json<Value>, ApiError>;

pub fn routes(state: Arc<AppState>) -> Router {
    Router::new()
        .route("/stamp", get(questions::stamp))
        .route("/week", get(questions::week))
        .route("/why", get(questions::why))
        .route("/options", get(questions::options))
        .route("/history", get(questions::history))
        .route("/history/{number}", get(questions::revision))
        .route("/sync", post(actions::sync))
        .route("/move", post(actions::move_block))
        .route("/unpin", post(actions::unpin))
        .route("/add", post(actions::add))
        .route("/done", post(actions::done))
        .route("/replan", post(actions::replan))
        .route("/undo", post(actions::undo))
        .route("/restore", post(actions::restore))
        .fallback(async || ApiError::new(StatusCode::NOT_FOUND, "the API has no such path"))
        .method_not_allowed_fallback(async || {
            ApiError::new(
                StatusCode::METHOD_NOT_ALLOWED,
                "questions take GET, and actions take POST",
            )
        })
        .layer(DefaultBodyLimit::max(MAX_BODY_BYTES))
        .with_state(state)
}

/// A task, and perhaps one of its blocks. That goes by its id, as its number may have changed since the page was drawn.
#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct Pick {
    task: String,
    block: Option<String>,
}

impl Pick {
    /// The block's number as the commands count it.
    fn number(&self, snapshot: &Snapshot) -> Result<Option<usize>, Error> {
        let Some(id) = &self.block else {
            return Ok(None);
        };
        let task = &task_named(&snapshot.config.tasks, &self.task)?.id;
        let blocks = snapshot.state.blocks.iter();
        let mut to_come =
            blocks.filter(|block| block.job.task == *task && !block.is_history(snapshot.now));
        match to_come.position(|block| block.id == *id) {
            Some(index) => Ok(Some(index + 1)),
            None => Err(Error::Impossible(format!(
                "that block of {} has started, or is gone",
                quoted(task)
            ))),
        }
    }
}
