//! `allotments`: how much time each job was given when it was planned.

use std::collections::BTreeMap;

use sqlx::{FromRow, SqliteConnection, query, query_as};

use super::columns::{Seconds, changed, removed};
use crate::domain::ids::{JobId, Occurrence};
use crate::domain::progress::Allotment;

type Allotments = BTreeMap<JobId, Allotment>;

#[derive(FromRow)]
struct Row {
    #[sqlx(flatten)]
    job: JobId,
    duration: String,
    sizes: String,
    total: Seconds,
}

pub async fn load(db: &mut SqliteConnection) -> sqlx::Result<Allotments> {
    let rows: Vec<Row> =
        query_as("SELECT task, occurrence, duration, sizes, total FROM allotments")
            .fetch_all(db)
            .await?;
    let entry = |row: Row| {
        let allotment = Allotment {
            duration: row.duration,
            sizes: row.sizes,
            total: row.total.length(),
        };
        (row.job, allotment)
    };
    Ok(rows.into_iter().map(entry).collect())
}

pub async fn save(
    db: &mut SqliteConnection,
    before: &Allotments,
    after: &Allotments,
) -> sqlx::Result<()> {
    for job in removed(before, after) {
        query("DELETE FROM allotments WHERE task = ? AND occurrence = ?")
            .bind(&job.task)
            .bind(Occurrence::to_stored(&job.occurrence))
            .execute(&mut *db)
            .await?;
    }
    for (job, allotment) in changed(before, after) {
        query("REPLACE INTO allotments (task, occurrence, duration, sizes, total) VALUES (?, ?, ?, ?, ?)")
            .bind(&job.task)
            .bind(Occurrence::to_stored(&job.occurrence))
            .bind(&allotment.duration)
            .bind(&allotment.sizes)
            .bind(allotment.total.num_seconds())
            .execute(&mut *db)
            .await?;
    }
    Ok(())
}
