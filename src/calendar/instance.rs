//! The events of any calendar, as far as they bear on busy time.

use std::sync::Arc;

use chrono::TimeDelta;

use crate::domain::event_rule::Answer;
use crate::domain::time::Span;

/// What a calendar holds in a window, free events too.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Contents {
    pub instances: Vec<Instance>,
    pub oddities: Vec<Oddity>,
}

/// An event, or one instance of a series.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Instance {
    pub span: Span,
    pub details: Arc<Details>,
}

#[derive(Clone, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct Details {
    /// Its copies in other calendars have the same. Empty if it has none.
    pub uid: String,
    pub title: String,
    pub location: String,
    /// As the calendar gives it, which may be any text.
    pub link: String,
    pub is_all_day: bool,
    /// It is marked so, or is of a kind that takes no time, such as a birthday.
    pub is_free: bool,
    /// The way there, which ends at its start.
    pub travel: TimeDelta,
    pub attendees: Vec<Attendee>,
}

#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Attendee {
    /// In lower case.
    pub address: String,
    pub answer: Answer,
    /// It is the one whose calendar this copy lies in, who need not be the user.
    pub is_owner: bool,
}

/// An event that could not be read as it is written.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Oddity {
    /// What is wrong, and what was made of it.
    pub message: String,
    pub details: Arc<Details>,
}

impl Details {
    pub fn owners_answer(&self) -> Option<Answer> {
        let owners = self.attendees.iter().filter(|attendee| attendee.is_owner);
        owners.map(|owner| owner.answer).max()
    }

    /// By what this copy says.
    pub fn is_busy(&self) -> bool {
        !self.is_free && self.owners_answer() != Some(Answer::Declined)
    }
}

impl Attendee {
    /// Organisers often leave their own invitation unanswered, and come all the same.
    pub fn new(address: &str, answer: Answer, is_owner: bool, is_organiser: bool) -> Self {
        Self {
            address: address.to_lowercase(),
            answer: match answer {
                Answer::None if is_organiser => Answer::Accepted,
                answer => answer,
            },
            is_owner,
        }
    }
}
