//! The difference between two plans, and the record that history keeps of it.

use serde::{Deserialize, Serialize};

use super::block::{Block, JobId};
use super::time::{Moment, Span};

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
