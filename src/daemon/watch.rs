//! Sees that files have been saved.

use std::fs;
use std::path::PathBuf;

use crate::files::FileStamp;

pub struct Watch {
    paths: Vec<PathBuf>,
    reported: Vec<Option<FileStamp>>,
    last_seen: Vec<Option<FileStamp>>,
    is_changing: bool,
}

impl Watch {
    pub fn new(paths: Vec<PathBuf>) -> Self {
        let stamps = stamps(&paths);
        Self {
            paths,
            reported: stamps.clone(),
            last_seen: stamps,
            is_changing: false,
        }
    }

    /// Whether the last look found a change that may not be over.
    pub fn is_changing(&self) -> bool {
        self.is_changing
    }

    /// True once for each change, when the files have been the same at two looks in a row: half a config may be a valid
    /// one.
    pub fn was_saved(&mut self) -> bool {
        let before = std::mem::replace(&mut self.last_seen, stamps(&self.paths));
        self.is_changing = before != self.last_seen;
        let is_saved = !self.is_changing && before != self.reported;
        if is_saved {
            self.reported = before;
        }
        is_saved
    }
}

fn stamps(paths: &[PathBuf]) -> Vec<Option<FileStamp>> {
    let look = |path| fs::metadata(path).ok().map(|file| FileStamp::of(&file));
    paths.iter().map(look).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_save_is_reported_once_it_is_over() {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("config.toml");
        let mut watch = Watch::new(vec![path.clone()]);
        assert!(!watch.was_saved());
        fs::write(&path, "half").unwrap();
        assert!(!watch.was_saved());
        fs::write(&path, "half and the rest").unwrap();
        assert_eq!(
            [watch.was_saved(), watch.was_saved(), watch.was_saved()],
            [false, true, false]
        );
    }

    #[cfg(unix)]
    #[test]
    fn a_new_mode_counts_as_a_save() {
        let file = tempfile::NamedTempFile::new().unwrap();
        let mut watch = Watch::new(vec![file.path().to_owned()]);
        // The clock of a file system ticks slowly.
        std::thread::sleep(std::time::Duration::from_millis(30));
        fs::set_permissions(&file, std::os::unix::fs::PermissionsExt::from_mode(0o644)).unwrap();
        assert_eq!([watch.was_saved(), watch.was_saved()], [false, true]);
    }
}
