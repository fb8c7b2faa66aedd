//! Keys of a task with their values as they are typed. They are checked as part of the file.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};

use super::splice::string;
use crate::config::document::Document;
use crate::config::keys::TASK;
use crate::config::parse::entry::Entry;
use crate::config::parse::names::unknown;
use crate::domain::values::{ParseError, When};

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(
    untagged,
    expecting = "expected text, a whole number, true, false or a list of texts"
)]
#[cfg_attr(test, derive(ts_rs::TS))]
pub enum Typed {
    Text(String),
    Number(u32),
    Flag(bool),
    List(Vec<String>),
}

#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(try_from = "BTreeMap<String, Option<Typed>>")]
#[cfg_attr(test, derive(ts_rs::TS))]
pub struct TaskKeys(BTreeMap<&'static str, Typed>);

impl TaskKeys {
    /// Does nothing without a value. `name` is among the keys of a task.
    pub fn with(mut self, name: &'static str, text: Option<impl Into<String>>) -> Self {
        if let Some(text) = text {
            self.set(name, Typed::Text(text.into()));
        }
        self
    }

    pub fn set(&mut self, name: &'static str, value: Typed) {
        debug_assert!(TASK.key(name).is_some(), "{name} is no key of a task");
        self.0.insert(name, value);
    }

    /// With the keys of `other` that it lacks.
    pub fn or(self, mut other: Self) -> Self {
        other.0.extend(self.0);
        other
    }

    pub fn has(&self, name: &str) -> bool {
        self.0.contains_key(name)
    }

    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    pub fn text(&self, name: &str) -> Option<&str> {
        match self.0.get(name)? {
            Typed::Text(text) => Some(text),
            _ => None,
        }
    }

    /// The keys that only one of the two has, or that have another value there.
    pub fn differences(&self, other: &Self) -> impl Iterator<Item = &'static str> {
        let names = TASK.keys.iter().map(|key| key.name);
        names.filter(|name| self.0.get(name) != other.0.get(name))
    }

    /// In the order in which they are written.
    pub(super) fn iter(&self) -> impl Iterator<Item = (&'static str, &Typed)> {
        let keys = TASK.keys.iter();
        keys.filter_map(|key| Some((key.name, self.0.get(key.name)?)))
    }

    /// Those of a task in the file, but for its tables.
    pub(super) fn of(task: Entry) -> Self {
        let typed = |entry: Entry| {
            let items = entry.items().into_iter();
            let mut items: Vec<String> = items
                .map(|item| Some(item.written()?.into_owned()))
                .collect::<Option<_>>()?;
            Some(match entry.written() {
                Some(_) => Typed::Text(items.pop()?),
                None => Typed::List(items),
            })
        };
        let keys = TASK.keys.iter();
        let pairs = keys.filter_map(|key| Some((key.name, typed(task.member(key.name)?)?)));
        Self(pairs.collect())
    }
}

impl TryFrom<BTreeMap<String, Option<Typed>>> for TaskKeys {
    type Error = ParseError;

    fn try_from(given: BTreeMap<String, Option<Typed>>) -> Result<Self, ParseError> {
        let mut keys = Self::default();
        for (name, value) in given {
            let name = key_named(&name)?;
            keys.0.extend(value.map(|value| (name, value)));
        }
        Ok(keys)
    }
}

pub fn key_named(name: &str) -> Result<&'static str, ParseError> {
    let known = TASK.keys.iter().map(|key| key.name);
    let key = TASK.key(name).map(|key| key.name);
    key.ok_or_else(|| unknown("key", name, known, "docs/config.md lists those of a task"))
}

impl Typed {
    /// As the value of the key `name`. An empty list is no value.
    pub(super) fn toml(&self, name: &str, document: &Document) -> Option<String> {
        let is_bare = |text: &str| match name {
            "title" | "notes" | "after" | "needs" | "excludes" | "who" | "one_of" => false,
            "times" => text.parse::<u32>().is_ok_and(|it| it.to_string() == text),
            _ => text.parse::<bool>().is_ok(),
        };
        Some(match self {
            Self::Text(text)
                if matches!(name, "start" | "due")
                    && let Ok(when) = text.parse::<When>() =>
            {
                when.to_string()
            }
            Self::Text(text) if is_bare(text) => text.clone(),
            Self::Text(text) => string(text, document),
            Self::Number(number) => number.to_string(),
            Self::Flag(flag) => flag.to_string(),
            Self::List(items) if items.is_empty() => return None,
            Self::List(items) => {
                let items = Vec::from_iter(items.iter().map(|item| string(item, document)));
                format!("[{}]", items.join(", "))
            }
        })
    }
}
