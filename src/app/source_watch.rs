//! Tells the daemon that a source has changed, for those that can be looked at cheaply.

use super::Installation;
use crate::domain::source::{SourceKind, SourceSettings};
use crate::tasks::sources::NoteWatch;

#[derive(Default)]
pub struct SourceWatch(Vec<NoteWatch>);

impl SourceWatch {
    pub fn new(installation: &Installation, sources: &[SourceSettings]) -> Self {
        let watch = |source: &SourceSettings| match &source.kind {
            SourceKind::Markdown(root) => Some(NoteWatch::new(root.clone(), &installation.data)),
            _ => None,
        };
        Self(sources.iter().filter_map(watch).collect())
    }

    /// True once for each change. It may be asked as often as wanted.
    pub fn was_saved(&mut self) -> bool {
        let all = self.0.iter_mut();
        all.fold(false, |any, watch| watch.was_saved() | any)
    }
}
