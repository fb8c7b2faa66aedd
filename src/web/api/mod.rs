//! The JSON API, which docs/web.md describes.

mod actions;
mod questions;
mod state;

use std::sync::Arc;

use axum::Router;
use axum::extract::DefaultBodyLimit;
use axum::http::StatusCode;
use axum::routing::{get, post};

use self::state::AppState;
use super::error::ApiError;
use crate::app::Installation;

const MAX_BODY_BYTES: usize = 64 << 10;

pub fn routes(installation: Installation) -> Router {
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
        .with_state(Arc::new(AppState::new(installation)))
}
