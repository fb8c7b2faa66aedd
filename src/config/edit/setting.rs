//! Sets one key of a task, however the task is laid out.

use super::splice::{Splice, insertion, is_inline, key};
use crate::config::document::Document;
use crate::config::parse::entry::Entry;

/// `value` is TOML.
pub fn set(document: &Document, tasks: Entry, task: Entry, name: &str, value: &str) -> Splice {
    match task.member(name) {
        Some(old) => (old.value_span(), value.to_owned()),
        None => last_key(document, tasks, task, &format!("{name} = {value}")),
    }
}

/// Puts the `pair` of a key and a value after the task's last plain value, in the manner in which that is written.
fn last_key(document: &Document, tasks: Entry, task: Entry, pair: &str) -> Splice {
    let last = task
        .members()
        .into_iter()
        .rfind(|entry| !entry.is_table() || is_inline(*entry, document));
    let Some(last) = last else {
        return first_key(document, tasks, task, pair);
    };
    let end = last.value_span().end;
    if is_inline(task, document) {
        return insertion(end, format!(", {pair}"));
    }
    if is_inline(tasks, document) {
        return insertion(end, format!(", {}.{pair}", key(task.name, document)));
    }
    let name = last.name_span().start;
    let lead = &document.text[document.line(name).start..name];
    insertion(line_end(document, end), format!("\n{lead}{pair}"))
}

/// The same for a task that has all its plain values from the defaults.
fn first_key(document: &Document, tasks: Entry, task: Entry, pair: &str) -> Splice {
    if is_inline(task, document) {
        let rest = if task.members().is_empty() { " " } else { "," };
        return insertion(task.value_span().start + 1, format!(" {pair}{rest}"));
    }
    let name = task.name_span();
    if is_inline(tasks, document) {
        return insertion(name.start, format!("{}.{pair}, ", &document.text[name]));
    }
    let line = document.line(name.start);
    let path = &document.text[line.start..name.end];
    if !path.trim_start().starts_with('[') {
        insertion(line.start, format!("{path}.{pair}\n"))
    } else if document.text[name.end..].trim_start().starts_with(']') {
        insertion(line_end(document, name.end), format!("\n{pair}"))
    } else {
        insertion(line.start, format!("{path}]\n{pair}\n"))
    }
}

fn line_end(document: &Document, at: usize) -> usize {
    let line = document.line(at);
    line.start + document.text[line].trim_end_matches(['\r', '\n']).len()
}
