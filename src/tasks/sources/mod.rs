//! A file or a folder for each kind of source.

mod google_tasks;
mod markdown;
mod taskwarrior;

use std::path::Path;

use self::google_tasks::GoogleTasks;
pub use self::google_tasks::has_code;
pub use self::markdown::NoteWatch;
use self::markdown::{Markdown, NoteCache};
use self::taskwarrior::Taskwarrior;
use super::TaskSource;
use crate::domain::source::{SourceKind, SourceSettings};
use crate::domain::time::{Moment, Zone};

/// What a source may need besides its own settings.
#[derive(Clone, Copy)]
pub struct Surroundings<'a> {
    /// It need not exist, and no source makes it.
    pub data_dir: &'a Path,
    /// Of the Calendar API.
    pub api_url: &'a str,
    pub now: Moment,
    pub zone: Zone,
}

/// Reads nothing yet.
pub fn open(settings: &SourceSettings, surroundings: Surroundings) -> Box<dyn TaskSource> {
    let name = settings.name.clone();
    match settings.kind.clone() {
        SourceKind::GoogleTasks(lists) => Box::new(GoogleTasks::new(name, lists, surroundings)),
        SourceKind::Markdown(root) => Box::new(Markdown::new(name, root, surroundings)),
        SourceKind::Taskwarrior(filter) => Box::new(Taskwarrior::new(name, filter, surroundings)),
    }
}

/// Removes what is kept in the data folder of any source but these.
pub fn drop_other_caches(data_dir: &Path, sources: &[SourceSettings]) {
    let roots = sources.iter().filter_map(|source| match &source.kind {
        SourceKind::Markdown(root) => Some(root.as_path()),
        _ => None,
    });
    NoteCache::keep_only(data_dir, roots);
}
