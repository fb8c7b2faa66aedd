//! An event in an account's calendar, as far as Slotwise reads and writes it.

use std::collections::BTreeMap;

use chrono::{NaiveDate, TimeDelta};

use super::instance::{Attendee, Details, Instance};
use crate::domain::time::{Moment, Span, Zone};

/// An event that is not cancelled.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Event {
    pub id: String,
    /// Changes with every edit.
    pub etag: String,
    pub content: Content,
    /// It is marked free, or is a birthday.
    pub is_free: bool,
    /// It is a series, or an instance of one.
    pub recurring: bool,
    /// Its copies in other calendars have the same.
    pub uid: String,
    /// Where the calendar shows it.
    pub link: String,
    pub attendees: Vec<Attendee>,
    /// It is a guest's copy of an event in another calendar.
    pub is_invitation: bool,
    /// The code of the Google task that it shows, which has a time.
    pub task: Option<String>,
    /// The lower-case addresses of who made it and who organises it, as far as they are given. The calendar that holds
    /// it is not named as its organiser.
    pub authors: Vec<String>,
    /// By the calendar's clock.
    pub created: Option<Moment>,
    pub updated: Option<Moment>,
}

impl Event {
    /// Whole days are those of `zone`.
    pub fn instance(&self, zone: Zone) -> Instance {
        let details = Details {
            uid: self.uid.clone(),
            title: self.content.title.clone(),
            location: self.content.location.clone(),
            link: self.link.clone(),
            is_all_day: matches!(self.content.time, Time::Days(..)),
            is_free: self.is_free,
            travel: TimeDelta::zero(),
            attendees: self.attendees.clone(),
        };
        Instance {
            span: self.content.time.span(zone),
            details: details.into(),
        }
    }
}

/// The fields that Slotwise can write. Empty text and `None` stand for a field that is not set.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Content {
    pub time: Time,
    pub title: String,
    /// HTML, exactly as the calendar holds it.
    pub description: String,
    pub location: String,
    pub color: Option<u8>,
    pub reminder: Reminder,
    /// Shown to others as free time.
    pub free: bool,
    /// Lower-case addresses, sorted, without the calendar's own.
    pub guests: Vec<String>,
    /// The private extended properties. Writing them leaves keys that are not named as they are.
    pub properties: BTreeMap<String, String>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Time {
    Exact(Span),
    /// Whole days, the second one not included.
    Days(NaiveDate, NaiveDate),
}

impl Time {
    pub fn span(&self, zone: Zone) -> Span {
        match *self {
            Time::Exact(span) => span,
            Time::Days(first, end) => Span::of_days(zone, first, end),
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Reminder {
    None,
    /// One pop-up, this many minutes before.
    Minutes(u32),
    /// The calendar's defaults, several reminders, or an e-mail. Writing it asks for the defaults.
    Other,
}

/// A field of [`Content`] that an update can change. The properties are written with every update.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Field {
    Time,
    Title,
    Description,
    Location,
    Color,
    Reminder,
    Free,
    Guests,
}
