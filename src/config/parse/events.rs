//! `me` and the `[[events]]` rules.

use super::entry::Entry;
use super::table::Table;
use super::words::{email_address, parse_answer};
use crate::config::keys;
use crate::domain::event_rule::EventRule;
use crate::domain::settings::{Settings, Subscription};
use crate::domain::values::ParseError;
use crate::text::safe::quoted;
use crate::text::secret::masked;
use crate::text::suggest::did_you_mean;

/// Each is tried on every event.
const MAX_RULES: usize = 200;

pub fn me(root: &Table) -> Vec<String> {
    root.list("me", email_address)
}

pub fn rules(root: &Table, settings: &Settings) -> Vec<EventRule> {
    let mut calendars = Vec::new();
    for google in settings.calendars().filter_map(|own| own.google) {
        calendars.extend(google.busy.iter().cloned());
        calendars.push(google.calendar.name().to_owned());
        // Any address may be the user's own.
        if calendars.iter().any(|name| name.contains('@')) {
            calendars.push("primary".to_owned());
        }
    }
    let subscriptions = settings.calendars().flat_map(|own| &own.ics.busy);
    calendars.extend(subscriptions.flat_map(Subscription::names));

    let items = root.get("events").map(Entry::items).unwrap_or_default();
    if let Some(extra) = items.get(MAX_RULES) {
        extra.refuse::<()>(
            format!("there are more than {MAX_RULES} rules"),
            "join some with *",
        );
    }
    items
        .into_iter()
        .filter_map(|item| rule(item, &calendars))
        .collect()
}

fn rule(item: Entry, calendars: &[String]) -> Option<EventRule> {
    if !item.is_table() {
        return item.expected("a rule");
    }
    let table = Table::of(Some(item), &keys::EVENTS);
    let rule = EventRule {
        calendar: table.read("calendar", Entry::word),
        title: table.read("title", Entry::text),
        all_day: table.read("all_day", Entry::flag),
        answer: table.read("answer", |entry| entry.parsed_by(parse_answer)),
        busy: table.read("busy", Entry::flag).unwrap_or_default(),
    };
    if !table.has("busy") {
        return item.lacks(item.value_span(), || {
            ParseError::new(
                "this rule does not say whether its events are busy",
                "add busy = true or busy = false",
            )
        });
    }
    if let Some((name, entry)) = rule.calendar.as_ref().zip(table.get("calendar"))
        && !rule.is_about(calendars)
    {
        let sayable = calendars.iter().filter(|name| !name.contains("://"));
        let fix = did_you_mean(name, sayable.map(String::as_str))
            .unwrap_or_else(|| "write it as it stands under `busy`".to_owned());
        let name = quoted(&masked(name));
        entry.warn(
            format!("no calendar {name} is read, so this rule matches nothing"),
            fix,
        );
    }
    Some(rule)
}
