//! A task's `who` and `one_of`, and its hours, which depend on them.

use super::entry::Entry;
use super::named_hours::NamedHours;
use super::people::People;
use super::table::Table;
use crate::domain::people::Who;
use crate::domain::plan_settings::PlanSettings;
use crate::domain::values::{Hours, ParseError};
use crate::text::people::names;

/// `None` for hours that have a mistake.
pub fn read(
    table: &Table,
    people: &People,
    named: &NamedHours,
    settings: &PlanSettings,
) -> (Who, Option<Hours>) {
    let [all, one_of] = table.nearest(["who", "one_of"]);
    if let Some(second) = all.and(one_of) {
        second.refuse_name(|| {
            ParseError::new(
                "a task has who or one_of, and this has both",
                "keep who if they all do it together, and one_of if one of them does",
            )
        });
    }
    let entry = all.or(one_of);
    let team = entry
        .and_then(|entry: Entry| people.team(entry))
        .unwrap_or_default();
    let stated = table.read("hours", |hours| named.value(hours));
    let is_sound = stated.is_some() || table.get("hours").is_none();
    let who = Who {
        is_one_of: all.is_none() && team.is_shared(),
        people: team,
        personal_hours: (settings.has_others() && is_sound)
            .then(|| named.personal(table.get("hours")))
            .flatten(),
    };
    if who.personal_hours.is_none() {
        return (who, stated.or_else(|| named.default_hours()));
    }
    let hours = settings.hours_of(&who).or_else(|| {
        let cause = format!("{} have no default hours in common", names(&who.people));
        entry?.refuse(cause, "give the task hours of its own")
    });
    (who, hours)
}

/// Of `prefer`, where `default` means the same as in the task's own hours.
pub fn preferred_hours(
    entry: Entry,
    who: &Who,
    named: &NamedHours,
    settings: &PlanSettings,
) -> Option<Hours> {
    let stated = named.value(entry)?;
    let personal_hours = named.personal(Some(entry));
    Some(
        settings
            .hours_of(&Who {
                personal_hours,
                ..who.clone()
            })
            .unwrap_or(stated),
    )
}
