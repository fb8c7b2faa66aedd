//! The SQLite database. A cycle loads the [`State`], works on it as a value, and saves the rows that differ.

mod error;
mod lock;
mod open;
mod renaming;
mod scope;
mod state;
mod sync_status;
mod tables;
#[cfg(test)]
mod tests;

use std::collections::{BTreeMap, BTreeSet};
use std::path::PathBuf;

use sqlx::{Connection, SqliteConnection};

pub use self::error::Error;
pub use self::lock::{Lock, make_private_folder};
pub use self::scope::Scope;
pub use self::state::{BusyCoverage, BusyTime, Health, State, StoredTasks, TaskLine};
pub use self::sync_status::{
    Calendars, Generation, Pending, SyncState, SyncStates, SyncStatus, WriteKind,
};
use self::tables::{
    allotments, blocks, busy, closures, notes, pending_writes, quotas, refusals, revisions,
    shelved_pins, snapshots, sync_statuses, task_statuses, tasks,
};
use crate::domain::change::Revision;
use crate::domain::ids::{BlockId, SourceName, TaskId};
use crate::domain::people::PersonId;
use crate::domain::progress::Progress;
use crate::domain::settings::Settings;
use crate::domain::source::{PastWork, Snapshots};
use crate::domain::time::Moment;

/// One connection. No transaction stays open between two calls.
pub struct Store {
    connection: SqliteConnection,
    path: PathBuf,
}

impl Store {
    /// As of one instant, even while a cycle writes.
    pub async fn load(&mut self, scope: &Scope) -> Result<State, Error> {
        let loaded = load(&mut self.connection, scope).await;
        if loaded.is_err() {
            // Damage can make a row senseless without SQLite noticing.
            self.verify().await?;
        }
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
        // Reading the whole file takes too long for every cycle, and little beside making a new plan.
        if revision.is_some() {
            self.verify().await?;
        }
        let saved = save(&mut self.connection, before, after, revision).await;
        self.checked(saved)
    }

    /// The settings and the tasks that the last cycle planned from.
    pub async fn definitions(&mut self) -> Result<(Option<Settings>, StoredTasks), Error> {
        let loaded = async {
            let mut db = self.connection.begin().await?;
            let settings = notes::load(&mut db).await?.get(notes::SETTINGS);
            Ok((settings, tasks::load(&mut db, &BTreeSet::new()).await?))
        };
        let loaded = loaded.await;
        self.checked(loaded)
    }

    pub async fn snapshots(&mut self) -> Result<Snapshots, Error> {
        let loaded = snapshots::load(&mut self.connection).await;
        self.checked(loaded)
    }

    /// Of every task that `source` has ever had.
    pub async fn past_work(
        &mut self,
        source: &SourceName,
        now: Moment,
    ) -> Result<BTreeMap<TaskId, PastWork>, Error> {
        let loaded = snapshots::past_work(&mut self.connection, source, now).await;
        self.checked(loaded)
    }

    /// Records that a block's pending write is over, and what its event now is.
    pub async fn landed(
        &mut self,
        person: &PersonId,
        block: &BlockId,
        status: Option<&SyncStatus>,
    ) -> Result<(), Error> {
        let saved = async {
            let mut db = self.connection.begin_with("BEGIN IMMEDIATE").await?;
            pending_writes::delete(&mut db, person, block).await?;
            match status {
                Some(status) => sync_statuses::put(&mut db, person, block, status).await?,
                None => sync_statuses::delete(&mut db, person, block).await?,
            }
            db.commit().await
        };
        let saved = saved.await;
        self.checked(saved)
    }

    /// Gives up a block's event, and leaves its write pending.
    pub async fn forget_event(&mut self, person: &PersonId, block: &BlockId) -> Result<(), Error> {
        let saved = sync_statuses::delete(&mut self.connection, person, block).await;
        self.checked(saved)
    }

