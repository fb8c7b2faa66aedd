//! Changes the config file so that a second edit at the same time loses nothing.

use std::fs::{File, TryLockError};
use std::path::Path;
use std::thread::sleep;
use std::time::{Duration, Instant};
use std::{fs, io};

use crate::config::{Error, document};
use crate::files::{Readers, Replacement, try_file};

/// Puts what `change` makes of the file's bytes in their place.
pub fn rewrite<T>(
    path: &Path,
    change: impl FnOnce(&[u8]) -> Result<(Vec<u8>, T), Error>,
) -> Result<T, Error> {
    let unwritable = |cause| Error::writing(path, cause);
    let target = path
        .canonicalize()
        .map_err(|cause| Error::reading(path, cause))?;
    let _lock = lock(&target).map_err(unwritable)?;
    let old = document::read(path)?;
    let (new, outcome) = change(&old)?;
    if new != old {
        try_rewrite(path)?;
        let replacement = Replacement::prepare(&target, &new, Readers::Usual);
        let replacement = replacement.map_err(unwritable)?;
        // An editor takes no lock.
        if fs::read(&target).map_err(unwritable)? != old {
            return Err(Error::saved_meanwhile(path));
        }
        replacement.commit().map_err(unwritable)?;
    }
    Ok(outcome)
}

/// Fails for a file that may not be written to. Renaming would get past its mode or its owner.
pub fn try_rewrite(path: &Path) -> Result<(), Error> {
    let unwritable = |cause| Error::writing(path, cause);
    if fs::metadata(path)
        .map_err(unwritable)?
        .permissions()
        .readonly()
    {
        let cause = io::Error::new(io::ErrorKind::PermissionDenied, "it is read-only");
        return Err(unwritable(cause));
    }
    try_file(path).map_err(unwritable)
}

/// The file itself is about to be replaced, so the lock is on its folder, or else on a file beside it.
fn lock(target: &Path) -> io::Result<File> {
    let on_folder = File::open(target.parent().unwrap_or(target)).and_then(wait_for_lock);
    match on_folder {
        Err(error) if error.kind() != io::ErrorKind::TimedOut => {
            File::create(target.with_added_extension("lock")).and_then(wait_for_lock)
        }
        outcome => outcome,
    }
}

fn wait_for_lock(file: File) -> io::Result<File> {
    const MAX_WAIT: Duration = Duration::from_secs(10);
    let began = Instant::now();
    loop {
        match file.try_lock() {
            Ok(()) => return Ok(file),
            Err(TryLockError::Error(error)) => return Err(error),
            Err(TryLockError::WouldBlock) if began.elapsed() < MAX_WAIT => {
                sleep(Duration::from_millis(10))
            }
            Err(TryLockError::WouldBlock) => {
                return Err(io::Error::new(
                    io::ErrorKind::TimedOut,
                    "another program keeps its folder locked",
                ));
            }
        }
    }
}
