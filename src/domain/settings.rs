//! What a config file says, once it has been checked.

use std::net::SocketAddr;
use std::path::PathBuf;

use chrono::TimeDelta;
use chrono_tz::Tz;

use super::plan_settings::PlanSettings;
use super::task::Task;
use super::values::Crontab;

#[derive(Clone, Debug, PartialEq)]
pub struct Config {
    pub timezone: Option<Tz>,
    pub planning: PlanSettings,
    /// In the order of the file.
    pub tasks: Vec<Task>,
    pub google: Option<GoogleSettings>,
    pub ics: IcsSettings,
    pub daemon: DaemonSettings,
    /// What is allowed but likely not meant, one line each with its file and line.
    pub warnings: Vec<String>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct GoogleSettings {
    /// Ids or names.
    pub busy: Vec<String>,
    pub calendar: TargetCalendar,
    pub show_as: ShowAs,
    /// Ends with a slash.
    pub api_url: String,
}

/// The calendar that blocks are written to.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum TargetCalendar {
    /// One that Slotwise makes, with this name.
    Own(String),
    /// `primary`, or an id, which is told from a name by its `@`.
    Existing(String),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ShowAs {
    Busy,
    Free,
    BusyWhenTight,
}

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct IcsSettings {
    /// Paths joined to the config's folder, and addresses with `webcal` turned into `https`.
    pub busy: Vec<IcsSource>,
    pub output: Option<PathBuf>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum IcsSource {
    File(PathBuf),
    Address(url::Url),
}

#[derive(Clone, Debug, PartialEq)]
pub struct DaemonSettings {
    pub sync: SyncSchedule,
    pub replan: Option<Crontab>,
    /// Always on loopback. Port 0 takes any free port.
    pub web: Option<SocketAddr>,
}

#[derive(Clone, Debug, PartialEq)]
pub enum SyncSchedule {
    Every(TimeDelta),
    Crontab(Crontab),
}
