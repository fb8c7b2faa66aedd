//! `calendars`: the account's calendars and those of `[ics] busy`, and what is done with each.

use chrono::TimeDelta;
use serde::Serialize;

use crate::app::{Error, Installation};
use crate::calendar::{Account, CalendarEntry};
use crate::domain::ids::CalendarId;
use crate::domain::people::PersonId;
use crate::domain::settings::{CalendarsOf, Settings};
use crate::store::SyncStates;
use crate::sync;
use crate::sync::{Attempt, Reach, Request, Tally, calendars_in_use};

#[derive(Serialize)]
pub struct Calendars {
    pub calendars: Vec<CalendarUse>,
    /// Files and addresses.
    pub ics: Vec<Tally>,
    /// How far ahead events are counted.
    #[serde(skip)]
    pub horizon: TimeDelta,
    pub warnings: Vec<String>,
}

/// A calendar of the account, and what a config does with it.
#[derive(Serialize)]
pub struct CalendarUse {
    pub id: CalendarId,
    pub name: String,
    pub primary: bool,
    pub read: bool,
    pub written: bool,
    /// For whom it is read or written, in a plan for several people.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub who: Vec<PersonId>,
    /// In the days to come, if it is read.
    pub events: Option<usize>,
    pub busy_events: Option<usize>,
}

pub async fn run(installation: &Installation) -> Result<Calendars, Error> {
    let inputs = installation.inputs_within(Reach::Database).await?;
    let settings = &inputs.setup.settings;
    if settings.google.is_none() && settings.calendars().all(|own| own.ics.busy.is_empty()) {
        return Err(Error::NoAccount);
    }
    let account = inputs
        .open_account(installation)
        .map_err(|error| Attempt::Open.failed(error))?;
    let mut calendars = match &account {
        Some(account) => calendar_uses(account, settings, &inputs.stored.sync).await?,
        None => Vec::new(),
    };
    let fetched = installation
        .with_store(async |store| Ok(sync::fetch(installation, store, &Request::Sync, None).await?))
        .await;
    let (tallies, warnings) = match fetched {
        Ok((inputs, _)) => {
            let unread = inputs.unread();
            let reading = inputs.reading;
            reading
                .map(|reading| {
                    (
                        reading.tallies,
                        [reading.news, reading.warnings, unread].concat(),
                    )
                })
                .unwrap_or_default()
        }
        // The list is how a wrong name is mended, so it is shown all the same.
        Err(error) if account.is_some() => (Vec::new(), vec![error.to_string()]),
        Err(error) => return Err(error),
    };
    let mut ics = Vec::new();
    for tally in tallies {
        let Some(id) = tally.id.clone() else {
            ics.push(tally);
            continue;
        };
        // One that is named by its id need not be in the list.
        let listed = calendars.iter().position(|calendar| calendar.id == id);
        let calendar = match listed {
            Some(index) => &mut calendars[index],
            None => calendars.push_mut(CalendarUse {
                written: settings
                    .calendars()
                    .filter_map(|own| own.google)
                    .any(|google| id == google.calendar.name()),
                who: Vec::new(),
                id,
                name: tally.name,
                primary: false,
                read: true,
                events: None,
                busy_events: None,
            }),
        };
        calendar.read = true;
        calendar.events = Some(tally.events);
        calendar.busy_events = Some(tally.busy_events);
    }
    Ok(Calendars {
        calendars,
        ics,
        horizon: settings.planning.horizon,
        warnings,
    })
}

async fn calendar_uses(
    account: &impl Account,
    settings: &Settings,
    sync: &SyncStates,
) -> Result<Vec<CalendarUse>, Error> {
    let list = sync::list_calendars(account).await?;
    let unused = |entry: &CalendarEntry| CalendarUse {
        id: entry.id.clone(),
        name: entry.name.clone(),
        primary: entry.primary,
        read: false,
        written: false,
        who: Vec::new(),
        events: None,
        busy_events: None,
    };
    let mut uses = Vec::from_iter(list.iter().map(unused));
    for CalendarsOf { person, google, .. } in settings.calendars() {
        let Some(google) = google else { continue };
        let (read, written) = calendars_in_use(&list, google, sync.of(person));
        for calendar in &mut uses {
            let is_written = written.as_ref() == Some(&calendar.id);
            let is_read = is_written || read.contains(&calendar.id);
            calendar.written |= is_written;
            calendar.read |= is_read;
            if is_read && !settings.others.is_empty() {
                calendar.who.push(person.clone());
            }
        }
    }
    Ok(uses)
}
