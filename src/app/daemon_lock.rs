//! How a daemon shows that it runs, and which version it is.

use std::fs;
use std::path::PathBuf;
use std::time::Duration;

use super::{Error, Installation};
use crate::files::{Readers, replace};
use crate::store;
use crate::store::{Lock, make_private_folder};

const LOCK: &str = "daemon.lock";
/// Not in the lock's own file, which some systems let nobody else read.
const VERSION_FILE: &str = "daemon.version";
const VERSION: &str = env!("CARGO_PKG_VERSION");

/// Held for as long as a daemon runs.
pub struct DaemonLock {
    version_file: PathBuf,
    _lock: Lock,
}

impl DaemonLock {
    pub async fn take(installation: &Installation) -> Result<Self, Error> {
        let data = &installation.data;
        make_private_folder(data)?;
        // `Installation::has_daemon` holds the lock for an instant.
        let lock = match Lock::take(&data.join(LOCK), Duration::from_millis(500)).await {
            Err(store::Error::Locked(_)) => return Err(Error::AlreadyRunning(data.clone())),
            taken => taken?,
        };
        let version_file = data.join(VERSION_FILE);
        if let Err(error) = replace(&version_file, VERSION.as_bytes(), Readers::Owner) {
            tracing::debug!("cannot write {}: {error}", version_file.display());
        }
        Ok(Self {
            version_file,
            _lock: lock,
        })
    }
}

impl Drop for DaemonLock {
    fn drop(&mut self) {
        // It is only believed while the lock is held.
        let _ = fs::remove_file(&self.version_file);
    }
}

pub struct RunningDaemon {
    /// Versions before 0.5 do not say.
    pub version: Option<String>,
}

impl RunningDaemon {
    pub fn version_in_words(&self) -> String {
        match &self.version {
            Some(version) => format!("version {version}"),
            None => "an earlier version".to_owned(),
        }
    }

    /// What to tell, if it is not the version of this program.
    pub fn mismatch(&self) -> Option<String> {
        let is_other = self.version.as_deref() != Some(VERSION);
        is_other.then(|| {
            format!(
                "the daemon runs {}, and this is {VERSION}",
                self.version_in_words()
            )
        })
    }
}

impl Installation {
    pub fn has_daemon(&self) -> bool {
        let path = self.data.join(LOCK);
        path.exists() && matches!(Lock::try_take(&path), Ok(None))
    }

    pub fn daemon(&self) -> Option<RunningDaemon> {
        self.has_daemon().then(|| RunningDaemon {
            version: fs::read_to_string(self.data.join(VERSION_FILE)).ok(),
        })
    }
}
