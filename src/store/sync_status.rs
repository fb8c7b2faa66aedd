//! What is remembered of the calendar, to tell a user's edit from a write of our own.

use crate::domain::time::{Moment, Span};

/// A block's event as it was last written or seen.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct SyncStatus {
    pub calendar: String,
    /// The private note on the event, which every write of ours changes and no edit by the user does.
    pub stamp: String,
    pub span: Span,
    pub title: String,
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
