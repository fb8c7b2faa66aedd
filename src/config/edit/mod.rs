//! Adds a task or marks one as done. Each edit replaces one stretch of the text, and every other byte stays.

pub mod rewrite;

use std::collections::HashSet;
use std::ops::Range;
use std::path::Path;

use serde::Deserialize;

use self::rewrite::rewrite;
use super::diagnostics::syntax;
use super::document::Document;
use super::parse::entry::Entry;
use super::parse::tasks::MAX_NAME;
use super::parse::words::unknown;
use super::{Config, Error, parse};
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

/// The text to take out, and what goes in its place.
type Splice = (Range<usize>, String);

/// Appends the task and returns its id, which is its title, with a number if that is taken.
pub fn add_task(path: &Path, task: &NewTask) -> Result<TaskId, Error> {
    if task.title.trim().is_empty() {
        return Err(Error::Refused("a task needs a title".to_owned()));
    }
    edit(path, "the task was not added", |config, document, tasks| {
        let id = free_id(task, config);
        let key = key(&id, document);
        let lines = lines(task, &id, document);
        let splice = match tasks.filter(|&tasks| is_inline(tasks, document)) {
            Some(tasks) => {
                let comma = if config.tasks.is_empty() { " " } else { "," };
                insertion(
                    tasks.value_span().start + 1,
                    format!(" {key} = {{ {} }}{comma}", lines.join(", ")),
                )
            }
            None => {
                let breaks = document
                    .text
                    .chars()
                    .rev()
                    .take_while(|c| c.is_whitespace())
                    .filter(|&c| c == '\n')
                    .count();
                let blank_line = "\n".repeat(2_usize.saturating_sub(breaks));
                insertion(
                    document.text.len(),
                    format!("{blank_line}[tasks.{key}]\n{}\n", lines.join("\n")),
                )
            }
        };
        Ok((splice, id.into()))
    })
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Completion {
    Open,
    Done,
}

/// Sets or removes the task's `done`.
pub fn set_completion(path: &Path, id: &str, completion: Completion) -> Result<(), Error> {
    let done = completion == Completion::Done;
    edit(
        path,
        "the task was not changed",
        |config, document, tasks| {
            let Some((tasks, task)) = tasks.and_then(|tasks| Some((tasks, tasks.member(id)?)))
            else {
                let known = config.tasks.iter().map(|task| task.id.as_str());
                return Err(Error::Refused(printable(
                    &unknown("task", id, known, "see the config for names").to_string(),
                )));
            };
            let splice = match task.member("done") {
                flag if flag.and_then(Entry::yes_or_no).unwrap_or(false) == done => {
                    insertion(0, String::new())
                }
                Some(flag) => {
                    let line = document.line(flag.name_span().start);
                    let alone = document.text[line.clone()].trim() == "done = true"
                        && !is_inline(task, document);
                    if alone {
                        (line, String::new())
                    } else {
                        (flag.value_span(), done.to_string())
                    }
                }
                None => done_key(document, tasks, task),
            };
            Ok((splice, ()))
        },
    )
}

/// Makes the splice that `choose` gives, if the file is sound both before and after.
fn edit<T>(
    path: &Path,
    refusal: &str,
    choose: impl FnOnce(&Config, &Document, Option<Entry>) -> Result<(Splice, T), Error>,
) -> Result<T, Error> {
    rewrite(path, |old| {
        let config = parse(old, path)?;
        let document = Document::decode(old, path)?;
        let (root, findings) = syntax::parse(&document);
        let tasks = Entry::all_in(&root, &findings)
            .into_iter()
            .find(|entry| entry.name == "tasks");
        let ((span, text), outcome) = choose(&config, &document, tasks)?;
        let new = document.replacing(span, &text);
        let reasons: Vec<String> = match parse(&new, path) {
            Ok(_) => return Ok((new, outcome)),
            Err(Error::Mistakes(report)) => {
                report.mistakes.iter().map(ToString::to_string).collect()
            }
            Err(other) => vec![format!("with it, {other}")],
        };
        Err(Error::Refused(format!(
            "{refusal}:\n  {}",
            reasons.join("\n  ")
        )))
    })
}

/// Puts `done = true` after the task's last plain value, in the manner in which that is written.
fn done_key(document: &Document, tasks: Entry, task: Entry) -> Splice {
    let last = task
        .members()
        .into_iter()
        .rfind(|entry| !entry.is_table() || is_inline(*entry, document));
    let Some(last) = last else {
        return first_key(document, tasks, task);
    };
    let end = last.value_span().end;
    if is_inline(task, document) {
        return insertion(end, ", done = true".to_owned());
    }
    if is_inline(tasks, document) {
        return insertion(end, format!(", {}.done = true", key(task.name, document)));
    }
    let name = last.name_span().start;
    let lead = &document.text[document.line(name).start..name];
    insertion(line_end(document, end), format!("\n{lead}done = true"))
}

/// The same for a task that has all its plain values from the defaults.
fn first_key(document: &Document, tasks: Entry, task: Entry) -> Splice {
    if is_inline(task, document) {
        let rest = if task.members().is_empty() { " " } else { "," };
        return insertion(task.value_span().start + 1, format!(" done = true{rest}"));
    }
    let name = task.name_span();
    if is_inline(tasks, document) {
        return insertion(
            name.start,
            format!("{}.done = true, ", &document.text[name]),
        );
    }
    let line = document.line(name.start);
    let path = &document.text[line.start..name.end];
    if !path.trim_start().starts_with('[') {
        insertion(line.start, format!("{path}.done = true\n"))
    } else if document.text[name.end..].trim_start().starts_with(']') {
        insertion(line_end(document, name.end), "\ndone = true".to_owned())
    } else {
        insertion(line.start, format!("{path}]\ndone = true\n"))
    }
}

fn line_end(document: &Document, at: usize) -> usize {
    let line = document.line(at);
    line.start + document.text[line].trim_end_matches(['\r', '\n']).len()
}

fn insertion(at: usize, text: String) -> Splice {
    (at..at, text)
}

fn is_inline(table: Entry, document: &Document) -> bool {
    document
        .text
        .get(table.value_span())
        .is_some_and(|text| text.starts_with('{'))
}

fn free_id(task: &NewTask, config: &Config) -> String {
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

fn lines(task: &NewTask, id: &str, document: &Document) -> Vec<String> {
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
    let values = [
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
    ];
    values
        .into_iter()
        .filter_map(|(key, value)| Some(format!("{key} = {}", value?)))
        .collect()
}

fn key(name: &str, document: &Document) -> String {
    let is_bare = name
        .chars()
        .all(|c| c.is_ascii_alphanumeric() || c == '-' || c == '_');
    if is_bare {
        name.to_owned()
    } else {
        string(name, document)
    }
}

/// A TOML string on one line, with an escape for each character that the file's encoding lacks.
fn string(text: &str, document: &Document) -> String {
    let escaped = text.chars().map(|c| match c {
        '"' | '\\' | '\n' | '\t' => c.escape_default().to_string(),
        c if c.is_control() || !document.can_hold(c) => format!("\\U{:08X}", u32::from(c)),
        c => c.to_string(),
    });
    format!("\"{}\"", escaped.collect::<String>())
}
