//! From the records of a source to tasks.

use std::collections::{HashMap, HashSet};

use chrono::TimeDelta;

use super::QuickEntry;
use super::wording::without_last_tags;
use crate::domain::ids::TaskId;
use crate::domain::source::{FORESIGHT, ItemState, Record, SourceSettings};
use crate::domain::task::{Split, Task, limits};
use crate::domain::time::{Moment, Zone};
use crate::text::safe::{printable, quoted};

/// How long a task that was ticked at its source is still listed.
const SHOWN: TimeDelta = TimeDelta::days(7);
const MAX_TITLE: usize = 1_000;
const MAX_NOTES: usize = 8_000;

/// With no ties. A field of the item counts before the same in its text, and that before the default.
pub fn define(record: &Record, settings: &SourceSettings) -> Task {
    let Record { item, .. } = record;
    let usual = &settings.defaults;
    let text = printable(&item.text);
    let (text, tags) = without_last_tags(&text);
    let entry = QuickEntry::read(text, record.read_on);
    let duration = item.duration.or(entry.duration).unwrap_or(usual.duration);
    let notes = [&item.notes, &usual.notes].map(|notes| notes.trim());
    let notes = notes.into_iter().find(|notes| !notes.is_empty());
    Task {
        id: record.id.clone(),
        title: entry
            .title
            .chars()
            .chain(tags.chars())
            .take(MAX_TITLE)
            .collect(),
        notes: notes.unwrap_or_default().chars().take(MAX_NOTES).collect(),
        duration,
        split: match usual.split {
            Split::Into(sizes) if sizes.min > duration.max => Split::Default,
            split => split,
        },
        start: item.start.or(entry.start).or(usual.start),
        due: item.due.or(entry.due).or(usual.due),
        priority: item.priority.or(entry.priority).unwrap_or(usual.priority),
        done: item.state == ItemState::Done,
        ..usual.clone()
    }
}

/// Those of `records` that a plan has to know, each with its task, and a warning for each circle of dependencies.
pub fn tasks<'a>(
    records: impl Iterator<Item = &'a Record>,
    settings: &SourceSettings,
    is_named: &dyn Fn(&Record) -> bool,
    (now, zone): (Moment, Zone),
) -> (Vec<(&'a Record, Task)>, Vec<String>) {
    let is_listed = |record: &&Record| match record.item.state {
        ItemState::Open => !record.is_timed,
        ItemState::Done => record.closed_at.is_some_and(|at| now - at < SHOWN) || is_named(record),
        ItemState::Gone => false,
    };
    let defined = records
        .filter(is_listed)
        .map(|record| (record, define(record, settings)));
    let mut defined = Vec::from_iter(defined);
    let distant = distant(&defined, now, zone);
    defined.retain(|(record, _)| !distant.contains(&*record.item.key));
    let (records, mut tasks): (Vec<_>, Vec<_>) = defined.into_iter().unzip();

    let keys = records.iter().map(|record| &*record.item.key);
    let ids: HashMap<&str, TaskId> = keys.zip(tasks.iter().map(|it| it.id.clone())).collect();
    for (record, task) in records.iter().zip(&mut tasks) {
        let earlier = record.item.after.iter().filter(|_| !task.done);
        task.relations.after = earlier.filter_map(|key| ids.get(&**key)).cloned().collect();
        task.relations.after.sort();
        task.relations.after.dedup();
    }
    let warnings = break_circles(&mut tasks);
    (records.into_iter().zip(tasks).collect(), warnings)
}

/// The keys of the open items that may not start for long, or wait for such a one.
fn distant<'a>(all: &[(&'a Record, Task)], now: Moment, zone: Zone) -> HashSet<&'a str> {
    let mut followers: HashMap<&str, Vec<&str>> = HashMap::new();
    let mut found = Vec::new();
    for (Record { item, .. }, task) in all.iter().filter(|(_, task)| !task.done) {
        for earlier in &item.after {
            followers.entry(earlier).or_default().push(&item.key);
        }
        if task
            .start
            .is_some_and(|start| start.as_start(zone) - now >= FORESIGHT)
        {
            found.push(&*item.key);
        }
    }
    let mut distant = HashSet::new();
    while let Some(key) = found.pop() {
        distant.insert(key);
        found.extend(followers.remove(key).into_iter().flatten());
    }
    distant
}

fn break_circles(tasks: &mut [Task]) -> Vec<String> {
    let mut closing: HashSet<(TaskId, TaskId)> = HashSet::new();
    limits::each_circle(tasks, |last, circle| {
        closing.extend(circle.next().map(|first| (last.into(), first.into())));
    });
    let mut warnings = Vec::new();
    for task in tasks.iter_mut().filter(|_| !closing.is_empty()) {
        let after = &mut task.relations.after;
        let before = after.len();
        after.retain(|other| !closing.contains(&(task.id.clone(), other.clone())));
        if after.len() < before {
            let title = quoted(&task.title);
            warnings.push(format!(
                "{title} waits for a task that waits for it, so it is planned without waiting for that"
            ));
        }
    }
    warnings
}
