//! The config of three people, and their calendars.

use std::collections::{BTreeMap, BTreeSet};
use std::fmt::Write;

use chrono::TimeDelta;

use super::step::{Chore, PEOPLE, Person};
use crate::domain::time::date_of;
use crate::sync::simulation::google::{Entry, Google};
use crate::sync::simulation::step::{START, ZONE};

/// By person, daily from one hour to another.
pub const HOURS: [(u32, u32); 3] = [(9, 13), (10, 16), (8, 14)];

#[derive(Default)]
pub struct Setup {
    pub tasks: BTreeMap<char, Chore>,
    pub done: BTreeSet<char>,
    pub is_absent: [bool; 3],
}

impl Setup {
    pub fn present(&self) -> impl Iterator<Item = Person> {
        (0..PEOPLE.len()).filter(|&person| !self.is_absent[person])
    }

    /// Those whom the config names. Without any, it lacks the task.
    pub fn people_of(&self, task: char) -> Vec<Person> {
        let is_named = |&person: &Person| {
            self.tasks
                .get(&task)
                .is_some_and(|chore| chore.people[person])
        };
        self.present().filter(is_named).collect()
    }

    pub fn is_open_for(&self, task: char, person: Person) -> bool {
        self.people_of(task).contains(&person) && !self.done.contains(&task)
    }

    pub fn is_single(&self, task: char) -> bool {
        !self.people_of(task).is_empty() && !self.tasks[&task].is_daily
    }

    pub fn config(&self) -> String {
        let hours = |person: Person| {
            format!(
                "'daily {:02}:00-{:02}:00'",
                HOURS[person].0, HOURS[person].1
            )
        };
        let mut text = format!(
            "horizon = '3d'\n[hours]\ndefault = {}\n[google]\napi_url = 'http://127.0.0.1:9/'\n",
            hours(0)
        );
        for person in self.present().skip(1) {
            let (name, busy) = (PEOPLE[person], busy_calendar(person));
            writeln!(
                text,
                "[people.{name}]\nhours = {}\ngoogle.busy = ['{busy}']",
                hours(person)
            )
            .unwrap();
        }
        for (&task, chore) in &self.tasks {
            let names = Vec::from_iter(
                self.people_of(task)
                    .into_iter()
                    .map(|person| PEOPLE[person]),
            );
            if names.is_empty() {
                continue;
            }
            let key = if chore.is_one_of { "one_of" } else { "who" };
            writeln!(
                text,
                "[tasks.{task}]\nduration = '{}m'\n{key} = {names:?}",
                chore.minutes
            )
            .unwrap();
            if self.done.contains(&task) {
                text += "done = true\n";
            }
            let before = char::from(task as u8 - 1);
            if chore.is_daily {
                text += "repeat = 'daily'\n";
            } else if let Some(days) = chore.due {
                writeln!(
                    text,
                    "due = {}",
                    date_of(*ZONE, *START) + TimeDelta::days(days)
                )
                .unwrap();
            }
            if chore.follows && self.is_single(task) && self.is_single(before) {
                writeln!(text, "after = ['{before}']").unwrap();
            }
        }
        text
    }
}

/// Where their meetings are.
pub fn busy_calendar(person: Person) -> String {
    format!("{}@example.com", PEOPLE[person])
}

/// Of each of their meetings.
pub fn secret(person: Person) -> String {
    format!("Secret of {}", PEOPLE[person])
}

/// Lets the account read their meetings, or not.
pub fn share(google: &mut Google, person: Person, is_shared: bool) {
    let id = busy_calendar(person);
    google.calendars.retain(|calendar| calendar.id != *id);
    if is_shared {
        google.add_calendar(PEOPLE[person], "");
        let calendar = google.calendars.last_mut().unwrap();
        (calendar.id, calendar.owned, calendar.writable) = (id.into(), false, false);
    }
}

/// The one for whom Slotwise has made the calendar of this event.
pub fn owner(google: &Google, entry: &Entry) -> Option<Person> {
    let calendar = google
        .calendars
        .iter()
        .find(|own| own.id == *entry.calendar)?;
    (0..PEOPLE.len()).find(|&person| match person {
        0 => calendar.name == "Slotwise",
        _ => calendar.name == format!("Slotwise ({})", PEOPLE[person]),
    })
}
