//! The `[hours]` table, and values that name hours or write them out.

use std::collections::BTreeMap;

use super::entry::Entry;
use super::words::{definitions, unknown};
use crate::domain::people::PersonalHours;
use crate::domain::values::{Hours, plain};

const BUILT_IN: [(&str, &str); 3] = [
    ("mornings", "daily 06:00-12:00"),
    ("afternoons", "daily 12:00-18:00"),
    ("evenings", "daily 18:00-22:00"),
];

/// By [`plain`] name. `None` stands for a definition with a mistake, which its users need not report again.
pub struct NamedHours(BTreeMap<String, Option<Hours>>);

impl NamedHours {
    /// A definition may use other names, in any order.
    pub fn read(table: Option<Entry>) -> Self {
        let mut named = Self(
            BUILT_IN
                .iter()
                .map(|(name, hours)| (name.to_string(), hours.parse().ok()))
                .collect(),
        );
        named
            .0
            .insert("default".to_owned(), Some(Hours::nine_to_five()));
        let defined = definitions(table);
        let mut waiting: BTreeMap<&str, Vec<String>> = BTreeMap::new();
        for (name, entry) in &defined {
            let used = entry
                .items()
                .into_iter()
                .filter_map(Entry::written)
                .map(|text| plain(&text));
            waiting.insert(
                name,
                used.filter(|used| used != name && defined.contains_key(used))
                    .collect(),
            );
        }
        while let Some((&name, _)) = waiting.iter().find(|(_, used)| used.is_empty()) {
            let hours = named.value(defined[name]);
            named.0.insert(name.to_owned(), hours);
            waiting.remove(name);
            waiting
                .values_mut()
                .for_each(|used| used.retain(|used| used != name));
        }
        for name in waiting.into_keys() {
            let circle = defined[name].refuse(
                "these names of hours lead round in a circle",
                "write the hours out",
            );
            named.0.insert(name.to_owned(), circle);
        }
        named
    }

    pub fn names(&self) -> Vec<String> {
        self.0.keys().cloned().collect()
    }

    pub fn default_hours(&self) -> Option<Hours> {
        self.0.get("default")?.clone()
    }

    /// A name, written-out hours, or a list of either.
    pub fn value(&self, entry: Entry) -> Option<Hours> {
        let items = entry.items();
        if items.is_empty() {
            return entry.refuse(
                "a list of no hours leaves no time at all",
                "list some, or remove the line",
            );
        }
        items
            .into_iter()
            .filter_map(|item| self.item(item))
            .reduce(|all, next| all.union(&next))
    }

    /// Of a task's `hours`, or of none: if they name `default`, what they name besides.
    pub fn personal(&self, entry: Option<Entry>) -> Option<PersonalHours> {
        let Some(entry) = entry else {
            return Some(PersonalHours::default());
        };
        let is_default =
            |item: &Entry| item.written().is_some_and(|text| plain(&text) == "default");
        let (defaults, others): (Vec<_>, Vec<_>) = entry.items().into_iter().partition(is_default);
        (!defaults.is_empty()).then(|| {
            let each = others.into_iter().filter_map(|item| self.item(item));
            PersonalHours {
                also: each.reduce(|all, next| all.union(&next)),
            }
        })
    }

    fn item(&self, item: Entry) -> Option<Hours> {
        let text = item.text()?;
        if let Some(hours) = self.0.get(&plain(&text)) {
            return hours.clone();
        }
        match text.parse() {
            Ok(hours) => Some(hours),
            Err(error) if text.contains(char::is_numeric) || text.trim().is_empty() => {
                item.refuse_with(|| error)
            }
            Err(_) => item.lacks(item.value_span(), || {
                let how = "name them under [hours], or write them out like \"mon-fri 09:00-17:00\"";
                if text.contains([',', '+', '&']) {
                    return unknown(
                        "hours",
                        &text,
                        [],
                        "write several as a list, like [\"mornings\", \"evenings\"]",
                    );
                }
                unknown("hours", &text, self.0.keys().map(String::as_str), how)
            }),
        }
    }
}
