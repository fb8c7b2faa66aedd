//! The `[places]` table.

use std::collections::BTreeMap;
use std::ops::Range;

use chrono::TimeDelta;

use super::entry::Entry;
use super::names::{definitions, unknown};
use super::table::Table;
use crate::config::diagnostics::syntax::toml_key;
use crate::config::keys;
use crate::domain::plan_settings::Place;
use crate::domain::values::{ParseError, plain};

const MAX_TRAVEL: TimeDelta = TimeDelta::days(7);

/// The index and the spelling of each place, by its [`plain`] name.
pub struct PlaceNames(BTreeMap<String, (usize, String)>);

impl PlaceNames {
    /// The place that a value names, spelled as defined.
    pub fn named_by(&self, item: Entry) -> Option<String> {
        self.find(&item.word()?, item, item.value_span())
            .map(|(_, name)| name.clone())
    }

    fn find(&self, typed: &str, entry: Entry, span: Range<usize>) -> Option<&(usize, String)> {
        let known = self.0.values().map(|(_, name)| name.as_str());
        self.0.get(&plain(typed)).or_else(|| {
            entry.lacks(span, || {
                unknown("place", typed, known, "add it to [places]")
            })
        })
    }
}

pub fn read(table: Option<Entry>) -> (Vec<Place>, PlaceNames) {
    let mut entries: Vec<Entry> = definitions(table).into_values().collect();
    entries.sort_by_key(|entry| entry.name_span().start);
    let indexed = entries
        .iter()
        .enumerate()
        .map(|(index, entry)| (plain(entry.name), (index, entry.name.to_owned())));
    let names = PlaceNames(indexed.collect());
    let tables: Vec<Table> = entries
        .iter()
        .map(|&entry| Table::of(Some(entry), &keys::PLACE))
        .collect();

    let mut stated = BTreeMap::new();
    for (from, table) in tables.iter().enumerate() {
        for leg in table.get("travel").map(Entry::members).unwrap_or_default() {
            let time = leg
                .length()
                .and_then(|time| leg.at_most(time, MAX_TRAVEL))
                .unwrap_or_default();
            let Some(&(to, _)) = names.find(leg.name, leg, leg.name_span()) else {
                continue;
            };
            if to == from && !time.is_zero() {
                leg.refuse_name(|| {
                    ParseError::new("a place is no way from itself", "remove this travel time")
                });
            } else if stated.insert((from, to), time).is_some() {
                leg.refuse_name(|| {
                    ParseError::new("this travel time is given twice", "remove one of the two")
                });
            }
        }
    }
    let time = |from: usize, to: usize| {
        stated
            .get(&(from, to))
            .or_else(|| stated.get(&(to, from)))
            .copied()
    };

    let place = |(from, (entry, table)): (usize, (&Entry, &Table))| {
        for other in (0..from)
            .filter(|&to| time(from, to).is_none())
            .map(|to| entries[to])
        {
            entry.lacks::<()>(entry.name_span(), || {
                let cause = format!(
                    "there is no travel time between {} and {}",
                    other.quoted_name(),
                    entry.quoted_name()
                );
                let leg = toml_key(other.name);
                ParseError::new(
                    cause,
                    format!("give one here, like travel = {{ {leg} = \"30m\" }}"),
                )
            });
        }
        Place {
            name: entry.name.to_owned(),
            matches: table.list("match", Entry::word),
            travel: (0..entries.len())
                .map(|to| time(from, to).unwrap_or_default())
                .collect(),
        }
    };
    (
        entries.iter().zip(&tables).enumerate().map(place).collect(),
        names,
    )
}
