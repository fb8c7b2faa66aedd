//! The checks of what a cycle reads and writes besides Google, and of the plan that it would make.

use super::Check;
use crate::app::commands::cycle;
use crate::app::{FIRST_TASK, Installation, Mode, Polling, Report, Request};
use crate::calendar::backends::ics;
use crate::calendar::ical;
use crate::config::Config;
use crate::domain::settings::CalendarsOf;
use crate::domain::time::{Span, Zone};
use crate::files;
use crate::store::State;
use crate::text::format::{count, names};
use crate::text::people::table;

const PLAN: &str = "plan";

/// One for each file and address that anyone has under `busy`.
pub async fn sources(installation: &Installation, config: &Config) -> Vec<Check> {
    let mut checks = Vec::new();
    for own in config.settings.calendars() {
        checks.extend(sources_in(installation, config, own).await);
    }
    checks
}

async fn sources_in(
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

/// Runs a cycle that writes nothing.
pub async fn run(installation: &Installation, stored: &State) -> Check {
    // The feeds have just been asked.
    let installation = Installation {
        polling: Polling::WhenDue,
        ..installation.clone()
    };
    match cycle::run(&installation, &Request::Sync, Mode::Preview).await {
        Ok(report) => judge(&report, stored),
        Err(error) => Check::fault(
            PLAN,
            error,
            "Run `slotwise -v plan`, which shows the step that fails.",
        ),
    }
}

fn judge(report: &Report, stored: &State) -> Check {
    const SYNC: &str = "Run `slotwise sync`.";
    let tasks = &report.agenda.tasks;
    let at_risk = Vec::from_iter(tasks.iter().filter(|task| task.is_at_risk()));
    let last_failures = stored
        .health
        .as_ref()
        .map(|health| health.failures.join("\n"));
    let warnings = report.warnings();
    match last_failures {
        _ if !report.failures.is_empty() => Check::fault(
            PLAN,
            report.failures.join("\n"),
            "Have that person share at least their free and busy time with you, or take them out of `with` or [people].",
        ),
        Some(failures) if !failures.is_empty() && stored.sync.pending_writes() > 0 => Check::fault(
            PLAN,
            format!(
                "the last cycle left {} unmade: {failures}",
                count(stored.sync.pending_writes(), "write")
            ),
            "Mend any cause that this names, and run `slotwise sync`.",
        ),
        _ if tasks.is_empty() => Check::note(
            PLAN,
            "there are no tasks yet",
            format!("Next, {FIRST_TASK}."),
        ),
        None => Check::note(
            PLAN,
            format!(
                "{} can be planned, and none is written yet",
                count(report.agenda.blocks.len(), "block")
            ),
            SYNC,
        ),
        Some(failures) if !failures.is_empty() => {
            Check::note(PLAN, format!("the last cycle failed: {failures}"), SYNC)
        }
        _ if !at_risk.is_empty() => Check::note(
            PLAN,
            format!(
                "late or left out: {}",
                names(at_risk.iter().map(|task| task.id.as_str()))
            ),
            "Run `slotwise why TASK`, which says what would fix that.",
        ),
        _ if !warnings.is_empty() => Check::note(
            PLAN,
            warnings.join("\n"),
            "Run `slotwise plan` to see the plan.",
        ),
        _ => Check::ok(
            PLAN,
            format!("{} to come", count(report.agenda.blocks.len(), "block")),
        ),
    }
}
