//! The `[people]` table, and the keys that name people.

use std::path::{Path, PathBuf};

use chrono::TimeDelta;

use super::calendars::{self, resolved};
use super::entry::Entry;
use super::named_hours::NamedHours;
use super::names::{definitions, unknown};
use super::table::Table;
use super::words::email_address;
use super::work::cap;
use crate::config::diagnostics::syntax::toml_key;
use crate::config::keys;
use crate::domain::people::{MAX_PEOPLE, ME, Person, PersonId, Team};
use crate::domain::settings::{GoogleSettings, IcsSettings, IcsSource, PersonSettings};
use crate::domain::values::{ParseError, plain};
use crate::text::people::possessive;

const MAX_NAME: usize = 40;
const PLANNED_TOGETHER: &str = "take it out of busy: everybody's blocks are planned together, and are no meetings to the others";

pub struct People<'a> {
    /// In the order of the file.
    defined: Vec<(PersonId, Entry<'a>, Table<'a>)>,
    /// Those that were refused, which their tasks need not report again.
    refused: Vec<String>,
}

impl<'a> People<'a> {
    pub fn read(root: &Table<'a>) -> Self {
        let mut people = Self {
            defined: Vec::new(),
            refused: Vec::new(),
        };
        let all = root.get("people").map(Entry::members).unwrap_or_default();
        if let Some(first_too_many) = all.get(MAX_PEOPLE - 1) {
            let cause = format!(
                "with you there are {} people, and the limit is {MAX_PEOPLE}",
                all.len() + 1
            );
            let fix = "give those who share no tasks with the others a Slotwise of their own";
            first_too_many.refuse_name(|| ParseError::new(cause, fix));
            people.refused = all.iter().map(|entry| plain(entry.name)).collect();
            return people;
        }
        let mut entries = Vec::from_iter(definitions(root.get("people")).into_values());
        entries.sort_by_key(|entry| entry.name_span().start);
        for entry in entries {
            match fault_of_name(entry.name) {
                Some(error) => {
                    entry.refuse_name(|| error);
                    people.refused.push(plain(entry.name));
                }
                None => people.defined.push((
                    entry.name.into(),
                    entry,
                    Table::of(Some(entry), &keys::PERSON),
                )),
            }
        }
        people
    }

    /// What they leave unsaid is as for `me`.
    pub fn planning(&self, me: &Person, hours: &NamedHours) -> Vec<Person> {
        let person = |(id, _, table): &(PersonId, Entry, Table)| Person {
            id: id.clone(),
            hours: table
                .read("hours", |entry| hours.value(entry))
                .unwrap_or_else(|| me.hours.clone()),
            ..limits(table, me)
        };
        self.defined.iter().map(person).collect()
    }

    /// `google` and `ics` are the user's.
    pub fn calendars(
        &self,
        google: Option<&GoogleSettings>,
        ics: &IcsSettings,
        config: &Path,
    ) -> Vec<PersonSettings> {
        let mut targets = Vec::from_iter(google.map(|mine| (plain(mine.calendar.name()), &ME)));
        let mut outputs = Vec::from_iter(ics.output.as_deref().map(|mine| (resolved(mine), &ME)));
        let mut all = Vec::new();
        for (id, entry, table) in &self.defined {
            let own = PersonSettings {
                id: id.clone(),
                addresses: table.list("addresses", email_address),
                google: table.read("google", |entry| their_google(id, entry, google)),
                ics: calendars::files(&table.section("ics", &keys::PERSONS_ICS), ics, config),
            };
            let target = own
                .google
                .as_ref()
                .map(|theirs| plain(theirs.calendar.name()));
            let output = own.ics.output.as_deref().map(resolved);

            claim(
                &mut targets,
                target,
                id,
                key_of(*entry, "google", "calendar"),
            );
            claim(&mut outputs, output, id, key_of(*entry, "ics", "output"));
            all.push(own);
        }
        for ((_, entry, _), own) in self.defined.iter().zip(&all) {
            if let Some(other) = read_output(&own.id, &own.ics, &outputs) {
                let cause = format!(
                    "this lists the file that {} blocks go to",
                    possessive(other)
                );
                key_of(*entry, "ics", "busy").refuse::<()>(cause, PLANNED_TOGETHER);
            }
            if read_output(&ME, ics, &outputs) == Some(&own.id) {
                let cause = "this file is also under your busy in [ics]";
                key_of(*entry, "ics", "output").refuse::<()>(cause, PLANNED_TOGETHER);
            }
        }
        all
    }

    /// A name, or a list of them.
    pub fn team(&self, entry: Entry) -> Option<Team> {
        let items = entry.items();
        if items.is_empty() {
            return entry.refuse("this names nobody", "list some people, or remove the line");
        }
        let each = Vec::from_iter(items.into_iter().map(|item| self.named_by(item)));
        each.into_iter().collect()
    }

