//! What can happen to the data folder.

mod backup;

use std::collections::BTreeSet;
use std::fs;
use std::path::Path;

use sqlx::sqlite::SqliteConnectOptions;
use sqlx::{AssertSqlSafe, ConnectOptions, Connection};
use tempfile::TempDir;

pub use self::backup::Backup;
use crate::domain::block::Outcome;
use crate::domain::ids::TaskId;
use crate::domain::time::{Moment, Span};
use crate::store::{self, Scope, State, Store};

const DATABASE: &str = "slotwise.db";
const LOG: &str = "slotwise.db-wal";

/// In memory where that is possible, as waiting for the disk would take most of the time.
pub fn folder() -> TempDir {
    tempfile::tempdir_in("/dev/shm")
        .or_else(|_| tempfile::tempdir())
        .unwrap()
}

/// The files as a process leaves them that is killed now, with its log not yet folded into the database.
pub fn as_killed(old: &Path) -> TempDir {
    let new = folder();
    for name in [DATABASE, LOG]
        .into_iter()
        .filter(|name| old.join(name).exists())
    {
        fs::copy(old.join(name), new.path().join(name)).unwrap();
    }
    new
}

pub async fn damage(folder: &Path, how: u8) {
    const PAGE: usize = 4096;
    let mut bytes = fs::read(folder.join(DATABASE)).unwrap_or_default();
    let length = bytes.len();
    match how % 4 {
        0 => bytes = b"no database at all".repeat(50),
        1 => bytes.truncate(length / 2),
        2 => bytes.clear(),
        _ if length > PAGE => {
            bytes[PAGE * (1 + usize::from(how / 4) % (length / PAGE - 1))..][..PAGE].fill(0xa5)
        }
        _ => bytes.clear(),
    }
    fs::write(folder.join(DATABASE), bytes).unwrap();
    // The log could stand in for the damaged pages.
    drop(fs::remove_file(folder.join(LOG)));
    // The promises have to know from when the database is lost, so damage that would show only later is made worse.
    let copy = as_killed(folder);
    if load(copy.path(), Moment::MAX_UTC).await.is_ok() {
        fs::write(folder.join(DATABASE), b"").unwrap();
    }
}

async fn load(folder: &Path, since: Moment) -> Result<State, store::Error> {
    let mut store = Store::open(folder).await?;
    let state = store.load(&Scope::since(since)).await;
    store.close().await;
    state
}

pub async fn ticked_blocks(folder: &Path) -> Vec<String> {
    let blocks = load(folder, Moment::MIN_UTC)
        .await
        .unwrap()
        .blocks
        .into_iter();
    blocks
        .filter(|block| block.outcome == Outcome::Ticked)
        .map(|block| block.id.to_string())
        .collect()
}

pub async fn refused(folder: &Path) -> BTreeSet<(TaskId, Span)> {
    load(folder, Moment::MIN_UTC)
        .await
        .unwrap()
        .progress
        .refused
}

pub async fn has_covered_block(folder: &Path) -> bool {
    let state = load(as_killed(folder).path(), Moment::MIN_UTC).await;
    state.is_ok_and(|state| {
        state
            .blocks
            .iter()
            .any(|block| block.outcome == Outcome::Covered)
    })
}

/// Leaves the database as version 0.1 would have. One that is missing or damaged stays so.
pub async fn downgrade(folder: &Path) {
    let current = as_killed(folder);
    if load(current.path(), Moment::MIN_UTC).await.is_err() {
        return;
    }
    for name in [DATABASE, LOG] {
        drop(fs::remove_file(folder.join(name)));
    }
    let options = SqliteConnectOptions::new()
        .filename(folder.join(DATABASE))
        .create_if_missing(true);
    let mut db = options.connect().await.unwrap();
    sqlx::migrate!()
        .run_direct(Some(1), &mut db, false)
        .await
        .unwrap();
    let attach = sqlx::query("ATTACH ? AS current")
        .bind(current.path().join(DATABASE).display().to_string());
    attach.execute(&mut db).await.unwrap();
    sqlx::raw_sql(include_str!("downgrade.sql"))
        .execute(&mut db)
        .await
        .unwrap();
    db.close().await.unwrap();
}

/// From now on, every change to the database fails.
pub async fn fill(folder: &Path) {
    let triggers = "SELECT format('CREATE TRIGGER \"full %s %s\" BEFORE %s ON %s
            BEGIN SELECT raise(ABORT, ''database or disk is full''); END', name, verb, verb, name)
        FROM sqlite_schema, (SELECT 'INSERT' AS verb UNION SELECT 'DELETE' UNION SELECT 'UPDATE')
        WHERE type = 'table' AND name NOT LIKE 'sqlite%'";
    execute_each(folder, triggers).await.unwrap();
}

pub async fn make_room(folder: &Path) {
    execute_each(
        folder,
        "SELECT format('DROP TRIGGER \"%s\"', name) FROM sqlite_schema WHERE type = 'trigger'",
    )
    .await
    .unwrap();
}

/// Runs the statements that `query` gives.
async fn execute_each(folder: &Path, query: &'static str) -> Result<(), sqlx::Error> {
    let mut connection = SqliteConnectOptions::new()
        .filename(folder.join(DATABASE))
        .connect()
        .await?;
    let statements: Vec<String> = sqlx::query_scalar(query).fetch_all(&mut connection).await?;
    let script = format!("BEGIN; {}; COMMIT", statements.join(";"));
    sqlx::raw_sql(AssertSqlSafe(script))
        .execute(&mut connection)
        .await?;
    connection.close().await
}
