//! `calendars`: the account's calendars, and what is done with each.

use serde::Serialize;

use crate::app::{Error, Installation};
use crate::sync::{Attempt, CalendarUse, Environment, calendar_uses};

#[derive(Serialize)]
pub struct Calendars {
    pub calendars: Vec<CalendarUse>,
}

pub async fn run(installation: &Installation) -> Result<Calendars, Error> {
    let inputs = installation.inputs().await?;
    let settings = inputs
        .setup
        .settings
        .google
        .as_ref()
        .ok_or(Error::NoAccount)?;
    let account = installation.open_account(settings, &inputs.setup.tasks);
    let account = account.map_err(|error| Attempt::Open.failed(error))?;
    let calendars = calendar_uses(&account, settings, &inputs.stored.sync).await?;
    Ok(Calendars { calendars })
}
