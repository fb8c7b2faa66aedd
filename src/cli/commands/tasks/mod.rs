//! The commands that change tasks.

pub mod add;
pub mod done;
pub mod edit;
mod flags;
pub mod remove;
pub mod tick;
pub mod tidy;

use crate::app::commands::editing::Described;
use crate::cli::terminal;
use crate::domain::ids::TaskId;
use crate::text::safe::names;

fn warn_of(task: &Described) {
    for caution in &task.cautions {
        terminal::warn(&caution.text);
    }
}

fn keys(tasks: &[TaskId]) -> String {
    names(tasks.iter().map(TaskId::as_str))
}

/// A line on the tasks that have lost a tie to `what`, if there are any.
fn untied(tasks: &[TaskId], what: &str) -> String {
    match tasks.len() {
        0 => String::new(),
        1 => format!("{} is no longer tied to {what}.\n", keys(tasks)),
        _ => format!("{} are no longer tied to {what}.\n", keys(tasks)),
    }
}
