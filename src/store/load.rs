//! Rows to a ledger.

use std::collections::BTreeMap;

use chrono::TimeDelta;
use serde::de::DeserializeOwned;
use sqlx::{Connection, Row, SqliteConnection, ValueRef, sqlite::SqliteRow};

use super::{Error, Ledger, Store, TaskRecord};
use crate::domain::{
    block::{self, Block, JobId},
    busy::Busy,
    mirror::{Mirror, Pending},
    progress::Allotment,
    time::{Moment, Span},
};

type Read<T> = Result<T, sqlx::Error>;

impl Store {
    /// As of one instant, even while a cycle writes.
    pub async fn load(&mut self) -> Result<Ledger, Error> {
        let loaded = load(&mut self.connection).await;
        self.checked(loaded)
    }
}

async fn load(connection: &mut SqliteConnection) -> Read<Ledger> {
    let mut snapshot = connection.begin().await?;
    let mut ledger = Ledger::default();
    for row in all(&mut snapshot, "SELECT * FROM notes").await? {
        match row.try_get("name")? {
            "view" => ledger.view = json(&row, "value")?,
            "calendars" => ledger.calendars = json(&row, "value")?,
            "fingerprint" => ledger.fingerprint = json(&row, "value")?,
            "health" => ledger.health = json(&row, "value")?,
            _ => {}
        }
    }
    for row in all(&mut snapshot, "SELECT * FROM tasks").await? {
        ledger.tasks.insert(row.try_get("id")?, task(&row)?);
    }
    ledger.blocks = all(&mut snapshot, "SELECT * FROM blocks").await?.iter().map(block).collect::<Read<_>>()?;
    block::sort(&mut ledger.blocks);
    for row in all(&mut snapshot, "SELECT * FROM refusals").await? {
        ledger.progress.refused.insert((row.try_get("task")?, span(&row)?));
    }
    for row in all(&mut snapshot, "SELECT * FROM closures").await? {
        ledger.progress.closed.insert(job(&row)?, word(&row, "kind")?);
    }
    for row in all(&mut snapshot, "SELECT * FROM allotments").await? {
        ledger.progress.allotments.insert(job(&row)?, allotment(&row)?);
    }
    for row in all(&mut snapshot, "SELECT * FROM mirrors").await? {
        let (calendar, stamp, title) = (row.try_get("calendar")?, row.try_get("stamp")?, row.try_get("title")?);
        ledger.mirrors.insert(row.try_get("block")?, Mirror { calendar, stamp, span: span(&row)?, title });
    }
    for row in all(&mut snapshot, "SELECT * FROM pending_writes").await? {
        ledger
            .pending
            .insert(row.try_get("block")?, Pending { kind: word(&row, "kind")?, since: moment(&row, "since")? });
    }
    let mut people: BTreeMap<String, Vec<Span>> =
        ledger.view.iter().flat_map(|view| &view.seen).map(|person| (person.clone(), Vec::new())).collect();
    for row in all(&mut snapshot, "SELECT * FROM busy").await? {
        match people.get_mut(row.try_get::<&str, _>("person")?) {
            Some(theirs) => theirs.push(span(&row)?),
            None => ledger.busy.push(Busy {
                span: span(&row)?,
                title: row.try_get("title")?,
                location: row.try_get("location")?,
            }),
        }
    }
    ledger.busy.sort();
    ledger.people = people.into_iter().map(|(person, busy)| (person, busy.into_iter().collect())).collect();
    snapshot.rollback().await?;
    Ok(ledger)
}

async fn all(connection: &mut SqliteConnection, query: &'static str) -> Read<Vec<SqliteRow>> {
    sqlx::query(query).fetch_all(connection).await
}

fn task(row: &SqliteRow) -> Read<TaskRecord> {
    Ok(TaskRecord {
        position: row.try_get("position")?,
        title: row.try_get("title")?,
        definition: row.try_get("definition")?,
        wishes: row.try_get("wishes")?,
        due: if is_null(row, "due")? { None } else { Some(moment(row, "due")?) },
        state: word(row, "state")?,
        reason: row.try_get("reason")?,
    })
}

fn block(row: &SqliteRow) -> Read<Block> {
    Ok(Block {
        id: row.try_get("id")?,
        job: job(row)?,
        span: span(row)?,
        place: row.try_get("place")?,
        pinned: row.try_get("pinned")?,
        outcome: word(row, "outcome")?,
        last_move: if is_null(row, "last_move")? { None } else { json(row, "last_move")? },
    })
}

fn allotment(row: &SqliteRow) -> Read<Allotment> {
    let total = moment(row, "total")? - Moment::UNIX_EPOCH;
    let total = total.max(TimeDelta::zero());
    Ok(Allotment {
        duration: row.try_get("duration")?,
        sizes: row.try_get("sizes")?,
        total,
        loosened: row.try_get("loosened")?,
    })
}

fn is_null(row: &SqliteRow, column: &str) -> Read<bool> {
    Ok(row.try_get_raw(column)?.is_null())
}

fn job(row: &SqliteRow) -> Read<JobId> {
    Ok(JobId { task: row.try_get("task")?, occurrence: row.try_get("occurrence")? })
}

fn span(row: &SqliteRow) -> Read<Span> {
    Ok(Span::new(moment(row, "starts")?, moment(row, "ends")?))
}

pub(super) fn moment(row: &SqliteRow, column: &str) -> Read<Moment> {
    // Some thirty thousand years: beyond any calendar, and far from overflow.
    const FARTHEST: u64 = 1_000_000_000_000;
    let seconds = Some(row.try_get::<i64, _>(column)?).filter(|seconds| seconds.unsigned_abs() < FARTHEST);
    let moment = seconds.and_then(|seconds| Moment::from_timestamp(seconds, 0));
    moment.ok_or_else(|| sqlx::Error::Decode(format!("`{column}` is no time").into()))
}

pub(super) fn json<T: DeserializeOwned>(row: &SqliteRow, column: &str) -> Read<T> {
    serde_json::from_str(row.try_get(column)?).map_err(|error| sqlx::Error::Decode(error.into()))
}

/// A variant of an enum, by its name.
fn word<T: DeserializeOwned>(row: &SqliteRow, column: &str) -> Read<T> {
    serde_json::from_value(row.try_get::<String, _>(column)?.into()).map_err(|error| sqlx::Error::Decode(error.into()))
}
