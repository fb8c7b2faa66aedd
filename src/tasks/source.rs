//! What Slotwise needs from a place that has tasks.

use futures_util::future::LocalBoxFuture;

use crate::config;
use crate::config::{Completion, Rewrite};
use crate::domain::ids::{SourceName, TaskId};
use crate::domain::task::Task;
use crate::text::format::quoted;

pub type Answer<'a, T> = LocalBoxFuture<'a, Result<T, Error>>;

pub trait TaskSource {
    /// A cycle gives each of its tasks this as its `source`.
    fn name(&self) -> SourceName;

    /// All its tasks, in its own order, or an error if it cannot tell. One that is missing counts as taken out.
    ///
    /// They must pass the checks of `domain::task::limits`, and be related only to tasks that exist.
    fn fetch(&self) -> Answer<'_, Vec<Task>>;

    /// Gives what it has made of a file, if anything, so that the page can take it back.
    fn set_completion<'a>(
        &'a self,
        task: &'a TaskId,
        completion: Completion,
    ) -> Answer<'a, Option<Rewrite>>;
}

#[derive(Debug, thiserror::Error)]
pub enum Error {
    #[error("the tasks of {} cannot be read", quoted(.0))]
    Unreadable(SourceName),
    #[error(transparent)]
    Config(#[from] config::Error),
    #[error("no task has the key {}; {advice}", quoted(.name))]
    Unknown { name: String, advice: String },
}
