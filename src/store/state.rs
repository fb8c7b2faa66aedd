//! All that the database holds besides history, as a plain value.

use std::collections::{BTreeMap, BTreeSet};

use chrono::TimeDelta;
use chrono_tz::Tz;
use serde::{Deserialize, Serialize};

use super::sync_status::{Pending, SyncStatus};
use crate::domain::block::Block;
use crate::domain::busy::Busy;
use crate::domain::progress::Progress;
use crate::domain::status::TaskState;
use crate::domain::task::{Preferences, Task};
use crate::domain::time::span_set::SpanSet;
use crate::domain::time::{Moment, Span};

#[derive(Clone, Debug, Default, PartialEq)]
pub struct State {
    pub tasks: BTreeMap<String, TaskRecord>,
    /// Past and future, sorted.
    pub blocks: Vec<Block>,
    pub progress: Progress,
    /// By the id of the block, which may be gone.
    pub sync_statuses: BTreeMap<String, SyncStatus>,
    pub pending: BTreeMap<String, Pending>,
    /// `None` before the first cycle.
    pub coverage: Option<BusyCoverage>,
    pub busy: Vec<Busy>,
    /// The busy time of each person who could be seen.
    pub people: BTreeMap<String, SpanSet>,
    pub calendars: Calendars,
    /// Of the situation that the blocks were last planned in. Empty if they were not.
    pub fingerprint: String,
    pub health: Option<Health>,
}

/// A task as the last cycle knew it.
#[derive(Clone, Debug, PartialEq)]
pub struct TaskRecord {
    /// `None` once it has left the config.
    pub position: Option<u32>,
    pub title: String,
    /// To notice an edit by. `None` if it does not decode.
    pub definition: Option<Task>,
    pub wishes: Option<Preferences>,
    pub due: Option<Moment>,
    pub state: TaskState,
    pub reason: String,
}

/// What the stored busy time is a reading of.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct BusyCoverage {
    pub zone: Tz,
    pub window: Span,
    /// Busy time is shown this far ahead, or up to `last`.
    pub horizon: TimeDelta,
    /// The last due time or end of a block.
    pub last: Option<Moment>,
    /// A digest of the calendars that the config names.
    #[serde(default)]
    pub sources: String,
    #[serde(default)]
    pub seen: BTreeSet<String>,
    #[serde(default)]
    pub unseen: BTreeSet<String>,
    /// Each person with the ids of the blocks that showed in their busy time.
    #[serde(default)]
    pub echoes: BTreeSet<(String, String)>,
}

impl BusyCoverage {
    /// As far as busy time is shown.
    pub fn end(&self, now: Moment) -> Moment {
        let ahead = now.checked_add_signed(self.horizon).unwrap_or(now);
        ahead.max(self.last.unwrap_or(now)).min(self.window.end)
    }
}

/// What has been looked up in the account's list of calendars.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(default)]
pub struct Calendars {
    /// The id of the calendar that Slotwise made.
    pub own: Option<String>,
    /// The ids that each name in the config stands for.
    pub named: BTreeMap<String, Vec<String>>,
    /// The primary calendar's.
    pub zone: Option<Tz>,
    /// The calendar whose blocks, of any age, have been taken over.
    pub adopted: Option<String>,
}

/// How the last cycle went.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Health {
    pub at: Moment,
    /// The last cycle with no failure.
    pub last_success: Option<Moment>,
    #[serde(default)]
    pub failures: Vec<String>,
    #[serde(default)]
    pub warnings: Vec<String>,
}
