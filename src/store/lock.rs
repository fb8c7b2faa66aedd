//! Locks between processes. The system releases one when its holder ends, however that happens.

use std::fs::{File, OpenOptions, TryLockError};
use std::path::Path;
use std::time::Duration;

use tokio::time::Instant;

use super::Error;
use crate::files::{Readers, make_folder};

#[derive(Debug)]
pub struct Lock {
    _file: File,
}

impl Lock {
    /// `None` if someone else holds it.
    pub fn try_take(path: &Path) -> Result<Option<Self>, Error> {
        let file = private_file(path)?;
        match file.try_lock() {
            Ok(()) => Ok(Some(Self { _file: file })),
            Err(TryLockError::WouldBlock) => Ok(None),
            Err(TryLockError::Error(error)) => Err(Error::of_file(path, error)),
        }
    }

    /// Waits for it at most as long as `limit`. It polls, so that a signal can end the wait.
    pub async fn take(path: &Path, limit: Duration) -> Result<Self, Error> {
        let began = Instant::now();
        loop {
            if let Some(lock) = Self::try_take(path)? {
                return Ok(lock);
            }
            if began.elapsed() >= limit {
                return Err(Error::Locked(path.to_owned()));
            }
            tokio::time::sleep(Duration::from_millis(20)).await;
        }
    }
}

/// Opens a file for writing as it is, and makes it for its owner alone if it is missing.
pub(super) fn private_file(path: &Path) -> Result<File, Error> {
    let mut options = OpenOptions::new();
    options.write(true).create(true).truncate(false);
    #[cfg(unix)]
    std::os::unix::fs::OpenOptionsExt::mode(&mut options, 0o600);
    options
        .open(path)
        .map_err(|error| Error::of_file(path, error))
}

pub fn make_private_folder(path: &Path) -> Result<(), Error> {
    make_folder(path, Readers::Owner).map_err(|error| Error::of_file(path, error))
}
