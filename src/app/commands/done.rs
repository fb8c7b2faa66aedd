//! `done`: a task, or one occurrence of a habit, is finished or open again.

use super::editing::Edited;
use crate::app::{Error, Installation};
use crate::config::Completion;
use crate::domain::block::{Block, Outcome};
use crate::domain::ids::TaskId;
use crate::sync::Request;
use crate::tasks::task_named;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Finish {
    /// A task, or the next occurrence of a habit.
    Next,
    /// A task, or a habit for good.
    All,
    Undo,
}

/// It edits the task's source, asks for a cycle, or both.
pub async fn run(
    installation: &Installation,
    name: &str,
    finish: Finish,
) -> Result<Edited<TaskId>, Error> {
    let inputs = installation.inputs().await?;
    let task = task_named(&inputs.setup.tasks, name)?;
    let name = task.id.to_string();
    let is_mark = |block: &Block| block.job.task == task.id && block.outcome == Outcome::Finished;
    let has_mark = task.habit.is_none() && inputs.stored.blocks.iter().any(is_mark);
    let (completion, request) = match finish {
        Finish::Next if task.habit.is_some() && !task.done => {
            (None, Some(Request::Finish { task: name }))
        }
        Finish::Next | Finish::All => (Some(Completion::Done), None),
        Finish::Undo => (
            task.done.then_some(Completion::Open),
            (!task.done || has_mark).then_some(Request::Reopen { task: name }),
        ),
    };
    let mut rewrite = None;
    if let Some(completion) = completion {
        let source = inputs.setup.source(&task.source)?;
        rewrite = source.set_completion(&task.id, completion).await?;
    }
    Ok(Edited {
        request,
        ..Edited::new(task.id.clone(), rewrite)
    })
}
