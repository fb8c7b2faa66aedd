//! What is remembered of the calendar, to tell a user's edit from a write of our own.

use std::collections::{BTreeMap, BTreeSet};
use std::path::PathBuf;
use std::sync::LazyLock;

use serde::{Deserialize, Serialize};

use crate::domain::ids::{BlockId, CalendarId};
use crate::domain::people::PersonId;
use crate::domain::time::{Moment, Span, Zone};

#[derive(Clone, Debug, Default)]
pub struct SyncStates {
    people: BTreeMap<PersonId, SyncState>,
    /// Of the latest pass that changed the plan or meant to write.
    pub generation: Generation,
}

impl SyncStates {
    pub fn of(&self, person: &PersonId) -> &SyncState {
        static EMPTY: LazyLock<SyncState> = LazyLock::new(SyncState::default);
        self.people.get(person).unwrap_or(&EMPTY)
    }

    pub fn of_mut(&mut self, person: &PersonId) -> &mut SyncState {
        self.people.entry(person.clone()).or_default()
    }

    /// Of everyone of whom anything is remembered, even if they have left the config.
    pub fn iter(&self) -> impl Iterator<Item = (&PersonId, &SyncState)> {
        self.people
            .iter()
            .filter(|(_, own)| **own != SyncState::default())
    }

    pub fn pending_writes(&self) -> usize {
        self.people.values().map(|own| own.pending.len()).sum()
    }

    pub fn iter_mut(&mut self) -> impl Iterator<Item = (&PersonId, &mut SyncState)> {
        self.people.iter_mut()
    }
}

impl PartialEq for SyncStates {
    fn eq(&self, other: &Self) -> bool {
        self.generation == other.generation && self.iter().eq(other.iter())
    }
}

/// Of one person's calendars.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct SyncState {
    pub calendars: Calendars,
    /// A block may be gone while its event is not.
    pub statuses: BTreeMap<BlockId, SyncStatus>,
    pub pending: BTreeMap<BlockId, Pending>,
}

/// Orders the passes that write to a calendar, whichever database they ran on. It follows the clock, and never goes
/// back with it.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub struct Generation(pub i64);

impl Generation {
    pub fn next(self, now: Moment) -> Self {
        Self(self.0.saturating_add(1).max(now.timestamp()))
    }

    pub fn is_unset(&self) -> bool {
        *self == Self::default()
    }
}

impl SyncState {
    /// Whether we mean to delete this block's event, so that its absence is not the user's doing.
    pub fn is_deleting(&self, block: &BlockId) -> bool {
        self.pending
            .get(block)
            .is_some_and(|write| write.kind == WriteKind::Delete)
    }
}

/// What has been looked up in the account's list of calendars.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(default)]
pub struct Calendars {
    /// The calendar that Slotwise made, and the name that Slotwise last gave it.
    pub own: Option<CalendarId>,
    pub own_name: Option<String>,
    /// The ids that each name in the config stands for.
    pub named: BTreeMap<String, Vec<CalendarId>>,
    /// The primary calendar's.
    pub zone: Option<Zone>,
    /// The calendar that blocks went to in the last cycle. Any other that becomes the target is searched whole.
    #[serde(alias = "adopted")]
    pub last_target: Option<CalendarId>,
    /// When the list was last read.
    pub listed_at: Option<Moment>,
    /// The primary calendar in that list.
    pub account: Option<CalendarId>,
    /// The calendars that this account's list has held. One that it never held, as with a service account, has not left it.
    pub listed: BTreeSet<CalendarId>,
    /// The memo in the description of `own` is out of date.
    pub is_memo_owed: bool,
    /// The calendar that may hold notices.
    pub noticed: Option<CalendarId>,
    /// Of one of `[people]`: the iCalendar output that may hold blocks to come.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub output: Option<PathBuf>,
}

/// A block's event as it was last written or seen.
#[derive(Clone, Debug, PartialEq, Eq, sqlx::FromRow)]
pub struct SyncStatus {
    pub calendar: CalendarId,
    /// The private note on the event, which every write of ours changes and no edit by the user does.
    pub stamp: String,
    #[sqlx(flatten)]
    pub span: Span,
    pub title: String,
    /// The user has moved it to this calendar.
    #[sqlx(rename = "refiled")]
    pub is_refiled: bool,
    /// A digest of each field that the reply to our write held in another form, by its name in the stamp.
    #[sqlx(json)]
    pub rewrites: BTreeMap<String, String>,
}

/// A write that is meant, and not known to have landed.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Pending {
    pub kind: WriteKind,
    pub since: Moment,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, sqlx::Type)]
#[sqlx(rename_all = "lowercase")]
pub enum WriteKind {
    Delete,
    Update,
    Insert,
}
