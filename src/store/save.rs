//! A ledger to rows. Only the rows that differ are written.

use std::collections::BTreeSet;

use serde::Serialize;
use sqlx::{AssertSqlSafe, Connection, SqliteConnection};

use super::{Error, Health, Ledger, Store, revisions};
use crate::domain::{change::Revision, mirror::Mirror, time::Moment};

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
enum Value {
    Null,
    Integer(i64),
    Text(String),
}

macro_rules! values_from {
    ($($from:ty: |$value:ident| $into:expr;)*) => {$(
        impl From<$from> for Value {
            fn from($value: $from) -> Self {
                $into
            }
        }
    )*};
}

values_from! {
    &str: |text| Value::Text(text.to_owned());
    &String: |text| Value::Text(text.clone());
    i64: |number| Value::Integer(number);
    bool: |truth| Value::Integer(truth.into());
    Moment: |moment| Value::Integer(moment.timestamp());
    Option<Value>: |value| value.unwrap_or(Value::Null);
}

macro_rules! row {
    ($($value:expr),*) => { Vec::from([$(Value::from($value)),*]) };
}

struct Table {
    name: &'static str,
    /// The columns of its primary key, which come first in a row.
    key: &'static [&'static str],
    rows: fn(&Ledger) -> BTreeSet<Vec<Value>>,
}

const MIRRORS: Table = Table {
    name: "mirrors",
    key: &["block"],
    rows: |ledger| ledger.mirrors.iter().map(|(block, mirror)| mirror_row(block, mirror)).collect(),
};

const PENDING: Table = Table {
    name: "pending_writes",
    key: &["block"],
    rows: |ledger| ledger.pending.iter().map(|(block, write)| row![block, word(&write.kind), write.since]).collect(),
};

const NOTES: Table = Table {
    name: "notes",
    key: &["name"],
    rows: |Ledger { view, calendars, fingerprint, health, .. }| {
        let notes = [
            ("view", json(view)),
            ("calendars", json(calendars)),
            ("fingerprint", json(fingerprint)),
            ("health", json(health)),
        ];
        notes.into_iter().map(|(name, value)| row![name, value]).collect()
    },
};

const TABLES: [Table; 9] = [
    MIRRORS,
    PENDING,
    NOTES,
    Table {
        name: "tasks",
        key: &["id"],
        rows: |ledger| {
            let rows = ledger.tasks.iter().map(|(id, task)| {
                let position = task.position.map(|position| Value::Integer(position.into()));
                row![
                    id,
                    position,
                    &task.title,
                    &task.definition,
                    &task.wishes,
                    task.due.map(Value::from),
                    word(&task.state),
                    &task.reason
                ]
            });
            rows.collect()
        },
    },
    Table {
        name: "blocks",
        key: &["id"],
        rows: |ledger| {
            let rows = ledger.blocks.iter().map(|block| {
                let (job, span, place) = (&block.job, block.span, block.place.as_ref().map(Value::from));
                let (outcome, last_move) = (word(&block.outcome), block.last_move.as_ref().map(json));
                row![
                    &block.id,
                    &job.task,
                    &job.occurrence,
                    span.start,
                    span.end,
                    place,
                    block.pinned,
                    outcome,
                    last_move
                ]
            });
            rows.collect()
        },
    },
    Table {
        name: "refusals",
        key: &["task", "starts", "ends"],
        rows: |ledger| ledger.progress.refused.iter().map(|(task, span)| row![task, span.start, span.end]).collect(),
    },
    Table {
        name: "closures",
        key: &["task", "occurrence"],
        rows: |ledger| {
            ledger.progress.closed.iter().map(|(job, kind)| row![&job.task, &job.occurrence, word(kind)]).collect()
        },
    },
    Table {
        name: "allotments",
        key: &["task", "occurrence"],
        rows: |ledger| {
            let rows = ledger.progress.allotments.iter().map(|(job, given)| {
                row![
                    &job.task,
                    &job.occurrence,
                    &given.duration,
                    &given.sizes,
                    given.total.num_seconds(),
                    given.loosened
                ]
            });
            rows.collect()
        },
    },
    Table {
        name: "busy",
        key: &["person", "starts", "ends", "title", "location"],
        rows: |ledger| {
            let own =
                ledger.busy.iter().map(|busy| row!["", busy.span.start, busy.span.end, &busy.title, &busy.location]);
            let theirs = ledger.people.iter().flat_map(|(person, busy)| busy.iter().map(move |span| (person, span)));
            own.chain(theirs.map(|(person, span)| row![person, span.start, span.end, "", ""])).collect()
        },
    },
];

