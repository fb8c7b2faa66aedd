//! Ties between tasks: the names in them, and circles of `after`.

use std::{
    collections::{BTreeMap, HashMap},
    ops::Range,
};

use chrono::TimeDelta;

use super::{entry::Entry, table::Table, words::unknown};
use crate::domain::{
    phrase::quoted,
    task::{Links, Task},
    values::Misread,
};

/// The entries of `[tasks]`, to look names up in.
pub struct TaskNames<'a> {
    entries: &'a [Entry<'a>],
    index: HashMap<&'a str, usize>,
}

impl<'a> TaskNames<'a> {
    pub fn new(entries: &'a [Entry<'a>]) -> Self {
        Self {
            entries,
            index: entries
                .iter()
                .enumerate()
                .map(|(index, entry)| (entry.name, index))
                .collect(),
        }
    }

    pub fn links(&self, own: &str, table: &Table) -> Links {
        let lengths = |key: &str,
                       length: &dyn Fn(Entry) -> Option<TimeDelta>|
         -> BTreeMap<String, TimeDelta> {
            let members = table
                .get(key)
                .map(Entry::members)
                .unwrap_or_default()
                .into_iter();
            members
                .filter_map(|to| self.other(own, to.name, to, to.name_span()).zip(length(to)))
                .collect()
        };
        Links {
            after: self.list(own, table, "after"),
            needs: self.list(own, table, "needs"),
            apart: lengths("apart", &|entry| entry.length()),
            near: lengths("near", &|entry| entry.length_above_zero()),
        }
    }

    pub fn list(&self, own: &str, table: &Table, key: &str) -> Vec<String> {
        table.list(key, |item| {
            self.other(own, &item.text()?, item, item.value_span())
        })
    }

    fn other(&self, own: &str, typed: &str, entry: Entry, span: Range<usize>) -> Option<String> {
        match [typed, typed.trim()]
            .into_iter()
            .find(|name| self.index.contains_key(name))
        {
            Some(name) if name != own => Some(name.to_owned()),
            Some(_) => entry.lacks(span, || {
                Misread::new("a task cannot be tied to itself", "name another task")
            }),
            None => entry.lacks(span, || self.unknown(own, typed)),
        }
    }

    fn unknown(&self, own: &str, typed: &str) -> Misread {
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

    /// Notes a mistake at each `after` that closes a circle. The walk keeps its own stack, as chains can be long.
    pub fn refuse_circles(&self, tasks: &[Task]) {
        let earlier: HashMap<&str, &[String]> = tasks
            .iter()
            .map(|task| (&*task.id, &*task.links.after))
            .collect();
        let steps_from = |id: &str| earlier.get(id).copied().unwrap_or_default().iter();
        // The depth of each task on the path, and `None` for those that have been left behind.
        let mut depths: HashMap<&str, Option<usize>> = HashMap::new();
        for task in tasks {
            if *depths.entry(&task.id).or_insert(Some(0)) != Some(0) {
                continue;
            }
            let mut path = vec![(task.id.as_str(), steps_from(&task.id))];
            while let Some((id, steps)) = path.last_mut() {
                let id = *id;
                let Some(next) = steps.next() else {
                    depths.insert(id, None);
                    path.pop();
                    continue;
                };
                match depths.get(next.as_str()) {
                    Some(&Some(depth)) => {
                        self.refuse_circle(id, path[depth..].iter().map(|(id, _)| *id))
                    }
                    Some(None) => {}
                    None => {
                        depths.insert(next, Some(path.len()));
                        path.push((next, steps_from(next)));
                    }
                }
            }
        }
    }

    fn refuse_circle<'n>(&self, last: &str, circle: impl ExactSizeIterator<Item = &'n str>) {
        const MOST_SHOWN: usize = 12;
        let Some(after) = self
            .index
            .get(last)
            .and_then(|&index| self.entries[index].member("after"))
        else {
            return;
        };
        after.refuse_with::<()>(|| {
            let rest = if circle.len() > MOST_SHOWN {
                " after …"
            } else {
                ""
            };
            let names: Vec<String> = circle.take(MOST_SHOWN).map(quoted).collect();
            let cause = format!(
                "these tasks wait for one another in a circle: {}",
                quoted(last)
            );
            Misread::new(
                format!("{cause} after {}{rest}", names.join(" after ")),
                "remove one of these ties",
            )
        });
    }
}
