//! Where tasks come from.
//!
//! Besides the config, each place that has tasks is a [`TaskSource`], with a file or a folder under `sources`. A cycle
//! fetches from all of them and stores what they gave, and plans from what is stored. So a source that cannot be read
//! is not taken for an empty one.
//!
//! A source gives items, which `snapshot` follows from one reading to the next, and `definition` makes tasks of.

pub mod definition;
mod lookup;
mod naming;
mod quick_entry;
pub mod snapshot;
mod source;
pub mod sources;
pub mod ties;
mod wording;

pub use self::lookup::task_named;
pub use self::quick_entry::QuickEntry;
pub use self::source::{Error, Listing, TaskSource};
