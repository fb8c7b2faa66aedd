//! The `[tasks]` table.

use chrono::TimeDelta;

use super::defaults::{Projects, caps};
use super::entry::Entry;
use super::named_hours::NamedHours;
use super::people::People;
use super::places::PlaceNames;
use super::relations::TaskNames;
use super::table::Table;
use super::work::warn_of_days;
use super::{who, words};
use crate::config::keys;
use crate::domain::people::Who;
use crate::domain::plan_settings::{MAX_HORIZON, MAX_TASKS, PlanSettings};
use crate::domain::task::lints::{Lint, lints};
use crate::domain::task::{Habit, Margin, Preferences, Split, Task, limits, usual_sizes};
use crate::domain::time::Zone;
use crate::domain::values::{Hours, LengthRange, ParseError, parse_length, plain};

/// A task's key is stored with each of its events, where Google keeps 1,024 characters.
pub const MAX_NAME: usize = 500;
/// Google takes no earlier one.
const EARLIEST_REMINDER: TimeDelta = TimeDelta::weeks(4);
const MAX_TIMES: u32 = 100;

/// What the rest of the file says that bears on tasks.
pub struct Context<'a> {
    pub planning: &'a PlanSettings,
    /// Only for checks that a few hours either way do not change much.
    pub zone: Zone,
    pub hours: &'a NamedHours,
    pub places: &'a PlaceNames,
    pub people: &'a People<'a>,
    pub has_google: bool,
    /// The entries of `[sources]`.
    pub sources: &'a [Entry<'a>],
}

pub fn read<'a>(root: &Table<'a>, projects: &Projects<'a>, context: &Context) -> Vec<Task> {
    let entries = root.get("tasks").map(Entry::members).unwrap_or_default();
    if let Some(first_too_many) = entries.get(MAX_TASKS) {
        let cause = format!("there are {} tasks, and the limit is 5,000", entries.len());
        first_too_many.refuse_name(|| ParseError::new(cause, "remove those that are finished"));
        return Vec::new();
    }
    let names = TaskNames::new(&entries, context.sources);
    // A default that no task uses yet has its mistakes found all the same.
    for defaults in projects.all_defaults() {
        from_keys("", &defaults.task, &defaults.prefer, &names, context);
    }
    let (read, tasks): (Vec<Entry>, Vec<Task>) = entries
        .iter()
        .filter_map(|&entry| Some((entry, task(entry, projects, &names, context)?)))
        .unzip();
    refuse_too_many_occurrences(&read, &tasks, context);
    names.refuse_circles(&tasks);
    tasks
}

fn task<'a>(
    entry: Entry<'a>,
    projects: &Projects<'a>,
    names: &TaskNames,
    context: &Context,
) -> Option<Task> {
    let id = entry.name;
    if id.trim().is_empty() || id.chars().count() > MAX_NAME {
        let cause = format!("a task's key has from 1 to {MAX_NAME} characters");
        entry.refuse_name(|| {
            ParseError::new(cause, "give it a short key, and put the rest in its title")
        });
    }
    if let Some(source) = names.source_of(id) {
        let cause =
            format!("keys that start with {source}: are those of the tasks of [sources.{source}]");
        entry.refuse_name(|| ParseError::new(cause, "rename the task or the source"));
    }
    if !entry.is_table() {
        return entry.expected("a table");
    }
    let table = Table::of(Some(entry), &keys::TASK);
    let project = projects.of(&table);
    let defaults = project.map_or(&projects.defaults, |project| &project.defaults);
    let table = table.or(&defaults.task);
    // A name with a dot in it makes a table in a table, which has been refused already.
    let holds_a_task = || {
        entry
            .members()
            .iter()
            .any(|member| member.member("duration").is_some())
    };
    if !table.has("duration") && !holds_a_task() {
        let cause = || format!("the task {} has no duration", entry.quoted_name());
        entry.lacks::<()>(entry.name_span(), || {
            ParseError::new(cause(), "add a line like duration = \"2h\"")
        });
    }
    let prefer = table.section("prefer", &keys::PREFER).or(&defaults.prefer);
    let task = Task {
        project: project.map(|project| project.name.to_owned()),
        ..from_keys(id, &table, &prefer, names, context)
    };
    if let Some(if_missed) = table.own("if_missed").filter(|_| !table.has("repeat")) {
        let cause = format!(
            "{} does not repeat, so it has nothing to miss",
            entry.quoted_name()
        );
        if_missed.warn(
            cause,
            "remove this line; what becomes of a late task is `if_late`",
        );
    }
    for Lint { key, warning } in lints(&task, context.planning, context.zone) {
        let cause = format!("{} {}", entry.quoted_name(), warning.cause);
        entry.member(key).unwrap_or(entry).warn(cause, warning.fix);
    }
    Some(task)
}

