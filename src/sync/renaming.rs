//! Gives a task another id in the database once the config has it.
//!
//! The two cannot be written together. So the renaming is noted first, and whoever next has the turn concludes it by what
//! the config then holds. The events follow with the next cycle's writes.

use std::path::Path;

use crate::config;
use crate::domain::ids::{Renaming, TaskId};
use crate::store::{self, Store};

/// `edit` is to rename the task in the config at `path`. The caller has the turn.
pub async fn around<T>(
    store: &mut Store,
    path: &Path,
    renaming: &Renaming,
    edit: impl FnOnce() -> T,
) -> Result<T, store::Error> {
    conclude(store, path).await?;
    store.save_renaming(Some(renaming)).await?;
    let outcome = edit();
    conclude(store, path).await?;
    Ok(outcome)
}

/// While the config is broken it cannot tell, and the stored tasks go on under their old ids.
pub async fn conclude(store: &mut Store, path: &Path) -> Result<(), store::Error> {
    let Some(renaming) = store.renaming().await? else {
        return Ok(());
    };
    let Ok(config) = config::load(path) else {
        return Ok(());
    };
    let has = |id: &TaskId| config.tasks.iter().any(|task| task.id == *id);
    if has(&renaming.to) && !has(&renaming.from) {
        store.rename(&renaming).await
    } else {
        store.save_renaming(None).await
    }
}
