//! The checks of the Google account: the link, its scopes, and the calendars that the config names.

use chrono::{TimeDelta, Utc};

use super::Check;
use crate::app::commands::link;
use crate::app::installation::all_permissions;
use crate::app::{GOOGLE_GUIDE, Installation};
use crate::calendar::backends::google::{Google, probes};
use crate::calendar::{Account, CalendarEntry, Query};
use crate::config::Config;
use crate::domain::people::{ME, PersonId};
use crate::domain::settings::{CalendarsOf, GoogleSettings, TargetCalendar};
use crate::domain::time::{Span, Zone};
use crate::google::Permissions;
use crate::store::{State, SyncState};
use crate::sync::{Attempt, Environment, list_calendars, resolve_calendars};
use crate::text::people::{possessive, table};
use crate::text::safe::{names, printable, quoted};
use crate::{calendar, google, sync};

const LINK: &str = "link";
const SCOPES: &str = "scopes";
const CALENDARS: &str = "calendars";
const LINK_AGAIN: &str = "Run `slotwise link --client-secret FILE` again, and tick every box. For a service account, `slotwise link --service-account KEY`.";

#[derive(Default)]
pub struct Findings {
    pub checks: Vec<Check>,
    /// Google accepts the link, and that allows all that the config needs.
    pub is_linked: bool,
    /// How far the system's clock is ahead of Google's.
    pub skew: Option<TimeDelta>,
    /// The primary calendar's.
    pub zone: Option<Zone>,
}

pub async fn run(installation: &Installation, config: &Config, stored: Option<&State>) -> Findings {
    let mut found = Findings::default();
    let Some(settings) = &config.settings.google else {
        return found;
    };
    let checks = match open(installation, config, settings, &mut found).await {
        Ok((account, passed)) => {
            found.is_linked = true;
            let calendars =
                everybodys_calendars(installation, &account, config, stored, &mut found).await;
            passed.into_iter().chain(calendars).collect()
        }
        Err([link, scopes]) => vec![link, scopes, Check::skipped(CALENDARS)],
    };
    found.checks = checks;
    found
}

/// The checks of the link and of its scopes, with the account if they pass.
async fn open(
    installation: &Installation,
    config: &Config,
    settings: &GoogleSettings,
    found: &mut Findings,
) -> Result<(Google, [Check; 2]), [Check; 2]> {
    let data = &installation.data;
    let link_fault = |error: calendar::Error| {
        [
            Check::fault(LINK, &error, fix_for(&error)),
            Check::skipped(SCOPES),
        ]
    };
    if !google::is_linked(data) {
        let fix = format!("Run `slotwise link --client-secret FILE`. {GOOGLE_GUIDE}");
        return Err([
            Check::fault(LINK, "no Google account is linked", fix),
            Check::skipped(SCOPES),
        ]);
    }
    let wanted = all_permissions(config);
    if let Some(unmet) = google::unmet_permissions(data, wanted).map_err(link_fault)? {
        let finding = format!("the config needs Google's permission to {unmet}");
        return Err([
            Check::ok(LINK, "an account is linked"),
            Check::fault(SCOPES, finding, LINK_AGAIN),
        ]);
    }
    let account = installation.open_account(settings, &config.settings, &config.tasks);
    let account = account.map_err(link_fault)?.impatient();
    let time = account.ping().await.map_err(link_fault)?;
    found.skew = time.map(|time| Utc::now() - time);

    let link = match link::warning(installation) {
        Some(ending) => Check::note(
            LINK,
            ending,
            "To lift the limit, publish the app under Audience in the Google Cloud console, and link again.",
        ),
        None => Check::ok(LINK, "Google accepts it"),
    };
    Ok((
        account,
        [
            link,
            Check::ok(SCOPES, "the link allows all that the config needs"),
        ],
    ))
}

fn fix_for(error: &calendar::Error) -> &'static str {
    match error {
        calendar::Error::Unlinked(_) | calendar::Error::OutOfScope => LINK_AGAIN,
        calendar::Error::Unavailable(_) | calendar::Error::Conflict => {
            "Open a web page, to see that the network works and wants no login. Behind a proxy, set HTTPS_PROXY. If all is well, Google is down: wait."
        }
        calendar::Error::QuotaSpent => "Wait some hours.",
        calendar::Error::NotFound => {
            "Have the calendar shared with this account, or change its name in the config; `slotwise calendars` lists the account's."
        }
        calendar::Error::Refused(_) => {
            "Do as that says. If it names no step, see that the Google Calendar API is enabled under APIs & Services > Library in the Google Cloud console."
        }
    }
}

