//! Changes to the file. Each replaces one stretch of the text, and every other byte stays.

mod draft;
mod new_task;
mod rewrite;
mod splice;
mod task_key;

use std::path::Path;

pub use self::draft::Draft;
pub use self::new_task::NewTask;
use self::rewrite::rewrite;
use super::Error;
use crate::domain::task::Task;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Completion {
    Open,
    Done,
}

/// Appends the task, and returns it as the file then has it.
pub fn add_task(path: &Path, task: &NewTask) -> Result<Task, Error> {
    edit(path, |draft| draft.add(task))
}

/// Sets or removes the task's `done`.
pub fn set_completion(path: &Path, id: &str, completion: Completion) -> Result<(), Error> {
    edit(path, |draft| {
        draft.set_done(id, completion == Completion::Done)
    })
}

fn edit<T>(path: &Path, change: impl FnOnce(&mut Draft) -> Result<T, Error>) -> Result<T, Error> {
    rewrite(path, |old| {
        let mut draft = Draft::of(old, path)?;
        let outcome = change(&mut draft)?;
        Ok((draft.bytes()?, outcome))
    })
}
