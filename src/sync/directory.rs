//! From the names of calendars in the config to their ids. They are remembered, to spare a request in each cycle.

use std::collections::BTreeSet;

use chrono_tz::Tz;

use super::Error;
use crate::calendar::{Account, CalendarEntry};
use crate::domain::settings::{GoogleSettings, TargetCalendar};
use crate::store::{Calendars, State};
use crate::text::format::quoted;
use crate::text::suggest::closest;

pub const PRIMARY: &str = "primary";

/// In the description of a calendar that Slotwise made.
const MARKER: &str = "Slotwise finds this calendar again by this line";

fn description(name: &str) -> String {
    format!(
        "Your tasks, as planned by Slotwise.\n{MARKER}: {}.",
        html_escape::encode_text(name)
    )
}

/// The id of the calendar that blocks are written to, if it exists.
pub fn target<'a>(known: &'a Calendars, settings: &GoogleSettings) -> Option<&'a str> {
    match &settings.calendar {
        TargetCalendar::Own(_) => known.own.as_deref(),
        TargetCalendar::Existing(name) => known.named.get(name)?.first().map(String::as_str),
    }
}

fn names(settings: &GoogleSettings) -> BTreeSet<&str> {
    let existing = match &settings.calendar {
        TargetCalendar::Existing(name) => Some(name.as_str()),
        TargetCalendar::Own(_) => None,
    };
    settings
        .busy
        .iter()
        .map(String::as_str)
        .chain(existing)
        .chain([PRIMARY])
        .collect()
}

pub fn is_complete(known: &Calendars, settings: &GoogleSettings) -> bool {
    target(known, settings).is_some()
        && names(settings)
            .into_iter()
            .all(|name| known.named.contains_key(name))
}

/// The ids that a name in the config stands for. An id need not be in the list to be readable.
fn ids_named(list: &[CalendarEntry], name: &str) -> Vec<String> {
    let tests: [&dyn Fn(&CalendarEntry) -> bool; 3] = [
        &|entry| {
            entry.id.eq_ignore_ascii_case(name)
                || (entry.primary && name.eq_ignore_ascii_case(PRIMARY))
        },
        &|entry| entry.name == name,
        &|entry| entry.name.trim().to_lowercase() == name.trim().to_lowercase(),
    ];
    let matching = |test: &dyn Fn(&CalendarEntry) -> bool| {
        list.iter()
            .filter(|entry| test(entry))
            .map(|entry| entry.id.clone())
            .collect()
    };
    let found = tests
        .into_iter()
        .map(matching)
        .find(|ids: &Vec<String>| !ids.is_empty());
    found.unwrap_or_else(|| {
        Vec::from_iter((name.contains('@') || name == PRIMARY).then(|| name.to_owned()))
    })
}

/// The calendar that Slotwise made under this name, whatever it is called now.
fn own<'a>(list: &'a [CalendarEntry], name: &str, state: &State) -> Option<&'a CalendarEntry> {
    let is_marked = |entry: &&CalendarEntry| entry.owned && entry.description.contains(MARKER);
    let marked = || list.iter().filter(is_marked);
    let known = list
        .iter()
        .find(|entry| Some(&entry.id) == state.calendars.own.as_ref());
    let used = || {
        marked().find(|entry| {
            state
                .sync_statuses
                .values()
                .any(|status| status.calendar == entry.id)
        })
    };
    let named = || {
        marked()
            .filter(|entry| entry.description == description(name) || entry.name == name)
            .min_by_key(|entry| &entry.id)
    };
    known.or_else(used).or_else(named)
}

/// Looks every name up afresh. `gone` is a calendar that has just answered that it does not exist.
pub async fn refresh(
    account: &impl Account,
    settings: &GoogleSettings,
    state: &mut State,
    gone: Option<&str>,
) -> Result<(), Error> {
    let list = list(account).await?;
    let own_name = match &settings.calendar {
        TargetCalendar::Own(name) => Some(name),
        TargetCalendar::Existing(_) => None,
    };
    // A calendar that the user has only taken off their list still answers.
    let unlisted = state
        .calendars
        .own
        .clone()
        .filter(|id| Some(id.as_str()) != gone);
    if let Some(name) = own_name {
        state.calendars.own = unlisted.or_else(|| Some(own(&list, name, state)?.id.clone()));
    }
    let known = &mut state.calendars;
    known.zone = list
        .iter()
        .find(|entry| entry.primary)
        .and_then(|entry| entry.zone)
        .or(known.zone);
    known.named.clear();
    for name in names(settings) {
        let ids = ids_named(&list, name);
        if ids.is_empty() && own_name.is_none_or(|own| own.to_lowercase() != name.to_lowercase()) {
            let guess = closest(name, list.iter().map(|entry| entry.name.as_str()));
            let advice = guess.map_or("`slotwise calendars` lists them".to_owned(), |guess| {
                format!("did you mean {}?", quoted(guess))
            });
            return Err(Error::unreadable(
                name,
                format!("the account has no calendar of that name; {advice}"),
            ));
        }
        known.named.insert(name.to_owned(), ids);
    }
    let target = target(known, settings).map(str::to_owned);
    let exists =
        |id: &String| Some(id) == target.as_ref() || list.iter().any(|entry| entry.id == *id);
    state
        .sync_statuses
        .retain(|_, status| exists(&status.calendar));
    state.calendars.adopted.take_if(|id| !exists(id));
    Ok(())
}

pub async fn create(account: &impl Account, name: &str, zone: Tz) -> Result<String, Error> {
    let made = account
        .create_calendar(name, &description(name), zone)
        .await;
    made.map(|entry| entry.id)
        .map_err(|error| Error::of_account(&format!("make the calendar {}", quoted(name)), error))
}

/// A calendar of the account, and what a config does with it.
pub struct CalendarUse {
    pub entry: CalendarEntry,
    pub read: bool,
    pub written: bool,
}

pub async fn uses(
    account: &impl Account,
    settings: &GoogleSettings,
    state: &State,
) -> Result<Vec<CalendarUse>, Error> {
    let list = list(account).await?;
    let read: BTreeSet<String> = settings
        .busy
        .iter()
        .flat_map(|name| ids_named(&list, name))
        .collect();
    let written = match &settings.calendar {
        TargetCalendar::Own(name) => own(&list, name, state).map(|entry| entry.id.clone()),
        TargetCalendar::Existing(name) => ids_named(&list, name).into_iter().next(),
    };
    let usage = |entry: CalendarEntry| {
        let written = written.as_ref() == Some(&entry.id);
        CalendarUse {
            read: written || read.contains(&entry.id),
            written,
            entry,
        }
    };
    Ok(list.into_iter().map(usage).collect())
}

async fn list(account: &impl Account) -> Result<Vec<CalendarEntry>, Error> {
    account
        .calendars()
        .await
        .map_err(|error| Error::of_account("list the account's calendars", error))
}
