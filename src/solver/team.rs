//! A set of people, each known by an index.

use serde::{Deserialize, Serialize};

pub const MAX_PEOPLE: usize = 50;

/// The default is the first person alone.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
#[serde(try_from = "Vec<usize>", into = "Vec<usize>")]
pub struct Team(u64);

impl Team {
    pub const NOBODY: Self = Self(0);
    pub const EVERYBODY: Self = Self(u64::MAX);

    /// Nobody, for an index that no person can have.
    #[inline]
    pub fn of(person: usize) -> Self {
        Self(if person < MAX_PEOPLE { 1 << person } else { 0 })
    }

    #[inline]
    pub fn has(self, person: usize) -> bool {
        self.meets(Self::of(person))
    }

    /// Whether someone is in both.
    #[inline]
    pub fn meets(self, other: Self) -> bool {
        self.0 & other.0 != 0
    }

    #[inline]
    pub fn union(self, other: Self) -> Self {
        Self(self.0 | other.0)
    }

    #[inline]
    pub fn intersection(self, other: Self) -> Self {
        Self(self.0 & other.0)
    }

    pub fn without(self, other: Self) -> Self {
        Self(self.0 & !other.0)
    }

    #[inline]
    pub fn size(self) -> usize {
        self.0.count_ones() as usize
    }

    /// Whether it has more than one member.
    #[inline]
    pub fn is_shared(self) -> bool {
        self.0 & self.0.wrapping_sub(1) != 0
    }

    /// Its first member. It must have one.
    #[inline]
    pub fn lead(self) -> usize {
        self.0.trailing_zeros() as usize
    }

    /// From the first.
    #[inline]
    pub fn members(mut self) -> impl Iterator<Item = usize> + Clone {
        std::iter::from_fn(move || {
            let next = (self.0 != 0).then(|| self.lead());
            self.0 &= self.0.wrapping_sub(1);
            next
        })
    }
}

impl Default for Team {
    fn default() -> Self {
        Self::of(0)
    }
}

impl FromIterator<usize> for Team {
    fn from_iter<I: IntoIterator<Item = usize>>(people: I) -> Self {
        let each = people.into_iter().map(Self::of);
        each.fold(Self::NOBODY, Self::union)
    }
}

impl TryFrom<Vec<usize>> for Team {
    type Error = String;

    fn try_from(people: Vec<usize>) -> Result<Self, String> {
        match people.iter().find(|&&person| person >= MAX_PEOPLE) {
            Some(person) => Err(format!(
                "there is no person {person}: the limit is {MAX_PEOPLE} people"
            )),
            None => Ok(people.into_iter().collect()),
        }
    }
}

impl From<Team> for Vec<usize> {
    fn from(team: Team) -> Self {
        team.members().collect()
    }
}