/// What a task of a source is like, whatever its length.
pub fn defaults_of_source(table: &Table, prefer: &Table, context: &Context) -> Task {
    let long = LengthRange::exactly(MAX_HORIZON);
    Task {
        split: table
            .read("split", |entry| split(entry, long))
            .unwrap_or(Split::Default),
        habit: None,
        ..from_keys("", table, prefer, &TaskNames::default(), context)
    }
}

fn from_keys(
    id: &str,
    table: &Table,
    prefer: &Table,
    names: &TaskNames,
    context: &Context,
) -> Task {
    let duration = table
        .read("duration", duration)
        .unwrap_or(LengthRange::exactly(context.planning.slot));
    let (who, hours) = who::read(table, context.people, context.hours, context.planning);
    let usual = Task::new(id, duration, hours.unwrap_or_else(Hours::always));
    // A default does not round a short task up to the size of a block.
    let suits = |split: &Split| {
        table.own("split").is_some()
            || !matches!(split, Split::Into(sizes) if sizes.min > duration.max)
    };
    Task {
        title: table
            .read("title", Entry::text)
            .filter(|title| !title.trim().is_empty())
            .unwrap_or(usual.title),
        notes: table.read("notes", Entry::text).unwrap_or(usual.notes),
        worked: table
            .read("worked", |entry| worked(entry, table))
            .unwrap_or(usual.worked),
        caps: caps(table),
        passed: table.read("passed", |entry| entry.parsed_by(words::parse_passed)),
        split: table
            .read("split", |entry| split(entry, duration))
            .filter(suits)
            .unwrap_or(usual.split),
        gap: table.read("gap", Entry::length),
        within: table.read("within", Entry::length_above_zero),
        start: table.read("start", Entry::parsed),
        due: table.read("due", Entry::parsed),
        margin: table.read("margin", margin),
        squeeze: table.read("squeeze", squeeze),
        if_late: table
            .read("if_late", |entry| entry.parsed_by(words::parse_if_late))
            .unwrap_or(usual.if_late),
        priority: table
            .read("priority", |entry| entry.parsed_by(words::parse_priority))
            .unwrap_or(usual.priority),
        places: table.list("place", |item| context.places.named_by(item)),
        attention: table
            .read("attention", |entry| entry.parsed_by(words::parse_attention))
            .unwrap_or(usual.attention),
        relations: names.relations(id, table),
        excludes: names.list(id, table, "excludes"),
        with: table.list("with", |item| outsider(item, context)),
        invite: table.read("invite", Entry::flag).unwrap_or(usual.invite),
        color: table.read("color", |entry| entry.parsed_by(words::parse_color)),
        reminder: table.read("reminder", reminder),
        done: table.read("done", Entry::flag).unwrap_or(usual.done),
        prefer: preferences(id, &who, prefer, names, context),
        habit: habit(table),
        who,
        ..usual
    }
}

fn preferences(
    id: &str,
    who: &Who,
    table: &Table,
    names: &TaskNames,
    context: &Context,
) -> Preferences {
    Preferences {
        time: table.read("time", |entry| {
            entry.parsed_by(words::parse_time_preference)
        }),
        hours: table.read("hours", |hours| {
            who::preferred_hours(hours, who, context.hours, context.planning)
        }),
        start: table.read("start", Entry::parsed),
        due: table.read("due", Entry::parsed),
        gap: table.read("gap", Entry::length),
        within: table.read("within", Entry::length_above_zero),
        places: table.list("place", |item| context.places.named_by(item)),
        relations: names.relations(id, table),
        strength: table
            .read("strength", |entry| entry.parsed_by(words::parse_strength))
            .unwrap_or_default(),
    }
}

