//! Places activities in whole slots. It knows no clock time, files or calendars.

mod problem;

pub use problem::*;
