//! Why a command or a query failed.

use std::path::PathBuf;

use crate::config::{self, Diagnostic};
use crate::domain::ids::TaskId;
use crate::domain::values::ParseError;
use crate::sync;
use crate::sync::{ErrorKind, Server};
use crate::text::safe::quoted;

#[derive(Debug, thiserror::Error)]
pub enum Error {
    #[error(transparent)]
    Sync(sync::Error),
    #[error("{key} {}: {source}", quoted(.text))]
    Value {
        key: &'static str,
        text: String,
        source: ParseError,
    },
    #[error(
        "the task was not added: {} has no duration. End it with one in lower case, as in \"Call the bank 30m due \
         friday\", or give one by itself",
        quoted(.0)
    )]
    NoDuration(String),
    #[error("the plan has nobody called {}; {advice}", quoted(.name))]
    UnknownPerson { name: String, advice: String },
    #[error("nothing was asked for: set or unset a key, or rename the task")]
    NothingToEdit,
    #[error("there is no fix {number} for {}: `slotwise why` finds {found}", quoted(.task))]
    NoSuchFix {
        task: TaskId,
        number: usize,
        found: usize,
    },
    #[error("{} is ticked in {origin}; open it again there", quoted(.title))]
    TickedElsewhere { title: String, origin: String },
    #[error("the plan has changed since ({0}), and undoing would take that back too")]
    PlanChanged(String),
    #[error("cannot write {}: {cause}", path.display())]
    Unwritable {
        path: PathBuf,
        cause: std::io::Error,
    },
    #[error("the config has no [google] table, so there is no account")]
    NoAccount,
    #[error("a daemon is already running for {}", .0.display())]
    AlreadyRunning(PathBuf),
    #[error("another `slotwise doctor --live` is running; wait for it to end")]
    AlreadyProbing,
    #[error("cannot start: {0}")]
    Runtime(std::io::Error),
}

impl<E: Into<sync::Error>> From<E> for Error {
    fn from(error: E) -> Self {
        Self::Sync(error.into())
    }
}

impl Error {
    pub fn kind(&self) -> ErrorKind {
        match self {
            Self::Sync(error) => error.kind(),
            Self::Value { .. }
            | Self::NoDuration(_)
            | Self::UnknownPerson { .. }
            | Self::NothingToEdit
            | Self::NoSuchFix { .. }
            | Self::TickedElsewhere { .. }
            | Self::PlanChanged(_)
            | Self::NoAccount => ErrorKind::Impossible,
            Self::AlreadyRunning(_)
            | Self::AlreadyProbing
            | Self::Unwritable { .. }
            | Self::Runtime(_) => ErrorKind::Failed,
        }
    }

    /// Without the excerpts of a broken config, which need a terminal's columns.
    pub fn in_prose(&self) -> String {
        match self {
            Self::Sync(sync::Error::Config(error @ config::Error::Mistakes(_))) => {
                format!("{}, which has to be mended first", error.brief())
            }
            _ => self.to_string(),
        }
    }

    /// Of an edit that was refused: its reasons, key by key.
    pub fn diagnostics(&self) -> Vec<Diagnostic> {
        match self {
            Self::Value { key, source, .. } => vec![Diagnostic::new(Some(key), source)],
            Self::NoDuration(_) => {
                let text =
                    "it has no duration; end the title with one, as in \"30m\", or give one here";
                vec![Diagnostic::new(Some("duration"), &text)]
            }
            Self::Sync(sync::Error::Config(config::Error::Refused { diagnostics, .. })) => {
                diagnostics.clone()
            }
            _ => Vec::new(),
        }
    }

    pub fn outage(&self) -> Option<Server> {
        match self {
            Self::Sync(error) => error.outage(),
            _ => None,
        }
    }

    pub fn is_unread_config(&self) -> bool {
        matches!(self, Self::Sync(sync::Error::Config(error)) if error.is_unread())
    }

    pub fn is_missing_config(&self) -> bool {
        matches!(self, Self::Sync(sync::Error::Config(error)) if error.is_missing())
    }
}
