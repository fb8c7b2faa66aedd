//! Which rows a load reads. No row is deleted for its age, but a cycle costs the same however many there are.

use std::collections::{BTreeMap, BTreeSet};

use sqlx::types::Json;

use crate::domain::ids::{BlockId, TaskId};
use crate::domain::time::{Moment, Span};

/// Besides what is named here, a load reads every block that is open or has a pending write.
#[derive(Clone, Debug, Default)]
pub struct Scope {
    /// All that ends later is read.
    pub since: Moment,
    /// The tasks that are to be planned, each with its own `since`. Of a task's earlier work, the first and last
    /// block and a "done" mark are read, and the rest is summed into `Progress::earlier_work`.
    pub tasks: BTreeMap<TaskId, Moment>,
    /// The blocks in this time are read too.
    pub shown: Option<Span>,
    /// So are these.
    pub blocks: BTreeSet<BlockId>,
}

impl Scope {
    pub fn since(since: Moment) -> Self {
        Self {
            since,
            ..Self::default()
        }
    }

    /// `tasks` for `json_each`, with times in seconds.
    pub(super) fn tasks_json(&self) -> Json<BTreeMap<&TaskId, i64>> {
        Json(
            self.tasks
                .iter()
                .map(|(task, since)| (task, since.timestamp()))
                .collect(),
        )
    }
}
