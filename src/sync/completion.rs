//! Tells a source of each task that the user has marked done here, where its settings allow that.
//!
//! Nothing is noted of it. A tick is owed for as long as the task is marked here and open there. It is made once, because
//! the next pass stores the task as ticked, and a task that is opened again there loses its mark.

use std::collections::{BTreeSet, HashSet};

use super::execute::Executed;
use super::fetch::Inputs;
use crate::config::Completion;
use crate::domain::ids::TaskId;
use crate::domain::source::Item;
use crate::domain::task::Task;
use crate::store::State;
use crate::tasks::TaskSource;
use crate::text::safe::quoted;
use crate::text::source::{left_open, origin};

pub struct Tick<'a> {
    task: &'a Task,
    item: &'a Item,
    source: &'a dyn TaskSource,
}

/// The tasks that do not repeat, and that the user has marked done in the calendar or by a request.
pub fn marked_done(state: &State) -> HashSet<&TaskId> {
    let jobs = state.progress.done_jobs(&state.blocks);
    jobs.filter(|job| job.occurrence.is_none())
        .map(|job| &job.task)
        .collect()
}

/// The ticks that are owed in `state`, and a warning for each that would do harm.
pub fn owed<'a>(state: &State, inputs: &'a Inputs) -> (Vec<Tick<'a>>, Vec<String>) {
    let imports = &inputs.setup.imports;
    let marked = marked_done(state);
    let tick = |task: &'a Task| {
        let (settings, source) = imports.source(&task.source)?;
        let is_owed = settings.complete && imports.standings.get(&task.source)?.is_current;
        let item = &imports.record(task).filter(|_| is_owed)?.item;
        Some(Tick { task, item, source })
    };
    let tasks = inputs.setup.tasks.iter();
    let all = tasks.filter(|task| !task.done && marked.contains(&task.id));
    let (free, hindered): (Vec<_>, Vec<_>) = all
        .filter_map(tick)
        .partition(|it| it.item.hindrance.is_none());
    let warning = |Tick { task, item, .. }| {
        format!(
            "{} is done, but {}",
            quoted(&task.title),
            left_open(item, item.hindrance)
        )
    };
    (free, hindered.into_iter().map(warning).collect())
}

/// Passes over those that are `made`, and adds the others that succeed.
pub async fn make(ticks: Vec<Tick<'_>>, made: &mut BTreeSet<TaskId>, executed: &mut Executed) {
    for Tick { task, item, source } in ticks {
        if made.contains(&task.id) {
            continue;
        }
        let title = quoted(&task.title);
        match source.set_completion(item, Completion::Done).await {
            Ok(_) => {
                tracing::info!("ticked {title} in {}", origin(item));
                made.insert(task.id.clone());
                executed.is_unfinished = true;
            }
            Err(error) => {
                let failure = format!("{error}; the next cycle tries again to tick {title}");
                executed.failures.push(failure);
            }
        }
    }
}
