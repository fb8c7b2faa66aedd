//! `revisions`: the log of plans, which gives history, undo and restore.

use std::collections::BTreeSet;

use sqlx::types::Json;
use sqlx::{FromRow, SqliteConnection, query, query_as};

use super::columns::Seconds;
use crate::domain::cause::RevisionKind;
use crate::domain::change::{Change, Reversal, Revision};
use crate::domain::ids::TaskId;
use crate::domain::placement::Placement;

/// How many revisions are kept.
const KEPT: i64 = 100;

#[derive(FromRow)]
struct Row {
    number: i64,
    parent: Option<i64>,
    at: Seconds,
    #[sqlx(json)]
    kind: RevisionKind,
    #[sqlx(json)]
    changes: Vec<Change>,
    #[sqlx(json)]
    plan: Vec<Placement>,
    #[sqlx(json)]
    left_out: BTreeSet<TaskId>,
    #[sqlx(json)]
    reversal: Reversal,
}

/// Up to `limit` revisions, from the one numbered `last` backwards.
pub async fn load(db: &mut SqliteConnection, last: i64, limit: u32) -> sqlx::Result<Vec<Revision>> {
    let rows: Vec<Row> =
        query_as("SELECT * FROM revisions WHERE number <= ? ORDER BY number DESC LIMIT ?")
            .bind(last)
            .bind(limit)
            .fetch_all(db)
            .await?;
    let revision = |row: Row| Revision {
        number: row.number,
        parent: row.parent,
        at: row.at.moment(),
        kind: row.kind,
        changes: row.changes,
        plan: row.plan,
        left_out: row.left_out,
        reversal: row.reversal,
    };
    Ok(rows.into_iter().map(revision).collect())
}

/// It takes the place of one with its number.
pub async fn put(db: &mut SqliteConnection, revision: &Revision) -> sqlx::Result<()> {
    query(
        "REPLACE INTO revisions (number, parent, at, kind, changes, plan, left_out, reversal)
         VALUES (?, ?, ?, ?, ?, ?, ?, ?)",
    )
    .bind(revision.number)
    .bind(revision.parent)
    .bind(revision.at.timestamp())
    .bind(Json(&revision.kind))
    .bind(Json(&revision.changes))
    .bind(Json(&revision.plan))
    .bind(Json(&revision.left_out))
    .bind(Json(&revision.reversal))
    .execute(&mut *db)
    .await?;
    query("DELETE FROM revisions WHERE number <= ?")
        .bind(revision.number - KEPT)
        .execute(db)
        .await?;
    Ok(())
}
