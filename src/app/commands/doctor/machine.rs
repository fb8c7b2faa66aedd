//! The checks of this machine: its files, its clock, its zone rules and the daemon.

use std::fs::File;
use std::path::Path;
use std::{fs, io};

use chrono::{Datelike, TimeDelta};

use super::Check;
use crate::app::{Error, Installation};
use crate::config::Config;
use crate::domain::settings::{CommandLine, Settings};
use crate::domain::time::Zone;
use crate::domain::time::clock::Clock;
use crate::domain::time::tzdb::Tzdb;
use crate::store::State;
use crate::text::format::{capital, count, interval};
use crate::text::safe::shell_word;
use crate::{config, files, store, sync};

/// A block would start visibly early or late.
const MAX_SKEW: TimeDelta = TimeDelta::minutes(2);

pub fn config(installation: &Installation) -> (Check, Option<Config>) {
    const NAME: &str = "config";
    let path = installation.config.display();
    let config = match installation.load_config() {
        Ok(config) => config,
        Err(error) if error.is_missing_config() => {
            let fault = Check::fault(
                NAME,
                format!("there is none at {path}"),
                "Run `slotwise init`.",
            );
            return (fault, None);
        }
        Err(error @ Error::Sync(sync::Error::Config(config::Error::Unreadable { .. }))) => {
            let fix = format!(
                "Make it a file that you can read; `ls -ld {}` shows what it is.",
                word(&installation.config)
            );
            return (Check::fault(NAME, error, fix), None);
        }
        Err(error) => {
            return (
                Check::fault(NAME, error, format!("Mend that in {path}.")),
                None,
            );
        }
    };
    let check = match &config.warnings[..] {
        [] if let Err(error) = files::try_file(&installation.config) => Check::note(
            NAME,
            format!("{path} is sound, but `add` and `done` cannot change it: {error}"),
            "Edit it yourself, or make it a file that you can write to.",
        ),
        [] => Check::ok(
            NAME,
            format!("{path} has {}", count(config.tasks.len(), "task")),
        ),
        warnings => Check::note(
            NAME,
            warnings.join("\n"),
            "Change that, unless it is meant.",
        ),
    };
    (check, Some(config))
}

fn word(path: &Path) -> String {
    shell_word(&path.to_string_lossy())
}

/// The database and the locks are written in place. Other files are replaced, so it is enough that they can be read.
fn try_data_folder(installation: &Installation) -> Result<(), String> {
    let failed = |path: &Path, error: io::Error| format!("cannot use {}: {error}", path.display());
    let folder = &installation.data;
    files::try_folder(folder).map_err(|error| failed(folder, error))?;
    let database = installation.database_files();
    let entries = fs::read_dir(folder).into_iter().flatten().flatten();
    for path in entries
        .map(|entry| entry.path())
        .filter(|path| path.is_file())
    {
        let is_lock = path.extension().is_some_and(|end| end == "lock");
        let tried = match is_lock || database.contains(&path) {
            true => files::try_file(&path),
            false => File::open(&path).map(drop),
        };
        // A daemon's files come and go.
        if let Some(error) = tried
            .err()
            .filter(|error| error.kind() != io::ErrorKind::NotFound)
        {
            return Err(failed(&path, error));
        }
    }
    Ok(())
}

/// Gives what is stored too, if it can be read.
pub async fn data(installation: &Installation) -> (Check, Option<State>) {
    const NAME: &str = "data";
    let folder = &installation.data;
    let take_over = format!(
        "`sudo chown -R \"$USER\" {0} && chmod -R u+rwX {0}`",
        word(folder)
    );
    if let Err(finding) = try_data_folder(installation) {
        let fix = format!(
            "If the disk is full, make room. If it is not yours, run {take_over}. Or name another folder with --data-dir."
        );
        return (Check::fault(NAME, finding, fix), None);
    }
    let verified = installation.with_store(async |store| Ok(store.verify().await?));
    let stored = match verified.await {
        Ok(()) => installation.stored().await,
        Err(error) => Err(error),
    };
    let fix = match &stored {
        Ok(_) => return (Check::ok(NAME, folder.display()), stored.ok()),
        Err(Error::Sync(sync::Error::Store(error))) => match error {
            store::Error::Newer(_) => "Install the newer version again.".to_owned(),
            store::Error::Damaged { .. } => "Run `slotwise sync`.".to_owned(),
            store::Error::Unreadable { path, .. } => {
                format!(
                    "Run `mv {0} {0}.aside`, and then `slotwise sync`.",
                    word(path)
                )
            }
            store::Error::Locked(_) => "Stop the other Slotwise that is running.".to_owned(),
            store::Error::Unusable { .. } => {
                format!("If its files are not yours, run {take_over}.")
            }
        },
        Err(_) => "Run `slotwise doctor` again.".to_owned(),
    };
    let finding = stored.err().map(|error| error.to_string());
    (Check::fault(NAME, finding.unwrap_or_default(), fix), None)
}

