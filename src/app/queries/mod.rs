//! What changes nothing.

pub mod agenda;
pub mod calendars;
pub mod check;
pub mod history;
pub mod keys;
mod load;
pub mod options;
pub mod report;
pub mod sources;
pub mod status;
pub mod today;
mod travel;
pub mod week;
mod who;
pub mod why;
