//! From the names of calendars in the config to their ids. They are remembered, to spare a request in each cycle.

use std::collections::BTreeSet;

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

/// The calendars that the config names for one person. Of one who has left it, that is none.
#[derive(Clone, Copy, Default)]
pub struct Named<'a> {
    pub busy: &'a [String],
    pub target: Option<&'a TargetCalendar>,
}

impl<'a> From<&'a GoogleSettings> for Named<'a> {
    fn from(settings: &'a GoogleSettings) -> Self {
        Self {
            busy: &settings.busy,
            target: Some(&settings.calendar),
        }
    }
}

impl<'a> Named<'a> {
    pub fn target_name(self) -> &'a str {
        self.target.map_or("", TargetCalendar::name)
    }
}

/// Of the calendar that Slotwise makes under this name.
pub fn description(name: &str) -> String {
    format!(
        "Your tasks, as planned by Slotwise.\n{MARKER}: {}.",
        html_escape::encode_text(name)
    )
}

/// The calendar that blocks are written to, if it exists.
pub fn target<'a>(known: &'a Calendars, named: Named) -> Option<&'a CalendarId> {
    match named.target? {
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

fn names(named: Named<'_>) -> BTreeSet<&str> {
    let existing = match named.target {
        Some(TargetCalendar::Existing(name)) => Some(name.as_str()),
        _ => None,
    };
    named
        .busy
        .iter()
        .map(String::as_str)
        .chain(existing)
        .chain([PRIMARY])
        .collect()
}

/// Whether all names have been looked up, and within a day.
pub fn is_current(known: &Calendars, named: Named, now: Moment) -> bool {
    known
        .listed_at
        .is_some_and(|at| (now - at).abs() < TimeDelta::days(1))
        && target(known, named).is_some()
        && names(named)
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
    let marked = || list.iter().filter(|entry| is_made_by_us(entry));
    let is_known = |entry: &&CalendarEntry| calendars.own.as_ref() == Some(&entry.id);
    let is_in_use = |entry: &&CalendarEntry| {
        calendars.own_name.is_none()
            && sync
                .statuses
                .values()
                .any(|status| status.calendar == entry.id && !status.is_refiled)
    };
    let named = marked().filter(|entry| {
        entry.name == name || name_in(&entry.description).is_some_and(|given| given == name)
    });
    let known = list
        .iter()
        .find(is_known)
        .or_else(|| marked().find(is_in_use));
    known.or_else(|| named.min_by_key(|entry| &entry.id))
}

/// Looks every name up afresh. `missing` is a calendar that has just answered that it does not exist.
///
/// One that has left the `list` is gone, though it may still answer. A name that is unknown does not stop the rest.
pub fn refresh(
    list: &[CalendarEntry],
    named: Named,
    sync: &mut SyncState,
    missing: Option<&CalendarId>,
    now: Moment,
) -> Result<(), Error> {
    note_list(list, &mut sync.calendars, now);
    if let Some(TargetCalendar::Own(name)) = named.target {
        find_own(list, name, sync);
    }
    let known = &mut sync.calendars;
    let unknown = look_up(list, named, known);

    let mut gone = known.listed.clone();
    gone.retain(|id| !is_in(list, id));
    let target = target(known, named);
    if target.is_some_and(|id| gone.contains(id)) {
        return Err(Error::Unlisted(named.target_name().to_owned()));
    }
    gone.extend(
        missing
            .filter(|&id| !is_in(list, id) && Some(id) != target)
            .cloned(),
    );
    forget(&gone, sync, now);
    unknown.map_or(Ok(()), |name| {
        let guess = closest(name, list.iter().map(|entry| entry.name.as_str()));
        Err(Error::UnknownCalendar {
            name: name.to_owned(),
            guess: guess.map(str::to_owned),
        })
    })
}

/// Looks the names up as a cycle would, and gives the calendar that blocks go to if it exists.
pub fn resolve_calendars(
    list: &[CalendarEntry],
    settings: &GoogleSettings,
    sync: &mut SyncState,
    now: Moment,
) -> Result<Option<CalendarId>, Error> {
    refresh(list, settings.into(), sync, None, now)?;
    Ok(target(&sync.calendars, settings.into()).cloned())
}

fn note_list(list: &[CalendarEntry], known: &mut Calendars, now: Moment) {
    let primary = list.iter().find(|entry| entry.primary);
    let account = primary.map(|entry| entry.id.clone());
    if account != known.account {
        known.listed.clear();
    }
    known.account = account;
    known
        .listed
        .extend(list.iter().map(|entry| entry.id.clone()));
    known.listed_at = Some(now);
    known.zone = primary.and_then(|entry| entry.zone).or(known.zone);
}

fn find_own(list: &[CalendarEntry], name: &str, sync: &mut SyncState) {
    let found = own(list, name, sync);
    let known = &mut sync.calendars;
    // A calendar is in the list from when it is made.
    known.listed.extend(known.own.clone());
    let id = found.map(|entry| entry.id.clone());
    if id.is_none() || id != known.own || known.own_name.is_none() {
        let given = found.and_then(|entry| name_in(&entry.description));
        known.own_name = Some(given.unwrap_or_else(|| name.to_owned()));
    }
    known.own = id;
}

/// Their events did not go by the user's hand, so the blocks are written again.
fn forget(gone: &BTreeSet<CalendarId>, sync: &mut SyncState, now: Moment) {
    for (id, status) in sync
        .statuses
        .extract_if(.., |_, status| gone.contains(&status.calendar))
    {
        // Its id stays taken in the calendar that it was moved out of. A withdrawal gives its block a new one.
        if status.is_refiled {
            let kind = WriteKind::Delete;
            sync.pending.insert(id, Pending { kind, since: now });
        }
    }
    sync.calendars.last_target.take_if(|id| gone.contains(id));
}

/// A calendar that Slotwise made, under whatever name.
pub fn is_made_by_us(entry: &CalendarEntry) -> bool {
    entry.owned && entry.description.contains(MARKER)
}

/// Gives the first name that is unknown. A calendar that was renamed in Google keeps the name by which it is `known`.
fn look_up<'a>(list: &[CalendarEntry], named: Named<'a>, known: &mut Calendars) -> Option<&'a str> {
    let before = std::mem::take(&mut known.named);
    let mut unknown = None;
    for name in names(named) {
        let mut ids = ids_named(list, name);
        if ids.is_empty() {
            let old = before.get(name).into_iter().flatten();
            ids.extend(old.filter(|id| is_in(list, id)).cloned());
        }
        if ids.is_empty() && named.target_name().to_lowercase() != name.to_lowercase() {
            unknown = unknown.or(Some(name));
        } else {
            known.named.insert(name.to_owned(), ids);
        }
    }
    unknown
}

fn is_in(list: &[CalendarEntry], id: &CalendarId) -> bool {
    list.iter().any(|entry| entry.id == *id)
}

/// The calendars that a cycle would read, and the one that it would write to, as far as their names are known.
pub fn in_use(
    list: &[CalendarEntry],
    settings: &GoogleSettings,
    sync: &SyncState,
) -> (BTreeSet<CalendarId>, Option<CalendarId>) {
    let mut known = sync.calendars.clone();
    look_up(list, settings.into(), &mut known);
    known.own = own(list, settings.calendar.name(), sync).map(|entry| entry.id.clone());
    let busy = settings
        .busy
        .iter()
        .filter_map(|name| known.named.get(name));
    (
        busy.flatten().cloned().collect(),
        target(&known, settings.into()).cloned(),
    )
}

pub async fn list(account: &impl Account) -> Result<Vec<CalendarEntry>, Error> {
    account
        .calendars()
        .await
        .map_err(|error| Attempt::ListCalendars.failed(error))
}
