//! `add`: one more task in the config.

use serde::Serialize;

use crate::app::{Error, Installation};
use crate::config::NewTask;
use crate::domain::ids::{SourceName, TaskId};
use crate::domain::values::When;
use crate::tasks::QuickEntry;
use crate::text::format;

#[derive(Debug, Serialize)]
pub struct Added {
    pub task: TaskId,
    pub title: String,
    /// Its length, dates and priority, in words.
    pub understood: String,
}

/// Appends the task, whose dates may be as spoken ("friday"). Without a duration, its title is a quick entry.
pub async fn run(installation: &Installation, mut task: NewTask) -> Result<Added, Error> {
    let inputs = installation.inputs().await?;
    let today = inputs.today();
    if task.duration.is_none() {
        task = QuickEntry::read(&task.title.clone(), today).fill(task);
    }
    if task.duration.is_none() && task.project.is_none() && !inputs.setup.has_default_duration {
        return Err(Error::NoDuration(task.title));
    }
    for (key, text) in [("start", &mut task.start), ("due", &mut task.due)] {
        if let Some(text) = text {
            let when = When::spoken(text, today).map_err(|source| Error::Value {
                key,
                text: text.clone(),
                source,
            })?;
            *text = when.to_string();
        }
    }
    task.reserved_ids = installation
        .with_store(async |store| Ok(store.tasks_with_blocks().await?))
        .await?;
    let config = inputs.setup.source(&SourceName::config())?;
    let task = config.add(&task).await?;
    Ok(Added {
        understood: format::outline(inputs.zone, &task),
        task: task.id,
        title: task.title,
    })
}
