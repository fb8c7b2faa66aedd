//! What several tables share: times, spans and jobs as columns, and the rows that a save has to write.

use std::collections::BTreeMap;

use chrono::TimeDelta;
use sqlx::sqlite::SqliteRow;
use sqlx::{FromRow, Row};

use crate::domain::ids::{JobId, Occurrence};
use crate::domain::time::{Moment, Span};

/// A time or a length, as a column holds it.
#[derive(Clone, Copy)]
pub struct Seconds(TimeDelta);

impl Seconds {
    pub fn length(self) -> TimeDelta {
        self.0
    }

    pub fn moment(self) -> Moment {
        Moment::UNIX_EPOCH + self.0
    }
}

impl sqlx::Type<sqlx::Sqlite> for Seconds {
    fn type_info() -> sqlx::sqlite::SqliteTypeInfo {
        <i64 as sqlx::Type<sqlx::Sqlite>>::type_info()
    }
}

impl<'r> sqlx::Decode<'r, sqlx::Sqlite> for Seconds {
    fn decode(value: sqlx::sqlite::SqliteValueRef<'r>) -> Result<Self, sqlx::error::BoxDynError> {
        // Some thirty thousand years: beyond any calendar, and far from overflow.
        const MAX_SECONDS: u64 = 1_000_000_000_000;
        let seconds = <i64 as sqlx::Decode<sqlx::Sqlite>>::decode(value)?;
        if seconds.unsigned_abs() >= MAX_SECONDS {
            return Err(format!("{seconds} seconds are out of range").into());
        }
        Ok(Self(TimeDelta::seconds(seconds)))
    }
}

impl FromRow<'_, SqliteRow> for Span {
    fn from_row(row: &SqliteRow) -> sqlx::Result<Self> {
        let start: Seconds = row.try_get("starts")?;
        let end: Seconds = row.try_get("ends")?;
        if end.0 < start.0 {
            return Err(sqlx::Error::Decode("a row ends before it starts".into()));
        }
        Ok(Span::new(start.moment(), end.moment()))
    }
}

impl FromRow<'_, SqliteRow> for JobId {
    fn from_row(row: &SqliteRow) -> sqlx::Result<Self> {
        Ok(JobId {
            task: row.try_get("task")?,
            occurrence: Occurrence::from_stored(row.try_get("occurrence")?),
        })
    }
}

/// The keys that `after` has lost.
pub fn removed<'a, K: Ord, V>(before: &'a BTreeMap<K, V>, after: &BTreeMap<K, V>) -> Vec<&'a K> {
    before
        .keys()
        .filter(|key| !after.contains_key(key))
        .collect()
}

/// The entries of `after` that are new or differ.
pub fn changed<'a, K: Ord, V: PartialEq>(
    before: &BTreeMap<K, V>,
    after: &'a BTreeMap<K, V>,
) -> Vec<(&'a K, &'a V)> {
    after
        .iter()
        .filter(|&(key, value)| before.get(key) != Some(value))
        .collect()
}
