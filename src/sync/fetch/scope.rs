//! How much of the past a plan needs.

use std::collections::{BTreeSet, HashSet};

use chrono::TimeDelta;

use super::Revisions;
use super::reading::Reading;
use crate::domain::ids::BlockId;
use crate::domain::plan_settings::MAX_HORIZON;
use crate::domain::progress::WATCHED;
use crate::domain::task::Task;
use crate::domain::time::Moment;
use crate::store::{self, Scope, State, Store};

use crate::sync::fetch::setup::Setup;
use crate::sync::request::Request;

/// The zone is not known before the database is read, and a listing starts at midnight of the day before.
const MARGIN: TimeDelta = TimeDelta::days(3);

/// The blocks whose events are watched. For a habit, all those of the periods that they may belong to, or that it
/// may still carry.
pub fn to_plan(tasks: &[Task], now: Moment) -> Scope {
    let since = |task: &Task| {
        let habit = task.habit.as_ref();
        let carried = if task.carries() { MAX_HORIZON } else { WATCHED };
        habit.map_or(now - MARGIN - WATCHED, |habit| {
            habit.repeat.earliest_start(now - carried)
        })
    };
    Scope {
        tasks: tasks
            .iter()
            .map(|task| (task.id.clone(), since(task)))
            .collect(),
        ..Scope::since(now - MARGIN - WATCHED)
    }
}

/// The blocks that the request is about, however old they are.
pub async fn asked_for(
    request: &Request,
    revisions: &Revisions,
    setup: &Setup,
    store: &mut Store,
) -> Result<BTreeSet<BlockId>, store::Error> {
    if let Request::Tick { task, .. } = request
        && let Ok(task) = setup.task(task)
    {
        return Ok(store.blocks_of(&task.id).await?.into_iter().collect());
    }
    let Some(destination) = &revisions.destination else {
        return Ok(BTreeSet::new());
    };
    let altered = revisions.latest.iter().flat_map(|it| &it.reversal.blocks);
    let all = destination.plan.iter().chain(altered.map(|(old, _)| old));
    Ok(all.map(|old| old.block.clone()).collect())
}

/// An old event may have been dragged to today, or found by a search. Loads `stored` again with the blocks of all such
/// events, and says whether there were any.
pub async fn load_blocks_of(
    reading: &Reading,
    store: &mut Store,
    scope: &mut Scope,
    stored: &mut State,
) -> Result<bool, store::Error> {
    let loaded: HashSet<_> = stored.blocks.iter().map(|block| &block.id).collect();
    let others = Vec::from_iter(
        reading
            .remotes
            .values()
            .flat_map(|remote| remote.events.keys())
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
