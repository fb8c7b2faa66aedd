//! How a daemon shows that it runs, which version it is, and from which config.

use std::fs;
use std::path::{Path, PathBuf, absolute};
use std::time::Duration;

use serde::{Deserialize, Serialize};

use super::advice::RESTART;
use super::{Error, Installation};
use crate::files::{Readers, replace};
use crate::store;
use crate::store::{Lock, make_private_folder};

const LOCK: &str = "daemon.lock";
/// Not in the lock's own file, which some systems let nobody else read.
const FILE: &str = "daemon.json";
const VERSION: &str = env!("CARGO_PKG_VERSION");

/// Held for as long as a daemon runs.
pub struct DaemonLock {
    file: PathBuf,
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
        let file = data.join(FILE);
        let daemon = RunningDaemon {
            version: Some(VERSION.to_owned()),
            config: config_of(installation),
        };
        let json = serde_json::to_vec(&daemon).unwrap_or_default();
        if let Err(error) = replace(&file, &json, Readers::Owner) {
            tracing::debug!("cannot write {}: {error}", file.display());
        }
        Ok(Self { file, _lock: lock })
    }
}

impl Drop for DaemonLock {
    fn drop(&mut self) {
        // It is only believed while the lock is held.
        let _ = fs::remove_file(&self.file);
    }
}

/// Versions before 0.5 tell nothing of themselves.
#[derive(Default, Serialize, Deserialize)]
pub struct RunningDaemon {
    pub version: Option<String>,
    config: Option<String>,
}

fn config_of(installation: &Installation) -> Option<String> {
    Some(absolute(&installation.config).ok()?.to_str()?.to_owned())
}

impl RunningDaemon {
    pub fn version_in_words(&self) -> String {
        match &self.version {
            Some(version) => format!("version {version}"),
            None => "an earlier version".to_owned(),
        }
    }

    pub fn is_this_version(&self) -> bool {
        self.version.as_deref() == Some(VERSION)
    }

    /// The config that it plans from, if that is another file on this machine.
    pub fn other_config(&self, installation: &Installation) -> Option<&str> {
        let config = self.config.as_deref()?;
        let file = Path::new(config).canonicalize().ok()?;
        (installation.config.canonicalize().ok() != Some(file)).then_some(config)
    }

    /// How it differs from what this command would start, and what to do about that.
    pub fn mismatch(&self, installation: &Installation) -> Option<(String, String)> {
        if let Some(config) = self.other_config(installation) {
            return Some((
                format!("the daemon plans from another config, {config}"),
                "give that one with --config, or stop the daemon and start it with this one"
                    .to_owned(),
            ));
        }
        let finding = format!(
            "the daemon runs {}, and this is {VERSION}",
            self.version_in_words()
        );
        (!self.is_this_version()).then(|| (finding, format!("restart it: {RESTART}")))
    }
}

impl Installation {
    pub fn has_daemon(&self) -> bool {
        let path = self.data.join(LOCK);
        path.exists() && matches!(Lock::try_take(&path), Ok(None))
    }

    pub fn daemon(&self) -> Option<RunningDaemon> {
        let told = || serde_json::from_slice(&fs::read(self.data.join(FILE)).ok()?).ok();
        self.has_daemon().then(|| told().unwrap_or_default())
    }
}
