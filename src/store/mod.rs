//! The SQLite database. A cycle loads the whole [`State`], works on it as a value, and saves the rows that differ.

mod state;
pub mod sync_status;

mod lock;
mod open;
mod tables;
#[cfg(test)]
mod tests;

use std::io;
use std::path::{Path, PathBuf};

use sqlx::{Connection, SqliteConnection};

pub use self::lock::{Lock, make_private_folder};
pub use self::state::{BusyCoverage, Calendars, Health, State, TaskRecord};
use self::sync_status::SyncStatus;
use self::tables::{
    allotments, blocks, busy, closures, notes, pending_writes, refusals, revisions, sync_statuses,
    tasks,
};
use crate::domain::change::Revision;
use crate::domain::progress::Progress;

pub struct Store {
    connection: SqliteConnection,
    path: PathBuf,
}

#[derive(Clone, Debug, thiserror::Error)]
pub enum Error {
    #[error("{} was written by a newer version of Slotwise, and is left as it is; upgrade to use it", .0.display())]
    Newer(PathBuf),
    #[error("{} is damaged ({cause}); `slotwise sync` sets it aside and starts again from the calendar", .path.display())]
    Damaged { path: PathBuf, cause: String },
    #[error(
        "{} holds something that cannot be read ({cause}), and is left as it is; \
         without that file, `slotwise sync` starts again from the calendar", .path.display()
    )]
    Unreadable { path: PathBuf, cause: String },
    #[error("cannot use {}: {cause}", .path.display())]
    Unusable { path: PathBuf, cause: String },
}

impl Error {
    fn of_file(path: &Path, error: io::Error) -> Self {
        Self::Unusable {
            path: path.to_owned(),
            cause: error.to_string(),
        }
    }

    /// Only what SQLite calls corrupt is damage. Any other failure may be ours, and must not cost the user the file.
    fn of_database(path: &Path, error: sqlx::Error) -> Self {
        const CORRUPT: i32 = 11;
        const NOT_A_DATABASE: i32 = 26;
        let path = path.to_owned();
        match error {
            sqlx::Error::Database(error) => {
                let code = error
                    .code()
                    .and_then(|code| code.parse::<i32>().ok())
                    .map(|extended| extended & 0xff);
                let cause = error.message().to_owned();
                if matches!(code, Some(CORRUPT | NOT_A_DATABASE)) {
                    Self::Damaged { path, cause }
                } else {
                    Self::Unusable { path, cause }
                }
            }
            sqlx::Error::Decode(_)
            | sqlx::Error::ColumnDecode { .. }
            | sqlx::Error::ColumnNotFound(_) => Self::Unreadable {
                path,
                cause: error.to_string(),
            },
            error => Self::Unusable {
                path,
                cause: error.to_string(),
            },
        }
    }
}

impl Store {
    /// As of one instant, even while a cycle writes.
    pub async fn load(&mut self) -> Result<State, Error> {
        let loaded = load(&mut self.connection).await;
        self.checked(loaded)
    }

    /// Takes the database from `before`, which it holds, to `after`, and adds `revision` to history: all or nothing.
    pub async fn save(
        &mut self,
        before: &State,
        after: &State,
        revision: Option<&Revision>,
    ) -> Result<(), Error> {
        if before == after && revision.is_none() {
            return Ok(());
        }
        let saved = save(&mut self.connection, before, after, revision).await;
        self.checked(saved)
    }

    /// Records that a block's pending write is over, and what its event now is.
    pub async fn landed(&mut self, block: &str, status: Option<&SyncStatus>) -> Result<(), Error> {
        let saved = async {
            let mut db = self.connection.begin_with("BEGIN IMMEDIATE").await?;
            pending_writes::delete(&mut db, block).await?;
            match status {
                Some(status) => sync_statuses::put(&mut db, block, status).await?,
                None => sync_statuses::delete(&mut db, block).await?,
            }
            db.commit().await
        };
        let saved = saved.await;
        self.checked(saved)
    }

    pub async fn save_health(&mut self, health: &Health) -> Result<(), Error> {
        let saved = notes::put(&mut self.connection, notes::HEALTH, health).await;
        self.checked(saved)
    }

    /// Up to `max` revisions, the newest first, starting from the one numbered `last` if that is given.
    pub async fn revisions(&mut self, last: Option<i64>, max: u32) -> Result<Vec<Revision>, Error> {
        let loaded = revisions::load(&mut self.connection, last.unwrap_or(i64::MAX), max).await;
        self.checked(loaded)
    }

    /// Folds the write-ahead log into the file. What is committed is safe without it.
    pub async fn close(self) {
        if let Err(error) = self.connection.close().await {
            tracing::debug!("closing the database: {error}");
        }
    }

    fn checked<T>(&self, result: Result<T, sqlx::Error>) -> Result<T, Error> {
        result.map_err(|error| Error::of_database(&self.path, error))
    }
}

async fn load(connection: &mut SqliteConnection) -> sqlx::Result<State> {
    let mut db = connection.begin().await?;
    let notes = notes::load(&mut db).await?;
    let coverage: Option<BusyCoverage> = notes.get(notes::COVERAGE);
    let (busy, mut people) = busy::load(&mut db).await?;
    for person in coverage.iter().flat_map(|coverage| &coverage.seen) {
        people.entry(person.clone()).or_default();
    }
    let state = State {
        tasks: tasks::load(&mut db).await?,
        blocks: blocks::load(&mut db).await?,
        progress: Progress {
            refused: refusals::load(&mut db).await?,
            closed: closures::load(&mut db).await?,
            allotments: allotments::load(&mut db).await?,
        },
        sync_statuses: sync_statuses::load(&mut db).await?,
        pending: pending_writes::load(&mut db).await?,
        coverage,
        busy,
        people,
        calendars: notes.get(notes::CALENDARS),
        fingerprint: notes.get(notes::FINGERPRINT),
        health: notes.get(notes::HEALTH),
    };
    db.rollback().await?;
    Ok(state)
}

async fn save(
    connection: &mut SqliteConnection,
    before: &State,
    after: &State,
    revision: Option<&Revision>,
) -> sqlx::Result<()> {
    let mut db = connection.begin_with("BEGIN IMMEDIATE").await?;
    tasks::save(&mut db, &before.tasks, &after.tasks).await?;
    blocks::save(&mut db, &before.blocks, &after.blocks).await?;
    refusals::save(&mut db, &before.progress.refused, &after.progress.refused).await?;
    closures::save(&mut db, &before.progress.closed, &after.progress.closed).await?;
    allotments::save(
        &mut db,
        &before.progress.allotments,
        &after.progress.allotments,
    )
    .await?;
    sync_statuses::save(&mut db, &before.sync_statuses, &after.sync_statuses).await?;
    pending_writes::save(&mut db, &before.pending, &after.pending).await?;
    busy::save(
        &mut db,
        &busy::rows(&before.busy, &before.people),
        &busy::rows(&after.busy, &after.people),
    )
    .await?;
    notes::save(&mut db, notes::COVERAGE, &before.coverage, &after.coverage).await?;
    notes::save(
        &mut db,
        notes::CALENDARS,
        &before.calendars,
        &after.calendars,
    )
    .await?;
    notes::save(
        &mut db,
        notes::FINGERPRINT,
        &before.fingerprint,
        &after.fingerprint,
    )
    .await?;
    notes::save(&mut db, notes::HEALTH, &before.health, &after.health).await?;
    if let Some(revision) = revision {
        revisions::add(&mut db, revision).await?;
    }
    db.commit().await
}
