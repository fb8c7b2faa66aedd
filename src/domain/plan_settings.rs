//! The settings that every task is planned under.

use std::collections::BTreeMap;

use chrono::TimeDelta;
use serde::{Deserialize, Serialize};

use super::away::Away;
use super::people::{Person, PersonId, Team, Who};
use super::values::Hours;

/// The farthest that anything is planned ahead.
pub const MAX_HORIZON: TimeDelta = TimeDelta::days(366);

/// The most tasks, and the most occurrences of them, in one plan.
pub const MAX_TASKS: usize = 5_000;

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(default)]
pub struct PlanSettings {
    /// Whole minutes that divide a day.
    pub slot: TimeDelta,
    pub horizon: TimeDelta,
    pub notice: TimeDelta,
    pub freeze: TimeDelta,
    #[serde(flatten)]
    pub me: Person,
    /// Those of `[people]`, in its order.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub others: Vec<Person>,
    pub passed: Passed,
    pub places: Vec<Place>,
    /// By name, the caps that a project's tasks share.
    pub projects: BTreeMap<String, Caps>,
    /// Sorted.
    pub away: Vec<Away>,
}

impl Default for PlanSettings {
    fn default() -> Self {
        Self {
            slot: TimeDelta::minutes(15),
            horizon: TimeDelta::days(14),
            notice: TimeDelta::minutes(15),
            freeze: TimeDelta::hours(1),
            me: Person::default(),
            others: Vec::new(),
            passed: Passed::Done,
            places: Vec::new(),
            projects: BTreeMap::new(),
            away: Vec::new(),
        }
    }
}

/// The most time in blocks.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct Caps {
    pub per_day: Option<TimeDelta>,
    /// From Monday.
    pub per_week: Option<TimeDelta>,
}

impl Caps {
    /// The lower of each.
    pub fn and(self, other: Self) -> Self {
        let lower = |own: Option<TimeDelta>, theirs| own.into_iter().chain(theirs).min();
        Self {
            per_day: lower(self.per_day, other.per_day),
            per_week: lower(self.per_week, other.per_week),
        }
    }

    /// The most that they allow in a week of so many days.
    pub fn in_week_of(self, days: u8) -> Option<TimeDelta> {
        let by_day = self.per_day.map(|cap| cap * days.into());
        by_day.into_iter().chain(self.per_week).min()
    }
}

/// What a block that has passed counts as.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize, sqlx::Type)]
#[sqlx(rename_all = "lowercase")]
pub enum Passed {
    Done,
    /// Worked only if it is ticked.
    Confirm,
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Place {
    pub name: String,
    /// Besides the name, the words that tell this place in an event's location.
    pub matches: Vec<String>,
    /// The time from here to each of [`PlanSettings::places`], in their order; zero to itself.
    pub travel: Vec<TimeDelta>,
}

impl PlanSettings {
    /// The user first.
    pub fn people(&self) -> impl Iterator<Item = &Person> + Clone {
        [&self.me].into_iter().chain(&self.others)
    }

    pub fn has_others(&self) -> bool {
        !self.others.is_empty()
    }

    /// `None` for one who has left the config.
    pub fn person(&self, id: &PersonId) -> Option<&Person> {
        self.people().find(|person| person.id == *id)
    }

    /// Those of `team` who are in the config.
    pub fn members<'a>(&'a self, team: &Team) -> impl Iterator<Item = &'a Person> + Clone {
        team.iter().filter_map(|id| self.person(id))
    }

    /// The longest that any of them has.
    pub fn buffer_of(&self, team: &Team) -> TimeDelta {
        let each = self.members(team).map(|person| person.buffer);
        each.max().unwrap_or_default()
    }

    /// The most time in blocks that the people's own `max_per_day` leave a task on one day.
    pub fn max_per_day_of(&self, who: &Who) -> Option<TimeDelta> {
        let each = self.members(&who.people).map(|person| person.max_per_day);
        match who.is_one_of {
            true => each.reduce(|a, b| Some(a?.max(b?))).flatten(),
            false => each.flatten().min(),
        }
    }

    /// Of a task with personal hours: those in which one of its people could do it, or that all have. `None` if they have
    /// none in common, and for any other task.
    pub fn hours_of(&self, who: &Who) -> Option<Hours> {
        let personal = who.personal_hours.as_ref()?;
        let mut each = self.members(&who.people).map(|person| personal.of(person));
        let first = each.next()?;
        each.try_fold(first, |all, own| match who.is_one_of {
            true => Some(all.union(&own)),
            false => all.intersection(&own),
        })
    }

    pub fn caps_of(&self, project: Option<&str>) -> Caps {
        let caps = project.and_then(|name| self.projects.get(name));
        caps.copied().unwrap_or_default()
    }

    pub fn place_named(&self, name: &str) -> Option<usize> {
        self.places.iter().position(|place| place.name == name)
    }

    /// The place of an event's location. Where several fit, the longest name or match wins.
    pub fn place_of(&self, location: &str) -> Option<usize> {
        let location = location.to_lowercase();
        let fit = |place: &Place| {
            let words = place.matches.iter().chain([&place.name]);
            words
                .filter(|word| !word.is_empty() && location.contains(&word.to_lowercase()))
                .map(String::len)
                .max()
        };
        let fits = self
            .places
            .iter()
            .enumerate()
            .filter_map(|(index, place)| Some((fit(place)?, index)));
        fits.rev()
            .max_by_key(|&(length, _)| length)
            .map(|(_, index)| index)
    }
}
