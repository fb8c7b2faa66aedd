//! iCalendar (RFC 5545) in and out: the busy time in a file or at an address, and the plan as a file.
//!
//! A source that is not whole is an error, never free time. An odd event in it is read as safely as can be, and
//! reported. Errors do not name the source.

mod collector;
mod components;
mod details;
mod event;
mod lines;
mod observances;
mod property;
mod read;
mod relevance;
mod rule;
mod series;
mod shape;
mod source;
mod strays;
#[cfg(test)]
mod tests;
mod values;
mod write;
mod zone_names;
mod zones;

pub use self::source::{MAX_BYTES, read, read_file};
pub use self::write::{Outgoing, UID_SUFFIX, blocks_in, generation_of, try_overwrite, write};
