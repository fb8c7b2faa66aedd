//! From the bytes of the config file to checked settings and tasks, and edits that keep the file as it was written.

mod diagnostics;
mod document;
mod edit;
mod error;
mod keys;
mod parse;
mod receipts;
#[cfg(test)]
mod tests;

use std::path::Path;

use self::diagnostics::findings::Findings;
use self::diagnostics::syntax;
use self::document::Document;
pub use self::document::read as read_bytes;
pub use self::edit::{
    Completion, Draft, Rewrite, TaskKeys, Typed, archive, archive_of, edit, set_completion,
};
pub use self::error::{Diagnostic, Error, ListedMistake};
#[cfg(test)]
pub use self::keys::TASK as TASK_KEYS;
use self::parse::defaults::Projects;
use self::parse::entry::Entry;
use self::parse::named_hours::NamedHours;
use self::parse::people::People;
use self::parse::table::Table;
use self::parse::{away, calendars, daemon, events, general, places, sources, tasks};
pub use self::receipts::Receipts;
use crate::domain::settings::Settings;
use crate::domain::source::SourceSettings;
use crate::domain::task::Task;
use crate::domain::values::ParseError;

/// A short commented config to start from.
pub const STARTER: &str = include_str!("../../config/starter.toml");

/// What a config file says, once it has been checked.
#[derive(Clone, Debug, PartialEq)]
pub struct Config {
    pub settings: Settings,
    /// In the order of the file. A tie to a task of a source is as it is written.
    pub tasks: Vec<Task>,
    /// In the order of the file.
    pub sources: Vec<SourceSettings>,
    /// What is allowed but likely not meant, one line each with its file and line.
    pub warnings: Vec<String>,
    /// It has none of the keys that leave room for a bad week, not even to turn them off.
    pub has_no_cushion: bool,
    /// A task needs no `duration` of its own.
    pub has_default_duration: bool,
    /// Those that a task's `hours` can use.
    pub names_of_hours: Vec<String>,
    pub receipts: Receipts,
}

pub fn load(path: &Path) -> Result<Config, Error> {
    parse(&document::read(path)?, path)
}

/// `path` names the file in messages, and relative paths start at its folder.
pub fn parse(bytes: &[u8], path: &Path) -> Result<Config, Error> {
    let document = Document::decode(bytes, path)?;
    let (root, findings) = syntax::parse(&document);
    let config = read(&Table::root(&root, &findings), &findings, path);
    Ok(Config {
        warnings: findings.conclude(&document, path)?,
        receipts: receipts::read(&document),
        ..config
    })
}

/// Each with its offset.
fn warnings_in(document: &Document, path: &Path) -> Vec<(usize, ParseError)> {
    let (root, findings) = syntax::parse(document);
    read(&Table::root(&root, &findings), &findings, path);
    findings.take_warnings()
}

/// A value with a mistake is noted and takes its default, so that one pass finds them all.
fn read(root: &Table, findings: &Findings, path: &Path) -> Config {
    if !root.has("google") && !root.has("ics") {
        let cause = if root.is_empty() {
            "the config is empty"
        } else {
            "the config names no calendar"
        };
        let fix = "add a line that says [google] to plan in Google Calendar, or [ics] to use iCalendar files";
        findings.absence(None, || ParseError::new(cause, fix));
    }
    let timezone = root.get("timezone").and_then(general::timezone);
    let (places, place_names) = places::read(root.get("places"));
    let hours = NamedHours::read(root.get("hours"));
    let projects = Projects::read(root);
    let has_default_duration = projects.usual().task.get("duration").is_some();
    let people = People::read(root);
    let away = away::read(root, &people);
    let planning = general::planning(root, &hours, places, &projects, &people, away);
    let sources = root.get("sources").map(Entry::members).unwrap_or_default();
    let context = tasks::Context {
        planning: &planning,
        zone: timezone.unwrap_or_default(),
        hours: &hours,
        places: &place_names,
        people: &people,
        has_google: root.has("google"),
        sources: &sources,
    };
    let tasks = tasks::read(root, &projects, &context);
    let sources = sources::read(&sources, &projects, &context, path);
    let google = root
        .has("google")
        .then(|| calendars::google(&root.section("google", &keys::GOOGLE)));
    let ics = calendars::ics(&root.section("ics", &keys::ICS), path);
    let mut settings = Settings {
        timezone,
        planning,
        me: events::me(root),
        event_rules: Vec::new(),
        others: people.calendars(google.as_ref(), &ics, path),
        google,
        ics,
        daemon: daemon::read(&root.section("daemon", &keys::DAEMON), path),
    };
    settings.event_rules = events::rules(root, &settings);
    let has_margin = root
        .get("defaults")
        .and_then(|defaults| defaults.member("margin"))
        .is_some()
        || tasks.iter().any(|task| task.margin.is_some());
    Config {
        has_no_cushion: !has_margin && !root.has("spare"),
        has_default_duration,
        names_of_hours: hours.names(),
        settings,
        tasks,
        sources,
        warnings: Vec::new(),
        receipts: Receipts::new(),
    }
}
