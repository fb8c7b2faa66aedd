//! `pending_writes`: writes that are meant, and not known to have landed.

use std::collections::BTreeMap;

use sqlx::{FromRow, SqliteConnection, query, query_as};

use super::columns::{Seconds, changed, removed};
use crate::domain::ids::BlockId;
use crate::store::sync_status::{Pending, WriteKind};

type Writes = BTreeMap<BlockId, Pending>;

#[derive(FromRow)]
struct Row {
    block: BlockId,
    kind: WriteKind,
    since: Seconds,
}

pub async fn load(db: &mut SqliteConnection) -> sqlx::Result<Writes> {
    let rows: Vec<Row> = query_as("SELECT block, kind, since FROM pending_writes")
        .fetch_all(db)
        .await?;
    let entry = |Row { block, kind, since }| {
        let since = since.moment();
        (block, Pending { kind, since })
    };
    Ok(rows.into_iter().map(entry).collect())
}

pub async fn save(db: &mut SqliteConnection, before: &Writes, after: &Writes) -> sqlx::Result<()> {
    for block in removed(before, after) {
        delete(db, block).await?;
    }
    for (block, write) in changed(before, after) {
        query("REPLACE INTO pending_writes (block, kind, since) VALUES (?, ?, ?)")
            .bind(block)
            .bind(write.kind)
            .bind(write.since.timestamp())
            .execute(&mut *db)
            .await?;
    }
    Ok(())
}

pub async fn delete(db: &mut SqliteConnection, block: &BlockId) -> sqlx::Result<()> {
    query("DELETE FROM pending_writes WHERE block = ?")
        .bind(block)
        .execute(db)
        .await?;
    Ok(())
}
