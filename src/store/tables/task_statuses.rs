//! `task_statuses`: how each listed task stood after the last cycle. It is a cache, so a row that does not
//! decode is passed over.

use std::collections::BTreeMap;

use sqlx::types::Json;
use sqlx::{FromRow, SqliteConnection, query};

use super::columns::{Seconds, changed, removed};
use crate::domain::ids::TaskId;
use crate::domain::people::Who;
use crate::domain::status::TaskState;
use crate::store::state::TaskLine;

#[derive(FromRow)]
struct Row {
    id: TaskId,
    title: String,
    state: TaskState,
    tight: bool,
    someday: bool,
    reason: String,
    due: Option<Seconds>,
    who: Json<Who>,
}

pub async fn load(db: &mut SqliteConnection) -> sqlx::Result<Vec<TaskLine>> {
    let rows = query(
        "SELECT id, title, state, tight, someday, reason, task_statuses.due, who
         FROM task_statuses JOIN tasks ON id = task ORDER BY position",
    )
    .fetch_all(db)
    .await?;
    let line = |row: Row| TaskLine {
        id: row.id,
        title: row.title,
        state: row.state,
        is_tight: row.tight,
        is_someday: row.someday,
        reason: row.reason,
        due: row.due.map(Seconds::moment),
        people: row.who.0.people,
    };
    let rows = rows.iter().filter_map(|row| Row::from_row(row).ok());
    Ok(rows.map(line).collect())
}

pub async fn save(
    db: &mut SqliteConnection,
    before: &[TaskLine],
    after: &[TaskLine],
) -> sqlx::Result<()> {
    let before: BTreeMap<_, _> = before.iter().map(|line| (&line.id, line)).collect();
    let after: BTreeMap<_, _> = after.iter().map(|line| (&line.id, line)).collect();
    for task in removed(&before, &after) {
        query("DELETE FROM task_statuses WHERE task = ?")
            .bind(task)
            .execute(&mut *db)
            .await?;
    }
    for (task, line) in changed(&before, &after) {
        query("REPLACE INTO task_statuses (task, state, tight, someday, reason, due) VALUES (?, ?, ?, ?, ?, ?)")
            .bind(task)
            .bind(line.state)
            .bind(line.is_tight)
            .bind(line.is_someday)
            .bind(&line.reason)
            .bind(line.due.map(|due| due.timestamp()))
            .execute(&mut *db)
            .await?;
    }
    Ok(())
}
