//! The ways in which a command can fail.

use crate::{app, daemon};

pub enum CommandError {
    Usage(String),
    Failed(String),
    /// The command has said what is wrong.
    Reported,
}

impl From<String> for CommandError {
    fn from(cause: String) -> Self {
        Self::Failed(cause)
    }
}

impl From<app::Error> for CommandError {
    fn from(error: app::Error) -> Self {
        Self::Failed(error.to_string())
    }
}

impl From<daemon::Error> for CommandError {
    fn from(error: daemon::Error) -> Self {
        Self::Failed(error.to_string())
    }
}
