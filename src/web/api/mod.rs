//! The JSON API, which docs/web.md describes.

mod acting;
mod plan;
mod questions;
mod state;
mod tasks;
#[cfg(test)]
mod types;

use std::sync::Arc;

use axum::extract::State;
use axum::http::StatusCode;
use axum::routing::{get, post};
use axum::{Json, Router};
use serde_json::json;

use self::state::{Answer, AppState, Shared};
use super::error::ApiError;
use super::lease;
use crate::app::Installation;

pub fn routes(installation: Installation) -> Router {
    Router::new()
        .route("/stamp", get(questions::stamp))
        .route("/week", get(questions::week))
        .route("/why", get(questions::why))
        .route("/options", get(questions::options))
        .route("/obstacle", get(questions::obstacle))
        .route("/keys", get(questions::keys))
        .route("/report", get(questions::report))
        .route("/history", get(questions::history))
        .route("/history/{number}", get(questions::revision))
        .route("/sync", post(plan::sync))
        .route("/move", post(plan::move_block))
        .route("/resize", post(plan::resize))
        .route("/unpin", post(plan::unpin))
        .route("/put-off", post(plan::put_off))
        .route("/skip", post(plan::skip))
        .route("/later", post(plan::later))
        .route("/tick", post(plan::tick))
        .route("/replan", post(plan::replan))
        .route("/restore", post(plan::restore))
        .route("/add", post(tasks::add))
        .route("/edit", post(tasks::edit))
        .route("/fix", post(tasks::fix))
        .route("/remove", post(tasks::remove))
        .route("/tidy", post(tasks::tidy))
        .route("/done", post(tasks::done))
        .route("/undo", post(acting::undo))
        .route("/new-secret", post(new_secret))
        .fallback(async || ApiError::new(StatusCode::NOT_FOUND, "the API has no such path"))
        .method_not_allowed_fallback(async || {
            ApiError::new(
                StatusCode::METHOD_NOT_ALLOWED,
                "questions take GET, and actions take POST",
            )
        })
        .with_state(Arc::new(AppState::new(installation)))
}

async fn new_secret(State(state): Shared) -> Answer {
    let work = async |installation: &Installation| lease::new_secret(installation);
    Ok(Json(json!({ "secret": state.run_blocking(work).await? })))
}
