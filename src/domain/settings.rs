//! All that the config says besides its tasks. The database keeps a copy, as JSON.

use std::net::SocketAddr;
use std::path::PathBuf;

use chrono::TimeDelta;
use serde::{Deserialize, Serialize};

use super::plan_settings::PlanSettings;
use super::values::Crontab;
use crate::domain::time::Zone;

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Settings {
    pub timezone: Option<Zone>,
    pub planning: PlanSettings,
    pub google: Option<GoogleSettings>,
    pub ics: IcsSettings,
    pub daemon: DaemonSettings,
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct GoogleSettings {
    /// Ids or names.
    pub busy: Vec<String>,
    pub calendar: TargetCalendar,
    pub show_as: ShowAs,
    /// Ends with a slash.
    pub api_url: String,
}

/// The calendar that blocks are written to.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum TargetCalendar {
    /// One that Slotwise makes, with this name.
    Own(String),
    /// `primary`, or an id, which is told from a name by its `@`.
    Existing(String),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum ShowAs {
    Busy,
    Free,
    BusyWhenTight,
}

#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(default)]
pub struct IcsSettings {
    /// Absolute paths, and addresses with `webcal` turned into `https`.
    pub busy: Vec<IcsSource>,
    pub output: Option<PathBuf>,
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum IcsSource {
    File(PathBuf),
    Address(url::Url),
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct DaemonSettings {
    pub sync: SyncSchedule,
    pub replan: Option<Crontab>,
    /// Always on loopback. Port 0 takes any free port.
    pub web: Option<SocketAddr>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub enum SyncSchedule {
    Every(TimeDelta),
    Crontab(Crontab),
}
