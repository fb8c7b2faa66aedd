//! `edit`: changes or renames a task of the config.

use chrono::TimeDelta;

use super::editing::{Described, Edited, change_task, fix_dates};
use crate::app::{Error, Installation};
use crate::config::{self, Draft, TaskKeys};
use crate::domain::ids::Renaming;
use crate::domain::task::Task;
use crate::domain::values::{ParseError, parse_work};
use crate::planner;
use crate::sync::{self, Mode, reconcile};
use crate::text::safe::quoted;

#[derive(Default)]
pub struct Edit {
    /// Dates may be as spoken ("friday").
    pub set: TaskKeys,
    pub unset: Vec<String>,
    /// A length that it needs on top of its duration.
    pub more: Option<String>,
    /// Its new key.
    pub rename: Option<String>,
    /// Its keys as they were read, if that was a while ago. No key is changed that has had another value since.
    pub was: Option<TaskKeys>,
}

/// All of the edit is saved, or none of it.
pub async fn run(
    installation: &Installation,
    name: &str,
    mut edit: Edit,
    mode: Mode,
) -> Result<Edited<Described>, Error> {
    if edit.set.is_empty() && edit.unset.is_empty() && edit.more.is_none() && edit.rename.is_none()
    {
        return Err(Error::NothingToEdit);
    }
    // No cycle may see the new name before the database has it.
    let installation = &match (&edit.rename, mode) {
        (Some(_), Mode::Execute) => installation.with_turn().await?,
        _ => installation.clone(),
    };
    let inputs = installation.inputs().await?;
    let task = inputs.setup.task(name)?;
    inputs.setup.check_is_editable(task)?;
    fix_dates(&mut edit.set, inputs.today())?;
    let more = edit.more.as_ref().map(|text| more_for(task, text));
    let more = more.transpose()?.map(|more| {
        let fixed = planner::fixed_length(&reconcile(&inputs).input(), task);
        (more, fixed)
    });
    let renaming = edit.rename.filter(|to| task.id != **to).map(|to| Renaming {
        from: task.id.clone(),
        to: to.into(),
    });
    if let Some(renaming) = &renaming {
        refuse_inheritance(installation, renaming, &inputs.setup.tasks).await?;
    }

    let change = |draft: &mut Draft| {
        if let Some(was) = &edit.was {
            refuse_overwriting(&edit.set, &edit.unset, was, &draft.keys_of(&task.id)?)?;
        }
        let edited = draft.edit(&task.id, &edit.set, &edit.unset)?;
        if let Some((more, fixed)) = more {
            draft.set_duration(&task.id, edited.lengthened(more, fixed))?;
        }
        match &renaming {
            Some(Renaming { from, to }) => draft.rename(from, to),
            None => draft.task(&task.id).cloned(),
        }
    };
    let save = || change_task(installation, inputs.zone, mode, change);
    let Some(renaming) = renaming.as_ref().filter(|_| mode == Mode::Execute) else {
        return save();
    };
    let saved = installation.with_store(async |store| {
        sync::renaming::around(store, &installation.config, renaming, save).await?
    });
    Ok(Edited {
        renaming: Some(renaming.clone()),
        ..saved.await?
    })
}

fn refuse_overwriting(
    set: &TaskKeys,
    unset: &[String],
    was: &TaskKeys,
    is: &TaskKeys,
) -> Result<(), config::Error> {
    let is_touched = |key: &&str| set.has(key) || unset.iter().any(|own| own == key);
    let Some(key) = was.differences(is).find(is_touched) else {
        return Ok(());
    };
    let why = format!(
        "`{key}` has been changed in the config since you began; open the task again to see it"
    );
    Err(config::Error::about(key, &why))
}

fn more_for(task: &Task, text: &str) -> Result<TimeDelta, Error> {
    let length = parse_work(text).filter(|length| length.min == length.max);
    let source = match length {
        Some(length) if task.habit.is_none() => return Ok(length.min),
        Some(_) => ParseError::new(
            "a habit has the same time in each period",
            "change its duration, or resize one block",
        ),
        None => ParseError::new("that is no length of work", "write it like 30m or 2h"),
    };
    Err(Error::Value {
        key: "more",
        text: text.to_owned(),
        source,
    })
}

/// The work of two tasks could not be told apart again.
async fn refuse_inheritance(
    installation: &Installation,
    renaming: &Renaming,
    tasks: &[Task],
) -> Result<(), Error> {
    let with_blocks = installation.with_store(async |store| Ok(store.tasks_with_blocks().await?));
    let is_listed = tasks.iter().any(|task| task.id == renaming.to);
    if is_listed || !with_blocks.await?.contains(&renaming.to) {
        return Ok(());
    }
    let why = format!(
        "an earlier task had the key {}, and its blocks still go by it; choose another",
        quoted(&renaming.to)
    );
    Err(config::Error::about("rename", &why).into())
}
