//! Plans as text for people.

mod week;

use std::collections::BTreeSet;

pub use self::week::week;
use super::terminal::{BAD, BOLD, DIM, GOOD, NOTABLE, paint};
use crate::app::{TaskLine, json};
use crate::domain::change::Change;
use crate::domain::people::Team;
use crate::domain::time::{Moment, Zone};
use crate::text::format::count;
use crate::text::safe::{printable, shell_word};
use crate::text::{change, format, people};

pub const NO_PLAN: &str = "There is no plan yet. `slotwise sync` makes one.\n";

/// The note on a block or a meeting that says whose it is, in a plan for several people.
pub fn who(team: &Team, has_others: bool) -> Option<String> {
    json::who(team, has_others).map(|team| paint(DIM, format!("({})", people::keys(&team))))
}

/// A line for each block that moved or went. New blocks get lines too, unless they are many.
pub fn changes(changes: &[Change], zone: Zone) -> String {
    const MANY: usize = 6;
    let new = changes
        .iter()
        .filter(|change| change.from.is_none())
        .count();
    let line = |change: &Change| {
        let (sign, style) = match (change.from, change.to) {
            (None, _) => ("+", GOOD),
            (_, None) => ("-", BAD),
            _ => ("~", NOTABLE),
        };
        let cause = match (&change.cause, change.from) {
            (Some(cause), Some(_)) => format!("  ({})", change::cause(zone, cause, &change.who)),
            _ => String::new(),
        };
        format!(
            "  {} {}: {}{}\n",
            paint(style, sign),
            paint(BOLD, &change.title),
            change::times(zone, change),
            paint(DIM, cause)
        )
    };
    let mut text: String = changes
        .iter()
        .filter(|change| change.from.is_some() || new <= MANY)
        .map(line)
        .collect();
    if new > MANY {
        let tasks: BTreeSet<&str> = changes
            .iter()
            .filter(|change| change.from.is_none())
            .map(|change| &*change.task)
            .collect();
        text += &format!(
            "  {} {} for {}\n",
            paint(GOOD, "+"),
            count(new, "new block"),
            count(tasks.len(), "task")
        );
    }
    text
}

/// The tasks that are late, out or tight. Empty if there is none.
pub fn risks(tasks: &[TaskLine]) -> String {
    sections([at_risk(tasks), tight(tasks), waiting(tasks)])
}

fn with_reason(label: &str, task: &TaskLine) -> String {
    let title = paint(BOLD, &task.title);
    format!("  {label} {title}: {}\n", printable(&task.reason))
}

fn tight(tasks: &[TaskLine]) -> String {
    let line = |task: &TaskLine| with_reason(&paint(NOTABLE, "tight"), task);
    let lines: String = tasks
        .iter()
        .filter(|task| task.is_tight)
        .map(line)
        .collect();
    if lines.is_empty() {
        return lines;
    }
    format!("{}\n{lines}", paint(BOLD, "On time, but inside the margin"))
}

fn waiting(tasks: &[TaskLine]) -> String {
    match tasks.iter().filter(|task| task.is_waiting()).count() {
        0 => String::new(),
        waiting => {
            paint(
                DIM,
                format!(
                    "No time is left over for {}.",
                    count(waiting, "someday task")
                ),
            ) + "\n"
        }
    }
}

fn at_risk(tasks: &[TaskLine]) -> String {
    let line = |task: &TaskLine| with_reason(&paint(BAD, task.state.name()), task);
    let Some(first) = tasks.iter().find(|task| task.is_at_risk()) else {
        return String::new();
    };
    let lines: String = tasks
        .iter()
        .filter(|task| task.is_at_risk())
        .map(line)
        .collect();
    format!(
        "{}\n{lines}  {}\n",
        paint(BOLD, "At risk"),
        paint(
            DIM,
            format!("`slotwise why {}` looks for a fix.", shell_word(&first.id))
        )
    )
}

/// The sections that are not empty, with a blank line between them.
pub fn sections(sections: impl IntoIterator<Item = String>) -> String {
    sections
        .into_iter()
        .filter(|section| !section.is_empty())
        .collect::<Vec<_>>()
        .join("\n")
}

/// "Mon 4 Jan 08:00 (2m ago)"
pub fn ago(zone: Zone, moment: Moment, now: Moment) -> String {
    let age = match (now - moment).num_minutes() {
        ..1 => "just now".to_owned(),
        _ => format!("{} ago", format::interval(now - moment)),
    };
    format!("{} ({age})", format::moment(zone, moment))
}
