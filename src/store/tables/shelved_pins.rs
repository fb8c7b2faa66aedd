//! `shelved_pins`: the pinned blocks of tasks that have left their source.

use std::collections::BTreeMap;

use sqlx::{FromRow, SqliteConnection, query, query_as};

use super::columns::{changed, removed};
use crate::domain::change::Placement;
use crate::domain::ids::{BlockId, JobId, Occurrence};
use crate::domain::time::Span;

type Pins = BTreeMap<BlockId, Placement>;

#[derive(FromRow)]
struct Row {
    block: BlockId,
    #[sqlx(flatten)]
    job: JobId,
    #[sqlx(flatten)]
    span: Span,
    place: Option<String>,
}

pub async fn load(db: &mut SqliteConnection) -> sqlx::Result<Pins> {
    let rows: Vec<Row> = query_as("SELECT * FROM shelved_pins").fetch_all(db).await?;
    let entry = |row: Row| {
        let Row {
            block,
            job,
            span,
            place,
        } = row;
        (
            block.clone(),
            Placement {
                block,
                job,
                span,
                place,
                pinned: true,
            },
        )
    };
    Ok(rows.into_iter().map(entry).collect())
}

pub async fn save(db: &mut SqliteConnection, before: &Pins, after: &Pins) -> sqlx::Result<()> {
    for block in removed(before, after) {
        query("DELETE FROM shelved_pins WHERE block = ?")
            .bind(block)
            .execute(&mut *db)
            .await?;
    }
    for (block, pin) in changed(before, after) {
        query("REPLACE INTO shelved_pins (block, task, occurrence, starts, ends, place) VALUES (?, ?, ?, ?, ?, ?)")
            .bind(block)
            .bind(&pin.job.task)
            .bind(Occurrence::to_stored(&pin.job.occurrence))
            .bind(pin.span.start.timestamp())
            .bind(pin.span.end.timestamp())
            .bind(&pin.place)
            .execute(&mut *db)
            .await?;
    }
    Ok(())
}
