//! Warnings about a task that is allowed, but cannot go as its author meant even in an empty calendar.

use chrono::TimeDelta;

use super::{entry::Entry, tasks::Context};
use crate::domain::{
    rules::LONGEST_HORIZON,
    task::{Repeat, Task},
    time::Span,
    values::{Misread, show_length},
};

/// The key at which to point, and what to say of the task.
type Doubt = (&'static str, Misread);

pub fn warn(entry: Entry, task: &Task, context: &Context) {
    if task.done {
        return;
    }
    let misfit = block_too_long(task, context)
        .or_else(|| too_little_time(task, context))
        .or_else(|| too_often(task));
    for (key, Misread { cause, fix }) in misfit.into_iter().chain(idle_keys(task)) {
        entry
            .member(key)
            .unwrap_or(entry)
            .warn(format!("{} {cause}", entry.quoted_name()), fix);
    }
}

fn block_too_long(task: &Task, context: &Context) -> Option<Doubt> {
    let slot = context.rules.slot.num_seconds();
    let block = TimeDelta::seconds((task.least_block().num_seconds() + slot - 1) / slot * slot);
    let longest = task.hours.longest_on_grid(context.rules.slot);
    let cap = context
        .rules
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
    Some((
        "duration",
        Misread::new(
            cause,
            format!("let it split into shorter blocks, or extend {wider}"),
        ),
    ))
}

fn too_little_time(task: &Task, context: &Context) -> Option<Doubt> {
    let needed = show_length(task.duration.least);
    if let Some(within) = task.within.filter(|&within| within < task.duration.least) {
        let cause = format!(
            "can never fit: it takes {needed}, and within is {}",
            show_length(within)
        );
        return Some(("within", Misread::new(cause, "lengthen within")));
    }
    let window = Span::new(
        task.start?.as_start(context.zone),
        task.due?.as_due(context.zone),
    );
    if window.is_empty() {
        return Some((
            "due",
            Misread::new(
                "can never be on time: it is due before it may start",
                "correct a date",
            ),
        ));
    }
    // Any week holds the longest stretch, so a window of enough weeks need not be measured.
    let weeks = i32::try_from(window.length().num_weeks()).ok()?;
    if window.length() > LONGEST_HORIZON || task.hours.longest() * weeks >= task.duration.least {
        return None;
    }
    let open = task.hours.spans(context.zone, window).length();
    let cause = format!(
        "can never be on time: it takes {needed}, and its hours hold {} from start to due",
        show_length(open)
    );
    (open < task.duration.least).then(|| {
        (
            "due",
            Misread::new(cause, "extend its hours, or move a date"),
        )
    })
}

fn too_often(task: &Task) -> Option<Doubt> {
    let times = task
        .habit
        .as_ref()
        .filter(|habit| habit.repeat == Repeat::Weekly)?
        .times;
    let days = task.hours.days_touched();
    let cause = format!(
        "can never fit {times} times a week: each takes another day, and its hours have {days}"
    );
    (times > days).then(|| {
        (
            "times",
            Misread::new(cause, "lower times, or give it hours on more days"),
        )
    })
}

fn idle_keys(task: &Task) -> Vec<Doubt> {
    let mut doubts = Vec::new();
    let mut doubt = |key, cause: &str, fix: &str| doubts.push((key, Misread::new(cause, fix)));
    if task.invite && task.with.is_empty() {
        doubt("invite", "has nobody to invite", "list them under with");
    }
    if task
        .prefer
        .hours
        .as_ref()
        .is_some_and(|wished| !wished.meets(&task.hours))
    {
        doubt(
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
        doubt(
            "prefer",
            "prefers a place that it may not use",
            "add that place to its own",
        );
    }
    let links = &task.links;
    if task
        .excludes
        .iter()
        .any(|other| links.after.contains(other) || links.needs.contains(other))
    {
        doubt(
            "excludes",
            "can never be planned: it excludes a task that it depends on",
            "remove one of the two ties",
        );
    }
    if links
        .near
        .iter()
        .any(|(other, near)| links.apart.get(other).is_some_and(|apart| apart >= near))
    {
        doubt(
            "near",
            "cannot be both that near to a task and that far apart",
            "make near the longer of the two",
        );
    }
    doubts
}