    pub async fn has_pending_writes(&mut self) -> Result<bool, Error> {
        let pending = pending_writes::load(&mut self.connection).await;
        Ok(!self.checked(pending)?.is_empty())
    }

    pub async fn calendars(&mut self, person: &PersonId) -> Result<Calendars, Error> {
        let notes = notes::load(&mut self.connection).await;
        Ok(self.checked(notes)?.get(&notes::calendars_of(person)))
    }

    /// Of everyone, even if they have left the config.
    pub async fn all_calendars(&mut self) -> Result<Vec<(PersonId, Calendars)>, Error> {
        let notes = notes::load(&mut self.connection).await;
        Ok(self.checked(notes)?.calendars().collect())
    }

    pub async fn save_calendars(
        &mut self,
        person: &PersonId,
        calendars: &Calendars,
    ) -> Result<(), Error> {
        let saved = notes::put(
            &mut self.connection,
            &notes::calendars_of(person),
            calendars,
        )
        .await;
        self.checked(saved)
    }

    pub async fn task_statuses(&mut self) -> Result<Vec<TaskLine>, Error> {
        let loaded = task_statuses::load(&mut self.connection).await;
        self.checked(loaded)
    }

    pub async fn health(&mut self) -> Result<Option<Health>, Error> {
        let notes = notes::load(&mut self.connection).await;
        Ok(self.checked(notes)?.get(notes::HEALTH))
    }

    pub async fn save_health(&mut self, health: &Health) -> Result<(), Error> {
        let saved = notes::put(&mut self.connection, notes::HEALTH, health).await;
        self.checked(saved)
    }

    /// Up to `limit` revisions, the newest first.
    pub async fn revisions(&mut self, limit: u32) -> Result<Vec<Revision>, Error> {
        let loaded = revisions::load(&mut self.connection, i64::MAX, limit).await;
        self.checked(loaded)
    }

    /// `None` if history does not hold it.
    pub async fn revision(&mut self, number: i64) -> Result<Option<Revision>, Error> {
        let loaded = revisions::load(&mut self.connection, number, 1).await;
        Ok(self
            .checked(loaded)?
            .pop()
            .filter(|revision| revision.number == number))
    }

    /// Those of `ids` that are stored, in whatever scope.
    pub async fn blocks_among(&mut self, ids: &[&BlockId]) -> Result<Vec<BlockId>, Error> {
        let loaded = blocks::among(&mut self.connection, ids).await;
        self.checked(loaded)
    }

    /// Of all the task's blocks, in whatever scope.
    pub async fn blocks_of(&mut self, task: &TaskId) -> Result<Vec<BlockId>, Error> {
        let loaded = blocks::ids_of(&mut self.connection, task).await;
        self.checked(loaded)
    }

    /// The ids under which a new task would inherit the progress of an old one.
    pub async fn tasks_with_blocks(&mut self) -> Result<Vec<TaskId>, Error> {
        let loaded = blocks::tasks(&mut self.connection).await;
        self.checked(loaded)
    }

    /// Folds the write-ahead log into the file. What is committed is safe without it.
    pub async fn close(self) {
        if let Err(error) = self.connection.close().await {
            tracing::debug!("closing the database: {error}");
        }
    }

    fn checked<T>(&self, result: sqlx::Result<T>) -> Result<T, Error> {
        result.map_err(|error| Error::of_database(&self.path, error))
    }
}

