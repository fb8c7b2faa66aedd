//! `closures`: jobs that were skipped, or finished with no block to mark.

use std::collections::BTreeMap;

use sqlx::{FromRow, SqliteConnection, query, query_as};

use super::columns::{changed, removed};
use crate::domain::ids::{JobId, Occurrence};
use crate::domain::progress::Closure;
use crate::store::scope::Scope;

type Closures = BTreeMap<JobId, Closure>;

#[derive(FromRow)]
struct Row {
    #[sqlx(flatten)]
    job: JobId,
    kind: Closure,
}

const IN_SCOPE: &str = "
    WITH dated AS NOT MATERIALIZED (SELECT *, substr(occurrence, instr(occurrence, ' ') + 1) AS day FROM closures)
    SELECT task, occurrence, kind FROM dated WHERE day >= date(?1, 'unixepoch') OR occurrence = ''
    UNION SELECT task, occurrence, kind FROM json_each(?2) CROSS JOIN dated ON task = key
        WHERE value < ?1 AND day >= date(value, 'unixepoch')
    UNION SELECT task, occurrence, kind FROM json_each(?2) CROSS JOIN closures ON task = key
        WHERE occurrence = (SELECT max(occurrence) FROM closures WHERE task = key AND kind = 'done')";

/// Those of periods that start in `scope`, as the name of an occurrence tells, those of no period, and each habit's
/// last that is done.
pub async fn load(db: &mut SqliteConnection, scope: &Scope) -> sqlx::Result<Closures> {
    let rows: Vec<Row> = query_as(IN_SCOPE)
        .bind(scope.since.timestamp())
        .bind(scope.tasks_json())
        .fetch_all(db)
        .await?;
    Ok(rows.into_iter().map(|row| (row.job, row.kind)).collect())
}

pub async fn save(
    db: &mut SqliteConnection,
    before: &Closures,
    after: &Closures,
) -> sqlx::Result<()> {
    for job in removed(before, after) {
        query("DELETE FROM closures WHERE task = ? AND occurrence = ?")
            .bind(&job.task)
            .bind(Occurrence::to_stored(&job.occurrence))
            .execute(&mut *db)
            .await?;
    }
    for (job, kind) in changed(before, after) {
        query("REPLACE INTO closures (task, occurrence, kind) VALUES (?, ?, ?)")
            .bind(&job.task)
            .bind(Occurrence::to_stored(&job.occurrence))
            .bind(kind)
            .execute(&mut *db)
            .await?;
    }
    Ok(())
}
