//! The log of plans, which gives history, undo and restore.

use sqlx::{Row, SqliteConnection, sqlite::SqliteRow};

use super::{
    Error, Store,
    load::{json, moment},
    save::json_text,
};
use crate::domain::change::Revision;

/// How many revisions are kept.
const KEPT: i64 = 100;

impl Store {
    /// Up to `most` revisions, the newest first, starting from the one numbered `last` if that is given.
    pub async fn revisions(&mut self, last: Option<i64>, most: u32) -> Result<Vec<Revision>, Error> {
        let query = sqlx::query("SELECT * FROM revisions WHERE number <= ? ORDER BY number DESC LIMIT ?");
        let rows = query.bind(last.unwrap_or(i64::MAX)).bind(most).fetch_all(&mut self.connection).await;
        self.checked(rows.and_then(|rows| rows.iter().map(revision).collect()))
    }
}

fn revision(row: &SqliteRow) -> Result<Revision, sqlx::Error> {
    Ok(Revision {
        number: row.try_get("number")?,
        parent: row.try_get("parent")?,
        at: moment(row, "at")?,
        cause: row.try_get("cause")?,
        changes: json(row, "changes")?,
        plan: json(row, "plan")?,
    })
}

pub(super) async fn add(connection: &mut SqliteConnection, revision: &Revision) -> Result<(), sqlx::Error> {
    let insert =
        sqlx::query("INSERT INTO revisions VALUES (?, ?, ?, ?, ?, ?)").bind(revision.number).bind(revision.parent);
    let insert = insert.bind(revision.at.timestamp()).bind(&revision.cause);
    insert.bind(json_text(&revision.changes)).bind(json_text(&revision.plan)).execute(&mut *connection).await?;
    sqlx::query("DELETE FROM revisions WHERE number <= ?")
        .bind(revision.number - KEPT)
        .execute(connection)
        .await
        .map(drop)
}
