//! `add`: one more task in the config.

use crate::app::{Error, Installation};
use crate::config::NewTask;
use crate::domain::ids::{SourceName, TaskId};
use crate::domain::time::date_of;
use crate::domain::values::When;

/// Appends the task, whose dates may be as spoken ("friday"), and returns its key.
pub async fn run(installation: &Installation, mut task: NewTask) -> Result<TaskId, Error> {
    let inputs = installation.inputs().await?;
    let today = date_of(inputs.zone, inputs.now);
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
    Ok(inputs
        .setup
        .source(&SourceName::config())?
        .add(&task)
        .await?)
}
