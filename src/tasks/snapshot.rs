//! From one reading of a source to the next: which items are the same tasks, and what is kept of those that have closed.

use std::collections::{BTreeMap, HashMap};

use chrono::{NaiveDate, TimeDelta};

use super::QuickEntry;
use super::definition::define;
use super::naming::Namer;
use super::wording::without_last_tags;
use crate::domain::ids::TaskId;
use crate::domain::source::{Item, ItemState, PastWork, Record, Snapshot, SourceSettings};
use crate::domain::time::Moment;
use crate::domain::values::When;
use crate::text;

/// How long a source has to stay empty before that is believed.
pub const DOUBT: TimeDelta = TimeDelta::hours(1);
/// How long a closed item can come back as the same task.
const MEMORY: TimeDelta = TimeDelta::days(30);
/// An item that is back within this was cut and pasted, or ticked by mistake.
const SLIP: TimeDelta = TimeDelta::hours(1);

/// What bears on a reading, besides the last one.
pub struct Occasion<'a> {
    pub settings: &'a SourceSettings,
    pub now: Moment,
    pub today: NaiveDate,
    /// Of each task of the source that the database has ever had. It is only needed if [`has_newcomers`].
    pub past: &'a BTreeMap<TaskId, PastWork>,
    /// The tasks that have blocks in the calendar.
    pub shown: &'a [TaskId],
    /// Whether a task of the config is tied to the item.
    pub is_named: &'a dyn Fn(&Record) -> bool,
}

/// Whether some open item may be a new task: it was not open, or it says something else.
pub fn has_newcomers(old: Option<&Snapshot>, items: &[Item]) -> bool {
    let known = by_key(old);
    let is_as_before = |item: &Item| {
        let old = known.get(&*item.key).map(|old| &old.item);
        old.is_some_and(|old| old.is_open() && says_the_same(old, item))
    };
    let mut open = items.iter().filter(|item| item.is_open());
    open.any(|item| item.is_successor || !is_as_before(item))
}

fn says_the_same(old: &Item, new: &Item) -> bool {
    (&old.text, old.start, old.due) == (&new.text, new.start, new.due)
}

/// The snapshot after a reading that gave `items`. While that is doubted, it has the old records.
pub fn advance(old: Option<&Snapshot>, items: &[Item], occasion: &Occasion) -> Snapshot {
    let of = text::source::kind(&occasion.settings.kind);
    if let Some(old) = old.filter(|old| old.of == of && is_suddenly_empty(old, items)) {
        let since = old.empty_since.filter(|since| *since <= occasion.now);
        let since = since.unwrap_or(occasion.now);
        if occasion.now - since < DOUBT {
            return Snapshot {
                empty_since: Some(since),
                ..old.clone()
            };
        }
    }

    let mut known = by_key(old);
    let source = &occasion.settings.name;
    let mut namer = Namer::new(source, old, occasion.past.keys(), occasion.shown);
    let mut records = Vec::new();
    for item in items {
        match known.remove(&*item.key) {
            Some(old) if occasion.goes_on(old, item) => records.push(occasion.follow(old, item)),
            _ => {
                let record = occasion.start(item, namer.id_for(item));
                let is_wanted = item.is_open() || (occasion.is_named)(&record);
                records.extend(is_wanted.then_some(record));
            }
        }
    }
    let missing = old.iter().flat_map(|old| &old.records);
    for old in missing.filter(|old| known.contains_key(&*old.item.key)) {
        records.push(match old.item.state {
            ItemState::Open => occasion.follow(old, &old.item.with_state(ItemState::Gone)),
            _ => old.clone(),
        });
    }
    records.retain(|record| {
        let is_recent = record.closed_at.is_none_or(|at| occasion.now - at < MEMORY);
        is_recent || (occasion.is_named)(record)
    });
    Snapshot {
        of,
        records,
        empty_since: None,
    }
}

fn by_key(snapshot: Option<&Snapshot>) -> HashMap<&str, &Record> {
    let records = snapshot.into_iter().flat_map(|snapshot| &snapshot.records);
    records.map(|record| (&*record.item.key, record)).collect()
}

/// It had open items, and now has none, nor says what became of any of them.
fn is_suddenly_empty(old: &Snapshot, items: &[Item]) -> bool {
    let mut was_open = by_key(Some(old));
    was_open.retain(|_, record| record.item.is_open());
    let is_telling = |item: &Item| item.is_open() || was_open.contains_key(&*item.key);
    !was_open.is_empty() && !items.iter().any(is_telling)
}

impl Occasion<'_> {
    fn start(&self, item: &Item, id: TaskId) -> Record {
        Record {
            item: Item {
                is_successor: false,
                ..item.clone()
            },
            id,
            read_on: self.today,
            closed_at: (!item.is_open()).then_some(self.now),
            is_timed: false,
        }
    }

    fn follow(&self, old: &Record, item: &Item) -> Record {
        let dates = |text| {
            let entry = QuickEntry::read(without_last_tags(text).0, old.read_on);
            (entry.start, entry.due)
        };
        let has_same_dates =
            old.item.text == item.text || dates(&old.item.text) == dates(&item.text);
        let new = self.start(item, old.id.clone());
        Record {
            read_on: if has_same_dates {
                old.read_on
            } else {
                self.today
            },
            closed_at: new.closed_at.map(|now| old.closed_at.unwrap_or(now)),
            is_timed: old.is_timed && old.item.due == item.due,
            ..new
        }
    }

    /// Whether it is the same task. One that is over would be done at once, and might be ticked. So if that comes back,
    /// or gets a later date, it is a new one.
    fn goes_on(&self, old: &Record, item: &Item) -> bool {
        if item.is_successor || !item.is_open() {
            return !item.is_successor;
        }
        let past = self.past.get(&old.id);
        let Some(past) = past.filter(|_| !old.item.is_open() || !says_the_same(&old.item, item))
        else {
            return true;
        };
        let [was, is] = [old, &self.follow(old, item)].map(|it| define(it, self.settings));
        let has_had_time = past.worked >= is.needed();
        let is_later = |old: Option<When>, new: Option<When>| {
            let [old, new] = [old, new].map(|it| it.map(|when| when.date()));
            new > old && new >= Some(self.today)
        };
        let is_put_off = is_later(was.start, is.start) || is_later(was.due, is.due);
        let is_slip = old.closed_at.is_some_and(|at| self.now - at < SLIP) && was.title == is.title;
        match old.item.state {
            _ if is_put_off => !has_had_time && !past.is_marked,
            ItemState::Open => true,
            // To open it again there takes back the mark.
            ItemState::Done => !has_had_time || (is_slip && !past.is_marked),
            ItemState::Gone => is_slip || (!has_had_time && !past.is_marked),
        }
    }
}
