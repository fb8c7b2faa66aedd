//! `blocks`: the plan, and the record of all work.

use std::collections::BTreeMap;

use sqlx::types::Json;
use sqlx::{SqliteConnection, query, query_as, query_scalar};

use super::columns::{Seconds, changed, removed};
use crate::domain::block;
use crate::domain::block::Block;
use crate::domain::ids::{BlockId, Occurrence, TaskId};
use crate::domain::progress::EarlierWork;
use crate::store::scope::Scope;

const IN_SCOPE: &str = "
    WITH planned (task, since) AS (SELECT key, value FROM json_each(?2)),
         worked AS NOT MATERIALIZED (SELECT rowid, * FROM blocks WHERE outcome NOT IN ('open', 'missed', 'covered', 'unworked'))
    SELECT * FROM blocks WHERE rowid IN (
        SELECT rowid FROM blocks WHERE ends > ?1
        UNION ALL SELECT rowid FROM blocks WHERE ends > ?3 AND starts < ?4
        UNION ALL SELECT rowid FROM blocks WHERE outcome = 'open'
        UNION ALL SELECT rowid FROM blocks WHERE id IN (SELECT block FROM pending_writes)
        UNION ALL SELECT rowid FROM blocks WHERE id IN (SELECT value FROM json_each(?5))
        UNION ALL SELECT blocks.rowid FROM planned CROSS JOIN blocks USING (task) WHERE ends > since
        -- The marks that a task, or the last occurrence of a habit to have one, is done.
        UNION ALL SELECT blocks.rowid FROM planned CROSS JOIN blocks USING (task)
            WHERE outcome = 'finished' AND occurrence = (
                SELECT max(occurrence) FROM blocks WHERE task = planned.task AND outcome = 'finished')
        UNION ALL SELECT blocks.rowid FROM planned CROSS JOIN blocks USING (task)
            WHERE outcome = 'finished' AND occurrence = ''
        -- When a task's work began and ended.
        UNION ALL SELECT (SELECT rowid FROM worked WHERE task = planned.task AND occurrence = ''
            ORDER BY ends LIMIT 1) FROM planned
        UNION ALL SELECT (SELECT rowid FROM worked WHERE task = planned.task AND occurrence = '' AND ends <= since
            ORDER BY ends DESC LIMIT 1) FROM planned
        -- That a habit has been worked before.
        UNION ALL SELECT (SELECT rowid FROM worked WHERE task = planned.task AND ends <= since
            ORDER BY ends DESC LIMIT 1) FROM planned
    )";

/// The blocks in `scope`, sorted.
pub async fn load(db: &mut SqliteConnection, scope: &Scope) -> sqlx::Result<Vec<Block>> {
    let mut blocks: Vec<Block> = query_as(IN_SCOPE)
        .bind(scope.since.timestamp())
        .bind(scope.tasks_json())
        .bind(scope.shown.map(|shown| shown.start.timestamp()))
        .bind(scope.shown.map(|shown| shown.end.timestamp()))
        .bind(Json(&scope.blocks))
        .fetch_all(db)
        .await?;
    block::sort(&mut blocks);
    Ok(blocks)
}

/// For each task of `scope` that does not repeat, what was worked in blocks other than those `loaded`.
pub async fn earlier_work(
    db: &mut SqliteConnection,
    scope: &Scope,
    loaded: &[Block],
) -> sqlx::Result<BTreeMap<TaskId, EarlierWork>> {
    let sums: Vec<(TaskId, Seconds, u32)> = query_as(
        "SELECT task, sum(ends - starts), count(*) FROM blocks
         WHERE task IN (SELECT key FROM json_each(?)) AND occurrence = '' AND outcome NOT IN ('open', 'missed', 'covered', 'unworked')
         GROUP BY task",
    )
    .bind(scope.tasks_json())
    .fetch_all(db)
    .await?;
    let mut work: BTreeMap<_, _> = sums
        .into_iter()
        .map(|(task, sum, count)| {
            (
                task,
                EarlierWork {
                    length: sum.length(),
                    blocks: count as usize,
                },
            )
        })
        .collect();
    for block in loaded {
        if block.is_worked()
            && block.job.occurrence.is_none()
            && let Some(sum) = work.get_mut(&block.job.task)
        {
            sum.length -= block.span.length();
            sum.blocks = sum.blocks.saturating_sub(1);
        }
    }
    work.retain(|_, sum| sum.blocks > 0);
    Ok(work)
}

/// Those of `ids` that have a row.
pub async fn among(db: &mut SqliteConnection, ids: &[&BlockId]) -> sqlx::Result<Vec<BlockId>> {
    query_scalar("SELECT id FROM blocks WHERE id IN (SELECT value FROM json_each(?))")
        .bind(Json(ids))
        .fetch_all(db)
        .await
}

/// Of all the task's blocks, however old.
pub async fn ids_of(db: &mut SqliteConnection, task: &TaskId) -> sqlx::Result<Vec<BlockId>> {
    query_scalar("SELECT id FROM blocks WHERE task = ?")
        .bind(task)
        .fetch_all(db)
        .await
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
            "REPLACE INTO blocks (id, task, occurrence, starts, ends, place, pinned, outcome, last_move, who)
             VALUES (?, ?, ?, ?, ?, ?, ?, ?, ?, ?)",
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
.bind(Json(&block.who))
        .execute(&mut *db)
        .await?;
    }
    Ok(())
}
