//! `pending_writes`: writes that are meant, and not known to have landed.

use std::collections::BTreeMap;

use sqlx::{FromRow, SqliteConnection, query, query_as};

use super::columns::{Seconds, changed, removed};
use crate::domain::ids::BlockId;
use crate::domain::people::PersonId;
use crate::store::sync_status::{Pending, WriteKind};

type Writes = BTreeMap<BlockId, Pending>;

#[derive(FromRow)]
struct Row {
    person: String,
    block: BlockId,
    kind: WriteKind,
    since: Seconds,
}

pub async fn load(db: &mut SqliteConnection) -> sqlx::Result<Vec<(PersonId, BlockId, Pending)>> {
    let rows: Vec<Row> = query_as("SELECT * FROM pending_writes")
        .fetch_all(db)
        .await?;
    let entry = |Row {
                     person,
                     block,
                     kind,
                     since,
                 }: Row| {
        let since = since.moment();
        (person.into(), block, Pending { kind, since })
    };
    Ok(rows.into_iter().map(entry).collect())
}

pub async fn save(
    db: &mut SqliteConnection,
    person: &PersonId,
    before: &Writes,
    after: &Writes,
) -> sqlx::Result<()> {
    for block in removed(before, after) {
        delete(db, person, block).await?;
    }
    for (block, write) in changed(before, after) {
        query("REPLACE INTO pending_writes (person, block, kind, since) VALUES (?, ?, ?, ?)")
            .bind(person.stored())
            .bind(block)
            .bind(write.kind)
            .bind(write.since.timestamp())
            .execute(&mut *db)
            .await?;
    }
    Ok(())
}

pub async fn delete(
    db: &mut SqliteConnection,
    person: &PersonId,
    block: &BlockId,
) -> sqlx::Result<()> {
    query("DELETE FROM pending_writes WHERE person = ? AND block = ?")
        .bind(person.stored())
        .bind(block)
        .execute(db)
        .await?;
    Ok(())
}
