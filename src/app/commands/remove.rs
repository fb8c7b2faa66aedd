//! `remove`: one task less in the config.

use serde::Serialize;

use super::editing::{Edited, check_is_editable, tied_to};
use crate::app::{Error, Installation};
use crate::config;
use crate::domain::ids::TaskId;
use crate::tasks::task_named;

#[derive(Debug, Serialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
pub struct Removed {
    pub task: TaskId,
    pub title: String,
    /// The tasks that have lost a tie to it.
    pub untied: Vec<TaskId>,
}

pub async fn run(installation: &Installation, name: &str) -> Result<Edited<Removed>, Error> {
    check_is_editable(installation, name).await?;
    let (rewrite, removed) = config::edit(&installation.config, |draft| {
        let tasks = &draft.config().tasks;
        let task = task_named(tasks, name)?;
        let removed = Removed {
            task: task.id.clone(),
            title: task.title.clone(),
            untied: tied_to(tasks, |id| *id == task.id),
        };
        draft.remove(&removed.task)?;
        Ok::<_, Error>(removed)
    })?;
    Ok(Edited::new(removed, rewrite))
}
