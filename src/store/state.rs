//! What the database holds besides history, as a plain value.

use std::collections::{BTreeMap, BTreeSet};

use chrono::TimeDelta;
use serde::{Deserialize, Serialize};

use super::sync_status::SyncStates;
use crate::domain::block::Block;
use crate::domain::busy::Busy;
use crate::domain::ids::{BlockId, TaskId};
use crate::domain::people::{PersonId, Team};
use crate::domain::progress::Progress;
use crate::domain::settings::Settings;
use crate::domain::source::Snapshots;
use crate::domain::status::TaskState;
use crate::domain::task::Task;
use crate::domain::time::span_set::SpanSet;
use crate::domain::time::{Moment, Span, Zone};

#[derive(Clone, Debug, Default, PartialEq)]
pub struct State {
    /// `None` before the first cycle, and in a database of version 0.1.
    pub settings: Option<Settings>,
    pub tasks: StoredTasks,
    /// One for each source that has been read.
    pub snapshots: Snapshots,
    /// In the order of the tasks.
    pub task_statuses: Vec<TaskLine>,
    /// Past and future, as far as the `Scope` of the load reaches, sorted.
    pub blocks: Vec<Block>,
    pub progress: Progress,
    /// The end of the last block that a version before 0.6 counted as worked. Nothing covers those.
    pub counted_until: Option<Moment>,
    pub busy: BusyTime,
    /// When the blocks were last planned from all the above. `None` if they were not, as after a purge.
    pub planned_at: Option<Moment>,
    /// A firing of `[daemon] replan` after this time is owed. `None` if there is no such line.
    pub replans_from: Option<Moment>,
    pub sync: SyncStates,
    pub health: Option<Health>,
}

impl State {
    /// That of the last cycle.
    pub fn zone(&self) -> Zone {
        let coverage = self.busy.coverage.as_ref();
        coverage.map_or(Zone::UTC, |coverage| coverage.zone)
    }
}

#[derive(Clone, Debug, Default, PartialEq)]
pub struct StoredTasks {
    /// As their sources last gave them, in order.
    pub listed: Vec<Task>,
    /// Listed tasks whose rows do not decode. Their sources replace them, but cannot be done without.
    pub unreadable: BTreeSet<TaskId>,
    /// Those that have left their source, and have a block or a quota that was loaded. Saving passes over them.
    pub former: Vec<Task>,
    /// Also of tasks that have left their source.
    pub titles: BTreeMap<TaskId, String>,
}

impl StoredTasks {
    /// `None` if it is not listed.
    pub fn get(&self, id: &TaskId) -> Option<&Task> {
        self.listed.iter().find(|task| task.id == *id)
    }

    pub fn title<'a>(&'a self, task: &'a TaskId) -> &'a str {
        self.titles.get(task).map_or(task, |title| title)
    }
}

/// How a task stood after a cycle.
#[derive(Clone, Debug, PartialEq, Eq, Serialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
pub struct TaskLine {
    pub id: TaskId,
    pub title: String,
    pub state: TaskState,
    #[serde(rename = "tight", default, skip_serializing_if = "std::ops::Not::not")]
    pub is_tight: bool,
    #[serde(
        rename = "someday",
        default,
        skip_serializing_if = "std::ops::Not::not"
    )]
    pub is_someday: bool,
    /// Why it is tight, late or unplaced.
    #[serde(default, skip_serializing_if = "String::is_empty")]
    pub reason: String,
    #[serde(skip)]
    pub due: Option<Moment>,
    /// All who take part, or could.
    #[serde(skip)]
    pub people: Team,
}

impl TaskLine {
    /// A `someday` task that is left out, which is no trouble.
    pub fn is_waiting(&self) -> bool {
        self.state.is_waiting(self.is_someday)
    }

    pub fn is_at_risk(&self) -> bool {
        self.state.falls_short() && !self.is_waiting()
    }
}

#[derive(Clone, Debug, Default, PartialEq)]
pub struct BusyTime {
    /// Everybody's, sorted.
    pub meetings: Vec<Busy>,
    /// Of each outsider who could be seen.
    pub outsiders: BTreeMap<String, SpanSet>,
    /// `None` before the first cycle.
    pub coverage: Option<BusyCoverage>,
}

/// What the stored busy time is a reading of.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct BusyCoverage {
    pub zone: Zone,
    /// The version of the zone rules.
    #[serde(default)]
    pub tzdb: String,
    pub window: Span,
    /// Busy time is shown this far ahead, or up to `last`.
    pub horizon: TimeDelta,
    /// The last due time or end of a block.
    pub last: Option<Moment>,
    /// Of the user and `[people]`, those whose calendars could not be read. Their meetings are those of an earlier reading.
    #[serde(default, skip_serializing_if = "BTreeSet::is_empty")]
    pub unread: BTreeSet<PersonId>,
    /// The outsiders whose time could be read, and those whose could not.
    #[serde(default)]
    pub seen: BTreeSet<String>,
    #[serde(default)]
    pub unseen: BTreeSet<String>,
    /// Each outsider with the blocks that showed in their busy time.
    #[serde(default, alias = "echoes")]
    pub own_invitations: BTreeSet<(String, BlockId)>,
    /// The time and the title of each event that was taken for another tool's copy of a block.
    #[serde(default)]
    pub mirrors: BTreeSet<(Span, String)>,
}

impl BusyCoverage {
    /// As far as busy time is shown.
    pub fn end(&self, now: Moment) -> Moment {
        let ahead = now.checked_add_signed(self.horizon).unwrap_or(now);
        ahead.max(self.last.unwrap_or(now)).min(self.window.end)
    }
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
