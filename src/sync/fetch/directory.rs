//! From the names of calendars in the config to their ids. They are remembered, to spare a request in each cycle.

use std::collections::{BTreeMap, BTreeSet};

use chrono::TimeDelta;

use crate::calendar::{Account, CalendarEntry};
use crate::domain::ids::CalendarId;
use crate::domain::settings::{GoogleSettings, TargetCalendar};
use crate::domain::time::Moment;
use crate::store::{Calendars, Pending, SyncState, WriteKind};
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
        TargetCalendar::Own(_) => known.own.as_ref(),
        TargetCalendar::Existing(name) => known.named.get(name)?.first(),
    }
}

/// The name that a [`description`] was made for.
fn name_in(description: &str) -> Option<String> {
    let line = description.split_once(MARKER)?.1.lines().next()?;
    let name = line.strip_prefix(": ")?.strip_suffix('.')?;
    Some(html_escape::decode_html_entities(name).into_owned())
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

/// Whether all names have been looked up, and within a day.
pub fn is_current(known: &Calendars, settings: &GoogleSettings, now: Moment) -> bool {
    known
        .listed_at
        .is_some_and(|at| (now - at).abs() < TimeDelta::days(1))
        && target(known, settings).is_some()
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

/// The calendar that Slotwise made: the one that it knows, else one of this name, whatever that is called now.
fn own<'a>(list: &'a [CalendarEntry], name: &str, sync: &SyncState) -> Option<&'a CalendarEntry> {
    let calendars = &sync.calendars;
    let marked = || {
        list.iter()
            .filter(|entry| entry.owned && entry.description.contains(MARKER))
    };
    let is_known = |entry: &&CalendarEntry| calendars.own.as_ref() == Some(&entry.id);
    let is_in_use = |entry: &&CalendarEntry| {
        calendars.own_name.is_none()
            && sync
                .statuses
                .values()
                .any(|status| status.calendar == entry.id && !status.is_refiled)
    };
    let named =
        marked().filter(|entry| entry.description == description(name) || entry.name == name);
    let known = list
        .iter()
        .find(is_known)
        .or_else(|| marked().find(is_in_use));
    known.or_else(|| named.min_by_key(|entry| &entry.id))
}

/// Looks every name up afresh. A calendar that has left the `list` is gone, though it may still answer.
pub fn refresh(
    list: &[CalendarEntry],
    settings: &GoogleSettings,
    sync: &mut SyncState,
    now: Moment,
) -> Result<(), Error> {
    if let TargetCalendar::Own(name) = &settings.calendar {
        let found = own(list, name, sync);
        let known = &mut sync.calendars;
        let id = found.map(|entry| entry.id.clone());
        if id.is_none() || id != known.own || known.own_name.is_none() {
            let given = found.and_then(|entry| name_in(&entry.description));
            known.own_name = Some(given.unwrap_or_else(|| name.clone()));
        }
        known.own = id;
    }
    let known = &mut sync.calendars;
    let primary = list.iter().find(|entry| entry.primary);
    known.zone = primary.and_then(|entry| entry.zone).or(known.zone);
    known.named = look_up(list, settings, known)?;
    known.listed_at = Some(now);

    let target = target(known, settings).cloned();
    let listed = primary.map(|entry| entry.id.clone()).zip(target.clone());
    if target.as_ref().is_some_and(|id| is_in(list, id)) {
        known.listed = listed;
    } else if listed.is_some() && listed == known.listed {
        return Err(Error::Unlisted(settings.calendar.name().to_owned()));
    }
    let exists = |id: &CalendarId| {
        is_in(list, id) || known.named.values().flatten().any(|named| named == id)
    };
    let lost = sync
        .statuses
        .extract_if(.., |_, status| !exists(&status.calendar));
    // The id of one that the user moved away stays taken in the target. As if it were withdrawn, its block gets a new one.
    let withdrawal = Pending {
        kind: WriteKind::Delete,
        since: now,
    };
    sync.pending.extend(
        lost.filter(|(_, status)| status.is_refiled)
            .map(|(id, _)| (id, withdrawal)),
    );
    known.last_target = known.last_target.clone().filter(exists);
    Ok(())
}

/// A calendar that was renamed in Google keeps the name by which it is `known`.
fn look_up(
    list: &[CalendarEntry],
    settings: &GoogleSettings,
    known: &Calendars,
) -> Result<BTreeMap<String, Vec<CalendarId>>, Error> {
    let entry = |name: &str| {
        let mut ids = ids_named(list, name);
        if ids.is_empty() {
            let before = known.named.get(name).into_iter().flatten();
            ids.extend(before.filter(|id| is_in(list, id)).cloned());
        }
        if ids.is_empty() && settings.calendar.name().to_lowercase() != name.to_lowercase() {
            let guess = closest(name, list.iter().map(|entry| entry.name.as_str()));
            return Err(Error::UnknownCalendar {
                name: name.to_owned(),
                guess: guess.map(str::to_owned),
            });
        }
        Ok((name.to_owned(), ids))
    };
    names(settings).into_iter().map(entry).collect()
}

fn is_in(list: &[CalendarEntry], id: &CalendarId) -> bool {
    list.iter().any(|entry| entry.id == *id)
}

/// A calendar of the account, and what a config does with it.
#[derive(serde::Serialize)]
pub struct CalendarUse {
    pub id: CalendarId,
    pub name: String,
    pub primary: bool,
    pub read: bool,
    pub written: bool,
    /// In the days to come, if it is read.
    pub events: Option<usize>,
    pub busy_events: Option<usize>,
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
            events: None,
            busy_events: None,
            written,
            id: entry.id,
            name: entry.name,
            primary: entry.primary,
        }
    };
    Ok(list.into_iter().map(usage).collect())
}

pub async fn list(account: &impl Account) -> Result<Vec<CalendarEntry>, Error> {
    account
        .calendars()
        .await
        .map_err(|error| Attempt::ListCalendars.failed(error))
}
