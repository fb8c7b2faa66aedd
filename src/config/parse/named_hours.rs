//! The `[hours]` table, and values that name hours or write them out.

use std::collections::BTreeMap;

use super::entry::Entry;
use super::names::{definitions, unknown};
use crate::domain::people::PersonalHours;
use crate::domain::values::{Hours, plain};

const DEFAULT: &str = "default";
const BUILT_IN: [(&str, &str); 3] = [
    ("mornings", "daily 06:00-12:00"),
    ("afternoons", "daily 12:00-18:00"),
    ("evenings", "daily 18:00-22:00"),
];

/// By [`plain`] name.
pub struct NamedHours {
    /// `None` stands for a definition with a mistake, which its users need not report again.
    all: BTreeMap<String, Option<Hours>>,
    /// `default`, and those that are made from it.
    personal: BTreeMap<String, PersonalHours>,
}

impl NamedHours {
    /// A definition may use other names, in any order.
    pub fn read(table: Option<Entry>) -> Self {
        let built_in = BUILT_IN
            .iter()
            .map(|(name, hours)| (name.to_string(), hours.parse().ok()));
        let mut named = Self {
            all: built_in
                .chain([(DEFAULT.to_owned(), Some(Hours::nine_to_five()))])
                .collect(),
            personal: [(DEFAULT.to_owned(), PersonalHours::default())].into(),
        };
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
            if let Some(personal) = named.personal(Some(defined[name])) {
                named.personal.entry(name.to_owned()).or_insert(personal);
            }
            named.all.insert(name.to_owned(), hours);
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
            named.all.insert(name.to_owned(), circle);
        }
        named
    }

    pub fn names(&self) -> Vec<String> {
        self.all.keys().cloned().collect()
    }

    pub fn default_hours(&self) -> Option<Hours> {
        self.all.get(DEFAULT)?.clone()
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

    /// Of a task's `hours`, or of none: if they come down to `default`, what they have besides.
    pub fn personal(&self, entry: Option<Entry>) -> Option<PersonalHours> {
        let Some(entry) = entry else {
            return Some(PersonalHours::default());
        };
        let personal = |item: &Entry| self.personal.get(&plain(&item.written()?));
        let items = entry.items();
        let besides =
            |item: &Entry| personal(item).map_or_else(|| self.item(*item), |own| own.also.clone());
        items
            .iter()
            .any(|item| personal(item).is_some())
            .then(|| PersonalHours {
                also: items
                    .iter()
                    .filter_map(besides)
                    .reduce(|all, next| all.union(&next)),
            })
    }

    fn item(&self, item: Entry) -> Option<Hours> {
        let text = item.text()?;
        if let Some(hours) = self.all.get(&plain(&text)) {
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
                unknown("hours", &text, self.all.keys().map(String::as_str), how)
            }),
        }
    }
}
