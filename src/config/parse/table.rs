//! A table whose keys are fixed, and what is said about a key that does not belong in it.

use std::rc::Rc;

use toml::de::DeTable;

use super::entry::Entry;
use crate::config::diagnostics::findings::Findings;
use crate::config::diagnostics::syntax::toml_key;
use crate::config::keys;
use crate::config::keys::{Key, Section};
use crate::domain::values::ParseError;
use crate::text::suggest::closest;

pub struct Table<'a> {
    section: &'static Section,
    entries: Vec<Entry<'a>>,
    /// Has the keys that this one lacks.
    defaults: Option<Rc<Table<'a>>>,
}

impl<'a> Table<'a> {
    pub fn root(table: &'a DeTable<'a>, findings: &'a Findings) -> Self {
        Self::checked(Entry::all_in(table, findings), &keys::TOP)
    }

    /// Empty where `entry` is absent or no table.
    pub fn of(entry: Option<Entry<'a>>, section: &'static Section) -> Self {
        Self::checked(entry.map(Entry::members).unwrap_or_default(), section)
    }

    fn checked(entries: Vec<Entry<'a>>, section: &'static Section) -> Self {
        for entry in entries
            .iter()
            .filter(|entry| section.key(entry.name).is_none())
        {
            entry.refuse_name(|| {
                ParseError::new(
                    format!("unknown key {}", entry.quoted_name()),
                    fix(*entry, section),
                )
            });
        }
        Self {
            section,
            entries,
            defaults: None,
        }
    }

    pub fn or(self, defaults: &Rc<Self>) -> Self {
        Self {
            defaults: Some(Rc::clone(defaults)),
            ..self
        }
    }

    /// Refuses those of these keys that it has, and goes on without them.
    pub fn without(mut self, names: &[&str], error: impl Fn(Entry) -> ParseError) -> Self {
        for entry in self
            .entries
            .extract_if(.., |entry| names.contains(&entry.name))
        {
            entry.refuse_name(|| error(entry));
        }
        self
    }

    /// Goes on without these keys, which have been read.
    pub fn omitting(mut self, names: &[&str]) -> Self {
        self.entries.retain(|entry| !names.contains(&entry.name));
        self
    }

    /// It has no defaults.
    pub fn section(&self, name: &str, section: &'static Section) -> Self {
        Self::of(self.own(name), section)
    }

    pub fn get(&self, name: &str) -> Option<Entry<'a>> {
        self.own(name).or_else(|| self.defaults.as_ref()?.get(name))
    }

    /// Of two keys that stand for each other, those that it has, or else those of the nearest defaults that have any.
    pub fn nearest(&self, names: [&str; 2]) -> [Option<Entry<'a>>; 2] {
        match (names.map(|name| self.own(name)), &self.defaults) {
            ([None, None], Some(defaults)) => defaults.nearest(names),
            (own, _) => own,
        }
    }

    /// Not from its defaults.
    pub fn own(&self, name: &str) -> Option<Entry<'a>> {
        let key = self.section.key(name);
        debug_assert!(key.is_some(), "{name} is not among the listed keys");
        self.entries
            .iter()
            .find(|entry| entry.name == name)
            .map(|entry| entry.described_by(key))
    }

    /// The key's value, or `None` if it is absent or `read` refused it.
    pub fn read<T>(&self, name: &str, read: impl FnOnce(Entry<'a>) -> Option<T>) -> Option<T> {
        self.get(name).and_then(read)
    }

    /// Each item of the key's list that `read` did not refuse, once.
    pub fn list<T: Ord + Clone>(
        &self,
        name: &str,
        read: impl FnMut(Entry<'a>) -> Option<T>,
    ) -> Vec<T> {
        let mut seen = std::collections::BTreeSet::new();
        let items = self.get(name).map(Entry::items).unwrap_or_default();
        items
            .into_iter()
            .filter_map(read)
            .filter(|item| seen.insert(item.clone()))
            .collect()
    }

    /// Whether the key is there, even if misspelt, so that one slip is not reported twice.
    pub fn has(&self, name: &str) -> bool {
        let is_it =
            |entry: &Entry| meant(entry.name, self.section).is_some_and(|key| key.name == name);
        self.get(name).is_some() || self.entries.iter().any(is_it)
    }

    pub fn is_empty(&self) -> bool {
        self.entries.is_empty()
    }
}

fn meant(typed: &str, section: &Section) -> Option<&'static Key> {
    let by_spelling = || section.key(closest(typed, section.keys.iter().map(|key| key.name))?);
    section
        .key(typed)
        .or_else(|| by_other_name(typed, section))
        .or_else(by_spelling)
}

fn by_other_name(typed: &str, section: &Section) -> Option<&'static Key> {
    let all = keys::OTHER_NAMES.iter();
    let mut alike = all.filter(|(_, others)| others.contains(&&*typed.to_lowercase()));
    alike.find_map(|(name, _)| section.key(name))
}

fn fix(entry: Entry, section: &Section) -> String {
    if entry.member("duration").is_some() && section.key("tasks").is_some() {
        return format!("if this is a task, write [tasks.{}]", toml_key(entry.name));
    }
    if entry.member("duration").is_some() && section.key("duration").is_some() {
        return "if the task's key holds a dot, put the whole key in quotes".to_owned();
    }
    let home = keys::SECTIONS
        .iter()
        .find(|other| other.key(entry.name).is_some());
    let near_miss = |key: &&Key| {
        home.is_none()
            || strsim::osa_distance(key.name, entry.name) == 1
            || by_other_name(entry.name, section).is_some()
    };
    match (meant(entry.name, section).filter(near_miss), home) {
        (Some(key), None) => format!("did you mean \"{}\", {}?", key.name, key.about),
        (Some(key), Some(home)) => format!(
            "did you mean \"{}\"? \"{}\" belongs {}",
            key.name, entry.name, home.place
        ),
        (None, Some(home)) => format!("it belongs {}", home.place),
        (None, None) => {
            let names: Vec<&str> = section.keys.iter().map(|key| key.name).collect();
            format!("the keys {} are {}", section.place, names.join(", "))
        }
    }
}
