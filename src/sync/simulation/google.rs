//! An account in memory, with Google's rules: every change makes a new etag, and a deleted event keeps its id.

use std::collections::{BTreeMap, BTreeSet};

use super::step::ZONE;
use crate::calendar::{CalendarEntry, Content, Error, Event, Field, Reminder, Time};
use crate::domain::block::Outcome;
use crate::domain::time::{Moment, Span};
use crate::store::Generation;
use crate::sync::event::stamp::Stamp;
use crate::sync::fetch::directory;
use crate::sync::memo::Memo;
use crate::text::format;

pub const PRIMARY: &str = "me@example.com";

pub struct Google {
    pub calendars: Vec<CalendarEntry>,
    /// In the order in which they were made, deleted ones too.
    pub entries: Vec<Entry>,
    /// The other person's own meetings.
    pub theirs: Vec<Span>,
    /// The tasks of which the user has deleted a block.
    pub pruned: Vec<char>,
    /// A deletion may not have reached the memo, or have left it too soon.
    pub may_lack_memo: bool,
    pub instructions: Instructions,
    serial: u64,
}

/// What the user remembers having asked for.
#[derive(Default)]
pub struct Instructions {
    /// The tasks that were marked for more time, and have not got it.
    pub owed: BTreeSet<char>,
    /// The tasks that were marked for later in this round, and when.
    pub later_at: BTreeMap<char, Moment>,
    /// For each task, how often `later` may have acted.
    pub laters: BTreeMap<char, usize>,
    /// The days that it may have taken from each.
    pub refused: BTreeSet<(char, Span)>,
    /// Each is captured once in a life.
    pub captured: BTreeSet<char>,
}

/// An event, and what an onlooker knows of it.
#[derive(Clone)]
pub struct Entry {
    pub calendar: String,
    pub event: Event,
    pub is_deleted: bool,
    /// Each field as Slotwise last wrote it. `None` for the user's events.
    pub written: Option<Content>,
    /// The user has made it theirs.
    pub is_taken_over: bool,
    pub mark: Option<Outcome>,
    /// The user has put it where it is, and has not let go of it.
    pub is_held: bool,
    /// The user has at some time marked it done, or deleted it.
    pub was_closed: bool,
    /// The user deleted it.
    pub is_in_bin: bool,
    /// The user has dragged it from the far past, and no cycle may have seen that.
    pub is_revived: bool,
    /// Slotwise no longer can know of it: it lies in a calendar that blocks went to before.
    pub is_left_behind: bool,
}

impl Entry {
    pub fn span(&self) -> Span {
        self.event.content.time.span(*ZONE)
    }

    pub fn is_users(&self) -> bool {
        self.written.is_none() || self.is_taken_over
    }

    /// Without what tells one person's copy from another's.
    pub fn block_id(&self) -> &str {
        let id = &self.event.id;
        id.split_once('p').map_or(id, |(block, _)| block)
    }

    pub fn is_block(&self) -> bool {
        !self.is_users() && !self.is_deleted && !self.is_left_behind
    }

    pub fn name(&self) -> String {
        let place = match self.calendar.split_once('@') {
            _ if self.calendar == PRIMARY => "primary",
            Some((name, _)) => name,
            None => &self.calendar,
        };
        format!(
            "{:?} {} in {place}",
            self.event.content.title,
            format::span(*ZONE, self.span())
        )
    }
}

impl Google {
    pub fn new() -> Self {
        let mut google = Self {
            calendars: Vec::new(),
            entries: Vec::new(),
            theirs: Vec::new(),
            pruned: Vec::new(),
            may_lack_memo: false,
            instructions: Instructions::default(),
            serial: 0,
        };
        google.add_calendar("Me", "");
        google.calendars[0].id = PRIMARY.into();
        google.calendars[0].primary = true;
        google
    }

    pub fn fresh(&mut self) -> String {
        self.serial += 1;
        format!("{:05}", self.serial)
    }

    /// Its own clock only puts changes in order. It is centuries ahead, so that no cycle takes it for the time.
    fn last_change(&self) -> Option<Moment> {
        Moment::from_timestamp_secs(10_000_000_000 + self.serial as i64)
    }

    pub fn add_calendar(&mut self, name: &str, description: &str) -> CalendarEntry {
        let id = format!("{}@group.example.com", self.fresh()).into();
        let name = name.to_owned();
        let description = description.to_owned();
        let zone = Some(*ZONE);
        let entry = CalendarEntry {
            id,
            name,
            description,
            zone,
            primary: false,
            owned: true,
            writable: true,
        };
        self.calendars.push(entry.clone());
        entry
    }

