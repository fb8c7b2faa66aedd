//! From the names of calendars in the config to their ids. They are remembered, to spare a request in each cycle.

use std::collections::BTreeSet;

use crate::calendar::{Account, CalendarEntry};
use crate::domain::ids::CalendarId;
use crate::domain::settings::{GoogleSettings, TargetCalendar};
use crate::store::{Calendars, SyncState};
use crate::sync::error::{Attempt, Error};
use crate::text::suggest::closest;

pub const PRIMARY: &str = "primary";

/// In the description of a calendar that Slotwise made.
const MARKER: &str = "Slotwise finds this calendar again by this line";

/// Of the calendar that Slotwise makes under this name.
pub fn description(name: &str) -> String {
    format!(
        "Your tasks, as planned by Slotwise.\n{MARKER}: {}.",
        html_escape::encode_text(name)
    )
}

/// The calendar that blocks are written to, if it exists.
pub fn target<'a>(known: &'a Calendars, settings: &GoogleSettings) -> Option<&'a CalendarId> {
    match &settings.calendar {
        TargetCalendar::Own(name) if is_renamed(known, name) => None,
        TargetCalendar::Own(_) => known.own.as_ref(),
        TargetCalendar::Existing(name) => known.named.get(name)?.first(),
    }
}

/// Whether the calendar that Slotwise made stands for another name in the config.
fn is_renamed(known: &Calendars, name: &str) -> bool {
    known
        .own_name
        .as_ref()
        .is_some_and(|old| old.to_lowercase() != name.to_lowercase())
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
fn ids_named(list: &[CalendarEntry], name: &str) -> Vec<CalendarId> {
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
        .find(|ids: &Vec<CalendarId>| !ids.is_empty());
    found.unwrap_or_else(|| {
        Vec::from_iter((name.contains('@') || name == PRIMARY).then(|| name.into()))
    })
}

/// The calendar that Slotwise made under this name, whatever it is called now.
fn own<'a>(list: &'a [CalendarEntry], name: &str, sync: &SyncState) -> Option<&'a CalendarEntry> {
    let calendars = &sync.calendars;
    let marked = || {
        list.iter()
            .filter(|entry| entry.owned && entry.description.contains(MARKER))
    };
    let is_known = |entry: &&CalendarEntry| {
        !is_renamed(calendars, name) && calendars.own.as_ref() == Some(&entry.id)
    };
    let is_in_use = |entry: &&CalendarEntry| {
        calendars.own_name.is_none()
            && sync
                .statuses
                .values()
                .any(|status| status.calendar == entry.id)
    };
    let named =
        marked().filter(|entry| entry.description == description(name) || entry.name == name);
    let known = list
        .iter()
        .find(is_known)
        .or_else(|| marked().find(is_in_use));
    known.or_else(|| named.min_by_key(|entry| &entry.id))
}

/// Looks every name up afresh. `gone` is a calendar that has just answered that it does not exist.
pub async fn refresh(
    account: &impl Account,
    settings: &GoogleSettings,
    sync: &mut SyncState,
    gone: Option<&CalendarId>,
) -> Result<(), Error> {
    let list = list(account).await?;
    let own_name = match &settings.calendar {
        TargetCalendar::Own(name) => Some(name),
        TargetCalendar::Existing(_) => None,
    };
    if let Some(name) = own_name {
        // A calendar that the user has only taken off their list still answers.
        let unlisted = target(&sync.calendars, settings).filter(|&id| Some(id) != gone);
        sync.calendars.own = unlisted
            .or_else(|| Some(&own(&list, name, sync)?.id))
            .cloned();
        sync.calendars.own_name = Some(name.clone());
    }

    let known = &mut sync.calendars;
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
            return Err(Error::UnknownCalendar {
                name: name.to_owned(),
                guess: guess.map(str::to_owned),
            });
        }
        known.named.insert(name.to_owned(), ids);
    }

    let target = target(known, settings).cloned();
    let exists =
        |id: &CalendarId| Some(id) == target.as_ref() || list.iter().any(|entry| entry.id == *id);
    sync.statuses.retain(|_, status| exists(&status.calendar));
    sync.calendars.last_target.take_if(|id| !exists(id));
    Ok(())
}

/// A calendar of the account, and what a config does with it.
#[derive(serde::Serialize)]
pub struct CalendarUse {
    pub id: CalendarId,
    pub name: String,
    pub primary: bool,
    pub read: bool,
    pub written: bool,
}

pub async fn calendar_uses(
    account: &impl Account,
    settings: &GoogleSettings,
    sync: &SyncState,
) -> Result<Vec<CalendarUse>, Error> {
    let list = list(account).await?;
    let read: BTreeSet<CalendarId> = settings
        .busy
        .iter()
        .flat_map(|name| ids_named(&list, name))
        .collect();
    let written = match &settings.calendar {
        TargetCalendar::Own(name) => own(&list, name, sync).map(|entry| entry.id.clone()),
        TargetCalendar::Existing(name) => ids_named(&list, name).into_iter().next(),
    };
    let usage = |entry: CalendarEntry| {
        let written = written.as_ref() == Some(&entry.id);
        CalendarUse {
            read: written || read.contains(&entry.id),
            written,
            id: entry.id,
            name: entry.name,
            primary: entry.primary,
        }
    };
    Ok(list.into_iter().map(usage).collect())
}

async fn list(account: &impl Account) -> Result<Vec<CalendarEntry>, Error> {
    account
        .calendars()
        .await
        .map_err(|error| Attempt::ListCalendars.failed(error))
}
