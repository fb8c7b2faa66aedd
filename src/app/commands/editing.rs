//! What the commands that edit the config share.

use chrono::NaiveDate;
use serde::Serialize;

use crate::app::{Error, Installation};
use crate::config::{self, Completion, Diagnostic, Draft, Rewrite, TaskKeys, Typed};
use crate::domain::ids::{Renaming, TaskId};
use crate::domain::task::Task;
use crate::domain::time::Zone;
use crate::domain::values::When;
use crate::sync::{self, Mode, Request};
use crate::text::format;

/// What a command has done before any cycle.
pub struct Edited<T> {
    pub answer: T,
    /// In the order in which they were saved.
    pub rewrites: Vec<Rewrite>,
    pub renaming: Option<Renaming>,
    /// What a source besides the config has been told of a task.
    pub told: Option<(TaskId, Completion)>,
    /// What is left to do of progress, which only a cycle can change. Any cycle follows the edits.
    pub request: Option<Request>,
}

impl<T> Edited<T> {
    pub fn new(answer: T, rewrites: impl IntoIterator<Item = Rewrite>) -> Self {
        Self {
            answer,
            rewrites: rewrites.into_iter().collect(),
            renaming: None,
            told: None,
            request: None,
        }
    }

    pub fn map<U>(self, answer: impl FnOnce(T) -> U) -> Edited<U> {
        Edited {
            answer: answer(self.answer),
            rewrites: self.rewrites,
            renaming: self.renaming,
            told: self.told,
            request: self.request,
        }
    }
}

/// A task as the config has it after an edit.
#[derive(Debug, Serialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
pub struct Described {
    pub task: TaskId,
    pub title: String,
    /// Its length, dates and priority, in words.
    pub understood: String,
    /// What is allowed in it, but likely not meant.
    pub cautions: Vec<Diagnostic>,
}

/// Refuses a name that is that of a source's task, and says where that can be changed.
pub(in crate::app) async fn check_is_editable(
    installation: &Installation,
    name: &str,
) -> Result<(), Error> {
    if config::load(&installation.config)?.sources.is_empty() {
        return Ok(());
    }
    let setup = installation.inputs().await?.setup;
    Ok(setup.check_is_editable(setup.task(name)?)?)
}

/// `change` adds or edits one task. A preview saves nothing.
pub(super) fn change_task(
    installation: &Installation,
    zone: Zone,
    mode: Mode,
    change: impl FnOnce(&mut Draft) -> Result<Task, config::Error>,
) -> Result<Edited<Described>, Error> {
    let checked = |draft: &mut Draft| {
        let task = change(draft)?;
        sync::check_limits(draft.config(), installation.clock.now())?;
        Ok::<_, Error>(Described {
            understood: format::outline(zone, &task),
            cautions: draft.warnings_of(&task.id)?,
            task: task.id,
            title: task.title,
        })
    };
    let (rewrite, described) = match mode {
        Mode::Execute => config::edit(&installation.config, checked)?,
        Mode::Preview => (None, checked(&mut Draft::load(&installation.config)?)?),
    };
    Ok(Edited::new(described, rewrite))
}

/// A date as it is spoken, such as "friday", means another day next week, so the file must not hold it.
pub(super) fn fix_dates(keys: &mut TaskKeys, today: NaiveDate) -> Result<(), Error> {
    for key in ["start", "due"] {
        if let Some(text) = keys.text(key) {
            let when = When::spoken(text, today).map_err(|source| Error::Value {
                key,
                text: text.to_owned(),
                source,
            })?;
            keys.set(key, Typed::Text(when.to_string()));
        }
    }
    Ok(())
}

/// The tasks that stay, and are tied to one that `goes`.
pub(super) fn tied_to(tasks: &[Task], goes: impl Fn(&TaskId) -> bool) -> Vec<TaskId> {
    let is_tied = |task: &&Task| !goes(&task.id) && task.ties().any(&goes);
    tasks
        .iter()
        .filter(is_tied)
        .map(|it| it.id.clone())
        .collect()
}
