//! What Slotwise needs from a place that has tasks.

use futures_util::future::LocalBoxFuture;

use crate::config::Completion;
use crate::domain::ids::SourceName;
use crate::domain::source::Item;
use crate::text::safe::{printable, quoted};

pub type Answer<'a, T> = LocalBoxFuture<'a, Result<T, Error>>;

/// One of `[sources]`.
pub trait TaskSource {
    /// All its open items in its own order, and those of the `known` ones that it can tell are closed. An error if it
    /// cannot tell which are open.
    fn fetch<'a>(&'a self, known: &'a [Item]) -> Answer<'a, Listing>;

    /// Looks at the item again, and writes nothing if it is already so.
    fn set_completion<'a>(&'a self, item: &'a Item, completion: Completion) -> Answer<'a, ()>;
}

#[derive(Debug, Default)]
pub struct Listing {
    pub entries: Vec<Item>,
    /// About what was not understood, or could not be looked at.
    pub warnings: Vec<String>,
}

#[derive(Debug, thiserror::Error)]
pub enum Error {
    #[error("cannot read the source {}: {cause}", quoted(.name))]
    Unreadable { name: SourceName, cause: String },
    #[error("cannot write to the source {}: {cause}", quoted(.name))]
    Unwritable { name: SourceName, cause: String },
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
