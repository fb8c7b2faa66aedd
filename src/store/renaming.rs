//! Files all that is stored of a task under another id.

use std::collections::BTreeSet;

use sqlx::{AssertSqlSafe, Connection, SqliteConnection, query};

use super::tables::{notes, revisions, tasks};
use super::{Calendars, Error, Store};
use crate::domain::ids::{JobId, Renaming};

/// Each with its column of task ids.
const TABLES: [(&str, &str); 8] = [
    ("tasks", "id"),
    ("task_statuses", "task"),
    ("blocks", "task"),
    ("refusals", "task"),
    ("closures", "task"),
    ("allotments", "task"),
    ("shelved_pins", "task"),
    ("quotas", "task"),
];

impl Store {
    /// The one that is meant, and not concluded.
    pub async fn renaming(&mut self) -> Result<Option<Renaming>, Error> {
        let notes = notes::load(&mut self.connection).await;
        Ok(self.checked(notes)?.get(notes::RENAMING))
    }

    pub async fn save_renaming(&mut self, renaming: Option<&Renaming>) -> Result<(), Error> {
        let saved = notes::put(&mut self.connection, notes::RENAMING, &renaming).await;
        self.checked(saved)
    }

    /// Carries it out and concludes it: all or nothing. The new id must have no blocks.
    pub async fn rename(&mut self, renaming: &Renaming) -> Result<(), Error> {
        let saved = rename(&mut self.connection, renaming).await;
        self.checked(saved)
    }
}

async fn rename(connection: &mut SqliteConnection, renaming: &Renaming) -> sqlx::Result<()> {
    let mut db = connection.begin_with("BEGIN IMMEDIATE").await?;
    let mut is_in_memo = false;
    for (table, column) in TABLES {
        // What a task of that id has left behind.
        query(AssertSqlSafe(format!(
            "DELETE FROM {table} WHERE {column} = ?"
        )))
        .bind(&renaming.to)
        .execute(&mut *db)
        .await?;
        let update = format!("UPDATE {table} SET {column} = ? WHERE {column} = ?");
        let updated = query(AssertSqlSafe(update))
            .bind(&renaming.to)
            .bind(&renaming.from)
            .execute(&mut *db)
            .await?;
        is_in_memo |= matches!(table, "refusals" | "closures") && updated.rows_affected() > 0;
    }

    let before = tasks::load(&mut db, &BTreeSet::new()).await?;
    let mut after = before.clone();
    for task in &mut after.listed {
        task.rename_ties(renaming);
    }
    tasks::save(&mut db, &before, &after).await?;

    for mut revision in revisions::load(&mut db, i64::MAX, u32::MAX).await? {
        revision.rename(renaming);
        revisions::put(&mut db, &revision).await?;
    }

    let notes = notes::load(&mut db).await?;
    let mut queue: Vec<JobId> = notes.get(notes::QUEUE);
    queue.retain(|job| job.task != renaming.to);
    queue
        .iter_mut()
        .for_each(|job| renaming.apply(&mut job.task));
    notes::put(&mut db, notes::QUEUE, &queue).await?;
    for (person, mut calendars) in Vec::from_iter(notes.calendars::<Calendars>()) {
        calendars.is_memo_owed |= is_in_memo;
        notes::put(&mut db, &notes::calendars_of(&person), &calendars).await?;
    }
    notes::put(&mut db, notes::RENAMING, &None::<Renaming>).await?;
    db.commit().await
}
