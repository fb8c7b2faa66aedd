//! What Slotwise needs from a place that has tasks.

use futures_util::future::LocalBoxFuture;

use crate::config;
use crate::config::{Completion, Rewrite};
use crate::domain::ids::SourceName;
use crate::domain::source::Item;
use crate::text::format::{printable, quoted};

pub type Answer<'a, T> = LocalBoxFuture<'a, Result<T, Error>>;

pub trait TaskSource {
    /// A task as it gives it.
    type Entry;

    /// All its open entries in its own order, and those of the `known` ones that it can tell are closed. An error if it
    /// cannot tell which are open.
    fn fetch<'a>(&'a self, known: &'a [Self::Entry]) -> Answer<'a, Listing<Self::Entry>>;

    /// Looks at the entry again, and writes nothing if it is already so.
    ///
    /// Gives what it has made of the config, if anything, so that the page can take it back.
    fn set_completion<'a>(
        &'a self,
        entry: &'a Self::Entry,
        completion: Completion,
    ) -> Answer<'a, Option<Rewrite>>;
}

/// One of `[sources]`.
pub type ItemSource = dyn TaskSource<Entry = Item>;

#[derive(Debug)]
pub struct Listing<T> {
    pub entries: Vec<T>,
    /// About what was not understood, or could not be looked at.
    pub warnings: Vec<String>,
}

impl<T> Default for Listing<T> {
    fn default() -> Self {
        Self {
            entries: Vec::new(),
            warnings: Vec::new(),
        }
    }
}

#[derive(Debug, thiserror::Error)]
pub enum Error {
    #[error("cannot read the source {}: {cause}", quoted(.name))]
    Unreadable { name: SourceName, cause: String },
    #[error("cannot write to the source {}: {cause}", quoted(.name))]
    Unwritable { name: SourceName, cause: String },
    #[error(transparent)]
    Config(#[from] config::Error),
    #[error("no task has the key {}; {advice}", quoted(.name))]
    Unknown { name: String, advice: String },
    #[error("no task has the key {}; that is the title of {keys}", quoted(.name))]
    Ambiguous { name: String, keys: String },
    #[error("{} is in {origin}, and is not planned {why}", quoted(.name))]
    NotPlanned {
        name: String,
        origin: String,
        why: String,
    },
    #[error(
        "{} comes from {origin}; change it there. Keys for all the tasks of that source go under [sources.{source_name}]",
        quoted(.title)
    )]
    Elsewhere {
        title: String,
        origin: String,
        source_name: SourceName,
    },
}

impl Error {
    pub fn unreadable(name: &SourceName, cause: impl ToString) -> Self {
        Self::Unreadable {
            name: name.clone(),
            cause: printable(&cause.to_string()),
        }
    }

    pub fn unwritable(name: &SourceName, cause: impl ToString) -> Self {
        Self::Unwritable {
            name: name.clone(),
            cause: printable(&cause.to_string()),
        }
    }
}
