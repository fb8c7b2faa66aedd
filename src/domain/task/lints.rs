//! Warnings about a task that is allowed, but cannot go as its author meant even in an empty calendar.

use chrono::{TimeDelta, Weekday};

use super::Task;
use crate::domain::plan_settings::{MAX_HORIZON, PlanSettings};
use crate::domain::time::{Span, Zone};
use crate::domain::values::{DateRule, ParseError, Repeat, show_length};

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
        .or_else(|| too_often(task))
        .or_else(|| day_without_hours(task))
        .or_else(|| over_its_caps(task, settings));
    misfit.into_iter().chain(idle_keys(task)).collect()
}

fn block_too_long(task: &Task, settings: &PlanSettings) -> Option<Lint> {
    let slot = settings.slot.num_seconds();
    let block = task.min_block().min(task.needed());
    let block = TimeDelta::seconds((block.num_seconds() + slot - 1) / slot * slot);
    let longest = task.hours.longest_on_grid(settings.slot);
    let caps = task.caps.and(settings.caps_of(task.project.as_deref()));
    // A block that passes midnight counts toward two days.
    let by_day = caps
        .per_day
        .filter(|_| task.hours.longest_night().is_none());
    let caps = [
        (
            settings
                .max_per_day_of(&task.who)
                .filter(|_| task.attention > 0),
            "max_per_day",
        ),
        (by_day, "max_per_day"),
        (caps.per_week, "max_per_week"),
    ];
    let cap = caps
        .into_iter()
        .find_map(|(cap, key)| Some((cap.filter(|&cap| block > cap)?, key)));
    let (limit, wider) = match cap {
        _ if block > longest => (
            format!(
                "its hours hold at most {} at a stretch",
                show_length(longest)
            ),
            "its hours",
        ),
        Some((cap, key)) => (format!("{key} is {}", show_length(cap)), key),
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
    let least = task.needed();
    let needed = show_length(least);
    if let Some(within) = task.within.filter(|&within| within < least) {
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
    if window.length() > MAX_HORIZON || task.hours.longest() * weeks >= least {
        return None;
    }
    let open = task.hours.spans(zone, window).length();
    let cause = format!(
        "can never be on time: it takes {needed}, and its hours hold {} from start to due",
        show_length(open)
    );
    (open < least).then(|| lint("due", cause, "extend its hours, or move a date"))
}

fn too_often(task: &Task) -> Option<Lint> {
    let times = task
        .habit
        .as_ref()
        .filter(|habit| habit.repeat == Repeat::Dates(DateRule::Weekly))?
        .times;
    let days = u32::from(task.hours.days().len());
    let cause = format!(
        "can never fit {times} times a week: each takes another day, and its hours have {days}"
    );
    (times > days).then(|| lint("times", cause, "lower times, or give it hours on more days"))
}

fn day_without_hours(task: &Task) -> Option<Lint> {
    let Repeat::Dates(rule) = task.habit.as_ref()?.repeat else {
        return None;
    };
    let lacking = rule.named_days().difference(task.hours.days());
    let day = lacking
        .iter(Weekday::Mon)
        .next()?
        .to_string()
        .to_lowercase();
    Some(lint(
        "repeat",
        format!(
            "can never be planned on {day}: its hours are {}",
            task.hours
        ),
        format!("give it hours on that day, like hours = \"{day} 09:00-17:00\""),
    ))
}

fn over_its_caps(task: &Task, settings: &PlanSettings) -> Option<Lint> {
    let habit = task.habit.as_ref()?;
    let caps = task.caps.and(settings.caps_of(task.project.as_deref()));
    let (most, period) = match habit.repeat {
        Repeat::Dates(DateRule::Weekly) => (caps.in_week_of(task.hours.days().len())?, "week"),
        Repeat::Dates(rule) if rule.most_days() == 1 => (caps.per_day?, "day"),
        _ => return None,
    };
    let wanted = task.duration.min * habit.times as i32;
    let cause = format!(
        "can never have its {} a {period}: its caps allow {}",
        show_length(wanted),
        show_length(most)
    );
    (most < wanted).then(|| lint("duration", cause, "shorten it, or raise the cap"))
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
