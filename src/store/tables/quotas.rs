//! `quotas`: what each habit was to get in each of its periods.

use sqlx::{FromRow, SqliteConnection, query, query_as};

use super::columns::{Seconds, changed, removed};
use crate::domain::ids::TaskId;
use crate::domain::progress::{Quota, Quotas};
use crate::domain::time::Span;
use crate::store::scope::Scope;

#[derive(FromRow)]
struct Row {
    task: TaskId,
    period: String,
    #[sqlx(flatten)]
    span: Span,
    length: Seconds,
    owed: Seconds,
    short: Seconds,
    is_carried: bool,
}

/// Those that end in `scope`, and those that are carried.
pub async fn load(db: &mut SqliteConnection, scope: &Scope) -> sqlx::Result<Quotas> {
    let rows: Vec<Row> = query_as(
        "SELECT * FROM quotas WHERE ends > ?1 UNION ALL SELECT * FROM quotas WHERE is_carried AND ends <= ?1
         UNION ALL SELECT * FROM quotas WHERE ends > ?2 AND ends <= ?3",
    )
    .bind(scope.since.timestamp())
    .bind(scope.shown.map(|shown| shown.start.timestamp()))
    .bind(scope.shown.map(|shown| shown.end.timestamp()))
    .fetch_all(db)
    .await?;
    let entry = |row: Row| {
        let quota = Quota {
            span: row.span,
            owed: row.owed.length(),
            length: row.length.length(),
            short: row.short.length(),
            is_carried: row.is_carried,
        };
        ((row.task, row.period), quota)
    };
    Ok(rows.into_iter().map(entry).collect())
}

pub async fn save(db: &mut SqliteConnection, before: &Quotas, after: &Quotas) -> sqlx::Result<()> {
    for (task, period) in removed(before, after) {
        query("DELETE FROM quotas WHERE task = ? AND period = ?")
            .bind(task)
            .bind(period)
            .execute(&mut *db)
            .await?;
    }
    for ((task, period), quota) in changed(before, after) {
        query("REPLACE INTO quotas VALUES (?, ?, ?, ?, ?, ?, ?, ?)")
            .bind(task)
            .bind(period)
            .bind(quota.span.start.timestamp())
            .bind(quota.span.end.timestamp())
            .bind(quota.length.num_seconds())
            .bind(quota.owed.num_seconds())
            .bind(quota.short.num_seconds())
            .bind(quota.is_carried)
            .execute(&mut *db)
            .await?;
    }
    Ok(())
}
