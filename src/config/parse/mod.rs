//! From TOML values to settings and tasks, a file for each table.

pub mod away;
pub mod calendars;
pub mod daemon;
pub mod defaults;
pub mod entry;
pub mod events;
pub mod general;
pub mod named_hours;
pub mod names;
pub mod people;
pub mod places;
pub mod relations;
pub mod sources;
pub mod table;
pub mod tasks;
pub mod who;
pub mod words;
pub mod work;
