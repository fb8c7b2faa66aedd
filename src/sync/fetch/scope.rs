//! How much of the past a plan needs.

use std::collections::HashSet;

use chrono::TimeDelta;

use crate::domain::task::Task;
use crate::domain::time::{Moment, Zone};
use crate::planner::period_at;
use crate::store::{self, Scope, State, Store};
use crate::sync::event::{RemoteState, WATCHED};

/// The zone is not known before the database is read, and a listing starts at midnight of the day before.
const MARGIN: TimeDelta = TimeDelta::days(3);

/// The blocks whose events are watched. For a habit, that time is counted from the start of its current period.
pub fn to_plan(tasks: &[Task], now: Moment) -> Scope {
    let since = |task: &Task| {
        let period = task
            .habit
            .as_ref()
            .and_then(|habit| period_at(&habit.repeat, now - MARGIN, Zone::UTC));
        period.map_or(now - MARGIN, |period| period.start) - WATCHED
    };
    Scope {
        tasks: tasks
            .iter()
            .map(|task| (task.id.clone(), since(task)))
            .collect(),
        ..Scope::since(now - MARGIN - WATCHED)
    }
}

/// An old event may have been dragged to today, or found by a search. Loads `stored` again with the blocks of all such
/// events, and says whether there were any.
pub async fn load_blocks_of(
    remote: &RemoteState,
    store: &mut Store,
    scope: &mut Scope,
    stored: &mut State,
) -> Result<bool, store::Error> {
    let loaded: HashSet<_> = stored.blocks.iter().map(|block| &block.id).collect();
    let others = Vec::from_iter(
        remote
            .events
            .keys()
            .filter(|id| !loaded.contains(id) && !scope.blocks.contains(*id)),
    );
    let old = store.blocks_among(&others).await?;
    if old.is_empty() {
        return Ok(false);
    }
    scope.blocks.extend(old);
    *stored = store.load(scope).await?;
    Ok(true)
}
