//! Warnings about a task that is allowed, but cannot go as its author meant even in an empty calendar.

use chrono::TimeDelta;

use super::{Repeat, Task};
use crate::domain::plan_settings::{MAX_HORIZON, PlanSettings};
use crate::domain::time::{Span, Zone};
use crate::domain::values::{ParseError, show_length};

pub struct Lint {
    /// The key at which to point.
    pub key: &'static str,
    /// It reads after the task's name.
    pub warning: ParseError,
}

fn lint(key: &'static str, cause: impl Into<String>, fix: impl Into<String>) -> Lint {
    Lint {
        key,
        warning: ParseError::new(cause, fix),
    }
}

/// `zone` only serves checks that a few hours either way do not change much.
pub fn lints(task: &Task, settings: &PlanSettings, zone: Zone) -> Vec<Lint> {
    if task.done {
        return Vec::new();
    }
    let misfit = block_too_long(task, settings)
        .or_else(|| too_little_time(task, zone))
        .or_else(|| too_often(task));
    misfit.into_iter().chain(idle_keys(task)).collect()
}

fn block_too_long(task: &Task, settings: &PlanSettings) -> Option<Lint> {
    let slot = settings.slot.num_seconds();
    let block = TimeDelta::seconds((task.min_block().num_seconds() + slot - 1) / slot * slot);
    let longest = task.hours.longest_on_grid(settings.slot);
    let cap = settings
        .max_per_day
        .filter(|&cap| task.attention > 0 && block > cap);
    let (limit, wider) = match cap {
        _ if block > longest => (
            format!(
                "its hours hold at most {} at a stretch",
                show_length(longest)
            ),
            "its hours",
        ),
        Some(cap) => (
            format!("max_per_day is {}", show_length(cap)),
            "max_per_day",
        ),
        None => return None,
    };
    let cause = format!(
        "can never fit: it needs a block of {}, and {limit}",
        show_length(block)
    );
    Some(lint(
        "duration",
        cause,
        format!("let it split into shorter blocks, or extend {wider}"),
    ))
}

fn too_little_time(task: &Task, zone: Zone) -> Option<Lint> {
    let needed = show_length(task.duration.min);
    if let Some(within) = task.within.filter(|&within| within < task.duration.min) {
        let cause = format!(
            "can never fit: it takes {needed}, and within is {}",
            show_length(within)
        );
        return Some(lint("within", cause, "lengthen within"));
    }
    let window = Span::new(task.start?.as_start(zone), task.due?.as_due(zone));
    if window.is_empty() {
        return Some(lint(
            "due",
            "can never be on time: it is due before it may start",
            "correct a date",
        ));
    }
    // Any week holds the longest stretch, so a window of enough weeks need not be measured.
    let weeks = i32::try_from(window.length().num_weeks()).ok()?;
    if window.length() > MAX_HORIZON || task.hours.longest() * weeks >= task.duration.min {
        return None;
    }
    let open = task.hours.spans(zone, window).length();
    let cause = format!(
        "can never be on time: it takes {needed}, and its hours hold {} from start to due",
        show_length(open)
    );
    (open < task.duration.min).then(|| lint("due", cause, "extend its hours, or move a date"))
}

fn too_often(task: &Task) -> Option<Lint> {
    let times = task
        .habit
        .as_ref()
        .filter(|habit| habit.repeat == Repeat::Weekly)?
        .times;
    let days = task.hours.days_touched();
    let cause = format!(
        "can never fit {times} times a week: each takes another day, and its hours have {days}"
    );
    (times > days).then(|| lint("times", cause, "lower times, or give it hours on more days"))
}

fn idle_keys(task: &Task) -> Vec<Lint> {
    let mut lints = Vec::new();
    let mut warn = |key, cause: &str, fix: &str| lints.push(lint(key, cause, fix));
    if task.invite && task.with.is_empty() {
        warn("invite", "has nobody to invite", "list them under with");
    }
    if task
        .prefer
        .hours
        .as_ref()
        .is_some_and(|preferred| !preferred.overlaps(&task.hours))
    {
        warn(
            "prefer",
            "prefers hours that lie outside those it may use",
            "set its own hours to include them",
        );
    }
    if !task.places.is_empty()
        && task
            .prefer
            .places
            .iter()
            .any(|place| !task.places.contains(place))
    {
        warn(
            "prefer",
            "prefers a place that it may not use",
            "add that place to its own",
        );
    }
    let relations = &task.relations;
    if task
        .excludes
        .iter()
        .any(|other| relations.after.contains(other) || relations.needs.contains(other))
    {
        warn(
            "excludes",
            "can never be planned: it excludes a task that it depends on",
            "remove one of the two ties",
        );
    }
    if relations.near.iter().any(|(other, near)| {
        relations
            .apart
            .get(other)
            .is_some_and(|apart| apart >= near)
    }) {
        warn(
            "near",
            "cannot be both that near to a task and that far apart",
            "make near the longer of the two",
        );
    }
    lints
}
