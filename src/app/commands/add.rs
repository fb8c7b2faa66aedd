//! `add`: one more task in the config.

use super::editing::{Described, Edited, change_task, fix_dates};
use crate::app::{Error, Installation};
use crate::config::TaskKeys;
use crate::domain::values::When;
use crate::planner::BlockRef;
use crate::sync::{Mode, Reach, Request};
use crate::tasks::QuickEntry;

/// Appends the task, whose dates may be as spoken ("friday"). Without a duration, its title is a quick entry.
///
/// With `pin`, one of its blocks is to start there.
pub async fn run(
    installation: &Installation,
    mut keys: TaskKeys,
    pin: Option<When>,
    mode: Mode,
) -> Result<Edited<Described>, Error> {
    let inputs = installation.inputs_within(Reach::Database).await?;
    let today = inputs.today();
    if !keys.has("duration") {
        let line = keys.text("title").unwrap_or_default().to_owned();
        keys = QuickEntry::read(&line, today).fill(keys);
    }
    let has_duration =
        keys.has("duration") || keys.has("project") || inputs.setup.has_default_duration;
    if let Some(title) = keys
        .text("title")
        .filter(|title| !has_duration && !title.is_empty())
    {
        return Err(Error::NoDuration(title.to_owned()));
    }
    fix_dates(&mut keys, today)?;
    let reserved_ids = installation
        .with_store(async |store| Ok(store.tasks_with_blocks().await?))
        .await?;
    let mut added = change_task(installation, inputs.zone, mode, |draft| {
        draft.add(&keys, &reserved_ids)
    })?;
    added.request = pin.map(|start| Request::Pin {
        task: added.answer.task.to_string(),
        block: BlockRef::New(start.as_start(inputs.zone)),
        start,
    });
    Ok(added)
}
