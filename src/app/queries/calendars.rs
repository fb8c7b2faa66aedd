//! `calendars`: the account's calendars and those of `[ics] busy`, and what is done with each.

use chrono::TimeDelta;
use serde::Serialize;

use crate::app::{Error, Installation};
use crate::sync;
use crate::sync::{Attempt, CalendarUse, Environment, Reach, Request, Tally, calendar_uses};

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

pub async fn run(installation: &Installation) -> Result<Calendars, Error> {
    let inputs = installation.inputs_within(Reach::Database).await?;
    let settings = &inputs.setup.settings;
    if settings.google.is_none() && settings.ics.busy.is_empty() {
        return Err(Error::NoAccount);
    }
    let open = |google| installation.open_account(google, &inputs.setup.tasks);
    let account = settings.google.as_ref().map(open).transpose();
    let account = account.map_err(|error| Attempt::Open.failed(error))?;
    let mut calendars = match account.as_ref().zip(settings.google.as_ref()) {
        Some((account, google)) => calendar_uses(account, google, &inputs.stored.sync).await?,
        None => Vec::new(),
    };

    let fetched = installation
        .with_store(async |store| Ok(sync::fetch(installation, store, &Request::Sync, None).await?))
        .await;
    let (tallies, warnings) = match fetched {
        Ok((inputs, _)) => inputs
            .reading
            .map(|reading| (reading.tallies, reading.warnings))
            .unwrap_or_default(),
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
                    .google
                    .as_ref()
                    .is_some_and(|google| id == google.calendar.name()),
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
