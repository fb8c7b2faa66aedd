//! The cycle that every command, the daemon and the web page run.
//!
//! `read` lists the calendars and `reconcile` finds the user's edits in them. `decide` carries out the `request` and
//! plans. `diff` names the writes, which are saved as pending before `apply` makes them one at a time.

mod agenda;
mod apply;
mod content;
mod cycle;
mod decide;
mod diff;
mod directory;
mod edits;
mod health;
mod installation;
mod json;
mod marks;
mod own;
mod people;
mod read;
mod read_account;
mod reconcile;
mod relics;
mod request;
mod restore;
#[cfg(test)]
mod simulation;
mod snapshot;
mod stamp;
mod summary;
#[cfg(test)]
mod tests;

use chrono_tz::Tz;

pub use self::agenda::{Agenda, TaskLine};
pub use self::cycle::{Mode, Report, cycle};
pub use self::directory::CalendarUse;
pub use self::edits::{Finish, add_task, finish_task};
pub use self::health::{check_limits, troubles};
pub use self::installation::{Installation, permissions};
pub use self::json::{block_json, choice_json, revision_json, span_json, time_json, why_json};
pub use self::request::Request;
pub use self::snapshot::Snapshot;
use crate::config::Config;
use crate::domain::time::{Moment, system_zone};
use crate::planner::PlanningInput;
use crate::store::State;
use crate::text::format::printable;
use crate::{calendar, planner, store};

#[derive(Clone, Debug, thiserror::Error)]
pub enum Error {
    /// Only `slotwise link` helps.
    #[error("{0}")]
    Unlinked(String),
    #[error(
        "Google's usage limit for this account is spent; the rest is written once it has recovered, in a few hours"
    )]
    QuotaSpent,
    /// The request cannot be carried out. Nothing is wrong with the installation.
    #[error("{0}")]
    Impossible(String),
    #[error("{0}")]
    Failed(String),
    #[error(transparent)]
    Store(#[from] store::Error),
}

impl Error {
    /// `deed` completes "cannot".
    pub fn of_account(deed: &str, error: calendar::Error) -> Self {
        match error {
            calendar::Error::Unlinked(cause) => Self::Unlinked(cause),
            calendar::Error::QuotaSpent => Self::QuotaSpent,
            error => Self::Failed(format!("cannot {deed}: {error}")),
        }
    }

    fn of_calendar(name: &str, error: calendar::Error) -> Self {
        match error {
            calendar::Error::Unlinked(_) | calendar::Error::QuotaSpent => {
                Self::of_account("", error)
            }
            error => Self::unreadable(name, error.to_string()),
        }
    }

    fn unreadable(calendar: &str, cause: String) -> Self {
        Self::Failed(format!(
            "cannot read the calendar \"{}\", so the plan stays as it is: {cause}",
            printable(calendar)
        ))
    }
}

impl From<crate::config::Error> for Error {
    fn from(error: crate::config::Error) -> Self {
        Self::Impossible(error.to_string())
    }
}

impl From<planner::Error> for Error {
    fn from(error: planner::Error) -> Self {
        match error {
            planner::Error::Impossible(cause) => Self::Impossible(cause),
            error => Self::Failed(error.to_string()),
        }
    }
}

/// The config's, else the primary Google calendar's, else the system's.
pub fn zone_of(config: &Config, state: &State) -> Tz {
    config
        .timezone
        .or(state.calendars.zone.filter(|_| config.google.is_some()))
        .unwrap_or_else(system_zone)
}

fn input<'a>(config: &'a Config, state: &'a State, now: Moment) -> PlanningInput<'a> {
    let State {
        busy,
        people,
        blocks,
        progress,
        ..
    } = state;
    PlanningInput {
        now,
        zone: zone_of(config, state),
        settings: &config.planning,
        tasks: &config.tasks,
        busy,
        people,
        blocks,
        progress,
    }
}
