//! Ties between tasks: the names in them, and circles of `after`.

use std::collections::{BTreeMap, HashMap};
use std::ops::Range;

use chrono::TimeDelta;

use super::entry::Entry;
use super::names::unknown;
use super::table::Table;
use crate::domain::ids::TaskId;
use crate::domain::task::{Relations, Task, limits};
use crate::domain::values::ParseError;
use crate::text::safe::quoted;

/// The entries of `[tasks]`, to look names up in.
#[derive(Default)]
pub struct TaskNames<'a> {
    entries: &'a [Entry<'a>],
    /// Which tasks these have, only a cycle can tell.
    sources: &'a [Entry<'a>],
    index: HashMap<&'a str, usize>,
}

impl<'a> TaskNames<'a> {
    pub fn new(entries: &'a [Entry<'a>], sources: &'a [Entry<'a>]) -> Self {
        Self {
            entries,
            sources,
            index: entries
                .iter()
                .enumerate()
                .map(|(index, entry)| (entry.name, index))
                .collect(),
        }
    }

    /// The source whose task it is, if it has that form.
    pub fn source_of(&self, name: &str) -> Option<&'a str> {
        let (source, _) = name.split_once(':')?;
        self.sources
            .iter()
            .map(|entry| entry.name)
            .find(|own| *own == source)
    }

    pub fn relations(&self, own: &str, table: &Table) -> Relations {
        let lengths = |key: &str,
                       length: &dyn Fn(Entry) -> Option<TimeDelta>|
         -> BTreeMap<TaskId, TimeDelta> {
            let members = table
                .get(key)
                .map(Entry::members)
                .unwrap_or_default()
                .into_iter();
            members
                .filter_map(|to| self.other(own, to.name, to, to.name_span()).zip(length(to)))
                .collect()
        };
        Relations {
            after: self.list(own, table, "after"),
            needs: self.list(own, table, "needs"),
            apart: lengths("apart", &|entry| entry.length()),
            near: lengths("near", &|entry| entry.length_above_zero()),
        }
    }

    pub fn list(&self, own: &str, table: &Table, key: &str) -> Vec<TaskId> {
        table.list(key, |item| {
            self.other(own, &item.text()?, item, item.value_span())
        })
    }

    fn other(&self, own: &str, typed: &str, entry: Entry, span: Range<usize>) -> Option<TaskId> {
        match [typed, typed.trim()]
            .into_iter()
            .find(|name| self.index.contains_key(name))
        {
            Some(name) if name != own => Some(name.into()),
            Some(_) => entry.lacks(span, || {
                ParseError::new("a task cannot be tied to itself", "name another task")
            }),
            None if self.source_of(typed.trim()).is_some() => Some(typed.trim().into()),
            None => entry.lacks(span, || self.unknown(own, typed)),
        }
    }

    fn unknown(&self, own: &str, typed: &str) -> ParseError {
        let has_that_title = |entry: &&Entry| {
            entry.member("title").and_then(Entry::written).as_deref() == Some(typed)
        };
        if let Some(entry) = self.entries.iter().find(has_that_title) {
            return unknown(
                "task",
                typed,
                [],
                &format!("a task goes by its key: write {}", entry.quoted_name()),
            );
        }
        if typed.contains(',')
            && typed
                .split(',')
                .all(|name| self.index.contains_key(name.trim()))
        {
            return unknown(
                "task",
                typed,
                [],
                "write several as a list, like [\"one\", \"two\"]",
            );
        }
        let others = self
            .entries
            .iter()
            .map(|entry| entry.name)
            .filter(|name| *name != own);
        unknown(
            "task",
            typed,
            others,
            "add that task, or take its name out here",
        )
    }

    /// Notes a mistake at each `after` that closes a circle.
    pub fn refuse_circles(&self, tasks: &[Task]) {
        limits::each_circle(tasks, |last, circle| self.refuse_circle(last, circle));
    }

    fn refuse_circle(&self, last: &str, circle: &mut dyn ExactSizeIterator<Item = &str>) {
        const MAX_SHOWN: usize = 12;
        let Some(after) = self
            .index
            .get(last)
            .and_then(|&index| self.entries[index].member("after"))
        else {
            return;
        };
        after.refuse_with::<()>(|| {
            let rest = if circle.len() > MAX_SHOWN {
                " after …"
            } else {
                ""
            };
            let names: Vec<String> = circle.take(MAX_SHOWN).map(quoted).collect();
            let cause = format!(
                "these tasks wait for one another in a circle: {}",
                quoted(last)
            );
            ParseError::new(
                format!("{cause} after {}{rest}", names.join(" after ")),
                "remove one of these ties",
            )
        });
    }
}
