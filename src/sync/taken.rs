//! What the intake has made of the captures and the `+2h` marks in the calendar.

use std::collections::BTreeMap;

use chrono::TimeDelta;
use serde::Serialize;

use super::event::ManagedEvent;
use crate::calendar::{Content, Event};
use crate::domain::ids::{BlockId, TaskId};
use crate::domain::people::PersonId;

#[derive(Clone, Debug, Default)]
pub struct Taken {
    /// The copies whose `+2h` is granted, now or before, and so is to be taken off.
    pub additions: BTreeMap<(PersonId, BlockId), Addition>,
    pub replies: Vec<Reply>,
    /// What the config has gained just now.
    pub amendments: Vec<Amendment>,
    pub rejections: Vec<Rejection>,
    /// Once the writes have landed there is more to do: a receipt to remove, or a mark that had to wait.
    pub has_sequel: bool,
}

impl Taken {
    pub fn addition(&self, person: &PersonId, event: &ManagedEvent) -> Option<Addition> {
        let copy = (person.clone(), event.stamp.id.clone());
        self.additions.get(&copy).copied()
    }
}

/// Where the time of a `+2h` goes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Addition {
    ToTask,
    /// For a habit, whose `duration` is that of every occurrence.
    ToBlock(TimeDelta),
}

/// The write that a capture gets.
#[derive(Clone, Debug)]
pub enum Reply {
    /// It is a task now.
    Delete(Event),
    /// With a description that says why it is not.
    Explain(Event, Box<Content>),
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
pub struct Amendment {
    pub task: TaskId,
    pub text: String,
}

impl Amendment {
    /// One line for a log.
    pub fn sentence(&self) -> String {
        format!("from the calendar: {}", self.text)
    }
}

/// A capture or a mark that could not be taken.
#[derive(Clone, Debug)]
pub struct Rejection {
    /// The id of its event.
    pub event: String,
    pub title: String,
    /// It names no file, as it is shown in the calendar.
    pub why: String,
}