fn mirror_row(block: &str, mirror: &Mirror) -> Vec<Value> {
    row![block, &mirror.calendar, &mirror.stamp, mirror.span.start, mirror.span.end, &mirror.title]
}

/// A value as the database holds it.
pub fn json_text(value: &impl Serialize) -> String {
    serde_json::to_string(value).unwrap_or_default()
}

fn json(value: &impl Serialize) -> Value {
    Value::Text(json_text(value))
}

/// The name of a variant of an enum.
fn word(value: &impl Serialize) -> Value {
    json_text(value).trim_matches('"').into()
}

impl Table {
    async fn put(&self, connection: &mut SqliteConnection, row: &[Value]) -> Result<(), sqlx::Error> {
        let marks = vec!["?"; row.len()].join(", ");
        execute(connection, format!("INSERT OR REPLACE INTO {} VALUES ({marks})", self.name), row).await
    }

    async fn remove(&self, connection: &mut SqliteConnection, row: &[Value]) -> Result<(), sqlx::Error> {
        let matches = self.key.join(" = ? AND ");
        execute(connection, format!("DELETE FROM {} WHERE {matches} = ?", self.name), &row[..self.key.len()]).await
    }
}

/// `statement` is made of the names above alone.
async fn execute(connection: &mut SqliteConnection, statement: String, values: &[Value]) -> Result<(), sqlx::Error> {
    let query = values.iter().fold(sqlx::query(AssertSqlSafe(statement)), |query, value| match value {
        Value::Null => query.bind(None::<i64>),
        Value::Integer(number) => query.bind(*number),
        Value::Text(text) => query.bind(text.clone()),
    });
    query.execute(connection).await.map(drop)
}

impl Store {
    /// Takes the database from `before`, which it holds, to `after`, and adds `revision` to history: all or nothing.
    pub async fn save(&mut self, before: &Ledger, after: &Ledger, revision: Option<&Revision>) -> Result<(), Error> {
        if before == after && revision.is_none() {
            return Ok(());
        }
        let saved = async {
            let mut change = self.connection.begin_with("BEGIN IMMEDIATE").await?;
            for table in &TABLES {
                let (old, new) = ((table.rows)(before), (table.rows)(after));
                for row in old.difference(&new).collect::<Vec<_>>() {
                    table.remove(&mut change, row).await?;
                }
                for row in new.difference(&old).collect::<Vec<_>>() {
                    table.put(&mut change, row).await?;
                }
            }
            if let Some(revision) = revision {
                revisions::add(&mut change, revision).await?;
            }
            change.commit().await
        };
        let saved = saved.await;
        self.checked(saved)
    }

    /// Records that a block's pending write is over, and what its event now is.
    pub async fn landed(&mut self, block: &str, mirror: Option<&Mirror>) -> Result<(), Error> {
        let saved = async {
            let mut change = self.connection.begin_with("BEGIN IMMEDIATE").await?;
            PENDING.remove(&mut change, &row![block]).await?;
            match mirror {
                Some(mirror) => MIRRORS.put(&mut change, &mirror_row(block, mirror)).await?,
                None => MIRRORS.remove(&mut change, &row![block]).await?,
            }
            change.commit().await
        };
        let saved = saved.await;
        self.checked(saved)
    }

    pub async fn save_health(&mut self, health: &Health) -> Result<(), Error> {
        let saved = NOTES.put(&mut self.connection, &row!["health", json(health)]).await;
        self.checked(saved)
    }
}
