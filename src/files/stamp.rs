//! Telling that a file has changed, without reading it.

use std::fs::Metadata;
#[cfg(unix)]
use std::os::unix::fs::MetadataExt;
use std::time::{Duration, SystemTime};

/// What changes when a file is written, replaced, or given another mode or owner.
#[derive(Clone, PartialEq, Eq, Hash)]
pub struct FileStamp {
    length: u64,
    modified: Option<SystemTime>,
    created: Option<SystemTime>,
    /// Its inode, and when that last changed.
    #[cfg(unix)]
    inode: (u64, i64, i64),
}

impl FileStamp {
    pub fn of(file: &Metadata) -> Self {
        Self {
            length: file.len(),
            modified: file.modified().ok(),
            created: file.created().ok(),
            #[cfg(unix)]
            inode: (file.ino(), file.ctime(), file.ctime_nsec()),
        }
    }

    /// Whether a write after `now` is sure to change it. The clock of a file system ticks slowly, on some by seconds.
    pub fn is_settled(&self, now: SystemTime) -> bool {
        let Some(modified) = self.modified else {
            return false;
        };
        let since_epoch = modified.duration_since(SystemTime::UNIX_EPOCH);
        let tick = match since_epoch.map_or(0, |time| time.subsec_nanos()) {
            0 => Duration::from_secs(2),
            _ => Duration::from_millis(50),
        };
        let age = now.duration_since(modified);
        age.unwrap_or_else(|ahead| ahead.duration()) > tick
    }
}
