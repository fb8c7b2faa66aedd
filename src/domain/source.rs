//! A place other than the config where the user keeps tasks, and what is remembered of it. That is stored as JSON.

use std::collections::BTreeMap;
use std::path::PathBuf;

use chrono::{NaiveDate, TimeDelta};
use serde::{Deserialize, Serialize};

use super::ids::{SourceName, TaskId};
use super::task::{Priority, Task};
use super::time::Moment;
use super::values::{LengthRange, When};

/// A task that may not start within this, such as one that waits for "someday", is not listed yet.
pub const FORESIGHT: TimeDelta = TimeDelta::days(180);

/// One table of `[sources]`.
#[derive(Clone, Debug, PartialEq)]
pub struct SourceSettings {
    pub name: SourceName,
    pub kind: SourceKind,
    /// A task that the user marks done is ticked there.
    pub complete: bool,
    /// What each of its tasks is like where it does not say.
    pub defaults: Task,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum SourceKind {
    /// Lists by name or id, or `None` for all.
    GoogleTasks(Option<Vec<String>>),
    /// The absolute path of a note or a folder.
    Markdown(PathBuf),
    /// A filter.
    Taskwarrior(String),
}

/// A task as its source has it.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Item {
    /// It stays for as long as it is the same task.
    pub key: String,
    /// The known item with this key is another task, which is over.
    #[serde(skip)]
    pub is_successor: bool,
    /// A name that the user has given it there, of letters, digits, `-` and `_`.
    pub alias: Option<String>,
    pub state: ItemState,
    /// A quick entry.
    pub text: String,
    pub notes: String,
    pub duration: Option<LengthRange>,
    pub start: Option<When>,
    pub due: Option<When>,
    pub priority: Option<Priority>,
    /// The keys of the items that it waits for.
    pub after: Vec<String>,
    pub origin: Origin,
    /// What ticking it would harm.
    pub hindrance: Option<Hindrance>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub enum ItemState {
    Open,
    Done,
    /// Deleted, cancelled, or no longer to be found.
    Gone,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Hindrance {
    Series,
    OpenSubtasks,
}

/// Where an item is.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Origin {
    GoogleTasks {
        list: String,
        list_title: String,
        /// Where Google shows the task. It may be empty.
        link: String,
    },
    Markdown(NoteLine),
    Taskwarrior,
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct NoteLine {
    /// Its path within the source, with forward slashes.
    pub note: String,
    /// From 1.
    pub number: usize,
    pub written: String,
    /// A digest of the heading above it.
    pub section: String,
    /// How many lines of the same title come before it under that heading.
    pub twins_above: usize,
    /// How many ticked or cancelled lines of the same title there were, in that note and in all.
    pub closed_in_note: usize,
    pub closed_in_all: usize,
}

/// An item, with what Slotwise has made of it.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Record {
    pub item: Item,
    pub id: TaskId,
    /// Words like `friday` in its text count from this day.
    pub read_on: NaiveDate,
    /// When it was first found not to be open, if it is not.
    pub closed_at: Option<Moment>,
    /// It has an event of its own in the calendar.
    pub is_timed: bool,
}

/// What a source held when it was last read, and what it held shortly before.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Snapshot {
    /// What was read, in words.
    pub of: String,
    pub records: Vec<Record>,
    /// Since when it has been empty, while that is doubted.
    pub empty_since: Option<Moment>,
}

pub type Snapshots = BTreeMap<SourceName, Snapshot>;

/// What became of one task.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct PastWork {
    pub worked: TimeDelta,
    /// The user has marked it done.
    pub is_marked: bool,
}

impl Item {
    /// An open one that has nothing but its text.
    pub fn new(key: impl Into<String>, text: impl Into<String>, origin: Origin) -> Self {
        Self {
            key: key.into(),
            is_successor: false,
            alias: None,
            state: ItemState::Open,
            text: text.into(),
            notes: String::new(),
            duration: None,
            start: None,
            due: None,
            priority: None,
            after: Vec::new(),
            origin,
            hindrance: None,
        }
    }

    pub fn is_open(&self) -> bool {
        self.state == ItemState::Open
    }

    pub fn with_state(&self, state: ItemState) -> Self {
        Self {
            state,
            ..self.clone()
        }
    }
}

impl SourceName {
    /// What follows the colon in `id`, if this is what stands before it.
    pub fn name_in<'a>(&self, id: &'a str) -> Option<&'a str> {
        id.strip_prefix(self.as_str())?.strip_prefix(':')
    }
}
