//! A copy of the data folder, and what the calendar can show of all that has been written since.

use std::collections::BTreeMap;
use std::path::Path;

use tempfile::TempDir;

use super::as_killed;
use crate::domain::time::Moment;
use crate::sync::memo::Memo;
use crate::sync::simulation::google::{Entry, Google, PRIMARY};
use crate::sync::simulation::user::RECENT;

pub struct Backup {
    folder: TempDir,
    /// Each event as it was then.
    entries: BTreeMap<String, Entry>,
    memo: Option<Memo>,
    pub taken: Moment,
    /// It holds a plan, which the calendar showed.
    pub was_settled: bool,
}

fn memo(google: &Google) -> Option<Memo> {
    let mut calendars = google.calendars.iter();
    calendars.find_map(|calendar| Memo::read(&calendar.description))
}

fn written(entry: &Entry) -> Option<&BTreeMap<String, String>> {
    Some(&entry.written.as_ref()?.properties)
}

impl Backup {
    pub fn take(folder: &Path, google: &Google, taken: Moment, was_settled: bool) -> Self {
        let with_id = |entry: &Entry| (entry.event.id.clone(), entry.clone());
        Self {
            folder: as_killed(folder),
            entries: google.entries.iter().map(with_id).collect(),
            memo: memo(google),
            taken,
            was_settled,
        }
    }

    pub fn copy(&self) -> TempDir {
        as_killed(self.folder.path())
    }

    /// Whether it has a block for this event.
    pub fn knows(&self, entry: &Entry) -> bool {
        self.entries
            .get(&entry.event.id)
            .is_some_and(Entry::is_block)
    }

    fn is_rewritten(&self, entry: &Entry) -> bool {
        self.entries.get(&entry.event.id).and_then(written) != written(entry)
    }

    /// Whether it is clear what this database makes of each event that it knows. The calendar does not tell of one
    /// that has no properties or lies outside the `target`, nor of a deletion that is too old to be noticed.
    pub fn is_beyond_doubt(&self, google: &Google, target: Option<&str>, now: Moment) -> bool {
        let is_clear = |entry: &Entry| {
            let then = &self.entries[&entry.event.id];
            let is_recent = entry.span().end.min(then.span().end) > now - RECENT;
            if entry.is_deleted || entry.is_taken_over {
                let has_memo =
                    !entry.was_closed && entry.calendar != PRIMARY && !google.may_lack_memo;
                return has_memo || is_recent;
            }
            let is_hidden =
                entry.event.content.properties.is_empty() || Some(&*entry.calendar) != target;
            !is_hidden
                || (is_recent && self.was_settled && entry.is_block() && !self.is_rewritten(entry))
        };
        let mut known = google.entries.iter().filter(|entry| self.knows(entry));
        known.all(is_clear)
    }

    /// Whether a cycle that starts from it cannot miss that it is behind: one of the `seen` events has been written
    /// since, or one has gone and the memo has been.
    pub fn is_plainly_behind(&self, google: &Google, seen: impl Fn(&Entry) -> bool) -> bool {
        let has_new_memo = memo(google).is_some_and(|memo| Some(memo) != self.memo);
        let shows_it = |entry: &Entry| match entry.is_block() {
            true => !entry.event.content.properties.is_empty() && self.is_rewritten(entry),
            false => entry.is_deleted && self.knows(entry) && has_new_memo && self.was_settled,
        };
        google
            .entries
            .iter()
            .any(|entry| seen(entry) && shows_it(entry))
    }
}
