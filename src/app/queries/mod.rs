//! What changes nothing.

pub mod agenda;
pub mod calendars;
pub mod history;
pub mod options;
pub mod status;
mod travel;
pub mod week;
pub mod why;
