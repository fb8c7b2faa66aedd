//! `refusals`: the times that the user has turned down for a task.

use std::collections::BTreeSet;

use sqlx::{FromRow, SqliteConnection, query, query_as};

use crate::domain::ids::TaskId;
use crate::domain::time::Span;
use crate::store::scope::Scope;

type Refusals = BTreeSet<(TaskId, Span)>;

#[derive(FromRow)]
struct Row {
    task: TaskId,
    #[sqlx(flatten)]
    span: Span,
}

pub async fn load(db: &mut SqliteConnection, scope: &Scope) -> sqlx::Result<Refusals> {
    let rows: Vec<Row> = query_as("SELECT task, starts, ends FROM refusals WHERE ends > ?")
        .bind(scope.since.timestamp())
        .fetch_all(db)
        .await?;
    Ok(rows.into_iter().map(|row| (row.task, row.span)).collect())
}

pub async fn save(
    db: &mut SqliteConnection,
    before: &Refusals,
    after: &Refusals,
) -> sqlx::Result<()> {
    const DELETE: &str = "DELETE FROM refusals WHERE task = ? AND starts = ? AND ends = ?";
    const INSERT: &str = "REPLACE INTO refusals (task, starts, ends) VALUES (?, ?, ?)";
    for (statement, rows) in [
        (DELETE, before.difference(after)),
        (INSERT, after.difference(before)),
    ] {
        for (task, span) in rows {
            query(statement)
                .bind(task)
                .bind(span.start.timestamp())
                .bind(span.end.timestamp())
                .execute(&mut *db)
                .await?;
        }
    }
    Ok(())
}
