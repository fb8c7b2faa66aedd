//! A task that is to be added, and the text that it becomes.

use std::collections::HashSet;

use serde::Deserialize;

use super::splice::{Splice, insertion, is_inline, key, string};
use crate::config::Config;
use crate::config::document::Document;
use crate::config::parse::entry::Entry;
use crate::config::parse::tasks::MAX_NAME;
use crate::domain::ids::TaskId;
use crate::domain::values::When;
use crate::text::format::printable;

/// Values as they are typed. They are checked as part of the file.
#[derive(Clone, Debug, Default, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct NewTask {
    pub title: String,
    pub duration: Option<String>,
    pub start: Option<String>,
    pub due: Option<String>,
    pub priority: Option<String>,
    pub hours: Option<String>,
    pub split: Option<String>,
    pub repeat: Option<String>,
    pub notes: Option<String>,
    pub times: Option<u32>,
    pub if_missed: Option<String>,
    pub gap: Option<String>,
    pub project: Option<String>,
    pub max_per_day: Option<String>,
    pub max_per_week: Option<String>,
    pub worked: Option<String>,
    pub passed: Option<String>,
    #[serde(default)]
    pub after: Vec<String>,
    /// Ids that are not in the file, and must not be used all the same.
    #[serde(skip)]
    pub reserved_ids: Vec<TaskId>,
}

/// The splice that adds it under `id`.
pub fn appending(task: &NewTask, id: &str, document: &Document, tasks: Option<Entry>) -> Splice {
    let key = key(id, document);
    let pair = |(name, value): (_, Option<String>)| Some(format!("{name} = {}", value?));
    let lines = Vec::from_iter(values(task, id, document).into_iter().filter_map(pair));
    if let Some(tasks) = tasks.filter(|&tasks| is_inline(tasks, document)) {
        let comma = if tasks.members().is_empty() { " " } else { "," };
        return insertion(
            tasks.value_span().start + 1,
            format!(" {key} = {{ {} }}{comma}", lines.join(", ")),
        );
    }
    let blank_end = &document.text[document.text.trim_end().len()..];
    let blank_line = "\n".repeat(2_usize.saturating_sub(blank_end.matches('\n').count()));
    insertion(
        document.text.len(),
        format!("{blank_line}[tasks.{key}]\n{}\n", lines.join("\n")),
    )
}

/// Its title, with a number if that is taken.
pub fn free_id(task: &NewTask, config: &Config) -> String {
    let name: String = printable(task.title.trim())
        .chars()
        .take(MAX_NAME / 2)
        .collect();
    let listed = config.tasks.iter().map(|task| &task.id);
    let taken: HashSet<&str> = listed
        .chain(&task.reserved_ids)
        .map(TaskId::as_str)
        .collect();
    let mut id = name.clone();
    let mut number = 1;
    while taken.contains(id.as_str()) {
        number += 1;
        id = format!("{name} {number}");
    }
    id
}

/// Each key that a new task can have, with its value as TOML if this one has it.
pub fn values(
    task: &NewTask,
    id: &str,
    document: &Document,
) -> Vec<(&'static str, Option<String>)> {
    let text = |text: &String| string(text, document);
    let date = |typed: &String| {
        typed
            .parse::<When>()
            .map_or_else(|_| text(typed), |when| when.to_string())
    };
    let sizes = |typed: &String| {
        if typed.parse::<bool>().is_ok() {
            typed.clone()
        } else {
            text(typed)
        }
    };
    let after: Vec<String> = task.after.iter().map(text).collect();
    vec![
        ("title", (task.title != id).then(|| text(&task.title))),
        ("notes", task.notes.as_ref().map(text)),
        ("project", task.project.as_ref().map(text)),
        ("duration", task.duration.as_ref().map(text)),
        ("worked", task.worked.as_ref().map(text)),
        ("split", task.split.as_ref().map(sizes)),
        ("gap", task.gap.as_ref().map(text)),
        ("max_per_day", task.max_per_day.as_ref().map(text)),
        ("max_per_week", task.max_per_week.as_ref().map(text)),
        ("start", task.start.as_ref().map(date)),
        ("due", task.due.as_ref().map(date)),
        ("priority", task.priority.as_ref().map(text)),
        ("hours", task.hours.as_ref().map(text)),
        ("repeat", task.repeat.as_ref().map(text)),
        ("times", task.times.map(|times| times.to_string())),
        ("if_missed", task.if_missed.as_ref().map(text)),
        ("passed", task.passed.as_ref().map(text)),
        (
            "after",
            (!after.is_empty()).then(|| format!("[{}]", after.join(", "))),
        ),
    ]
}
