//! The checks of the iCalendar files and addresses that a cycle reads and writes.

use super::Check;
use crate::app::{Installation, Polling};
use crate::calendar::backends::ics;
use crate::calendar::ical;
use crate::config::Config;
use crate::domain::settings::CalendarsOf;
use crate::domain::time::{Span, Zone};
use crate::files;
use crate::text::format::count;
use crate::text::people::table;

/// One for each file and address that anyone has under `busy`.
pub async fn subscriptions(installation: &Installation, config: &Config) -> Vec<Check> {
    let mut checks = Vec::new();
    for own in config.settings.calendars() {
        checks.extend(subscriptions_of(installation, config, own).await);
    }
    checks
}

async fn subscriptions_of(
    installation: &Installation,
    config: &Config,
    own: CalendarsOf<'_>,
) -> Vec<Check> {
    const NAME: &str = "source";
    let settings = &config.settings;
    let now = installation.clock.now();
    let reader = ics::Reader {
        settings: own.ics,
        data_dir: &installation.data,
        polling: Polling::Always,
        now,
    };
    let window = Span::new(now, now + settings.planning.horizon);
    let zone = settings.timezone.unwrap_or_else(Zone::of_system);
    let mut checks = Vec::new();
    for index in 0..own.ics.busy.len() {
        checks.extend(match reader.read_one(index, window, zone).await {
            Ok(source) => source.map(|source| {
                let events = count(source.contents.instances.len(), "event");
                Check::ok(NAME, format!("{} has {events} within the horizon", source.name))
            }),
            Err(error) => {
                let fix = if error.is_address {
                    "Open the address in a browser. If no calendar comes, copy it afresh from its owner into"
                } else {
                    "Export the calendar to that file, or change its path in"
                };
                Some(Check::fault(NAME, error, format!("{fix} `busy` under {}.", table(own.person, "ics"))))
            }
        });
    }
    checks
}

pub fn output(own: CalendarsOf) -> Option<Check> {
    const NAME: &str = "output";
    let path = own.ics.output.as_deref()?;
    let can_rename = || files::try_folder(path.parent().unwrap_or(path));
    let can_write = |()| files::try_file(path).or_else(|_| can_rename());
    Some(match ical::try_overwrite(path).and_then(can_write) {
        Ok(()) => Check::ok(NAME, format!("{} can be written", path.display())),
        Err(error) => Check::fault(
            NAME,
            format!("cannot write {}: {error}", path.display()),
            format!(
                "Set `output` under {} to a new file in a folder of yours.",
                table(own.person, "ics")
            ),
        ),
    })
}
