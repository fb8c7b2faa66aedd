//! From a name that the user typed to a task.

use super::Error;
use crate::domain::task::Task;
use crate::text::safe::{names, quoted};
use crate::text::suggest::closest;

/// The task that the user means by `name`: its key, or else its key or title in any letter case.
pub fn task_named<'a>(tasks: &'a [Task], name: &str) -> Result<&'a Task, Error> {
    if let Some(task) = tasks.iter().find(|task| task.id == *name) {
        return Ok(task);
    }
    let folded = name.trim().to_lowercase();
    let mut alike: Vec<&Task> = tasks
        .iter()
        .filter(|task| {
            [&*task.id, &*task.title]
                .iter()
                .any(|own| own.to_lowercase() == folded)
        })
        .collect();
    // A source may have a task of one title again and again.
    if alike.iter().any(|task| !task.done) {
        alike.retain(|task| !(task.done && task.is_imported()));
    }
    let advice = match alike[..] {
        [task] => return Ok(task),
        [] => {
            let by_title = || {
                let title = closest(name, tasks.iter().map(|task| task.title.as_str()))?;
                tasks
                    .iter()
                    .find(|task| task.title == title)
                    .map(|task| task.id.as_str())
            };
            let holds_it = |task: &&Task| {
                folded.len() > 2
                    && [&*task.id, &*task.title]
                        .iter()
                        .any(|own| own.to_lowercase().contains(&folded))
            };
            let by_part = || tasks.iter().find(holds_it).map(|task| task.id.as_str());
            match closest(name, tasks.iter().map(|task| task.id.as_str()))
                .or_else(by_title)
                .or_else(by_part)
            {
                Some(id) => format!("did you mean {}?", quoted(id)),
                None if tasks.is_empty() => "there are no tasks".to_owned(),
                None => format!("the tasks are {}", keys(tasks.iter())),
            }
        }
        _ => {
            return Err(Error::Ambiguous {
                name: name.to_owned(),
                keys: keys(alike.into_iter()),
            });
        }
    };
    Err(Error::Unknown {
        name: name.to_owned(),
        advice,
    })
}

fn keys<'a>(tasks: impl Iterator<Item = &'a Task>) -> String {
    names(tasks.map(|task| task.id.as_str()))
}
