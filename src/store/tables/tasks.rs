//! `tasks`: every task that has been in the config.

use std::collections::BTreeMap;

use sqlx::types::Json;
use sqlx::{FromRow, SqliteConnection, query, query_as};

use super::columns::{Seconds, changed, removed};
use crate::domain::status::TaskState;
use crate::store::state::TaskRecord;

type Records = BTreeMap<String, TaskRecord>;

#[derive(FromRow)]
struct Row {
    id: String,
    position: Option<u32>,
    title: String,
    definition: String,
    wishes: String,
    due: Option<Seconds>,
    state: TaskState,
    reason: String,
}

pub async fn load(db: &mut SqliteConnection) -> sqlx::Result<Records> {
    let rows: Vec<Row> = query_as("SELECT * FROM tasks").fetch_all(db).await?;
    let entry = |row: Row| {
        let record = TaskRecord {
            position: row.position,
            title: row.title,
            definition: serde_json::from_str(&row.definition).ok(),
            wishes: serde_json::from_str(&row.wishes).ok(),
            due: row.due.map(Seconds::moment),
            state: row.state,
            reason: row.reason,
        };
        (row.id, record)
    };
    Ok(rows.into_iter().map(entry).collect())
}

pub async fn save(
    db: &mut SqliteConnection,
    before: &Records,
    after: &Records,
) -> sqlx::Result<()> {
    for id in removed(before, after) {
        query("DELETE FROM tasks WHERE id = ?")
            .bind(id)
            .execute(&mut *db)
            .await?;
    }
    for (id, record) in changed(before, after) {
        query(
            "REPLACE INTO tasks (id, position, title, definition, wishes, due, state, reason)
             VALUES (?, ?, ?, ?, ?, ?, ?, ?)",
        )
        .bind(id)
        .bind(record.position)
        .bind(&record.title)
        .bind(Json(&record.definition))
        .bind(Json(&record.wishes))
        .bind(record.due.map(|due| due.timestamp()))
        .bind(record.state)
        .bind(&record.reason)
        .execute(&mut *db)
        .await?;
    }
    Ok(())
}
