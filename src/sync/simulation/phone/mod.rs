//! What the user asks for from the calendar, and what they are told there.

pub mod asked;
pub mod told;

use std::collections::BTreeSet;

use chrono::TimeDelta;

use super::google::{Entry, Google, meeting};
use super::shown::job_of;
use super::step::ZONE;
use crate::calendar::{Content, Time};
use crate::domain::time::{Moment, Span};

/// No task's own title has these, though some start like them.
pub const MORE: &str = "+30m ";
pub const LATER: &str = "LATER ";
pub const MORE_TIME: TimeDelta = TimeDelta::minutes(30);
/// The tasks that come from captures.
pub const CAPTURED: [char; 3] = ['p', 'q', 'r'];

impl Entry {
    pub fn bears(&self, mark: &str) -> bool {
        self.event.content.title.contains(mark)
    }

    pub fn bears_an_instruction(&self) -> bool {
        self.bears(MORE) || self.bears(LATER)
    }

    pub fn is_notice(&self) -> bool {
        self.event.id.starts_with("notice")
    }

    /// The task that it asks for, if it is a capture that the user made.
    pub fn captures(&self) -> Option<char> {
        self.event.id.strip_prefix("capture ")?.parse().ok()
    }
}

/// `title` without those of its instructions, and the warning sign, that `new` lacks.
pub fn less_taken_off(title: &str, new: &str) -> String {
    let gone = [MORE, LATER].into_iter().filter(|mark| !new.contains(mark));
    let title = gone.fold(title.to_owned(), |title, mark| title.replace(mark, ""));
    let rest = title.strip_prefix("⚠ ").filter(|_| !new.starts_with('⚠'));
    rest.unwrap_or(&title).to_owned()
}

impl Google {
    /// The tasks of the blocks that bear `mark`.
    pub fn marked(&self, mark: &str) -> BTreeSet<char> {
        let blocks = self
            .entries
            .iter()
            .filter(|entry| entry.is_block() && entry.bears(mark));
        blocks.filter_map(|entry| Some(job_of(entry)?.0)).collect()
    }

    /// Whether a mark or a capture is waiting.
    pub fn has_open_instruction(&self) -> bool {
        let mut live = self.entries.iter().filter(|entry| !entry.is_deleted);
        live.any(|entry| {
            (entry.is_block() && entry.bears_an_instruction()) || entry.captures().is_some()
        })
    }
}

/// Puts `mark` on a block. A task has one such mark at a time, so that it is plain which one acted.
pub fn instruct(google: &mut Google, index: usize, mark: &str, now: Moment) -> Option<Entry> {
    let before = google.entries[index].clone();
    let (task, _) = job_of(&before).filter(|(task, _)| !google.marked(mark).contains(task))?;
    let instructions = &mut google.instructions;
    if mark == LATER {
        // It may skip an occurrence.
        google.pruned.extend((task == 'h').then_some(task));
        instructions.later_at.insert(task, now);
        let days = Span::day_of(*ZONE, now - TimeDelta::hours(1)).hull(&Span::day_of(*ZONE, now));
        instructions.refused.insert((task, days));
        *instructions.laters.entry(task).or_default() += 1;
    } else if CAPTURED.contains(&task) || (task != 'h' && !instructions.owed.insert(task)) {
        return None;
    }
    google.change(index, |entry| {
        let title = &mut entry.event.content.title;
        let after_outcome = entry.mark.and(title.find(' ')).map_or(0, |at| at + 1);
        title.insert_str(after_outcome, mark);
        // For the others, the calendar's clock is of no use.
        entry.event.updated = ['a', 'c', 'h'].contains(&task).then_some(now);
    });
    Some(before)
}

/// Makes the capture of `task`, or gives it another time if it is still there.
pub fn capture(google: &mut Google, calendar: &str, task: char, span: Span) {
    let id = format!("capture {task}");
    if google.instructions.captured.insert(task) {
        let content = Content {
            title: format!("+ {task}"),
            ..meeting(span)
        };
        google.add(calendar, &id, &content).unwrap();
    } else if let Ok(index) = google.find(calendar, &id)
        && !google.entries[index].is_deleted
    {
        google.change(index, |entry| entry.event.content.time = Time::Exact(span));
    }
}

/// Someone with whom the calendar is shared tries the same.
pub fn intrude(google: &mut Google, calendar: &str, span: Span) {
    let content = Content {
        title: "+ s".to_owned(),
        ..meeting(span)
    };
    let id = google.fresh();
    let entry = google.add(calendar, &id, &content).unwrap();
    entry.event.authors = vec!["other@example.com".to_owned()];
}
