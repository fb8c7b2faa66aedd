//! `done`: a task, or one occurrence of a habit, is finished or open again.

use super::editing::Edited;
use crate::app::{Error, Installation};
use crate::config::{self, Completion};
use crate::domain::ids::TaskId;
use crate::domain::source::{Item, SourceKind};
use crate::domain::task::Task;
use crate::sync::{Inputs, Reach, Request, marked_done};
use crate::text::source::{left_open, origin};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Finish {
    /// A task, or the next occurrence of a habit.
    Next,
    /// A task, or a habit for good.
    All,
    Undo,
}

impl Finish {
    /// From the two flags of a front end, which has refused both at once.
    pub fn of(undo: bool, all: bool) -> Self {
        match (undo, all) {
            (true, _) => Self::Undo,
            (_, true) => Self::All,
            _ => Self::Next,
        }
    }
}

#[derive(serde::Serialize)]
#[cfg_attr(test, derive(ts_rs::TS))]
pub struct Finished {
    pub task: TaskId,
    /// What has become of it at its source, unless that is the config. It follows "it".
    #[serde(skip_serializing_if = "Option::is_none")]
    #[cfg_attr(test, ts(optional))]
    pub at_source: Option<String>,
}

/// It edits the task's source, asks for a cycle, or both.
pub async fn run(
    installation: &Installation,
    name: &str,
    finish: Finish,
) -> Result<Edited<Finished>, Error> {
    let inputs = inputs_for(installation, name).await?;
    let task = inputs.setup.task(name)?;
    match inputs.setup.imports.record(task) {
        Some(record) => {
            // Only a sound config says whether the source may be written to.
            installation.load_config()?;
            of_source(&inputs, task, &record.item, finish).await
        }
        None => of_config(installation, &inputs, task, finish),
    }
}

/// Google is asked too if a write to it may follow, as what is stored of a task may be out of date.
async fn inputs_for(installation: &Installation, name: &str) -> Result<Inputs, Error> {
    let inputs = installation.inputs().await?;
    let source = inputs.setup.task(name).map(|task| &task.source);
    let may_be_written = inputs.setup.imports.settings().any(|it| {
        let is_online = matches!(it.kind, SourceKind::GoogleTasks(_));
        is_online && it.complete && source.iter().all(|name| it.name == **name)
    });
    match may_be_written {
        true => installation.inputs_within(Reach::Network).await,
        false => Ok(inputs),
    }
}

fn of_config(
    installation: &Installation,
    inputs: &Inputs,
    task: &Task,
    finish: Finish,
) -> Result<Edited<Finished>, Error> {
    let name = task.id.to_string();
    let has_mark = task.habit.is_none() && marked_done(&inputs.stored).contains(&task.id);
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
        rewrite = config::set_completion(&installation.config, &task.id, completion)?;
    }
    let finished = Finished {
        task: task.id.clone(),
        at_source: None,
    };
    Ok(Edited {
        request,
        ..Edited::new(finished, rewrite)
    })
}

/// Where the source cannot be told, the task is done in the plan alone.
async fn of_source(
    inputs: &Inputs,
    task: &Task,
    item: &Item,
    finish: Finish,
) -> Result<Edited<Finished>, Error> {
    let imports = &inputs.setup.imports;
    let writable = imports.source(&task.source).filter(|(it, _)| it.complete);
    let name = task.id.to_string();
    let finished = |at_source| {
        let task = task.id.clone();
        Edited::new(Finished { task, at_source }, None)
    };
    let (source, completion) = match (finish, task.done, writable) {
        (Finish::Undo, true, Some((_, source))) => (source, Completion::Open),
        (Finish::Undo, true, None) => {
            let error = Error::TickedElsewhere {
                title: task.title.clone(),
                origin: origin(item),
            };
            return Err(error);
        }
        (Finish::Undo, false, _) => {
            let request = Some(Request::Reopen { task: name });
            return Ok(Edited {
                request,
                ..finished(None)
            });
        }
        (_, true, _) => {
            return Ok(finished(Some(format!(
                "was already ticked in {}",
                origin(item)
            ))));
        }
        (_, false, Some((_, source))) if item.hindrance.is_none() => (source, Completion::Done),
        (_, false, writable) => {
            let hindrance = item.hindrance.filter(|_| writable.is_some());
            let request = Some(Request::Finish { task: name });
            return Ok(Edited {
                request,
                ..finished(Some(left_open(item, hindrance)))
            });
        }
    };
    match source.set_completion(item, completion).await {
        // The tick is then owed, as after a mark in the calendar, and the cycle tells why.
        Err(error) if completion == Completion::Done => {
            tracing::debug!("{error}");
            let request = Some(Request::Finish { task: name });
            return Ok(Edited {
                request,
                ..finished(None)
            });
        }
        outcome => outcome?,
    };
    let is_now = match completion {
        Completion::Done => "ticked",
        Completion::Open => "open",
    };
    Ok(Edited {
        told: Some((task.id.clone(), completion)),
        ..finished(Some(format!("is now {is_now} in {}", origin(item))))
    })
}
