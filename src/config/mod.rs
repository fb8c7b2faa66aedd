//! From the bytes of the config file to checked settings and tasks, and edits that keep the file as it was written.

mod diagnostics;
mod document;
mod edit;
mod error;
mod keys;
mod parse;
#[cfg(test)]
mod tests;

use std::path::Path;

use self::diagnostics::findings::Findings;
use self::diagnostics::syntax;
use self::document::Document;
pub use self::edit::{NewTask, add_task, set_done};
pub use self::error::Error;
use self::parse::named_hours::NamedHours;
use self::parse::table::Table;
use self::parse::{calendars, daemon, general, places, tasks};
pub use crate::domain::settings::Config;
use crate::domain::values::ParseError;

/// A short commented config to start from.
pub const STARTER: &str = include_str!("../../config/starter.toml");

pub fn load(path: &Path) -> Result<Config, Error> {
    parse(&document::read(path)?, path)
}

/// `path` names the file in messages, and relative paths start at its folder.
pub fn parse(bytes: &[u8], path: &Path) -> Result<Config, Error> {
    let document = Document::decode(bytes, path)?;
    let (root, findings) = syntax::parse(&document);
    let config = read(&Table::root(&root, &findings), &findings, path);
    findings
        .conclude(&document, path)
        .map(|warnings| Config { warnings, ..config })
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
    let planning = general::planning(root, places);
    let context = tasks::Context {
        planning: &planning,
        zone: timezone.unwrap_or(chrono_tz::UTC),
        hours: &NamedHours::read(root.get("hours")),
        places: &place_names,
        has_google: root.has("google"),
    };
    Config {
        timezone,
        tasks: tasks::read(root.get("tasks"), &context),
        google: root
            .has("google")
            .then(|| calendars::google(&root.section("google", &keys::GOOGLE))),
        ics: calendars::ics(&root.section("ics", &keys::ICS), path),
        daemon: daemon::read(&root.section("daemon", &keys::DAEMON)),
        planning,
        warnings: Vec::new(),
    }
}