fn duration(entry: Entry) -> Option<LengthRange> {
    lengths(entry).inspect(|range| warn_of_days(entry, range.max))
}

fn worked(entry: Entry, table: &Table) -> Option<TimeDelta> {
    if repeat(table).is_some() {
        return entry.refuse(
            "a habit starts anew in each period, so nothing comes off it",
            "remove this line; `slotwise done` ends one occurrence",
        );
    }
    entry
        .length()
        .inspect(|&length| warn_of_days(entry, length))
}

fn repeat<'a>(table: &Table<'a>) -> Option<Entry<'a>> {
    table.get("repeat").and_then(Entry::unless_off)
}

fn lengths(entry: Entry) -> Option<LengthRange> {
    let range: LengthRange = entry.parsed()?;
    if range.min.is_zero() {
        entry.expected("a length above zero")
    } else {
        Some(range)
    }
}

fn split(entry: Entry, duration: LengthRange) -> Option<Split> {
    match entry.yes_or_no() {
        Some(false) => Some(Split::Never),
        Some(true) => Some(Split::Into(usual_sizes(duration))),
        None => lengths(entry).map(Split::Into),
    }
}

fn margin(entry: Entry) -> Option<Margin> {
    let entry = entry.unless_off()?;
    if entry.written().is_some_and(|text| plain(&text) == "auto") {
        return Some(Margin::Auto);
    }
    let length = entry.parsed_by(|text| {
        parse_length(text)
            .map_err(|error| ParseError::new(error.cause, format!("{}, or \"auto\"", error.fix)))
    })?;
    let length = entry.at_most(length, MAX_HORIZON)?;
    (!length.is_zero()).then_some(Margin::Of(length))
}

fn squeeze(entry: Entry) -> Option<TimeDelta> {
    entry.unless_off()?.length().filter(|size| !size.is_zero())
}

fn reminder(entry: Entry) -> Option<TimeDelta> {
    entry.at_most(entry.unless_off()?.length()?, EARLIEST_REMINDER)
}

fn outsider(item: Entry, context: &Context) -> Option<String> {
    let address = words::email_address(item)?;
    if !context.has_google {
        let fix = "add [google], or list their calendar under [ics] busy";
        return item.lacks(item.value_span(), || {
            ParseError::new("other people's time is read through Google", fix)
        });
    }
    Some(address)
}

fn habit(table: &Table) -> Option<Habit> {
    let times = table.read("times", |entry| {
        if !table.has("repeat") {
            let fix = "add a line like repeat = \"weekly\"";
            return entry.lacks(entry.name_span(), || {
                ParseError::new("times counts per period, and there is none", fix)
            });
        }
        let times = entry
            .written()
            .and_then(|text| text.trim().trim_end_matches(['x', '×']).parse().ok());
        let times = times.filter(|times| (1..=MAX_TIMES).contains(times));
        times.or_else(|| entry.expected(&format!("a whole number from 1 to {MAX_TIMES}")))
    });
    let if_missed = table.read("if_missed", |entry| entry.parsed_by(words::parse_if_missed));
    Some(Habit {
        repeat: repeat(table)?.parsed()?,
        if_missed: if_missed.unwrap_or_default(),
        times: times.unwrap_or(1),
    })
}

fn refuse_too_many_occurrences(entries: &[Entry], tasks: &[Task], context: &Context) {
    let Some(excess) = limits::excess_occurrences(tasks, context.planning.horizon) else {
        return;
    };
    let largest = entries[excess.largest];
    let cause = format!(
        "the horizon holds about {} occurrences, and the limit is 5,000",
        excess.total
    );
    largest
        .member("repeat")
        .unwrap_or(largest)
        .refuse::<()>(cause, "repeat less often, or shorten the horizon");
}
