//! Changes to the config that the user asks for by a command or a click.

use super::{Error, Installation, Request};
use crate::config;
use crate::config::NewTask;
use crate::domain::block::Outcome;
use crate::domain::time::date_of;
use crate::domain::values::When;
use crate::planner::task_named;
use crate::text::format::quoted;

/// Appends the task, whose dates may be as spoken ("friday"), and returns its key.
pub async fn add_task(installation: &Installation, mut task: NewTask) -> Result<String, Error> {
    let config = config::load(&installation.config)?;
    let today = date_of(installation.zone(&config).await, installation.clock.now());
    for (key, text) in [("start", &mut task.start), ("due", &mut task.due)] {
        if let Some(text) = text {
            let when = When::spoken(text, today)
                .map_err(|error| Error::Impossible(format!("{key} {}: {error}", quoted(text))))?;
            *text = when.to_string();
        }
    }
    // Under the key of a task that has left the config, the new one would inherit its progress.
    let stored = installation.stored().await.unwrap_or_default();
    task.reserved_ids = stored
        .blocks
        .into_iter()
        .map(|block| block.job.task)
        .collect();
    Ok(config::add_task(&installation.config, &task)?)
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Finish {
    /// A task, or the next occurrence of a habit.
    Next,
    /// A task, or a habit for good.
    All,
    Undo,
}

/// Does what can be done in the config. Returns the task's key, and a request for the rest if there is any.
pub async fn finish_task(
    installation: &Installation,
    name: &str,
    finish: Finish,
) -> Result<(String, Option<Request>), Error> {
    let config = config::load(&installation.config)?;
    let task = task_named(&config.tasks, name)?;
    let id = task.id.clone();
    let request = match finish {
        Finish::Next if task.habit.is_some() && !task.done => {
            Some(Request::Finish { task: id.clone() })
        }
        Finish::Undo if !task.done => Some(Request::Reopen { task: id.clone() }),
        Finish::Undo => {
            let blocks = installation.stored().await?.blocks;
            config::set_done(&installation.config, &id, false)?;
            let is_marked = task.habit.is_none()
                && blocks
                    .iter()
                    .any(|block| block.job.task == id && block.outcome == Outcome::Finished);
            is_marked.then(|| Request::Reopen { task: id.clone() })
        }
        Finish::Next | Finish::All => {
            config::set_done(&installation.config, &id, true)?;
            None
        }
    };
    Ok((id, request))
}
