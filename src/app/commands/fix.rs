//! `why --apply`: one of the fixes that `why` finds goes into the config.

use super::edit::{self, Edit};
use super::editing::Edited;
use crate::app::queries::why;
use crate::app::{Error, Installation};
use crate::config::TaskKeys;
use crate::planner::Fix;
use crate::sync::Mode;

/// `number` counts from 1. The fix may be an edit of another task.
pub async fn run(
    installation: &Installation,
    name: &str,
    number: usize,
) -> Result<Edited<Fix>, Error> {
    let why = why::run(installation, name).await?.why;
    let fix = number.checked_sub(1).and_then(|index| why.fixes.get(index));
    let fix = fix.ok_or_else(|| Error::NoSuchFix {
        task: why.status.task.clone(),
        number,
        found: why.fixes.len(),
    })?;
    let edit = Edit {
        set: TaskKeys::default().with(fix.key, Some(&fix.value)),
        ..Edit::default()
    };
    let edited = edit::run(installation, &fix.task, edit, Mode::Execute).await?;
    Ok(edited.map(|_| fix.clone()))
}
