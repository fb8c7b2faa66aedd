//! Requests that change nothing.

use axum::Json;
use axum::extract::rejection::{PathRejection, QueryRejection};
use axum::extract::{Path, Query, State};
use axum::http::StatusCode;
use serde::{Deserialize, Serialize};

use super::state::{Answer, AppState, Pick, Shared, block_or_next, json};
use crate::app::queries::history::History;
use crate::app::queries::week::WeekJson;
use crate::app::{Installation, queries};
use crate::domain::values::When;
use crate::web::error::ApiError;
use crate::web::stamp;

type Asked<T> = Result<Query<T>, QueryRejection>;

#[derive(Serialize)]
struct Stamped {
    stamp: String,
    #[serde(flatten)]
    week: Option<WeekJson>,
}

pub async fn stamp(State(state): Shared) -> Answer {
    let stamp = stamp::stamp(&state.installation);
    Ok(Json(json(Stamped { stamp, week: None })))
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub struct WeekQuery {
    day: Option<String>,
}

pub async fn week(State(state): Shared, asked: Asked<WeekQuery>) -> Answer {
    let day = asked?.day.as_deref().map(str::parse::<When>).transpose();
    let day =
        day.map_err(|error| ApiError::unreadable(format!("the day cannot be read: {error}")))?;
    let answer = state.run_blocking(async move |installation: &Installation| {
        // Taken first, so that a change during the reading is not missed.
        let stamp = stamp::stamp(installation);
        let week = Some(queries::week::run(installation, day).await?);
        Ok(json(Stamped { stamp, week }))
    });
    answer.await.map(Json)
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub struct WhyQuery {
    task: String,
}

pub async fn why(State(state): Shared, asked: Asked<WhyQuery>) -> Answer {
    let Query(WhyQuery { task }) = asked?;
    let work = async move |installation: &Installation| {
        Ok(json(queries::why::run(installation, &task).await?.json()))
    };
    state.run_search(work).await
}

pub async fn options(State(state): Shared, asked: Asked<Pick>) -> Answer {
    let Query(Pick { task, block }) = asked?;
    let work = async move |installation: &Installation| {
        let options = queries::options::run(installation, &task, &block_or_next(block)).await?;
        Ok(json(options.json_with_moves()))
    };
    state.run_search(work).await
}

async fn whole_history(state: &AppState) -> Result<History, ApiError> {
    let work =
        async |installation: &Installation| queries::history::run(installation, u32::MAX).await;
    state.run_blocking(work).await
}

pub async fn history(State(state): Shared) -> Answer {
    Ok(Json(json(whole_history(&state).await?.json())))
}

pub async fn revision(State(state): Shared, number: Result<Path<i64>, PathRejection>) -> Answer {
    let Path(number) = number?;
    match whole_history(&state).await?.revision_json(number) {
        Some(revision) => Ok(Json(json(revision))),
        None => Err(ApiError::new(
            StatusCode::NOT_FOUND,
            format!("there is no plan {number}"),
        )),
    }
}