    fn named_by(&self, item: Entry) -> Option<PersonId> {
        let typed = item.word()?;
        let mut ids = [&ME]
            .into_iter()
            .chain(self.defined.iter().map(|(id, ..)| id));
        let known = ids.clone().map(PersonId::as_str);
        match ids.find(|id| plain(id.as_str()) == plain(&typed)) {
            Some(id) => Some(id.clone()),
            None if self.refused.contains(&plain(&typed)) => None,
            None => item.lacks(item.value_span(), || {
                let fix = if typed.contains('@') {
                    "use a name from [people]; the address of an outsider goes under with"
                        .to_owned()
                } else if typed.contains([',', '+', '&']) {
                    return unknown(
                        "person",
                        &typed,
                        [],
                        "write several as a list, like [\"me\", \"ann\"]",
                    );
                } else {
                    format!("add a line that says [people.{}]", toml_key(&typed))
                };
                unknown("person", &typed, known, &fix)
            }),
        }
    }
}

/// `usual` with the `buffer`, `max_per_day` and `spare` that `table` has.
pub fn limits(table: &Table, usual: &Person) -> Person {
    let up_to_a_day = |entry: Entry| entry.at_most(entry.length()?, TimeDelta::days(1));
    let cap = |entry: Entry| cap(entry).filter(|&max| max < TimeDelta::days(1));
    Person {
        buffer: table.read("buffer", up_to_a_day).unwrap_or(usual.buffer),
        max_per_day: table.get("max_per_day").map_or(usual.max_per_day, cap),
        spare: table.read("spare", up_to_a_day).unwrap_or(usual.spare),
        ..usual.clone()
    }
}

fn fault_of_name(name: &str) -> Option<ParseError> {
    if plain(name) == ME.as_str() {
        let fix = "your own keys stand at the top of the file, and under [google] and [ics]";
        return Some(ParseError::new("\"me\" is you, and in every plan", fix));
    }
    let is_plain = name
        .chars()
        .all(|c| c.is_alphanumeric() || "-_.' ".contains(c));
    (!is_plain || name.trim() != name || name.chars().count() > MAX_NAME).then(|| {
        let cause =
            format!("a person's name has up to {MAX_NAME} letters, digits, spaces and - _ . '");
        ParseError::new(
            cause,
            "name them like [people.ann], and put an address under their google",
        )
    })
}

fn their_google(
    id: &PersonId,
    entry: Entry,
    mine: Option<&GoogleSettings>,
) -> Option<GoogleSettings> {
    if !entry.is_table() {
        return entry.expected("a table");
    }
    let table = Table::of(Some(entry), &keys::PERSONS_GOOGLE);
    if !table.has("busy") {
        return entry.lacks(entry.name_span(), || {
            let cause = format!(
                "this does not say which calendars hold {} meetings",
                possessive(id)
            );
            ParseError::new(
                cause,
                "add busy = [\"their address\"], or busy = [] if there are none",
            )
        });
    }
    let Some(mine) = mine else {
        return entry.lacks(entry.name_span(), || {
            ParseError::new(
                "other people's calendars are read through your link to Google",
                "add [google], or give them ics",
            )
        });
    };
    Some(calendars::calendars(
        &table,
        &format!("Slotwise ({id})"),
        mine,
    ))
}

/// Or the person's own entry, if they lack it.
fn key_of<'a>(person: Entry<'a>, section: &str, key: &str) -> Entry<'a> {
    let own = person.member(section).and_then(|own| own.member(key));
    own.unwrap_or(person)
}

/// Someone else whose output is among a person's busy files.
fn read_output<'a>(
    person: &PersonId,
    own: &IcsSettings,
    outputs: &[(PathBuf, &'a PersonId)],
) -> Option<&'a PersonId> {
    let is_read = |output: &PathBuf| {
        let mut sources = own.busy.iter().map(|subscription| &subscription.source);
        sources.any(|source| matches!(source, IcsSource::File(path) if resolved(path) == *output))
    };
    let mut others = outputs.iter().filter(|(_, other)| *other != person);
    others
        .find(|(output, _)| is_read(output))
        .map(|&(_, other)| other)
}

/// Refuses a place that someone else's blocks go to already.
fn claim<'a, T: PartialEq>(
    taken: &mut Vec<(T, &'a PersonId)>,
    wanted: Option<T>,
    person: &'a PersonId,
    entry: Entry,
) {
    let Some(wanted) = wanted else { return };
    match taken.iter().find(|(place, _)| *place == wanted) {
        Some((_, other)) => {
            let cause = format!("{} blocks go there already", possessive(other));
            entry.refuse::<()>(cause, "give each person their own");
        }
        None => taken.push((wanted, person)),
    }
}
