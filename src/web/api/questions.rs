//! Requests that change nothing.

use axum::Json;
use axum::extract::rejection::{PathRejection, QueryRejection};
use axum::extract::{Path, Query, State};
use axum::http::StatusCode;
use serde::{Deserialize, Serialize};

use super::state::{Answer, Named, Pick, Shared, block_or_next, json, when};
use crate::app::queries::report::Days;
use crate::app::queries::week::WeekJson;
use crate::app::{Installation, queries};
use crate::domain::ids::BlockId;
use crate::domain::time::{Zone, date_of};
use crate::web::error::ApiError;
use crate::web::stamp;

type Asked<T> = Result<Query<T>, QueryRejection>;

#[derive(Serialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
pub struct Stamp {
    stamp: String,
}

#[derive(Serialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
pub struct Week {
    stamp: String,
    #[serde(flatten)]
    week: WeekJson,
}

pub async fn stamp(State(state): Shared) -> Answer {
    let stamp = stamp::stamp(&state.installation);
    Ok(Json(json(Stamp { stamp })))
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
#[cfg_attr(test, derive(ts_rs::TS), ts(optional_fields = nullable))]
pub struct WeekQuery {
    day: Option<String>,
}

pub async fn week(State(state): Shared, asked: Asked<WeekQuery>) -> Answer {
    let day = asked?.0.day.map(|day| when("day", &day)).transpose()?;
    let answer = state.run_blocking(async move |installation: &Installation| {
        // Taken first, so that a change during the reading is not missed.
        let stamp = stamp::stamp(installation);
        let week = queries::week::run(installation, day).await?;
        Ok(json(Week { stamp, week }))
    });
    answer.await.map(Json)
}

pub async fn why(State(state): Shared, asked: Asked<Named>) -> Answer {
    let Query(Named { task }) = asked?;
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
    state.run_blocking(work).await.map(Json)
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
#[cfg_attr(test, derive(ts_rs::TS), ts(optional_fields = nullable))]
pub struct ObstacleQuery {
    task: String,
    block: Option<BlockId>,
    start: String,
}

#[derive(Serialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
pub struct Obstacle {
    /// `None` if the start is among the options.
    why: Option<String>,
}

pub async fn obstacle(State(state): Shared, asked: Asked<ObstacleQuery>) -> Answer {
    let Query(ObstacleQuery { task, block, start }) = asked?;
    let (block, start) = (block_or_next(block), when("start", &start)?);
    let work = async move |installation: &Installation| {
        let why = queries::options::obstacle(installation, &task, &block, start).await?;
        Ok(json(Obstacle { why }))
    };
    state.run_blocking(work).await.map(Json)
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
#[cfg_attr(test, derive(ts_rs::TS), ts(optional_fields = nullable))]
pub struct KeysQuery {
    task: Option<String>,
}

pub async fn keys(State(state): Shared, asked: Asked<KeysQuery>) -> Answer {
    let Query(KeysQuery { task }) = asked?;
    let work = async move |installation: &Installation| {
        Ok(json(
            queries::keys::run(installation, task.as_deref()).await?,
        ))
    };
    state.run_blocking(work).await.map(Json)
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
#[cfg_attr(test, derive(ts_rs::TS), ts(optional_fields = nullable))]
pub struct ReportQuery {
    from: Option<String>,
    to: Option<String>,
    who: Option<String>,
}

pub async fn report(State(state): Shared, asked: Asked<ReportQuery>) -> Answer {
    let Query(ReportQuery { from, to, who }) = asked?;
    let date = |field, day: Option<String>| {
        let day = day.map(|day| when(field, &day)).transpose()?;
        Ok::<_, ApiError>(day.map(|day| date_of(Zone::UTC, day.as_start(Zone::UTC))))
    };
    let days = match (date("`from` day", from)?, date("`to` day", to)?) {
        (None, None) => Days::Week { back: 0 },
        (Some(from), to) if to.is_none_or(|to| from <= to) => Days::From(from, to),
        _ => return Err(ApiError::unreadable("`to` needs a `from` that is no later")),
    };
    let work = async move |installation: &Installation| {
        Ok(json(
            queries::report::run(installation, days, who.as_deref()).await?,
        ))
    };
    state.run_blocking(work).await.map(Json)
}

pub async fn history(State(state): Shared) -> Answer {
    let work =
        async |installation: &Installation| queries::history::run(installation, u32::MAX).await;
    Ok(Json(json(state.run_blocking(work).await?.json())))
}

pub async fn revision(State(state): Shared, number: Result<Path<i64>, PathRejection>) -> Answer {
    let Path(number) = number?;
    let work = async move |installation: &Installation| {
        queries::history::revision(installation, number).await
    };
    match state.run_blocking(work).await? {
        Some(revision) => Ok(Json(json(revision))),
        None => Err(ApiError::new(
            StatusCode::NOT_FOUND,
            format!("there is no plan {number}"),
        )),
    }
}