    /// The calendar that blocks belong in, if it exists.
    pub fn target(&self, primary: bool) -> Option<&str> {
        self.calendars
            .iter()
            .find(|entry| entry.primary == primary)
            .map(|entry| entry.id.as_str())
    }

    pub fn has(&self, calendar: &str) -> bool {
        self.calendars.iter().any(|entry| entry.id == calendar)
    }

    pub fn calendar_mut(&mut self, calendar: &str) -> Result<&mut CalendarEntry, Error> {
        let mut calendars = self.calendars.iter_mut();
        let found = calendars.find(|entry| entry.id == calendar);
        found.ok_or(Error::NotFound)
    }

    /// Takes out what version 0.1 did not write.
    pub fn downgrade(&mut self) {
        self.may_lack_memo = true;
        for calendar in &mut self.calendars {
            if Memo::read(&calendar.description).is_some() {
                calendar.description = directory::description(&calendar.name);
            }
        }
        for entry in &mut self.entries {
            let contents = entry.written.iter_mut().chain([&mut entry.event.content]);
            for value in contents.flat_map(|content| content.properties.values_mut()) {
                if let Some(mut stamp) = Stamp::read(value) {
                    stamp.generation = Generation::default();
                    *value = stamp.text();
                }
            }
        }
    }

    /// The events of a calendar that are not deleted.
    pub fn live(&self, calendar: &str) -> Result<impl Iterator<Item = &Entry>, Error> {
        let entries = self
            .entries
            .iter()
            .filter(move |entry| entry.calendar == calendar && !entry.is_deleted);
        self.has(calendar).then_some(entries).ok_or(Error::NotFound)
    }

    pub fn find(&self, calendar: &str, id: &str) -> Result<usize, Error> {
        let found = self
            .entries
            .iter()
            .position(|entry| entry.calendar == calendar && entry.event.id == id);
        found.filter(|_| self.has(calendar)).ok_or(Error::NotFound)
    }

    pub fn add(
        &mut self,
        calendar: &str,
        id: &str,
        content: &Content,
    ) -> Result<&mut Entry, Error> {
        if !self.has(calendar) {
            return Err(Error::NotFound);
        } else if self.find(calendar, id).is_ok() {
            return Err(Error::Conflict);
        }
        let etag = self.fresh();
        let content = content.clone();
        let event = Event {
            link: String::new(),
            id: id.to_owned(),
            etag,
            is_free: content.free,
            content,
            recurring: false,
            uid: String::new(),
            attendees: Vec::new(),
            is_invitation: false,
            task: None,
            authors: vec![PRIMARY.to_owned()],
            created: Moment::from_timestamp_secs(self.serial as i64),
            updated: self.last_change(),
        };
        Ok(self.entries.push_mut(Entry {
            calendar: calendar.to_owned(),
            event,
            is_deleted: false,
            written: None,
            is_taken_over: false,
            mark: None,
            is_held: false,
            was_closed: false,
            is_in_bin: false,
            is_revived: false,
            is_left_behind: false,
        }))
    }

    pub fn change(&mut self, index: usize, edit: impl FnOnce(&mut Entry)) {
        let etag = self.fresh();
        let updated = self.last_change();
        let entry = &mut self.entries[index];
        edit(entry);
        entry.event.updated = updated;
        entry.event.etag = etag;
        entry.event.is_free = entry.event.content.free;
    }
}

pub fn meeting(span: Span) -> Content {
    Content {
        time: Time::Exact(span),
        title: "Meeting".to_owned(),
        description: String::new(),
        location: String::new(),
        color: None,
        reminder: Reminder::Other,
        free: false,
        guests: Vec::new(),
        properties: BTreeMap::new(),
    }
}

pub fn patch(content: &mut Content, with: &Content, fields: &[Field]) {
    for field in fields {
        match field {
            Field::Time => content.time = with.time,
            Field::Title => content.title.clone_from(&with.title),
            Field::Description => content.description.clone_from(&with.description),
            Field::Location => content.location.clone_from(&with.location),
            Field::Color => content.color = with.color,
            Field::Reminder => content.reminder = with.reminder,
            Field::Free => content.free = with.free,
            Field::Guests => content.guests.clone_from(&with.guests),
        }
    }
    content.properties.extend(with.properties.clone());
}
