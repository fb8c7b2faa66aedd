//! Why a cycle stopped.

use crate::calendar::backends::ics;
use crate::domain::ids::{CalendarId, TaskId};
use crate::domain::people::PersonId;
use crate::domain::time::Span;
use crate::text::format::count;
use crate::text::people::{possessive, table};
use crate::text::safe::{printable, quoted};
use crate::{calendar, config, planner, store, tasks};

const UNLISTED: &str = "it has left the account's list; add it again in Google Calendar, or name another as `calendar`";

#[derive(Debug, thiserror::Error)]
pub enum Error {
    #[error(transparent)]
    Config(#[from] config::Error),
    #[error(transparent)]
    Tasks(#[from] tasks::Error),
    #[error(transparent)]
    Planner(#[from] planner::Error),
    #[error(transparent)]
    Store(#[from] store::Error),
    #[error(transparent)]
    Request(#[from] RequestError),
    #[error(transparent)]
    Ics(#[from] ics::Unreadable),
    #[error("{}", account_failure(.attempt, .source))]
    Account {
        attempt: Attempt,
        source: calendar::Error,
    },
    #[error("cannot {}: {}", Attempt::Read(.name.clone()), unknown_calendar(.guess))]
    UnknownCalendar { name: String, guess: Option<String> },
    #[error("cannot {}: {UNLISTED}", Attempt::Read(.0.clone()))]
    Unlisted(String),
    /// The scope for an app's own calendars may not cover one that another client made.
    #[error(
        "this link may not write to the calendar {}, which happens if it was made under another OAuth client. To keep \
         it, set calendar = \"{}\" under {} and run `slotwise link` again. Or delete it in Google Calendar, and \
         the next cycle makes a new one with the same plan",
        quoted(.name),
        printable(.id), table(.person, "google")
    )]
    OtherClients {
        person: PersonId,
        name: String,
        id: CalendarId,
    },
    #[error(
        "{0}. The database does not know the tasks that it has in the calendar, so the plan stays as it is until the \
         source gives tasks, or is taken out of the config"
    )]
    UnknownTasks(String),
    /// Asking again would carry the request out twice.
    #[error("{0}; what you asked for is saved, and the next cycle writes it")]
    AfterSave(Box<Error>),
    /// The plan needs busy time in this window, which has not all been read. A cycle then fetches again.
    #[error("the plan kept reaching beyond the time that was read; the next cycle goes on")]
    Uncovered(Span),
}

/// What a front end has to tell apart.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ErrorKind {
    /// What was asked for cannot be done. Nothing is wrong with the calendars or the database.
    Impossible,
    /// Only `slotwise link` helps.
    Unlinked,
    /// Only waiting for some hours helps.
    QuotaSpent,
    /// Only a newer version of the program can use the database.
    Superseded,
    Failed,
}

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Server {
    Google,
    Feed(String),
}

#[derive(Debug, thiserror::Error)]
pub enum RequestError {
    #[error("there is no earlier plan to go back to")]
    NoEarlierPlan,
    #[error(
        "plan {meant} is not the latest, which is plan {latest}; `slotwise history` lists them"
    )]
    NotLatest { meant: i64, latest: i64 },
    #[error("there is no plan {0}; `slotwise history` lists those that are kept")]
    NoSuchPlan(i64),
    #[error("{} has no pinned block to come", quoted(.0))]
    NothingPinned(TaskId),
    #[error("that block of {} is not pinned", quoted(.0))]
    NotPinned(TaskId),
    #[error("{} has no open occurrence", quoted(.0))]
    NoOpenOccurrence(TaskId),
    #[error("{} is not marked as done", quoted(.0))]
    NotDone(TaskId),
    #[error("no block of {} has started yet; `--block` picks one that is to come", quoted(.0))]
    NothingStarted(TaskId),
    #[error("{} has no block {number}: it has {} in all", quoted(.task), count(*.total, "block"))]
    NoSuchBlock {
        task: TaskId,
        number: usize,
        total: usize,
    },
    #[error("that block of {} is gone", quoted(.0))]
    BlockGone(TaskId),
    #[error("that block of {} has not started, so it cannot have been missed", quoted(.0))]
    NotStarted(TaskId),
    #[error("that block of {} is neither ticked nor marked as missed", quoted(.0))]
    NoVerdict(TaskId),
    #[error("{} has nothing more today", quoted(.0))]
    NothingToday(TaskId),
    #[error("that block of {} cannot be resized: {why}", quoted(.task))]
    NotResized { task: TaskId, why: &'static str },
}

