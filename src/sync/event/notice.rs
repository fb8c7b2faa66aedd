//! The all-day events by which Slotwise tells of trouble. One is known by its id, which no app drops and no copy has.

use std::collections::BTreeMap;

use chrono::{Days, NaiveDate};

use crate::calendar::{Content, Event, Query, Reminder, Time};
use crate::domain::ids::IdSeed;

const TAG: &str = "slotwise_notice";
/// Digests of what it is about, and of its text.
pub const SUBJECT: &str = "slotwise_subject";
pub const WORDING: &str = "slotwise_wording";

/// Lists those of any date, and the user's copies of them.
pub const ALL: Query = Query::Property(TAG, "1");

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Notice {
    /// Today's, while something is late, left out or broken.
    Trouble,
    /// It is moved on each day, and so arrives only if no cycle runs.
    Ahead,
}

impl Notice {
    /// Google allows the letters up to `v`.
    fn prefix(self) -> &'static str {
        match self {
            Self::Trouble => "noticetrouble",
            Self::Ahead => "noticeahead",
        }
    }

    /// One that the user has made repeating is theirs.
    pub fn of(event: &Event) -> Option<Self> {
        let is_it = |notice: &Self| event.id.starts_with(notice.prefix()) && !event.recurring;
        [Self::Trouble, Self::Ahead].into_iter().find(is_it)
    }

    /// A deleted event keeps its id, so each insert needs another.
    pub fn new_id(self, seed: IdSeed) -> String {
        format!("{}{}", self.prefix(), seed.block_id(self))
    }

    fn day(self, today: NaiveDate) -> Time {
        let ahead = match self {
            Self::Trouble => 0,
            Self::Ahead => 3,
        };
        Time::Days(today + Days::new(ahead), today + Days::new(ahead + 1))
    }

    pub fn content(self, today: NaiveDate, title: String, description: String) -> Content {
        Content {
            time: self.day(today),
            title,
            description,
            location: String::new(),
            color: None,
            reminder: Reminder::None,
            free: true,
            guests: Vec::new(),
            properties: BTreeMap::from([(TAG.to_owned(), "1".to_owned())]),
        }
    }
}
