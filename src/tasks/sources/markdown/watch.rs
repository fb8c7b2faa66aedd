//! Notices that the tasks in some notes have changed. Typing anything else in them is no change.

use std::hash::{DefaultHasher, Hash, Hasher};
use std::path::{Path, PathBuf};
use std::time::{Duration, Instant};

use super::cache::{Cache, Notes};
use super::plugin::Plugin;
use super::vault::Vault;

const INTERVAL: Duration = Duration::from_secs(1);
/// A large or slow vault is looked at less often, so that looking takes at most this share of the time.
const IDLE_FACTOR: u32 = 30;

pub struct NoteWatch {
    vault: Vault,
    cache: Notes,
    next_look: Instant,
    /// Hashes of all checkboxes, or `None` while the notes cannot be read.
    reported: Option<u64>,
    last_seen: Option<u64>,
}

impl NoteWatch {
    pub fn new(root: PathBuf, data_dir: &Path) -> Self {
        let mut watch = Self {
            cache: Cache::of(data_dir, &root).notes(),
            vault: Vault::new(root),
            next_look: Instant::now(),
            reported: None,
            last_seen: None,
        };
        watch.last_seen = watch.look();
        watch.reported = watch.last_seen;
        watch
    }

    /// True once for each change, when two looks in a row agree: a line may be on its way from one note to another.
    pub fn was_saved(&mut self) -> bool {
        let began = Instant::now();
        if began < self.next_look {
            return false;
        }
        let seen = self.look();
        let is_steady = std::mem::replace(&mut self.last_seen, seen) == seen;
        let rest = if is_steady {
            began.elapsed() * IDLE_FACTOR
        } else {
            Duration::ZERO
        };
        self.next_look = Instant::now() + rest.max(INTERVAL);
        is_steady && std::mem::replace(&mut self.reported, seen) != seen
    }

    fn look(&mut self) -> Option<u64> {
        let mut hasher = DefaultHasher::new();
        Plugin::of(self.vault.root()).ok()?.hash(&mut hasher);
        let survey = self.vault.survey().ok()?;
        for (note, lines) in self.vault.scan(survey, &mut self.cache).ok()?.notes {
            note.hash(&mut hasher);
            lines.iter().for_each(|line| line.written.hash(&mut hasher));
        }
        Some(hasher.finish())
    }
}
