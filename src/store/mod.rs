//! The SQLite database. A cycle loads the whole [`Ledger`], works on it as a value, and saves the rows that differ.

mod ledger;
mod load;
mod lock;
mod open;
mod revisions;
mod save;
#[cfg(test)]
mod tests;

use std::{
    io,
    path::{Path, PathBuf},
};

pub use ledger::{Calendars, Health, Ledger, TaskRecord, View};
pub use lock::{Lock, make_private_folder};
pub use save::json_text;
use sqlx::{Connection, SqliteConnection};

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
    #[error("cannot use {}: {cause}", .path.display())]
    Unusable { path: PathBuf, cause: String },
}

impl Error {
    fn of_file(path: &Path, error: io::Error) -> Self {
        Self::Unusable { path: path.to_owned(), cause: error.to_string() }
    }

    fn of_database(path: &Path, error: sqlx::Error) -> Self {
        const CORRUPT: i32 = 11;
        const NOT_A_DATABASE: i32 = 26;
        let path = path.to_owned();
        match error {
            sqlx::Error::Database(error) => {
                let code = error.code().and_then(|code| code.parse::<i32>().ok()).map(|extended| extended & 0xff);
                let cause = error.message().to_owned();
                if matches!(code, Some(CORRUPT | NOT_A_DATABASE)) || cause.starts_with("no such ") {
                    Self::Damaged { path, cause }
                } else {
                    Self::Unusable { path, cause }
                }
            }
            sqlx::Error::Decode(_) | sqlx::Error::ColumnDecode { .. } | sqlx::Error::ColumnNotFound(_) => {
                Self::Damaged { path, cause: error.to_string() }
            }
            error => Self::Unusable { path, cause: error.to_string() },
        }
    }
}

impl Store {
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