/// `skew` is how far the system's clock is ahead of Google's.
pub fn clock(installation: &Installation, skew: Option<TimeDelta>) -> Check {
    const NAME: &str = "clock";
    match skew {
        Some(skew) if skew.abs() > MAX_SKEW => {
            let side = if skew > TimeDelta::zero() {
                "ahead of"
            } else {
                "behind"
            };
            Check::fault(
                NAME,
                format!("this machine's is {} {side} Google's", interval(skew.abs())),
                "Have the system set its time from the network; under systemd, run `sudo timedatectl set-ntp true`.",
            )
        }
        _ if installation.clock != Clock::default() => Check::note(
            NAME,
            "it is set by --now or SLOTWISE_NOW",
            "Leave that out to plan by the real time.",
        ),
        Some(_) => Check::ok(NAME, "it agrees with Google's"),
        None => Check::unknown(NAME, "there is no answer from Google to compare it with"),
    }
}

/// `calendars` is the zone of the account's primary calendar.
pub fn zone(installation: &Installation, settings: &Settings, calendars: Option<Zone>) -> Check {
    const NAME: &str = "zone";
    const SET: &str = "put a line like timezone = \"Europe/Berlin\" at the top of the config";
    let rules = Tzdb::current();
    if rules
        .year()
        .is_some_and(|year| year < installation.clock.now().year() - 1)
    {
        return Check::note(
            NAME,
            format!(
                "the rules are release {}, and governments may have changed their clocks since",
                rules.version
            ),
            "Upgrade Slotwise, or the system's tzdata package.",
        );
    }
    let (zone, source) = match (settings.timezone, calendars) {
        (Some(zone), Some(other)) if zone != other => {
            return Check::note(
                NAME,
                format!(
                    "the config says {}, and Google Calendar {}",
                    zone.name(),
                    other.name()
                ),
                "Hours are read in the config's. If that is not where you are, change or remove `timezone`.",
            );
        }
        (Some(zone), _) => (zone, "the config"),
        (None, Some(zone)) => (zone, "Google Calendar"),
        (None, None) if settings.google.is_some() => {
            return Check::unknown(NAME, "it is that of Google Calendar, which has not told it");
        }
        (None, None) if Zone::of_system().name().ends_with("UTC") => {
            let fix = format!("If you live elsewhere, {SET}.");
            return Check::note(
                NAME,
                "hours are read in UTC, as the system names no other zone",
                fix,
            );
        }
        (None, None) => (Zone::of_system(), "the system"),
    };
    Check::ok(
        NAME,
        format!(
            "{}, from {source}, by the rules of {}",
            zone.name(),
            rules.version
        ),
    )
}

/// The program is not run, as the user would take that for trouble.
pub fn notify(command: &CommandLine) -> Check {
    const NAME: &str = "notify";
    match which::which(&command.program) {
        Ok(path) => Check::ok(NAME, format!("it runs {}", word(&path))),
        Err(_) => Check::note(
            NAME,
            format!(
                "there is no program {} that you can run",
                word(&command.program)
            ),
            "Mend `notify` under [daemon]. A whole path also holds for a service, whose PATH may differ.",
        ),
    }
}

pub fn daemon(installation: &Installation) -> Check {
    const NAME: &str = "daemon";
    match installation
        .daemon()
        .map(|daemon| daemon.mismatch(installation))
    {
        Some(None) => Check::ok(NAME, "it is running"),
        Some(Some((finding, fix))) => Check::fault(NAME, finding, format!("{}.", capital(&fix))),
        None => Check::note(
            NAME,
            "it is not running, so the plan changes only when you sync",
            "Run `slotwise run`, or `slotwise service install` to have the system start it.",
        ),
    }
}
