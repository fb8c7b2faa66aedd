//! Calendars: an [`Account`] that can be read and written, Google's behind it, and iCalendar files.

mod account;
mod event;
pub mod google;
mod http;
pub mod ics;

pub use account::{Account, CalendarEntry, Error, Listing, Query};
pub use event::{Content, Event, Field, Reminder, Time};
