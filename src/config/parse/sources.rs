//! The `[sources]` table.

use std::path::Path;

use chrono::TimeDelta;

use super::calendars::folder_of;
use super::defaults::{Projects, shared};
use super::entry::Entry;
use super::table::Table;
use super::tasks::{Context, defaults_of_source};
use crate::config::keys;
use crate::domain::ids::SourceName;
use crate::domain::source::{SourceKind, SourceSettings};
use crate::domain::values::{LengthRange, ParseError};
use crate::text::safe::quoted;

const MAX_SOURCES: usize = 20;
const MAX_NAME: usize = 40;
const KINDS: [&str; 3] = ["google_tasks", "markdown", "taskwarrior"];
const USUAL_DURATION: TimeDelta = TimeDelta::minutes(30);

pub fn read<'a>(
    entries: &[Entry<'a>],
    projects: &Projects<'a>,
    context: &Context,
    config: &Path,
) -> Vec<SourceSettings> {
    if let Some(first_too_many) = entries.get(MAX_SOURCES) {
        let count = entries.len();
        let cause = format!("there are {count} sources, and the limit is {MAX_SOURCES}");
        first_too_many.refuse_name(|| ParseError::new(cause, "let one read more"));
        return Vec::new();
    }
    let source = |entry: &Entry<'a>| source(*entry, projects, context, config);
    entries.iter().filter_map(source).collect()
}

fn source<'a>(
    entry: Entry<'a>,
    projects: &Projects<'a>,
    context: &Context,
    config: &Path,
) -> Option<SourceSettings> {
    if !entry.is_table() {
        let fix = "write [sources.notes] on a line of its own, and markdown = \"~/notes\" below";
        return entry.refuse("a source is a table with a name", fix);
    }
    check_name(entry);
    let (table, prefer) = shared(Some(entry), &keys::SOURCE);
    let table = table.without(&keys::ABOUT_HABITS, |_| {
        let fix = "remove this line; a task can recur at its source";
        ParseError::new("the tasks of a source are no habits", fix)
    });
    let kind = kind(entry, &table, context, config);
    let complete = table.read("complete", Entry::flag).unwrap_or(false);

    let project = projects.of(&table);
    let inherited = project.map_or(&projects.defaults, |project| &project.defaults);
    let table = table.or(&inherited.task);
    let prefer = prefer.or(&inherited.prefer);
    let mut defaults = defaults_of_source(&table, &prefer, context);
    defaults.source = entry.name.into();
    defaults.project = project.map(|project| project.name.to_owned());
    if table.get("duration").is_none() {
        defaults.duration = LengthRange::exactly(USUAL_DURATION);
    }
    Some(SourceSettings {
        name: entry.name.into(),
        kind: kind?,
        complete,
        defaults,
    })
}

fn check_name(entry: Entry) {
    let name = entry.name;
    let is_word = name
        .chars()
        .all(|c| c.is_alphanumeric() || "-_".contains(c));
    if !is_word || !(1..=MAX_NAME).contains(&name.chars().count()) {
        let cause =
            format!("a source's name is one word of up to {MAX_NAME} letters, digits, - and _");
        entry.refuse_name(|| ParseError::new(cause, "name it like [sources.notes]"));
    } else if SourceName::config() == name {
        let cause = "that is the name of the source which this file is";
        entry.refuse_name(|| ParseError::new(cause, "choose another"));
    }
}

fn kind(entry: Entry, table: &Table, context: &Context, config: &Path) -> Option<SourceKind> {
    let mut given = KINDS.into_iter().filter_map(|name| table.own(name));
    let Some(first) = given.next() else {
        if KINDS.into_iter().any(|name| table.has(name)) {
            return None;
        }
        return entry.lacks(entry.name_span(), || {
            let cause = format!("the source {} names nothing to read", entry.quoted_name());
            let fix =
                "add one of google_tasks = true, markdown = \"~/notes\" and taskwarrior = \"\"";
            ParseError::new(cause, fix)
        });
    };
    for second in given {
        let cause = format!(
            "a source reads one place, and this has {}",
            quoted(first.name)
        );
        second.refuse_name(|| ParseError::new(cause, "give this line a source of its own"));
    }
    match first.name {
        "google_tasks" => lists(first, context),
        "markdown" => notes(first, config),
        _ => one_line(first, first.text()?).map(SourceKind::Taskwarrior),
    }
}

fn lists(entry: Entry, context: &Context) -> Option<SourceKind> {
    if !context.has_google {
        let cause = "Google Tasks is read through the link to Google";
        return entry.lacks(entry.name_span(), || ParseError::new(cause, "add [google]"));
    }
    let items = entry.items();
    match entry.yes_or_no() {
        Some(true) => Some(SourceKind::GoogleTasks(None)),
        None if !items.is_empty() => {
            let lists: Option<_> = items.into_iter().map(Entry::word).collect();
            Some(SourceKind::GoogleTasks(Some(lists?)))
        }
        _ => entry.refuse(
            "this names no list",
            "write true for all lists, or take the source out",
        ),
    }
}

fn notes(entry: Entry, config: &Path) -> Option<SourceKind> {
    let written = one_line(entry, entry.word()?)?;
    let path = folder_of(config).join(entry.path(&written)?);
    Some(SourceKind::Markdown(path))
}

fn one_line(entry: Entry, text: String) -> Option<String> {
    if text.contains(char::is_control) {
        let fix = "put text that holds a backslash in single quotes";
        return entry.refuse("this holds a control character", fix);
    }
    Some(text.trim().to_owned())
}
