//! `tidy`: the finished tasks go from the config to the archive beside it.

use std::collections::BTreeSet;

use serde::Serialize;

use super::editing::{Edited, tied_to};
use crate::app::{Error, Installation};
use crate::config;
use crate::domain::block::hull;
use crate::domain::ids::TaskId;
use crate::domain::status::TaskState;
use crate::domain::task::Task;
use crate::planner::{self, PlanningInput};
use crate::sync::{self, Inputs, Request, reconcile};

#[derive(Debug, Serialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
pub struct Tidied {
    pub archived: Vec<TaskId>,
    /// The tasks that have lost a tie to one of those.
    pub untied: Vec<TaskId>,
    /// Finished tasks that stay, as a rule with an open one still binds that.
    pub kept: Vec<TaskId>,
    /// Its path.
    pub archive: String,
}

pub async fn run(installation: &Installation) -> Result<Edited<Tidied>, Error> {
    installation.load_config()?;
    let mut inputs = installation.inputs().await?;
    // That a block has passed says nothing until the calendar is read: it may have been deleted, or covered.
    if finished(&inputs)?.iter().any(|task| !task.done) {
        let read = installation.with_store(async |store| {
            Ok(sync::fetch(installation, store, &Request::Sync, None).await?)
        });
        (inputs, _) = read.await?;
    }
    let finished = finished(&inputs)?;
    let observed = reconcile(&inputs);
    let ids = BTreeSet::from_iter(finished.iter().map(|task| &task.id));
    let all = inputs.setup.tasks.iter();
    let open = Vec::from_iter(all.filter(|task| !ids.contains(&task.id)));
    let (kept, going): (Vec<&Task>, Vec<&Task>) = finished.iter().partition(|task| {
        open.iter()
            .any(|it| still_binds(task, it, &observed.input()))
    });

    let ids = BTreeSet::from_iter(going.iter().map(|task| task.id.as_str()));
    let mut rewrites = Vec::new();
    if !ids.is_empty() {
        let judged = inputs.setup.config_file.clone();
        let judged = judged.map_err(config::Error::refused)?;
        rewrites.extend(config::archive(&installation.config, &judged, &ids)?);
    }
    let tidied = Tidied {
        archived: going.iter().map(|task| task.id.clone()).collect(),
        untied: tied_to(&inputs.setup.tasks, |id| ids.contains(id.as_str())),
        kept: kept.iter().map(|task| task.id.clone()).collect(),
        archive: config::archive_of(&installation.config)
            .display()
            .to_string(),
    };
    Ok(Edited::new(tidied, rewrites))
}

/// Those of the config.
fn finished(inputs: &Inputs) -> Result<Vec<&Task>, Error> {
    let statuses = planner::assess(&reconcile(inputs).input())?.statuses;
    let all = inputs.setup.tasks.iter().zip(statuses);
    let done = all.filter(|(task, status)| status.state == TaskState::Done && !task.is_imported());
    Ok(done.map(|(task, _)| task).collect())
}

/// Whether the `open` task would be planned otherwise without the `finished` one.
fn still_binds(finished: &Task, open: &Task, input: &PlanningInput) -> bool {
    let both_ways = [(finished, open), (open, finished)];
    let lengths = both_ways.iter().flat_map(|(own, other)| {
        [&own.relations.apart, &own.relations.near].map(|lengths| lengths.get(&other.id))
    });
    let reaches_now = |length| {
        let own = input.blocks.iter().filter(|it| it.job.task == finished.id);
        let worked = hull(own.filter(|block| block.is_history(input.now) && block.counts()));
        worked.is_some_and(|worked| input.now - worked.end < length)
    };
    both_ways
        .iter()
        .any(|(own, other)| own.excludes.contains(&other.id))
        || lengths.flatten().max().copied().is_some_and(reaches_now)
}
