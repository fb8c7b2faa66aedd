//! A copy of the data folder, and what the calendar can show of all that has been written since.

use std::collections::BTreeMap;
use std::path::Path;

use tempfile::TempDir;

use super::disk;
use super::google::{Entry, Google};
use crate::domain::time::Moment;
use crate::sync::memo::Memo;

pub struct Backup {
    folder: TempDir,
    /// The properties that had been written to each event that was there.
    written: BTreeMap<String, BTreeMap<String, String>>,
    memo: Option<Memo>,
    pub taken: Moment,
    /// It holds a plan, which the calendar showed.
    pub was_settled: bool,
}

fn memo(google: &Google) -> Option<Memo> {
    let mut calendars = google.calendars.iter();
    calendars.find_map(|calendar| Memo::read(&calendar.description))
}

impl Backup {
    pub fn take(folder: &Path, google: &Google, taken: Moment, was_settled: bool) -> Self {
        let written =
            |entry: &Entry| Some((entry.event.id.clone(), entry.written.clone()?.properties));
        let there = google.entries.iter().filter(|entry| entry.is_block());
        Self {
            folder: disk::as_killed(folder),
            written: there.filter_map(written).collect(),
            memo: memo(google),
            taken,
            was_settled,
        }
    }

    pub fn copy(&self) -> TempDir {
        disk::as_killed(self.folder.path())
    }

    pub fn knows(&self, entry: &Entry) -> bool {
        self.written.contains_key(&entry.event.id)
    }

    /// An event without properties, or outside the `target`, is known by the database alone. Whether it is clear what
    /// this one makes of each.
    pub fn is_beyond_doubt(&self, google: &Google, target: Option<&str>) -> bool {
        let is_hidden = |entry: &&Entry| {
            entry.event.content.properties.is_empty() || Some(&*entry.calendar) != target
        };
        let known = google
            .entries
            .iter()
            .filter(|entry| !entry.is_deleted && self.knows(entry));
        known.filter(is_hidden).all(|entry| {
            let written = entry.written.as_ref().map(|written| &written.properties);
            self.was_settled && entry.is_block() && written == self.written.get(&entry.event.id)
        })
    }

    /// Whether a cycle that starts from it cannot miss that it is behind: one of the `seen` events has been written
    /// since, or one has gone and the memo has been.
    pub fn is_plainly_behind(&self, google: &Google, seen: impl Fn(&Entry) -> bool) -> bool {
        let has_new_memo = memo(google).is_some_and(|memo| Some(memo) != self.memo);
        google
            .entries
            .iter()
            .filter(|entry| seen(entry))
            .any(|entry| {
                let then = self.written.get(&entry.event.id);
                let now = &entry.event.content.properties;
                let is_rewritten = entry.is_block() && !now.is_empty() && then != Some(now);
                is_rewritten
                    || (entry.is_deleted && then.is_some() && has_new_memo && self.was_settled)
            })
    }
}
