//! Changes the config file so that a second edit at the same time loses nothing.

use std::fs::{File, TryLockError};
use std::path::{Path, PathBuf};
use std::thread::sleep;
use std::time::{Duration, Instant};
use std::{fs, io};

use crate::config::{Error, document};
use crate::files::{self, Readers, Replacement, followed};

/// What an edit has made of a file, by which it can be taken back.
#[derive(Clone, Debug)]
pub struct Rewrite {
    pub(super) path: PathBuf,
    /// `None` if there was no such file.
    pub(super) before: Option<Vec<u8>>,
    pub(super) after: Vec<u8>,
}

/// Puts what `change` makes of the file's bytes in their place. There is no `Rewrite` if they are the same.
pub fn rewrite<T, E: From<Error>>(
    path: &Path,
    change: impl FnOnce(&[u8]) -> Result<(Vec<u8>, T), E>,
) -> Result<(Option<Rewrite>, T), E> {
    let _lock = lock_for(path)?;
    let old = document::read(path)?;
    let (after, outcome) = change(&old)?;
    let rewrite = (after != old).then(|| Rewrite {
        path: path.to_owned(),
        before: Some(old),
        after,
    });
    rewrite.iter().try_for_each(Rewrite::save)?;
    Ok((rewrite, outcome))
}

impl Rewrite {
    /// The caller holds the lock. A new file is for its owner alone, as the config may be.
    pub(super) fn save(&self) -> Result<(), Error> {
        let Self { path, before, .. } = self;
        let unwritable = |cause| Error::writing(path, cause);
        let readers = match before {
            Some(_) => try_rewrite(path).map(|()| Readers::Usual)?,
            None => Readers::Owner,
        };
        let replacement = Replacement::prepare(path, &self.after, readers).map_err(unwritable)?;
        // An editor takes no lock.
        if fs::read(path).ok() != *before {
            return Err(Error::saved_meanwhile(path));
        }
        replacement.commit().map_err(unwritable)
    }

    /// Fails if the file is no longer as the edit left it.
    pub fn check_is_latest(&self) -> Result<(), Error> {
        if fs::read(&self.path).is_ok_and(|now| now == self.after) {
            return Ok(());
        }
        Err(Error::refused(format!(
            "{} has been saved since, and undoing would lose that",
            self.path.display()
        )))
    }

    pub fn revert(&self) -> Result<(), Error> {
        let _lock = lock_for(&self.path)?;
        self.revert_under_lock()
    }

    pub(super) fn revert_under_lock(&self) -> Result<(), Error> {
        self.check_is_latest()?;
        let Self {
            path,
            before,
            after,
        } = self.clone();
        let Some(before) = before else {
            let removed = followed(&path).and_then(fs::remove_file);
            return removed.map_err(|cause| Error::writing(&path, cause));
        };
        let reverse = Self {
            path,
            before: Some(after),
            after: before,
        };
        reverse.save()
    }
}

/// Edits take turns by this.
pub fn lock_for(path: &Path) -> Result<File, Error> {
    let target = path.canonicalize();
    let target = target.map_err(|cause| Error::reading(path, cause))?;
    lock(&target).map_err(|cause| Error::writing(path, cause))
}

pub fn try_rewrite(path: &Path) -> Result<(), Error> {
    files::try_rewrite(path).map_err(|cause| Error::writing(path, cause))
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
