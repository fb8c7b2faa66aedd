//! Why the database cannot be used.

use std::io;
use std::path::{Path, PathBuf};

#[derive(Debug, thiserror::Error)]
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
    #[error("another process has held {} for too long; stop it, or try again later", .0.display())]
    Locked(PathBuf),
    #[error("cannot use {}: {cause}", .path.display())]
    Unusable { path: PathBuf, cause: String },
}

impl Error {
    pub(super) fn of_file(path: &Path, error: io::Error) -> Self {
        Self::Unusable {
            path: path.to_owned(),
            cause: error.to_string(),
        }
    }

    /// Only what SQLite calls corrupt is damage. Any other failure may be ours, and must not cost the user the file.
    pub(super) fn of_database(path: &Path, error: sqlx::Error) -> Self {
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
