//! The key and the text that a new task gets.

use std::collections::HashSet;

use super::splice::{Splice, blank_line_after, insertion, is_inline, key};
use super::task_keys::TaskKeys;
use crate::config::document::Document;
use crate::config::parse::entry::Entry;
use crate::config::parse::tasks::MAX_NAME;
use crate::domain::source::SourceSettings;
use crate::text::safe::printable;

/// The splice that adds it under `id`.
pub fn appending(keys: &TaskKeys, id: &str, document: &Document, tasks: Option<Entry>) -> Splice {
    let key = key(id, document);
    let stated = keys
        .iter()
        .filter(|(name, _)| *name != "title" || keys.text(name) != Some(id));
    let lines =
        stated.filter_map(|(name, it)| Some(format!("{name} = {}", it.toml(name, document)?)));
    let lines = Vec::from_iter(lines);
    if let Some(tasks) = tasks.filter(|&tasks| is_inline(tasks, document)) {
        let comma = if tasks.members().is_empty() { " " } else { "," };
        return insertion(
            tasks.value_span().start + 1,
            format!(" {key} = {{ {} }}{comma}", lines.join(", ")),
        );
    }
    let blank_line = blank_line_after(&document.text);
    insertion(
        document.text.len(),
        format!("{blank_line}[tasks.{key}]\n{}\n", lines.join("\n")),
    )
}

/// The title, less a colon that would make it the key of a task of one of the `sources`.
pub fn own_key(title: &str, sources: &[SourceSettings]) -> String {
    let title = printable(title.trim());
    match title.split_once(':') {
        Some((head, rest)) if sources.iter().any(|source| source.name == *head) => {
            format!("{head} {}", rest.trim_start())
        }
        _ => title,
    }
}

/// The title, with a number if that is taken.
pub fn free_id(title: &str, taken: &HashSet<&str>) -> String {
    let name: String = printable(title.trim()).chars().take(MAX_NAME / 2).collect();
    let mut id = name.clone();
    let mut number = 1;
    while taken.contains(id.as_str()) {
        number += 1;
        id = format!("{name} {number}");
    }
    id
}
