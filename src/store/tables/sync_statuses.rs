//! `mirrors`: each event as it was last written or seen.

use std::collections::BTreeMap;

use sqlx::{FromRow, SqliteConnection, query, query_as};

use super::columns::{changed, removed};
use crate::domain::time::Span;
use crate::store::sync_status::Mirror;

type Mirrors = BTreeMap<String, Mirror>;

#[derive(FromRow)]
struct Row {
    block: String,
    calendar: String,
    stamp: String,
    #[sqlx(flatten)]
    span: Span,
    title: String,
}

pub async fn load(db: &mut SqliteConnection) -> sqlx::Result<Mirrors> {
    let rows: Vec<Row> = query_as("SELECT * FROM mirrors").fetch_all(db).await?;
    let entry = |row: Row| {
        let Row {
            block,
            calendar,
            stamp,
            span,
            title,
        } = row;
        (
            block,
            Mirror {
                calendar,
                stamp,
                span,
                title,
            },
        )
    };
    Ok(rows.into_iter().map(entry).collect())
}

pub async fn save(
    db: &mut SqliteConnection,
    before: &Mirrors,
    after: &Mirrors,
) -> sqlx::Result<()> {
    for block in removed(before, after) {
        delete(db, block).await?;
    }
    for (block, mirror) in changed(before, after) {
        put(db, block, mirror).await?;
    }
    Ok(())
}

pub async fn delete(db: &mut SqliteConnection, block: &str) -> sqlx::Result<()> {
    query("DELETE FROM mirrors WHERE block = ?")
        .bind(block)
        .execute(db)
        .await?;
    Ok(())
}

pub async fn put(db: &mut SqliteConnection, block: &str, mirror: &Mirror) -> sqlx::Result<()> {
    query("REPLACE INTO mirrors (block, calendar, stamp, starts, ends, title) VALUES (?, ?, ?, ?, ?, ?)")
        .bind(block)
        .bind(&mirror.calendar)
        .bind(&mirror.stamp)
        .bind(mirror.span.start.timestamp())
        .bind(mirror.span.end.timestamp())
        .bind(&mirror.title)
        .execute(db)
        .await?;
    Ok(())
}