fn may_write_anywhere(installation: &Installation) -> bool {
    let wide = Permissions {
        write_existing: true,
        ..Permissions::default()
    };
    google::unmet_permissions(&installation.data, wide) == Ok(None)
}

fn calendar_fault(error: sync::Error, person: &PersonId) -> Check {
    let fix = match &error {
        sync::Error::Account { source, .. } => fix_for(source).to_owned(),
        _ => format!(
            "Change `busy` or `calendar` under {} to a name that `slotwise calendars` lists.",
            table(person, "google")
        ),
    };
    Check::fault(CALENDARS, error.for_person(person), fix)
}

/// One check for each person with `google`.
async fn everybodys_calendars(
    installation: &Installation,
    account: &Google,
    config: &Config,
    stored: Option<&State>,
    found: &mut Findings,
) -> Vec<Check> {
    let list = match list_calendars(account).await {
        Ok(list) => list,
        Err(error) => return vec![calendar_fault(error, &ME)],
    };
    found.zone = list
        .iter()
        .find(|entry| entry.primary)
        .and_then(|entry| entry.zone);
    let mut checks = Vec::new();
    for CalendarsOf { person, google, .. } in config.settings.calendars() {
        let Some(google) = google else { continue };
        let sync = stored
            .map(|stored| stored.sync.of(person).clone())
            .unwrap_or_default();
        let check = calendars(installation, account, &list, person, google, sync).await;
        checks.push(check.unwrap_or_else(|error| calendar_fault(error, person)));
    }
    checks
}

async fn calendars(
    installation: &Installation,
    account: &Google,
    list: &[CalendarEntry],
    person: &PersonId,
    settings: &GoogleSettings,
    mut sync: SyncState,
) -> Result<Check, sync::Error> {
    let now = installation.clock.now();
    let target = resolve_calendars(list, settings, &mut sync, now)?;
    let name = settings.calendar.name();
    let busy = settings.busy.iter().flat_map(|name| {
        let ids = sync.calendars.named.get(name).into_iter().flatten();
        ids.map(move |id| (name.as_str(), id))
    });
    let today = Query::Window(Span::new(now, now + TimeDelta::days(1)));
    for (name, id) in busy.chain(target.iter().map(|id| (name, id))) {
        let listing = account.events(id, today).await;
        listing.map_err(|error| Attempt::Read(name.to_owned()).failed(error))?;
    }

    if let (Some(id), TargetCalendar::Own(_)) = (&target, &settings.calendar)
        && !may_write_anywhere(installation)
        // Reading the calendar itself takes the same scope as writing to it.
        && let Err(calendar::Error::OutOfScope | calendar::Error::NotFound) = account.description(id).await
    {
        return Ok(Check::fault(
            CALENDARS,
            format!(
                "this link may not write to {}, which happens if it was made under another OAuth client",
                quoted(name)
            ),
            format!(
                "To keep it, set calendar = \"{}\" under {} and run `slotwise link` again. Or delete it in Google \
                 Calendar, and run `slotwise sync`.",
                printable(id),
                table(person, "google")
            ),
        ));
    }
    let is_read_only =
        |entry: &CalendarEntry| Some(&entry.id) == target.as_ref() && !entry.writable;
    if list.iter().any(is_read_only) {
        return Ok(Check::fault(
            CALENDARS,
            format!("this account may not write to {}", quoted(name)),
            format!(
                "Have it shared with \"Make changes to events\", or name another as `calendar` under {}.",
                table(person, "google")
            ),
        ));
    }
    if person.is_me() && list.iter().any(probes::is_scratch) {
        return Ok(Check::note(
            CALENDARS,
            format!(
                "`doctor --live` has left a calendar {}",
                quoted(probes::SCRATCH_NAME)
            ),
            "Run `slotwise doctor --live` again, which deletes it.",
        ));
    }
    let read = match &settings.busy[..] {
        [] => "no other".to_owned(),
        busy => names(busy.iter().map(String::as_str)),
    };
    let is_new = target.is_none() && matches!(settings.calendar, TargetCalendar::Own(_));
    let when = if is_new {
        ", which the first sync makes"
    } else {
        ""
    };
    let whose = if person.is_me() {
        String::new()
    } else {
        possessive(person) + " "
    };
    Ok(Check::ok(
        CALENDARS,
        format!(
            "{whose}blocks go to {}{when}; busy time comes from {read}",
            quoted(name)
        ),
    ))
}
