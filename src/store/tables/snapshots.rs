//! `snapshots`: what each source of tasks held when it was last read.

use std::collections::BTreeMap;

use chrono::TimeDelta;
use sqlx::types::Json;
use sqlx::{SqliteConnection, query, query_as};

use super::columns::{Seconds, changed, removed};
use crate::domain::ids::{SourceName, TaskId};
use crate::domain::source::{PastWork, Snapshots};
use crate::domain::time::Moment;

/// A source whose row does not decode counts as never read.
pub async fn load(db: &mut SqliteConnection) -> sqlx::Result<Snapshots> {
    let rows: Vec<(SourceName, String)> = query_as("SELECT source, snapshot FROM snapshots")
        .fetch_all(db)
        .await?;
    let decode = |(source, json): (SourceName, String)| {
        let snapshot = serde_json::from_str(&json)
            .inspect_err(|error| tracing::debug!("passing over the snapshot of {source}: {error}"));
        Some((source, snapshot.ok()?))
    };
    Ok(rows.into_iter().filter_map(decode).collect())
}

pub async fn save(
    db: &mut SqliteConnection,
    before: &Snapshots,
    after: &Snapshots,
) -> sqlx::Result<()> {
    for source in removed(before, after) {
        query("DELETE FROM snapshots WHERE source = ?")
            .bind(source)
            .execute(&mut *db)
            .await?;
    }
    for (source, snapshot) in changed(before, after) {
        query("REPLACE INTO snapshots (source, snapshot) VALUES (?, ?)")
            .bind(source)
            .bind(Json(snapshot))
            .execute(&mut *db)
            .await?;
    }
    Ok(())
}

/// Of every task that `source` has ever had.
pub async fn past_work(
    db: &mut SqliteConnection,
    source: &SourceName,
    now: Moment,
) -> sqlx::Result<BTreeMap<TaskId, PastWork>> {
    let rows: Vec<(TaskId, Option<Seconds>, bool)> = query_as(
        "SELECT tasks.id, sum(ends - starts), coalesce(max(outcome = 'finished'), false) OR tasks.id IN (SELECT task FROM closures)
         FROM tasks LEFT JOIN blocks ON task = tasks.id
             AND (outcome IN ('passed', 'ticked', 'finished') OR (outcome = 'open' AND starts <= ?2))
         WHERE source = ?1 GROUP BY tasks.id",
    )
    .bind(source)
    .bind(now.timestamp())
    .fetch_all(db)
    .await?;
    let work = |(task, worked, is_marked): (TaskId, Option<Seconds>, bool)| {
        let worked = worked.map_or(TimeDelta::zero(), Seconds::length);
        (task, PastWork { worked, is_marked })
    };
    Ok(rows.into_iter().map(work).collect())
}
