//! All that the config says besides its tasks. The database keeps a copy, as JSON.

use std::net::SocketAddr;
use std::path::PathBuf;

use chrono::TimeDelta;
use serde::{Deserialize, Serialize};

use super::event_rule::EventRule;
use super::people::{ME, PersonId};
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
    /// The user's other addresses, in lower case.
    #[serde(default)]
    pub me: Vec<String>,
    /// The first that matches an event decides.
    #[serde(default)]
    pub event_rules: Vec<EventRule>,
    /// Of `[people]`, in its order.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub others: Vec<PersonSettings>,
}

/// The calendars of one of `[people]`.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct PersonSettings {
    pub id: PersonId,
    /// As [`Settings::me`] are the user's.
    pub addresses: Vec<String>,
    pub google: Option<GoogleSettings>,
    pub ics: IcsSettings,
}

/// The same, for anyone.
#[derive(Clone, Copy)]
pub struct CalendarsOf<'a> {
    pub person: &'a PersonId,
    pub addresses: &'a [String],
    pub google: Option<&'a GoogleSettings>,
    pub ics: &'a IcsSettings,
}

impl Settings {
    /// The user's first.
    pub fn calendars(&self) -> impl Iterator<Item = CalendarsOf<'_>> + Clone {
        let mine = CalendarsOf {
            person: &ME,
            addresses: &self.me,
            google: self.google.as_ref(),
            ics: &self.ics,
        };
        let others = self.others.iter().map(|own| CalendarsOf {
            person: &own.id,
            addresses: &own.addresses,
            google: own.google.as_ref(),
            ics: &own.ics,
        });
        [mine].into_iter().chain(others)
    }

    /// `None` too for one who has left the config.
    pub fn google_of(&self, person: &PersonId) -> Option<&GoogleSettings> {
        self.calendars().find(|own| own.person == person)?.google
    }
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct GoogleSettings {
    /// Ids or names.
    pub busy: Vec<String>,
    pub calendar: TargetCalendar,
    pub show_as: ShowAs,
    /// Trouble is shown in the calendar.
    #[serde(default)]
    pub notices: bool,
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

impl TargetCalendar {
    /// As the config has it.
    pub fn name(&self) -> &str {
        let (Self::Own(name) | Self::Existing(name)) = self;
        name
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum ShowAs {
    Busy,
    Free,
    BusyWhenTight,
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(default)]
pub struct IcsSettings {
    pub busy: Vec<Subscription>,
    pub output: Option<PathBuf>,
    /// How often the daemon asks an address.
    pub refresh: TimeDelta,
    pub user_agent: Option<String>,
}

impl Default for IcsSettings {
    fn default() -> Self {
        Self {
            busy: Vec::new(),
            output: None,
            refresh: TimeDelta::minutes(15),
            user_agent: None,
        }
    }
}

impl IcsSettings {
    /// The name that is no secret and means no other, if it has one.
    pub fn short_name<'a>(&self, subscription: &'a Subscription) -> Option<&'a str> {
        let Some(host) = subscription.host() else {
            return Some(&subscription.written);
        };
        let at_host = self.busy.iter().filter(|other| other.host() == Some(host));
        (at_host.count() == 1).then_some(host)
    }
}

/// One of `[ics] busy`.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Subscription {
    #[serde(flatten)]
    pub source: IcsSource,
    /// As the config has it.
    #[serde(default)]
    pub written: String,
}

impl Subscription {
    /// What a rule may call it: as it is written, or by its host.
    pub fn names(&self) -> Vec<String> {
        let names = [self.written.as_str()].into_iter().chain(self.host());
        names.map(str::to_owned).collect()
    }

    pub fn address(&self) -> Option<&url::Url> {
        match &self.source {
            IcsSource::File(_) => None,
            IcsSource::Address(url) => Some(url),
        }
    }

    fn host(&self) -> Option<&str> {
        self.address()?.host_str()
    }
}

/// An absolute path, or an address with `webcal` turned into `https`.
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
    /// The page's secret outlives a restart.
    #[serde(default)]
    pub keep_secret: bool,
    #[serde(default)]
    pub notify: Option<CommandLine>,
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct CommandLine {
    /// An absolute path, or a name to look for in `PATH`.
    pub program: PathBuf,
    pub arguments: Vec<String>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub enum SyncSchedule {
    Every(TimeDelta),
    Crontab(Crontab),
}
