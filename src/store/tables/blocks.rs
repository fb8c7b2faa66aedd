//! `blocks`: the plan, and the record of all work.

use std::collections::BTreeMap;

use sqlx::types::Json;
use sqlx::{FromRow, SqliteConnection, query, query_as, query_scalar};

use super::columns::{changed, removed};
use crate::domain::block;
use crate::domain::block::{Block, LastMove, Outcome};
use crate::domain::ids::{BlockId, JobId, Occurrence, TaskId};
use crate::domain::time::Span;

#[derive(FromRow)]
struct Row {
    id: BlockId,
    #[sqlx(flatten)]
    job: JobId,
    #[sqlx(flatten)]
    span: Span,
    place: Option<String>,
    pinned: bool,
    outcome: Outcome,
    #[sqlx(json(nullable))]
    last_move: Option<LastMove>,
}

impl From<Row> for Block {
    fn from(row: Row) -> Self {
        let Row {
            id,
            job,
            span,
            place,
            pinned,
            outcome,
            last_move,
        } = row;
        Self {
            id,
            job,
            span,
            place,
            pinned,
            outcome,
            last_move,
        }
    }
}

pub async fn load(db: &mut SqliteConnection) -> sqlx::Result<Vec<Block>> {
    let rows: Vec<Row> = query_as("SELECT * FROM blocks").fetch_all(db).await?;
    let mut blocks: Vec<Block> = rows.into_iter().map(Block::from).collect();
    block::sort(&mut blocks);
    Ok(blocks)
}

/// Every task that has a block or a shelved pin.
pub async fn tasks(db: &mut SqliteConnection) -> sqlx::Result<Vec<TaskId>> {
    query_scalar("SELECT task FROM blocks UNION SELECT task FROM shelved_pins")
        .fetch_all(db)
        .await
}

pub async fn save(
    db: &mut SqliteConnection,
    before: &[Block],
    after: &[Block],
) -> sqlx::Result<()> {
    let before: BTreeMap<_, _> = before.iter().map(|block| (&block.id, block)).collect();
    let after: BTreeMap<_, _> = after.iter().map(|block| (&block.id, block)).collect();
    for id in removed(&before, &after) {
        query("DELETE FROM blocks WHERE id = ?")
            .bind(id)
            .execute(&mut *db)
            .await?;
    }
    for (id, block) in changed(&before, &after) {
        query(
            "REPLACE INTO blocks (id, task, occurrence, starts, ends, place, pinned, outcome, last_move)
             VALUES (?, ?, ?, ?, ?, ?, ?, ?, ?)",
        )
        .bind(id)
        .bind(&block.job.task)
        .bind(Occurrence::to_stored(&block.job.occurrence))
        .bind(block.span.start.timestamp())
        .bind(block.span.end.timestamp())
        .bind(&block.place)
        .bind(block.pinned)
        .bind(block.outcome)
        .bind(block.last_move.as_ref().map(Json))
        .execute(&mut *db)
        .await?;
    }
    Ok(())
}
