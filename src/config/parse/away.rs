//! The `[[away]]` entries.

use chrono::NaiveDate;

use super::entry::Entry;
use super::general::timezone;
use super::people::People;
use super::table::Table;
use crate::config::keys;
use crate::domain::away::Away;
use crate::domain::people::Team;
use crate::domain::values::{ParseError, When};

/// Each is looked at for every day that is planned.
const MAX_ENTRIES: usize = 200;
const MAX_DAYS: i64 = 3660;

/// Sorted.
pub fn read(root: &Table, people: &People) -> Vec<Away> {
    let items = root.get("away").map(Entry::items).unwrap_or_default();
    if let Some(extra) = items.get(MAX_ENTRIES) {
        let cause = format!("there are more than {MAX_ENTRIES} times away");
        extra.refuse::<()>(cause, "remove those that are long over");
        return Vec::new();
    }
    let read = items
        .into_iter()
        .filter_map(|item| Some((one(item, people)?, item)));
    let mut all = Vec::from_iter(read);
    all.sort_by_key(|(away, _)| (away.from, away.to));
    let trips = Vec::from_iter(all.iter().filter(|(away, _)| away.timezone.is_some()));
    for (index, (next, item)) in trips.iter().enumerate() {
        let mut earlier = trips[..index].iter().rev().map(|(trip, _)| trip);
        if let Some(first) =
            earlier.find(|first| first.has(next.from) && first.who.meets(&next.who))
        {
            item.member("from").unwrap_or(*item).refuse::<()>(
                format!(
                    "the trip from {} goes on until {}, and a day has one zone",
                    first.from, first.to
                ),
                "end that one the day before this starts",
            );
        }
    }
    all.into_iter().map(|(away, _)| away).collect()
}

fn one(item: Entry, people: &People) -> Option<Away> {
    if !item.is_table() {
        return item.expected("a table");
    }
    let table = Table::of(Some(item), &keys::AWAY);
    let timezone = table.read("timezone", timezone);
    let who = table.get("who").map(|entry| people.team(entry));
    let [from, to] = ["from", "to"].map(|key| table.read(key, date));
    if !table.has("from") {
        return item.lacks(item.value_span(), || {
            ParseError::new(
                "this does not say when you are away",
                "add a line like from = 2027-02-01",
            )
        });
    }
    let from = from?;
    let to = to.unwrap_or(from);
    match (to - from).num_days() {
        ..0 => table
            .get("to")?
            .refuse("it ends before it starts", "correct a date"),
        MAX_DAYS.. => table
            .get("to")?
            .refuse("a time away is at most 3,660 days", "correct a date"),
        _ => Some(Away {
            from,
            to,
            timezone,
            who: who.unwrap_or(Some(Team::default()))?,
        }),
    }
}

fn date(entry: Entry) -> Option<NaiveDate> {
    match entry.parsed()? {
        When::Date(date) => Some(date),
        When::Local(_) | When::Exact(_) => entry.refuse(
            "a time away is of whole days",
            "write the date alone, and put a part of a day in your calendar",
        ),
    }
}
