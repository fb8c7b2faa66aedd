//! Sets or removes one key of a task, however the task is laid out.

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

/// Takes its line along, or in an inline table its comma. A comment stays.
pub fn remove(document: &Document, task: Entry, member: Entry) -> Splice {
    let text = &document.text;
    let (start, end) = (member.name_span().start, member.value_span().end);
    let span = if is_inline(task, document) {
        let comma_before = text[..start].trim_end().strip_suffix(',');
        match text[end..].trim_start().strip_prefix(',') {
            Some(rest) => start..text.len() - rest.trim_start().len(),
            None => comma_before.map_or(start, str::len)..end,
        }
    } else {
        let last_line = document.line(end);
        let is_alone = text[end..last_line.end].trim().is_empty();
        document.line(start).start..if is_alone { last_line.end } else { end }
    };
    (span, String::new())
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