async fn load(connection: &mut SqliteConnection, scope: &Scope) -> sqlx::Result<State> {
    let mut db = connection.begin().await?;
    let notes = notes::load(&mut db).await?;
    let blocks = blocks::load(&mut db, scope).await?;
    let quotas = quotas::load(&mut db, scope).await?;
    let named = blocks.iter().map(|block| &block.job.task);
    let named = named.chain(quotas.keys().map(|(task, _)| task)).collect();
    let tasks = tasks::load(&mut db, &named).await?;
    let mut sync = SyncStates::default();
    sync.generation = notes.get(notes::GENERATION);
    for (person, calendars) in notes.calendars() {
        sync.of_mut(&person).calendars = calendars;
    }
    for (person, block, status) in sync_statuses::load(&mut db, scope, &blocks).await? {
        sync.of_mut(&person).statuses.insert(block, status);
    }
    for (person, block, write) in pending_writes::load(&mut db).await? {
        sync.of_mut(&person).pending.insert(block, write);
    }
    let state = State {
        settings: notes.get(notes::SETTINGS),
        tasks,
        snapshots: snapshots::load(&mut db).await?,
        task_statuses: task_statuses::load(&mut db).await?,
        progress: Progress {
            refused: refusals::load(&mut db, scope).await?,
            closed: closures::load(&mut db, scope).await?,
            allotments: allotments::load(&mut db).await?,
            queue: notes.get(notes::QUEUE),
            shelved_pins: shelved_pins::load(&mut db).await?,
            earlier_work: blocks::earlier_work(&mut db, scope, &blocks).await?,
            quotas,
        },
        counted_until: notes.get(notes::COUNTED_UNTIL),
        busy: busy::load(&mut db, notes.get(notes::COVERAGE)).await?,
        planned_at: notes.get(notes::PLANNED_AT),
        replans_from: notes.get(notes::REPLANS_FROM),
        sync,
        health: notes.get(notes::HEALTH),
        blocks,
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
    notes::save(&mut db, notes::SETTINGS, &before.settings, &after.settings).await?;
    tasks::save(&mut db, &before.tasks, &after.tasks).await?;
    snapshots::save(&mut db, &before.snapshots, &after.snapshots).await?;
    task_statuses::save(&mut db, &before.task_statuses, &after.task_statuses).await?;
    blocks::save(&mut db, &before.blocks, &after.blocks).await?;
    refusals::save(&mut db, &before.progress.refused, &after.progress.refused).await?;
    closures::save(&mut db, &before.progress.closed, &after.progress.closed).await?;
    quotas::save(&mut db, &before.progress.quotas, &after.progress.quotas).await?;
    allotments::save(
        &mut db,
        &before.progress.allotments,
        &after.progress.allotments,
    )
    .await?;
    shelved_pins::save(
        &mut db,
        &before.progress.shelved_pins,
        &after.progress.shelved_pins,
    )
    .await?;
    notes::save(
        &mut db,
        notes::QUEUE,
        &before.progress.queue,
        &after.progress.queue,
    )
    .await?;
    busy::save(&mut db, &before.busy, &after.busy).await?;
    notes::save(
        &mut db,
        notes::COVERAGE,
        &before.busy.coverage,
        &after.busy.coverage,
    )
    .await?;
    notes::save(
        &mut db,
        notes::PLANNED_AT,
        &before.planned_at,
        &after.planned_at,
    )
    .await?;

    notes::save(
        &mut db,
        notes::REPLANS_FROM,
        &before.replans_from,
        &after.replans_from,
    )
    .await?;
    notes::save(
        &mut db,
        notes::GENERATION,
        &before.sync.generation,
        &after.sync.generation,
    )
    .await?;
    let people = before.sync.iter().chain(after.sync.iter());
    for person in BTreeSet::from_iter(people.map(|(person, _)| person)) {
        let [before, after] = [before, after].map(|state| state.sync.of(person));
        notes::save(
            &mut db,
            &notes::calendars_of(person),
            &before.calendars,
            &after.calendars,
        )
        .await?;
        sync_statuses::save(&mut db, person, &before.statuses, &after.statuses).await?;
        pending_writes::save(&mut db, person, &before.pending, &after.pending).await?;
    }
    notes::save(&mut db, notes::HEALTH, &before.health, &after.health).await?;
    if let Some(revision) = revision {
        revisions::put(&mut db, revision).await?;
    }
    db.commit().await
}
