//! A task in one line, as in `Call the bank 30m due friday !high`.
//!
//! Parts are taken off the end for as long as they are understood, each kind once. What could as well be the end of a
//! title stays there: a part that is missed shows at once, and a date that was not meant may not.

mod date;
mod length;
#[cfg(test)]
mod tests;

use chrono::NaiveDate;

use crate::config::TaskKeys;
use crate::domain::task::Priority;
use crate::domain::values::{LengthRange, When, plain};
use crate::text::format::work;

/// As in "due on Friday, 8th of January 2027 at 5 pm".
const MAX_WORDS: usize = 10;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct QuickEntry<'a> {
    /// The start of the line. It is blank only if the line is.
    pub title: &'a str,
    pub duration: Option<LengthRange>,
    pub start: Option<When>,
    pub due: Option<When>,
    pub priority: Option<Priority>,
}

/// Where in a line the words at hand stand.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Enclosure {
    None,
    Parentheses,
    SquareBrackets,
}

impl<'a> QuickEntry<'a> {
    /// Words like `friday` count from `today`.
    pub fn read(line: &'a str, today: NaiveDate) -> Self {
        let mut entry = Self {
            title: line.trim(),
            ..Self::default()
        };
        loop {
            let next = entry
                .less_brackets(today)
                .or_else(|| entry.less_part(today, Enclosure::None));
            match next.filter(|next| next.has_title()) {
                Some(next) => entry = next,
                None => return entry,
            }
        }
    }

    /// `keys` with this title, and with each part for which they have no value.
    pub fn fill(self, keys: TaskKeys) -> TaskKeys {
        let parts = TaskKeys::default()
            .with("duration", self.duration.map(work))
            .with("start", self.start.map(|start| start.to_string()))
            .with("due", self.due.map(|due| due.to_string()))
            .with("priority", self.priority.map(Priority::name));
        keys.or(parts).with("title", Some(self.title))
    }

    fn has_title(&self) -> bool {
        !plain(self.title).is_empty()
    }

    /// Takes off brackets that hold parts and nothing else.
    fn less_brackets(self, today: NaiveDate) -> Option<Self> {
        let text = without_last_stop(self.title);
        let ((before, inside), enclosure) = match text.strip_suffix(']') {
            Some(text) => (text.rsplit_once('[')?, Enclosure::SquareBrackets),
            None => (
                text.strip_suffix(')')?.rsplit_once('(')?,
                Enclosure::Parentheses,
            ),
        };
        let mut entry = Self {
            title: inside,
            ..self
        };
        loop {
            entry = entry.less_part(today, enclosure)?;
            if !entry.has_title() {
                let title = without_separator(before);
                return Some(Self { title, ..entry });
            }
        }
    }

    /// Takes off the longest run of last words that is a part.
    fn less_part(self, today: NaiveDate, enclosure: Enclosure) -> Option<Self> {
        let text = without_last_stop(self.title);
        let starts = Vec::from_iter(word_starts_from_end(text).take(MAX_WORDS));
        starts.into_iter().rev().find_map(|start| {
            let (before, words) = text.split_at(start);
            let mut entry = Self {
                title: without_separator(before),
                ..self
            };
            let is_new = if let Some(priority) = priority(words) {
                entry.priority.replace(priority).is_none()
            } else if let Some(due) = date::due(before, words, today) {
                entry.due.replace(due).is_none()
            } else if let Some(start) = date::start(before, words, today) {
                entry.start.replace(start).is_none()
            } else {
                let duration = length::read(before, words, enclosure)?;
                entry.duration.replace(duration).is_none()
            };
            is_new.then_some(entry)
        })
    }
}

fn priority(words: &str) -> Option<Priority> {
    let words = plain(words);
    let name = words.strip_prefix('!')?;
    Priority::ALL.into_iter().find(|own| own.name() == name)
}

fn word_starts_from_end(text: &str) -> impl Iterator<Item = usize> {
    text.char_indices().rev().filter_map(|(at, c)| {
        let follows_space = text[..at]
            .chars()
            .next_back()
            .is_none_or(char::is_whitespace);
        (follows_space && !c.is_whitespace()).then_some(at)
    })
}

/// A phone may end the line with a full stop.
fn without_last_stop(text: &str) -> &str {
    text.trim_end().trim_end_matches(['.', '!'])
}

/// Without the comma or dash that set off a part.
fn without_separator(text: &str) -> &str {
    let text = text.trim_end();
    let dashed = text.trim_end_matches(['-', '–', '—', '|']);
    if dashed.ends_with(char::is_whitespace) {
        return dashed.trim_end();
    }
    text.trim_end_matches([',', ';', ':']).trim_end()
}
