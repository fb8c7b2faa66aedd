//! Why a command or a query failed.

use std::path::PathBuf;

use crate::domain::values::ParseError;
use crate::sync;
use crate::sync::{ErrorKind, Server};
use crate::text::format::quoted;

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
    #[error("the config has no [google] table, so there is no account to list")]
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
            Self::Value { .. } | Self::NoDuration(_) | Self::NoAccount => ErrorKind::Impossible,
            Self::AlreadyRunning(_) | Self::AlreadyProbing | Self::Runtime(_) => ErrorKind::Failed,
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
