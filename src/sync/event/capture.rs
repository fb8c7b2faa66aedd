//! An event that the user makes to add a task: its title is `+ ` and a quick entry.

use std::collections::BTreeSet;

use chrono::NaiveDate;

use super::description::{self, Escaping};
use super::marks;
use super::stamp::{TAG, text_digest};
use crate::calendar::{Content, Event};

/// The property of one that was rejected: the day on which it was first seen, and digests of its title and of why.
const REJECTED: &str = "slotwise_rejected";
/// The start and the end of the paragraph that says why.
const OPENING: &str = "Slotwise could not add this task: ";
const CLOSING: &str = "It tries again in every cycle.";

#[derive(Clone, Debug)]
pub struct Capture {
    pub event: Event,
    /// The title without the plus.
    pub line: String,
}

/// Why an event with such a title is none.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
pub enum Bar {
    #[error("it has guests")]
    Guests,
    #[error("it repeats")]
    Repeats,
    #[error("it was not made by your account, nor by an address in `me`")]
    NotMine,
    #[error("there is no space after its plus")]
    NoBlank,
}

impl Capture {
    /// `None` if it does not look like one. `me` are the user's addresses, in lower case.
    pub fn recognise(event: &Event, me: &BTreeSet<String>) -> Option<Result<Self, Bar>> {
        let title = event.content.title.trim();
        let line = marks::after_plus(title)?;
        let has_blank = line.starts_with(char::is_whitespace);
        if event.content.properties.contains_key(TAG)
            || !(has_blank || line.starts_with(char::is_alphabetic))
        {
            return None;
        }
        let is_mine = |address| me.contains(address);
        Some(
            if event.authors.is_empty() || !event.authors.iter().all(is_mine) {
                Err(Bar::NotMine)
            } else if event.is_invitation || !event.content.guests.is_empty() {
                Err(Bar::Guests)
            } else if event.recurring {
                Err(Bar::Repeats)
            } else if !has_blank {
                Err(Bar::NoBlank)
            } else {
                Ok(Self {
                    event: event.clone(),
                    line: line.trim_start().to_owned(),
                })
            },
        )
    }

    /// Its description and its location, which would be lost with it.
    pub fn notes(&self) -> Option<String> {
        let description = description::as_text(&self.users_description());
        let parts = [&description, self.event.content.location.trim()];
        let parts = Vec::from_iter(parts.into_iter().filter(|part| !part.is_empty()));
        (!parts.is_empty()).then(|| parts.join("\n\n"))
    }

    /// The day on which it was first rejected under this title.
    pub fn first_seen(&self) -> Option<NaiveDate> {
        let note = self.event.content.properties.get(REJECTED)?;
        let (day, digests) = note.split_once(' ')?;
        let is_same = digests.starts_with(&text_digest(&self.line));
        day.parse().ok().filter(|_| is_same)
    }

    /// What it is to hold to say `why` it is rejected. `None` if it has been told.
    pub fn explaining(&self, why: &str, first_seen: NaiveDate) -> Option<Content> {
        let note = format!(
            "{first_seen} {} {}",
            text_digest(&self.line),
            text_digest(why)
        );
        let mut content = self.event.content.clone();
        if content.properties.get(REJECTED) == Some(&note) {
            return None;
        }
        content.properties.insert(REJECTED.to_owned(), note);
        let own = self.users_description();
        let gap = if own.is_empty() { "" } else { "\n\n" };
        let why = Escaping::Sparing.apply(why.trim_end_matches('.'));
        let explained = format!("{own}{gap}{OPENING}{why}. {CLOSING}");
        if description::fits(&explained) {
            content.description = explained;
        }
        Some(content)
    }

    fn users_description(&self) -> String {
        let html = &self.event.content.description;
        let around = html.split_once(OPENING).and_then(|(before, rest)| {
            let (_, after) = rest.rsplit_once(CLOSING)?;
            Some([before.strip_suffix("\n\n").unwrap_or(before), after].concat())
        });
        around.unwrap_or_else(|| html.clone())
    }
}
