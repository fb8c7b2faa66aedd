//! iCalendar (RFC 5545) in and out: the busy time in a file or at an address, and the plan as a file.
//!
//! A source that cannot be read whole is an error, never free time. Errors do not name the source.

mod components;
mod event;
mod lines;
mod observances;
mod property;
mod read;
mod relevance;
mod rule;
mod series;
#[cfg(test)]
mod tests;
mod values;
mod write;
mod zones;

pub use self::read::{MAX_BYTES, read, read_file};
pub use self::write::{Outgoing, UID_SUFFIX, blocks_in, write};
