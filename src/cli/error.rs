//! The ways in which a command can fail.

use crate::{config, sync};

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

impl From<sync::Error> for CommandError {
    fn from(error: sync::Error) -> Self {
        Self::Failed(error.to_string())
    }
}

impl From<config::Error> for CommandError {
    fn from(error: config::Error) -> Self {
        Self::Failed(error.to_string())
    }
}
