//! The keys of a problem that say whose time an activity takes.

use serde::{Deserialize, Serialize};

use super::{Activity, Day, PinnedPart, Problem};
use crate::solver::span::{Slot, Span};
use crate::solver::team::Team;

/// What one person has in place of the problem's own keys.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(deny_unknown_fields, default)]
pub struct Person {
    pub buffer: Option<Slot>,
    pub days: Option<Vec<Day>>,
    /// The slots that they have to do, besides activities that another could do as well.
    pub load: Slot,
}

/// One who could do all of an activity.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Candidate {
    pub person: usize,
    /// Each of their parts also lies inside one of these sorted intervals.
    #[serde(default)]
    pub domain: Option<Vec<Span>>,
    /// The activity earns this if they do it.
    #[serde(default)]
    pub utility: f64,
}

impl Problem {
    pub fn headcount(&self) -> usize {
        self.people.len().max(1)
    }

    pub fn buffer_of(&self, person: usize) -> Slot {
        let own = self.people.get(person).and_then(|own| own.buffer);
        own.unwrap_or(self.buffer)
    }

    pub fn days_of(&self, person: usize) -> &[Day] {
        let own = self.people.get(person).and_then(|own| own.days.as_ref());
        own.unwrap_or(&self.days)
    }

    pub fn load_of(&self, person: usize) -> Slot {
        self.people.get(person).map_or(0, |own| own.load)
    }
}

impl Activity {
    /// All who take part, or could.
    pub fn everyone(&self) -> Team {
        match self.one_of[..] {
            [] => self.who.unwrap_or_default(),
            _ => self.one_of.iter().map(|one| one.person).collect(),
        }
    }

    /// Of a planned or previous part that names this person.
    pub fn team_with(&self, person: Option<usize>) -> Team {
        match self.one_of[..] {
            [] => self.everyone(),
            _ => person.into_iter().collect(),
        }
    }

    pub fn team_of_pinned(&self, part: &PinnedPart) -> Team {
        part.who.unwrap_or_else(|| self.everyone())
    }

    /// Those of `one_of` who may do it. Once some of them have pinned parts, the others may not.
    pub fn candidates(&self) -> impl Iterator<Item = &Candidate> {
        let pinned = self.pinned.iter().map(|part| self.team_of_pinned(part));
        let begun = pinned.fold(Team::NOBODY, Team::union);
        let is_open = !begun.meets(self.everyone());
        self.one_of
            .iter()
            .filter(move |one| is_open || begun.has(one.person))
    }
}
