//! The difference between two plans, and the record that history keeps of it.

use chrono_tz::Tz;
use serde::{Deserialize, Serialize};

use super::block::{Block, JobId};
use super::time::{Moment, Span};
use crate::text::format;

/// What happened to one block. With both times the same, it was pinned or freed.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Change {
    pub task: String,
    #[serde(default)]
    pub title: String,
    pub from: Option<Span>,
    pub to: Option<Span>,
    #[serde(default)]
    pub cause: String,
}

impl Change {
    /// "Mon 4 Jan 09:00-10:00 → Tue 5 Jan 09:00-10:00"
    pub fn times(&self, zone: Tz) -> String {
        let mut times: Vec<String> = [self.from, self.to]
            .into_iter()
            .flatten()
            .map(|span| format::span(zone, span))
            .collect();
        times.dedup();
        times.join(" → ")
    }

    pub fn sentence(&self, zone: Tz) -> String {
        let verb = match (self.from, self.to) {
            (None, _) => "planned",
            (_, None) => "removed",
            (from, to) if from == to => "changed",
            _ => "moved",
        };
        let cause = if self.cause.is_empty() {
            String::new()
        } else {
            format!(" ({})", self.cause)
        };
        format!(
            "{verb} {}: {}{cause}",
            format::quoted(&self.title),
            self.times(zone)
        )
    }
}

/// A plan as it stood after a cycle that changed it.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Revision {
    pub number: i64,
    /// The revision that `undo` goes back to from this one.
    pub parent: Option<i64>,
    pub at: Moment,
    pub cause: String,
    pub changes: Vec<Change>,
    /// The blocks that were still to come.
    pub plan: Vec<Placement>,
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Placement {
    pub block: String,
    pub job: JobId,
    pub span: Span,
    pub place: Option<String>,
    #[serde(default)]
    pub pinned: bool,
}

impl From<&Block> for Placement {
    fn from(block: &Block) -> Self {
        let Block {
            id,
            job,
            span,
            place,
            pinned,
            ..
        } = block.clone();
        Self {
            block: id,
            job,
            span,
            place,
            pinned,
        }
    }
}
