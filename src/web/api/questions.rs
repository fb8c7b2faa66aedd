//! Requests that change nothing.

use axum::Json;
use axum::extract::rejection::{PathRejection, QueryRejection};
use axum::extract::{Path, Query, State};
use axum::http::StatusCode;
use chrono_tz::Tz;
use serde::Deserialize;
use serde_json::{Value, json};

use super::{Answer, Pick, Shared};
use crate::domain::change::Placement;
use crate::domain::time::date_of;
use crate::domain::values::When;
use crate::planner::BlockOptions;
use crate::sync::{choice_json, revision_json, span_json, why_json};
use crate::web::error::ApiError;
use crate::web::stamp;
use crate::web::week::week_json;

type Asked<T> = Result<Query<T>, QueryRejection>;

pub async fn stamp(State(state): Shared) -> Json<Value> {
    Json(json!({ "stamp": stamp::stamp(&state.installation) }))
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Day {
    day: Option<String>,
}

pub async fn week(State(state): Shared, asked: Asked<Day>) -> Answer {
    let day = asked?.day.as_deref().map(str::parse::<When>).transpose();
    let day =
        day.map_err(|error| ApiError::unreadable(format!("the day cannot be read: {error}")))?;
    // Taken first, so that a change during the reading is not missed.
    let stamp = stamp::stamp(&state.installation);
    let installation = state.installation.clone();
    let snapshot = state.stored().await?;
    let day = date_of(
        snapshot.zone(),
        day.map_or(snapshot.now, |day| day.as_start(snapshot.zone())),
    );
    // It needs no solver, so it does not wait its turn behind work that does.
    let mut week =
        tokio::task::spawn_blocking(move || week_json(&installation, &snapshot, day)).await??;
    week["stamp"] = stamp.into();
    Ok(Json(week))
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Subject {
    task: String,
}

pub async fn why(State(state): Shared, asked: Asked<Subject>) -> Answer {
    let Query(Subject { task }) = asked?;
    let snapshot = state.snapshot().await?;
    state
        .run_blocking(move || Ok(Json(why_json(snapshot.zone(), &snapshot.why(&task)?))))
        .await
}

pub async fn options(State(state): Shared, asked: Asked<Pick>) -> Answer {
    let Query(pick) = asked?;
    let snapshot = state.snapshot().await?;
    let number = pick.number(&snapshot)?;
    state
        .run_blocking(move || {
            Ok(Json(with_moves(
                snapshot.zone(),
                &snapshot.options(&pick.task, number)?,
            )))
        })
        .await
}

fn with_moves(zone: Tz, choice: &BlockOptions) -> Value {
    let mut answer = choice_json(zone, choice);
    for (index, opening) in choice.openings.iter().enumerate() {
        let moves = opening.slides.iter().map(|(block, to)| {
            (
                &block.job.task,
                span_json(zone, block.span),
                span_json(zone, *to),
            )
        });
        answer["options"][index]["moves"] = moves
            .map(|(task, from, to)| json!({ "task": task, "from": from, "to": to }))
            .collect();
    }
    answer
}

pub async fn history(State(state): Shared) -> Answer {
    let zone = state.installation.zone(&state.config().await?).await;
    let revisions = state.installation.history(u32::MAX).await?;
    Ok(Json(
        json!({ "history": revisions.iter().map(|revision| revision_json(zone, revision)).collect::<Value>() }),
    ))
}

/// One entry of the history, with the blocks that were then to come.
pub async fn revision(State(state): Shared, number: Result<Path<i64>, PathRejection>) -> Answer {
    let Path(number) = number?;
    let zone = state.installation.zone(&state.config().await?).await;
    let revision = state
        .installation
        .history(u32::MAX)
        .await?
        .into_iter()
        .find(|revision| revision.number == number);
    let revision = revision.ok_or_else(|| {
        ApiError::new(StatusCode::NOT_FOUND, format!("there is no plan {number}"))
    })?;
    let block = |placement: &Placement| {
        let mut entry = span_json(zone, placement.span);
        entry["task"] = json!(placement.job.task);
        entry["pinned"] = json!(placement.pinned);
        entry
    };
    let mut entry = revision_json(zone, &revision);
    entry["blocks"] = revision.plan.iter().map(block).collect();
    Ok(Json(entry))
}
