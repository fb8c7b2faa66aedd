//! `sync_statuses`: each event as it was last written or seen.

use std::collections::BTreeMap;

use sqlx::types::Json;
use sqlx::{FromRow, SqliteConnection, query, query_as};

use super::columns::{changed, removed};
use crate::domain::block::Block;
use crate::domain::ids::BlockId;
use crate::domain::people::PersonId;
use crate::store::scope::Scope;
use crate::store::sync_status::SyncStatus;

type Statuses = BTreeMap<BlockId, SyncStatus>;

#[derive(FromRow)]
struct Row {
    person: String,
    block: BlockId,
    #[sqlx(flatten)]
    status: SyncStatus,
}

/// Those in `scope`, and those of `blocks` and of pending writes.
pub async fn load(
    db: &mut SqliteConnection,
    scope: &Scope,
    blocks: &[Block],
) -> sqlx::Result<Vec<(PersonId, BlockId, SyncStatus)>> {
    let sql = "
        SELECT * FROM sync_statuses WHERE ends > ?
            OR block IN (SELECT value FROM json_each(?) UNION ALL SELECT block FROM pending_writes)";
    let rows: Vec<Row> = query_as(sql)
        .bind(scope.since.timestamp())
        .bind(Json(Vec::from_iter(blocks.iter().map(|block| &block.id))))
        .fetch_all(db)
        .await?;
    Ok(rows
        .into_iter()
        .map(|row| (row.person.into(), row.block, row.status))
        .collect())
}

pub async fn save(
    db: &mut SqliteConnection,
    person: &PersonId,
    before: &Statuses,
    after: &Statuses,
) -> sqlx::Result<()> {
    for block in removed(before, after) {
        delete(db, person, block).await?;
    }
    for (block, status) in changed(before, after) {
        put(db, person, block, status).await?;
    }
    Ok(())
}

pub async fn delete(
    db: &mut SqliteConnection,
    person: &PersonId,
    block: &BlockId,
) -> sqlx::Result<()> {
    query("DELETE FROM sync_statuses WHERE person = ? AND block = ?")
        .bind(person.stored())
        .bind(block)
        .execute(db)
        .await?;
    Ok(())
}

pub async fn put(
    db: &mut SqliteConnection,
    person: &PersonId,
    block: &BlockId,
    status: &SyncStatus,
) -> sqlx::Result<()> {
    let sql = "
        REPLACE INTO sync_statuses (person, block, calendar, stamp, starts, ends, title, refiled, rewrites)
        VALUES (?, ?, ?, ?, ?, ?, ?, ?, ?)";
    query(sql)
        .bind(person.stored())
        .bind(block)
        .bind(&status.calendar)
        .bind(&status.stamp)
        .bind(status.span.start.timestamp())
        .bind(status.span.end.timestamp())
        .bind(&status.title)
        .bind(status.is_refiled)
        .bind(Json(&status.rewrites))
        .execute(db)
        .await?;
    Ok(())
}
