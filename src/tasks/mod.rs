//! Where tasks come from.
//!
//! Each place that has tasks is a [`TaskSource`], with a file under `sources`. A cycle fetches from all of them and
//! stores what they gave, and plans from what is stored. So a source that cannot be read is not taken for an empty one.

mod named;
mod quick_entry;
mod source;
pub mod sources;

pub use self::named::task_named;
pub use self::quick_entry::QuickEntry;
pub use self::source::{Error, TaskSource};
