//! The people of one plan, and whose time a task or a block takes.

use std::fmt;

use chrono::TimeDelta;
use serde::{Deserialize, Serialize};

use super::values::Hours;

/// With the user.
pub const MAX_PEOPLE: usize = 50;

/// A key of `[people]`, or the user, who is the default and sorts first.
#[derive(Clone, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
#[serde(from = "String", into = "String")]
#[cfg_attr(test, derive(ts_rs::TS), ts(type = "string"))]
pub struct PersonId(String);

pub static ME: PersonId = PersonId(String::new());

impl PersonId {
    pub fn is_me(&self) -> bool {
        self.0.is_empty()
    }

    /// As the config has it.
    pub fn as_str(&self) -> &str {
        if self.is_me() { "me" } else { &self.0 }
    }

    /// As a column has it, which is empty for the user.
    pub fn stored(&self) -> &str {
        &self.0
    }
}

impl From<String> for PersonId {
    fn from(name: String) -> Self {
        if name == ME.as_str() {
            ME.clone()
        } else {
            Self(name)
        }
    }
}

impl From<&str> for PersonId {
    fn from(name: &str) -> Self {
        name.to_owned().into()
    }
}

impl From<PersonId> for String {
    fn from(person: PersonId) -> Self {
        person.as_str().to_owned()
    }
}

impl fmt::Display for PersonId {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.as_str().fmt(f)
    }
}

/// One person or more, sorted. The default is the user alone, for whom the list stays empty.
#[derive(Clone, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
#[serde(from = "Vec<PersonId>", into = "Vec<PersonId>")]
#[cfg_attr(test, derive(ts_rs::TS), ts(type = "Array<string>"))]
pub struct Team(Vec<PersonId>);

impl Team {
    pub fn of(person: &PersonId) -> Self {
        Self(Vec::from_iter((!person.is_me()).then(|| person.clone())))
    }

    pub fn is_me(&self) -> bool {
        self.0.is_empty()
    }

    pub fn members(&self) -> &[PersonId] {
        if self.is_me() {
            std::slice::from_ref(&ME)
        } else {
            &self.0
        }
    }

    pub fn iter(&self) -> std::slice::Iter<'_, PersonId> {
        self.members().iter()
    }

    /// Its first member.
    pub fn lead(&self) -> &PersonId {
        &self.members()[0]
    }

    pub fn is_shared(&self) -> bool {
        self.0.len() > 1
    }

    pub fn has(&self, person: &PersonId) -> bool {
        self.members().contains(person)
    }

    /// Whether someone is in both.
    pub fn meets(&self, other: &Self) -> bool {
        self.iter().any(|person| other.has(person))
    }

    pub fn includes(&self, other: &Self) -> bool {
        other.iter().all(|person| self.has(person))
    }

    pub fn union(&self, other: &Self) -> Self {
        self.iter().chain(other.iter()).cloned().collect()
    }
}

/// Of nobody, it is the user.
impl FromIterator<PersonId> for Team {
    fn from_iter<I: IntoIterator<Item = PersonId>>(people: I) -> Self {
        let mut people = Vec::from_iter(people);
        people.sort();
        people.dedup();
        if people.iter().all(PersonId::is_me) {
            people.clear();
        }
        Self(people)
    }
}

impl From<Vec<PersonId>> for Team {
    fn from(people: Vec<PersonId>) -> Self {
        people.into_iter().collect()
    }
}

impl From<Team> for Vec<PersonId> {
    fn from(team: Team) -> Self {
        team.members().to_vec()
    }
}

/// Who does a task.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(default)]
pub struct Who {
    pub people: Team,
    /// One of them does it, and not all together.
    pub is_one_of: bool,
    /// The task's hours are made from each person's own. A config without `[people]` leaves it unset.
    pub personal_hours: Option<PersonalHours>,
}

/// Each person's `default` hours, and perhaps more.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct PersonalHours {
    pub also: Option<Hours>,
}

impl PersonalHours {
    pub fn of(&self, person: &Person) -> Hours {
        match &self.also {
            Some(more) => person.hours.union(more),
            None => person.hours.clone(),
        }
    }
}

/// The settings that each person has of their own.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Person {
    #[serde(default)]
    pub id: PersonId,
    #[serde(default)]
    pub buffer: TimeDelta,
    /// `None` where it is a day or more.
    #[serde(default)]
    pub max_per_day: Option<TimeDelta>,
    /// The `default` hours, which are those of a workday.
    #[serde(default = "Hours::nine_to_five")]
    pub hours: Hours,
    /// What stays free of each workday, unless a due date or a margin needs it.
    #[serde(default)]
    pub spare: TimeDelta,
}

impl Default for Person {
    fn default() -> Self {
        Self {
            id: ME.clone(),
            buffer: TimeDelta::zero(),
            max_per_day: None,
            hours: Hours::nine_to_five(),
            spare: TimeDelta::zero(),
        }
    }
}
