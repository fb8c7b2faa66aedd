//! Calendars: an [`Account`] that can be read and written, Google's behind it, and iCalendar files.

mod account;
pub mod backends;
mod event;
pub mod ical;
mod instance;

pub use self::account::{Account, CalendarEntry, Listing, Query};
pub use self::event::{Content, Event, Field, Reminder, Time};
pub use self::instance::{Attendee, Contents, Details, Instance};
pub use crate::net::Error;
