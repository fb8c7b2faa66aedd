//! Sources of tasks as they read in a sentence.

use super::safe::{names, printable, quoted};
use crate::domain::ids::SourceName;
use crate::domain::source::{FORESIGHT, Hindrance, Item, Origin, SourceKind};

/// All that a source reads. It follows "from".
pub fn kind(kind: &SourceKind) -> String {
    match kind {
        SourceKind::GoogleTasks(None) => "every list in Google Tasks".to_owned(),
        SourceKind::GoogleTasks(Some(lists)) => {
            let lists = names(lists.iter().map(String::as_str));
            format!("{lists} in Google Tasks")
        }
        SourceKind::Markdown(path) => printable(&path.display().to_string()),
        SourceKind::Taskwarrior(filter) if filter.is_empty() => "Taskwarrior".to_owned(),
        SourceKind::Taskwarrior(filter) => format!("{} in Taskwarrior", quoted(filter)),
    }
}

/// Where one task is. It follows "from" or "in".
pub fn origin(item: &Item) -> String {
    match &item.origin {
        Origin::GoogleTasks { list_title, .. } => {
            format!("the list {} in Google Tasks", quoted(list_title))
        }
        Origin::Markdown(line) => format!("{}, line {}", printable(&line.note), line.number),
        Origin::Taskwarrior => {
            let short: String = item.key.chars().take(8).collect();
            format!("Taskwarrior's task {short}")
        }
    }
}

/// Of an open item. It follows "not planned".
pub fn why_not_planned(is_timed: bool) -> String {
    let days = FORESIGHT.num_days();
    match is_timed {
        true => "because of its own time in the calendar".to_owned(),
        false => format!("because it cannot start within {days} days, or an earlier source has it"),
    }
}

/// How a `key` of that task is changed.
pub fn how_to_set(key: &str, item: &Item, source: &SourceName) -> String {
    match key {
        "due" | "start" | "duration" | "priority" => format!("change it in {}", origin(item)),
        _ => format!("set it under [sources.{source}], for all its tasks"),
    }
}

/// Why a task that is done is not ticked at its source, and what to do. With no `hindrance`, nothing is written there.
pub fn left_open(item: &Item, hindrance: Option<Hindrance>) -> String {
    let why = match hindrance {
        None => "its source does not have complete = true",
        Some(Hindrance::Series) => "it recurs, and only a tick in Obsidian writes its next line",
        Some(Hindrance::OpenSubtasks) => "Google would tick its open subtasks too",
    };
    format!("stays open in {}: {why}", origin(item))
}