/// What was asked of the account. It reads after "cannot".
#[derive(Debug, thiserror::Error)]
pub enum Attempt {
    #[error("use the Google account")]
    Open,
    #[error("list the account's calendars")]
    ListCalendars,
    #[error("read the calendar \"{}\", so the plan stays as it is", printable(.0))]
    Read(String),
    #[error("make the calendar {}", quoted(.0))]
    Create(String),
    #[error("write to the calendar")]
    Write,
    #[error("bring the notices in the calendar up to date")]
    Notices,
}

impl Attempt {
    pub fn failed(self, source: calendar::Error) -> Error {
        Error::Account {
            attempt: self,
            source,
        }
    }
}

impl Error {
    /// Such a write is only made once the plan is saved.
    pub(super) fn is_from_calendar_write(&self) -> bool {
        matches!(
            self,
            Self::Account {
                attempt: Attempt::Write | Attempt::Create(_),
                ..
            } | Self::OtherClients { .. }
        )
    }

    /// If it concerns only the person whose calendar was being read: which calendar that was, and what went wrong.
    pub(super) fn of_one_calendar(&self) -> Option<String> {
        use calendar::Error::{OutOfScope, QuotaSpent, Unlinked};
        let (name, cause) = match self {
            Self::Account {
                source: Unlinked(_) | OutOfScope | QuotaSpent,
                ..
            } => return None,
            Self::Account {
                attempt: Attempt::Read(name),
                source,
            } => (name, source.to_string()),
            Self::UnknownCalendar { name, guess } => (name, unknown_calendar(guess)),
            Self::Unlisted(name) => (name, UNLISTED.to_owned()),
            Self::Ics(unreadable) => (&unreadable.name, unreadable.cause.clone()),
            _ => return None,
        };
        Some(format!("\"{}\": {cause}", printable(name)))
    }

    /// As it reads if it was met in this person's calendars.
    pub fn for_person(&self, person: &PersonId) -> String {
        match self.of_one_calendar().filter(|_| !person.is_me()) {
            Some(why) => held(person, &why),
            None => self.to_string(),
        }
    }

    /// Whether it is trouble, and leaves the calendar and the database fit to tell of it.
    pub(super) fn can_be_noticed(&self) -> bool {
        self.kind() == ErrorKind::Failed
            && self.outage() != Some(Server::Google)
            && !matches!(self, Self::Store(_))
    }

    /// As it is shown in the calendar.
    pub(super) fn brief(&self) -> String {
        match self {
            Self::Config(error) => error.brief(),
            other => other.to_string(),
        }
    }

    /// The server that gave no usable answer, if that is what failed.
    pub fn outage(&self) -> Option<Server> {
        match self {
            Self::AfterSave(error) => error.outage(),
            Self::Account {
                source: calendar::Error::Unavailable(_),
                ..
            } => Some(Server::Google),
            Self::Ics(feed) if feed.is_address => Some(Server::Feed(feed.name.clone())),
            _ => None,
        }
    }

    pub fn kind(&self) -> ErrorKind {
        match self {
            Self::AfterSave(error) => error.kind(),
            Self::Account {
                source: calendar::Error::Unlinked(_) | calendar::Error::OutOfScope,
                ..
            } => ErrorKind::Unlinked,
            Self::Account {
                source: calendar::Error::QuotaSpent,
                ..
            } => ErrorKind::QuotaSpent,
            Self::Store(store::Error::Newer(_)) => ErrorKind::Superseded,
            Self::Planner(planner::Error::TooMany(_) | planner::Error::Solver(_))
            | Self::Tasks(tasks::Error::Unreadable { .. } | tasks::Error::Unwritable { .. }) => {
                ErrorKind::Failed
            }
            Self::Config(_) | Self::Tasks(_) | Self::Planner(_) | Self::Request(_) => {
                ErrorKind::Impossible
            }
            _ => ErrorKind::Failed,
        }
    }
}

pub(super) fn held(person: &PersonId, why: &str) -> String {
    let whose = possessive(person);
    format!("{whose} tasks stay as they are, since {whose} calendar cannot be read: {why}")
}

fn account_failure(attempt: &Attempt, error: &calendar::Error) -> String {
    match error {
        calendar::Error::Unlinked(_) | calendar::Error::OutOfScope => error.to_string(),
        calendar::Error::QuotaSpent => {
            format!("{error}; the rest is written once it has recovered, in a few hours")
        }
        _ => format!("cannot {attempt}: {error}"),
    }
}

fn unknown_calendar(guess: &Option<String>) -> String {
    let advice = match guess {
        Some(name) => format!("did you mean {}?", quoted(name)),
        None => "`slotwise calendars` lists them".to_owned(),
    };
    format!("the account has no calendar of that name; {advice}")
}
