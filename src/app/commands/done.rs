//! `done`: a task, or one occurrence of a habit, is finished or open again.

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

pub enum Done {
    /// The task's source has been edited, and any cycle will follow that.
    Edited(TaskId),
    /// What is left to do is progress, which only a cycle can change.
    Needs(Request),
}

pub async fn run(installation: &Installation, name: &str, finish: Finish) -> Result<Done, Error> {
    let inputs = installation.inputs().await?;
    let task = task_named(&inputs.setup.tasks, name)?;
    let source = inputs.setup.source(&task.source)?;
    let reopen = Done::Needs(Request::Reopen {
        task: task.id.to_string(),
    });
    match finish {
        Finish::Next if task.habit.is_some() && !task.done => {
            return Ok(Done::Needs(Request::Finish {
                task: task.id.to_string(),
            }));
        }
        Finish::Next | Finish::All => source.set_completion(&task.id, Completion::Done).await?,
        Finish::Undo if !task.done => return Ok(reopen),
        Finish::Undo => {
            source.set_completion(&task.id, Completion::Open).await?;
            let is_mark =
                |block: &Block| block.job.task == task.id && block.outcome == Outcome::Finished;
            if task.habit.is_none() && inputs.stored.blocks.iter().any(is_mark) {
                return Ok(reopen);
            }
        }
    }
    Ok(Done::Edited(task.id.clone()))
}
